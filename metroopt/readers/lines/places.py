"""The stations' `turn_back` and `stabling`, as people write them."""

from collections.abc import Callable
from typing import Any

from metroopt.model.facts import MAX_STABLING
from metroopt.readers.tables import Table, cells

_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "oui", "si", "sí", "sim", "بله", "دارد", "نعم"}
_NO = {"no", "n", "false", "0", "none", "nein", "non", "não", "خیر", "ندارد", "لا"}
_DEPOT = {"depot", "dépôt", "depósito", "yard", "دپو"}


def read_places(table: Table) -> None:
    """Replaces the two columns' text by values."""
    read_yes_or_no(table, "turn_back")
    advice = f"is not a number of trains. Write a whole number up to {MAX_STABLING}, or depot, or leave it blank."
    _convert(table, "stabling", _room, advice)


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


def _room(word: str) -> int | str:
    if word in _DEPOT:
        return "depot"
    trains = 0.0 if word in _NO else float(word.replace(",", "."))
    if not (0 <= trains <= MAX_STABLING and trains.is_integer()):
        raise ValueError(word)
    return int(trains)
