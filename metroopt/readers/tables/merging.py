"""Merged cells. A workbook keeps the value in the first of them, but shows it across them all."""

from collections.abc import Sequence
from typing import Any

from metroopt.readers.tables import cells

Place = tuple[int, int]


def fill_merged(rows: list[list[Any]], ranges: Sequence[tuple[Place, Place]]) -> None:
    """Copy each merged value to the cells that it covers, unless it is a title or the merging only widens a column."""
    if not ranges:
        return
    filled = [sum(cell != "" for cell in row) for row in rows]
    table_rows = [row for row, count in zip(rows, filled, strict=True) if count > 1]
    used_columns = {column for row in table_rows for column, cell in enumerate(row) if cell != ""}
    for (top, left), (bottom, right) in sorted(ranges):
        value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        is_title = sum(filled[top : bottom + 1]) == 1 and not _is_beside_merged(rows[top])
        if value == "" or is_title:
            continue
        copy = cells.Merged(value) if type(value) in (int, float) else value
        columns = [column for column in range(left, right + 1) if column == left or column in used_columns]
        for index in range(top, min(bottom + 1, len(rows))):
            # A row that holds nothing else only makes the one above it taller.
            for column in columns if filled[index] else ():
                if rows[index][column] == "":
                    rows[index][column] = copy


def _is_beside_merged(row: list[Any]) -> bool:
    """Whether a cell merged from above has already reached this row."""
    return sum(cell != "" for cell in row) > 1
