"""Demand by station name, as demand by station row, with an account of whoever is left out."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from metroopt.model import text
from metroopt.model.base import Bools, Floats, Ints
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Facts
from metroopt.readers.interview import Interview
from metroopt.readers.lines.names import Names
from metroopt.readers.tables import cells


@dataclass
class Matcher:
    """What reading one demand file needs, and the notes that it leaves. `codes` are the file's own, by key."""

    facts: Facts
    file: str
    interview: Interview
    codes: Mapping[str, str] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def stations(self, columns: list[list[str]], passengers: Floats) -> tuple[list[Ints], Bools]:
        """The station rows for each column of names, and which records have all of theirs on the line."""
        spelled = {name: name for column in columns for name in column}
        spelled |= {name: self.codes[key] for name in spelled if (key := cells.key(name)) in self.codes}
        known = Names(self.facts).confirmed_rows(spelled.values(), self.interview)
        row_of = {name: known.get(full, -1) for name, full in spelled.items()}
        rows = [np.array([row_of[name] for name in column], dtype=np.int64) for column in columns]
        kept = np.min(rows, axis=0) >= 0
        lost: Counter[str] = Counter()
        for column, found in zip(columns, rows, strict=True):
            for index in np.flatnonzero(found < 0):
                lost[spelled[column[index]]] += passengers[index]
        unknown = text.listing([f'"{name}"' for name, _ in lost.most_common()], 5)
        if not passengers[kept].sum() > 0:
            why = f"no station of the line is called {unknown}" if lost else "every count is zero"
            remedy = " ".join(note for note in self.interview.notes if note.startswith("Suggested"))
            remedy = remedy or "Use the line's station names or codes, or add a table of codes and names."
            raise InputError(Problem(f"no passengers are left: {why}. {remedy}", self.file))
        if (left_out := passengers[~kept].sum()) > 0:
            self.warnings.append(
                f"{text.count(left_out, 'passenger')} ({left_out / passengers.sum():.1%}) are left out, because these "
                f"names match no station of the line: {unknown}."
            )
        return rows, kept

    def journeys(self, origins: list[str], destinations: list[str], passengers: Floats) -> tuple[Ints, Ints, Bools]:
        """Origin and destination rows, and which records are journeys on the line."""
        (origin, destination), kept = self.stations([origins, destinations], passengers)
        if (stayed := passengers[kept & (origin == destination)].sum()) >= 0.5:
            self.warnings.append(f"{text.count(stayed, 'passenger')} who leave where they entered are left out.")
        kept &= (origin != destination) & (passengers > 0)
        if not kept.any():
            raise InputError(
                Problem("everyone leaves where they entered. Check the origin and destination.", self.file)
            )
        return origin, destination, kept
