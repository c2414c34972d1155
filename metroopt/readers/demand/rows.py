"""The records of a table with a row for each station, pair of stations, hour or passenger."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from metroopt.errors import InputError, Problem
from metroopt.readers.demand import words
from metroopt.readers.demand.clocks import intervals
from metroopt.readers.demand.headings import Heading
from metroopt.readers.demand.layouts import COUNTED, Layout
from metroopt.readers.demand.records import HEADING, STAMP, Fault, Records, counts_in, marks_in
from metroopt.readers.interview import Interview
from metroopt.readers.tables import NO_ROWS, Sheet, Table, cells, find_header, read_table

_NATIVE = {"start", "end", "origin", "destination", "passengers"}
_MARKS = ("date", "day_type", "type")


def read_records(sheet: Sheet, layout: Layout, interview: Interview) -> Records:
    # Cells are taken as text here, and every column as used: what they mean is worked out with all the rows in view.
    fields = tuple(replace(spec, kind="text") for spec in layout.fields)
    table = read_table(sheet, layout.kind, fields, interview, also_used=range(len(sheet.rows[0]) if sheet.rows else 0))
    if not len(table):
        raise InputError(Problem(NO_ROWS, table.name))
    at, body = find_header(sheet, fields)[0], [row - sheet.first_row for row in table.row_numbers]
    header = [cells.as_text(cell) for cell in sheet.rows[at]]
    mapped = {name: header.index(title) for name, title in table.headers.items()}
    columns = layout.columns or _counted_columns(table, mapped, layout)
    counts, bad = counts_in(sheet, at, body, list(columns), interview) if columns else (np.ones((len(body), 1)), {})
    taken = {*columns, *(column for name, column in mapped.items() if name not in _MARKS)}
    marks = marks_in(sheet, at, body, [column for column in range(len(header)) if column not in taken])
    rows = _labels(table, marks, layout)
    rows["side"] = _titled_sides(sheet, at, rows.origin.tolist(), counts) if layout.kind == "counts" else ""
    headings = list(columns.values()) or [Heading()]
    records = _crossed(rows, marks, headings, counts, layout)
    records.faults = _faults(table, rows, headings, bad, layout)
    records.roles = {table.headers[name]: name for name in _MARKS if name in mapped}
    records.is_native = marks.columns.empty and set(header) >= _NATIVE
    records.wording = " ".join([sheet.title, *(header[column] for column in columns)])
    if table.has("start") and re.search(r"(per|/)[ _]?h|hourly|pph", table.headers.get("passengers", ""), re.I):
        records.rows["passengers"] *= (records.rows.end_s - records.rows.start_s) / 3600
    return records


def _counted_columns(table: Table, mapped: dict[str, int], layout: Layout) -> dict[int, Heading]:
    """A lone column of counts under a neutral name is entries or exits as its row, or else its sheet, says."""
    sides = {"passengers": "", "exits": words.EXIT}
    sides["entries"] = words.ENTRY if table.has("exits") else words.side_of(table.headers.get("entries", ""))
    columns = {mapped[name]: Heading(side=sides[name]) for name in COUNTED if name in mapped}
    if not columns and not layout.are_taps:
        remedy = "there is no such column. Add it, or name the column that holds it as counts.entries."
        raise InputError(Problem(remedy, table.name, column="entries"))
    return columns


def _labels(table: Table, marks: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Each row's stations and interval. The date of a timestamp joins the marks."""
    blank = [""] * len(table)
    origin = table.columns.get("origin") or table.columns.get("station") or blank
    rows = pd.DataFrame({"origin": origin, "destination": table.columns.get("destination", blank)}, dtype=object)
    rows = rows.assign(start_s=0, end_s=0)
    if table.has("start"):
        rows["start_s"], rows["end_s"], dates = intervals(table, layout.are_taps)
        if any(dates):
            marks[STAMP] = dates
    return rows


def _titled_sides(sheet: Sheet, at: int, names: list[str], counts: np.ndarray) -> list[str]:
    """By the title of the sheet, and then by that of each block of rows. "?" marks it as only a title's word."""
    titles = [sheet.title, *(cell for row in sheet.rows[:at] for cell in row if cell != "")]
    side, sides = next(filter(None, map(words.side_of, titles)), ""), []
    for name, counted in zip(names, counts.sum(axis=1) > 0, strict=True):
        if not counted and name and not words.without_side(name):
            side = words.side_of(name) or side
        sides.append(f"?{side}")
    return sides


def _crossed(
    rows: pd.DataFrame, marks: pd.DataFrame, headings: list[Heading], counts: np.ndarray, layout: Layout
) -> Records:
    """A record for each row and column of counts."""
    down, across = np.indices(counts.shape).reshape(2, -1)
    rows, marks = rows.iloc[down].reset_index(drop=True), marks.iloc[down].reset_index(drop=True)
    sides, rests = (np.array([getattr(one, name) for one in headings], dtype=object) for name in ("side", "rest"))
    rows["passengers"] = counts.ravel()
    if layout.kind == "counts":
        rows["side"] = np.where(sides[across] == "", rows.side, sides[across])
    if headings[0].span and all(one.span for one in headings):
        rows["start_s"], rows["end_s"] = np.array([one.span for one in headings])[across].T
    if layout.stations_across:
        rows["origin"] = rests[across]
    elif any(rests):
        marks[HEADING] = rests[across]
    return Records(rows, marks, are_taps=layout.are_taps)


def _faults(
    table: Table, rows: pd.DataFrame, headings: list[Heading], bad: dict[tuple[int, int], Problem], layout: Layout
) -> list[Fault]:
    names = [tuple(filter(None, pair)) for pair in zip(rows.origin, rows.destination, strict=True)]
    by_number = dict(zip(table.row_numbers, names, strict=True))
    faults: list[Fault] = [(by_number.get(problem.row or 0, ()), problem) for problem in table.problems]
    for (down, across), problem in bad.items():
        faults.append(((headings[across].rest,) if layout.stations_across else names[down], problem))
    return faults
