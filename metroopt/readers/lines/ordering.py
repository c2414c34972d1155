"""Stations that are not listed in the order of their positions."""

from typing import Any

import numpy as np

from metroopt.readers.interview import Interview
from metroopt.readers.tables import Table

_TO_THE_NEXT = ("run_s", "run_back_s", "load_per_h")
_BOTH_WAYS = (("run_s", "run_back_s"), ("dwell_s", "dwell_back_s"))
_ORDERS = {"listed": "As listed", "position": "By position"}


def put_in_order(table: Table, interview: Interview) -> None:
    """Falling positions are read from the other end. Any other disorder may be a slip, so sorting must be asked for."""
    if table.problems or None in table["position_m"]:
        return
    steps = np.diff(table["position_m"])
    if (steps < 0).all():
        _turn_round(table)
        first, last = table["station"][0], table["station"][-1]
        interview.assume(f"Positions fall down the rows of {table.name}, so out is from {first} to {last}.")
    elif can_be_sorted(table):
        prompt = "In what order are the stations along the line?"
        if interview.ask("order", prompt, _ORDERS, "listed", table.name) == "position":
            _reorder(table, np.argsort(table["position_m"], kind="stable").tolist())


def can_be_sorted(table: Table) -> bool:
    """Not if any column is about the next row."""
    if None in table["position_m"] or any(map(table.has, _TO_THE_NEXT)):
        return False
    return bool((np.diff(table["position_m"]) < 0).any())


def _reorder(table: Table, order: list[int]) -> None:
    column: list[Any]
    for column in (table.row_numbers, *table.columns.values(), *table.cells.values()):
        column[:] = [column[index] for index in order]


def _turn_round(table: Table) -> None:
    _reorder(table, list(range(len(table)))[::-1])
    for name in _TO_THE_NEXT:
        table.columns[name] = [*table[name][1:], None]
    for out, back in _BOTH_WAYS:
        if table.has(back):
            turned = [own if other is None else other for own, other in zip(table[out], table[back], strict=True)]
            table.columns[out], table.columns[back] = turned, table[out]
