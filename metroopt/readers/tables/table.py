"""Finding a table in a sheet: its header, its columns and its rows, without titles, totals and footnotes."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from metroopt.errors import InputError, Problem
from metroopt.model import text
from metroopt.readers.interview import Interview
from metroopt.readers.tables import cells, headers
from metroopt.readers.tables.columns import ColumnReader
from metroopt.readers.tables.fields import SECTIONS, Field
from metroopt.readers.tables.mapping import HEADER_WITHIN as HEADER_WITHIN
from metroopt.readers.tables.mapping import ask_columns
from metroopt.readers.tables.mapping import find_header as find_header
from metroopt.readers.tables.selecting import selected_rows
from metroopt.readers.tables.sheets import Sheet

NO_ROWS = "it has a header but no rows. Fill it in, or export it again."
_FOOTNOTE = re.compile(r"#|(source|notes?|generated|exported|printed|end of|page \d|\(?\d+ (rows|records))\b", re.I)


@dataclass
class Table:
    """Typed columns by field name, with None for blanks. Faults gather in `problems`, to be reported together."""

    name: str
    row_numbers: list[int]
    headers: dict[str, str]
    columns: dict[str, list[Any]] = field(default_factory=dict)
    cells: dict[str, list[Any]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    unitless: set[str] = field(default_factory=set)
    """The fields whose header gives no unit."""
    by_section: bool = False
    """Whether distances and runs are known to be those to the next row."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __getitem__(self, name: str) -> list[Any]:
        return self.columns[name]

    def has(self, name: str) -> bool:
        return any(not cells.is_blank(cell) for cell in self.cells.get(name, ()))

    def is_blank(self, name: str, index: int) -> bool:
        return name not in self.cells or cells.is_blank(self.cells[name][index])

    def rows(self, names: Collection[str]) -> list[dict[str, Any]]:
        """Each row's values of these fields, without the blanks."""
        return [{name: self[name][k] for name in names if self[name][k] is not None} for k in range(len(self))]

    def put(self, name: str, values: list[Any]) -> None:
        """A column that is worked out, as if the file had given it."""
        self.columns[name] = values
        self.cells[name] = ["" if value is None else value for value in values]

    def fault(self, index: int | None, name: str, message: str) -> None:
        row = None if index is None else self.row_numbers[index]
        self.problems.append(Problem(message, self.name, row, self.headers.get(name, name)))

    def refuse(self, index: int | None, name: str, message: str) -> None:
        """Stop at this fault, and report it with those so far."""
        self.fault(index, name, message)
        self.check()

    def check(self) -> None:
        if self.problems:
            raise InputError(sorted(self.problems, key=lambda problem: problem.row or 0))


def is_a(sheet: Sheet, fields: tuple[Field, ...]) -> bool:
    found = find_header(sheet, fields)[1]
    return len(found) > 1 and all(field.name in found for field in fields if field.required)


def is_header_only(sheet: Sheet, fields: tuple[Field, ...]) -> bool:
    """Units, totals and footnotes are not rows."""
    if not is_a(sheet, fields):
        return False
    at = find_header(sheet, fields)[0]
    columns = list(range(len(sheet.rows[at])))
    # The top nearly always settles it, which spares a long table a second scan.
    parts = replace(sheet, rows=sheet.rows[: 2 * HEADER_WITHIN]), sheet
    return all(headers.is_unit_row(sheet.rows[index]) for part in parts for index in body_rows(part, at, columns))


def read_table(
    sheet: Sheet, kind: str, fields: tuple[Field, ...], interview: Interview, also_used: Collection[int] = ()
) -> Table:
    if not any(cell != "" for row in sheet.rows for cell in row):
        needed = text.listing([field.name for field in fields if field.required], 9)
        raise InputError(Problem(f"it is empty. It needs a header with {needed}, and rows below.", sheet.name))
    at, mapped = ask_columns(sheet, kind, fields, interview)
    header = [cells.as_text(cell) for cell in sheet.rows[at]]
    others = {c: name for c, name in enumerate(header) if name and c not in (*mapped.values(), *also_used)}
    body = body_rows(sheet, at, sorted(mapped.values()))
    units = _units_under(sheet, at, body)
    body = body[1:] if any(units) else body
    body = selected_rows(sheet, "sections" if fields is SECTIONS else kind, body, others, interview)
    titles = {name: header[column] for name, column in mapped.items()}
    table = Table(sheet.name, [index + sheet.first_row for index in body], titles)
    if sheet.separator == ",":
        headed = [column for column, name in enumerate(header) if name or column in mapped.values()]
        _check_widths(table, [sheet.rows[row] for row in body], max(headed, default=0) + 1)
    reader = ColumnReader(sheet, interview)
    for spec in fields:
        if spec.name in mapped:
            column = mapped[spec.name]
            table.cells[spec.name] = [sheet.rows[row][column] for row in body]
            _read_column(table, spec, units[column], reader)
        else:
            table.columns[spec.name] = [None] * len(body)
    return table


def _check_widths(table: Table, rows: list[list[Any]], width: int) -> None:
    if not rows or len(rows[0]) <= width:
        return
    for index, row in enumerate(rows):
        if any(cell != "" for cell in row[width:]):
            table.fault(index, "", "there are more cells than headers. Put text or numbers with commas in quotes.")


def _read_column(table: Table, spec: Field, unit: Any, reader: ColumnReader) -> None:
    factor = headers.unit_factor(f"{table.headers[spec.name]} {unit}".strip(), spec)
    if factor is None:
        table.unitless.add(spec.name)
    values, faults = reader.read(table.cells[spec.name], spec, factor)
    table.columns[spec.name] = values
    if spec.required and None in values:
        blanks = [index for index, value in enumerate(values) if value is None]
        faults = dict.fromkeys(blanks, "it is blank. Fill it in, or remove the row.") | faults
    for index, message in faults.items():
        table.fault(index, spec.name, message)


def _units_under(sheet: Sheet, at: int, body: list[int]) -> list[Any]:
    """Blanks, unless the first row gives units. A header without one may be merged down into that row."""
    header = sheet.rows[at]
    below = sheet.rows[body[0]] if body else header
    own = ["" if cell == above else cell for above, cell in zip(header, below, strict=True)]
    return own if headers.is_unit_row(own) else [""] * len(header)


def body_rows(sheet: Sheet, header_at: int, columns: list[int]) -> list[int]:
    """The indices of the rows that hold data."""
    rows, body, kinds = sheet.rows, [], {}
    for index in range(header_at + 1, len(rows)):
        row = rows[index]
        filled = [cell for cell in row if cell != ""]
        if all(map(cells.is_blank, filled)) or all(row[column] == "" for column in columns) or row == rows[header_at]:
            continue
        for cell in filled[:2]:
            if cell not in kinds:
                kinds[cell] = cells.is_total(cell)
        if any(kinds[cell] for cell in filled[:2]) or (len(filled) == 1 and _FOOTNOTE.match(str(filled[0]))):
            continue
        body.append(index)
    while len(body) > 2 and any(map(cells.mentions_total, rows[body[-1]][: columns[0] + 2])):
        body.pop()
    return _without_footnote(rows, body) if len(columns) > 1 else body


def _without_footnote(rows: list[list[Any]], body: list[int]) -> list[int]:
    """Lone cells below a blank row at the end are a footnote."""
    lone = len(body)
    while lone and sum(cell != "" for cell in rows[body[lone - 1]]) == 1:
        lone -= 1
    gaps = [k for k in range(max(lone, 1), len(body)) if body[k] > body[k - 1] + 1]
    return body[: gaps[0]] if gaps else body
