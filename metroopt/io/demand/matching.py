"""Demand by station name, as demand by station row, with an account of whoever is left out."""

from collections import Counter

import numpy as np

from metroopt.io.interview import Interview
from metroopt.io.lines.names import Names
from metroopt.model import text
from metroopt.model.base import Bools, Floats, Ints
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Facts


def matched(
    columns: list[list[str]], passengers: Floats, facts: Facts, file: str, interview: Interview, warnings: list[str]
) -> tuple[list[Ints], Bools]:
    """The station rows for each column of names, and which records have all of theirs on the line."""
    known = Names(facts).confirmed_rows((name for column in columns for name in column), interview)
    rows = [np.array([known.get(name, -1) for name in column], dtype=np.int64) for column in columns]
    kept = np.min(rows, axis=0) >= 0
    lost: Counter[str] = Counter()
    for column, found in zip(columns, rows, strict=True):
        for index in np.flatnonzero(found < 0):
            lost[column[index]] += passengers[index]
    unknown = text.listing([f'"{name}"' for name, _ in lost.most_common()], 5)
    if not passengers[kept].sum() > 0:
        why = f"{unknown} are not stations of the line" if lost else "every count is zero"
        remedy = " ".join(note for note in interview.notes if note.startswith("Suggested")) or (
            "Use the line's station names or codes, or add a table of codes and names."
        )
        raise InputError(Problem(f"no passengers are left: {why}. {remedy}", file))
    if (left_out := passengers[~kept].sum()) > 0:
        warnings.append(
            f"{text.count(left_out, 'passenger')} ({left_out / passengers.sum():.1%}) are left out, because these "
            f"names match no station of the line: {unknown}."
        )
    return rows, kept


def between_stations(demand_origin: Ints, demand_destination: Ints, passengers: Floats, warnings: list[str]) -> Bools:
    """Which records are journeys: those who leave where they entered took no train."""
    moved = demand_origin != demand_destination
    if (stayed := passengers[~moved].sum()) >= 0.5:
        warnings.append(f"{text.count(stayed, 'passenger')} who leave at the station they entered are left out.")
    return moved
