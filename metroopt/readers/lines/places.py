"""The stations' `turn_back`, `platforms` and `stabling`, as people write them."""

import re
from collections.abc import Callable
from typing import Any

from metroopt.model.facts import MAX_STABLING, Station
from metroopt.readers.tables import Table, cells

_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "oui", "si", "sí", "sim", "بله", "دارد", "نعم"}
_NO = {"no", "n", "false", "0", "none", "nein", "non", "não", "خیر", "ندارد", "لا"}
_DEPOT = {"depot", "dépôt", "depósito", "yard", "دپو"}
_A_DEPOT = f"(?:{'|'.join(sorted(_DEPOT))})"
_SIZE = r"[(\[]? ?(\d+)(?: trains?)? ?[)\]]?"
_SIZED_DEPOT = re.compile(rf"{_A_DEPOT} ?(?:[:=,]|- |for|of)? ?{_SIZE}|{_SIZE}[ ,]*\(?{_A_DEPOT}\)?")


def read_places(table: Table) -> None:
    """Replaces the columns' text by values, and gives the depots' sizes a column of their own."""
    read_yes_or_no(table, "turn_back")
    for index, platforms in enumerate(table["platforms"]):
        if platforms is not None and platforms % 1:
            table.fault(
                index, "platforms", f"{platforms:g} is not a whole number. Write one like 2, or leave it blank."
            )
    remedy = (
        f"Write a whole number up to {MAX_STABLING}, or depot, or depot 12 for one of that size, or leave it blank."
    )
    _convert(table, "stabling", _room, f"is not a number of trains. {remedy}")
    rooms = [room if isinstance(room, tuple) else (None, None) for room in table["stabling"]]
    table.columns["stabling"] = [stabling for stabling, _ in rooms]
    table.columns["depot_size"] = [size for _, size in rooms]


def stabling_in_words(station: Station) -> str | None:
    """As the table is read."""
    if station.stabling == "depot" and station.depot_size is not None:
        return f"depot {station.depot_size}"
    return None if station.stabling is None else str(station.stabling)


def read_yes_or_no(table: Table, column: str) -> None:
    _convert(table, column, _yes_or_no, "is neither yes nor no. Write yes or no, or leave it blank.")


def _convert(table: Table, column: str, parse: Callable[[str], Any], advice: str) -> None:
    for index, written in enumerate(table[column]):
        word = cells.plain(written or "").casefold()
        try:
            table[column][index] = None if cells.is_blank(word) and word not in _NO else parse(word)
        except ValueError:
            table.fault(index, column, f'"{written[:40]}" {advice}')


def _yes_or_no(word: str) -> bool:
    if word not in _YES | _NO:
        raise ValueError(word)
    return word in _YES


def _room(word: str) -> tuple[int | str, int | None]:
    """A station's `stabling` and `depot_size`."""
    if word in _DEPOT:
        return "depot", None
    if sized := _SIZED_DEPOT.fullmatch(word):
        return "depot", _trains(sized[1] or sized[2])
    return _trains(word), None


def _trains(word: str) -> int:
    trains = 0.0 if word in _NO else float(word.replace(",", "."))
    if not (0 <= trains <= MAX_STABLING and trains.is_integer()):
        raise ValueError(word)
    return int(trains)
