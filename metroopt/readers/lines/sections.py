"""A line given section by section: from, to, length and times."""

import re
from dataclasses import replace
from itertools import pairwise

from metroopt.readers.interview import Interview
from metroopt.readers.tables import cells
from metroopt.readers.tables.fields import TABLES
from metroopt.readers.tables.sheets import Sheet
from metroopt.readers.tables.table import body_rows, find_header

_FIELDS = (*TABLES["services"][:2], *TABLES["stations"])
_ENDS = {"from": "The section's first station", "to": "The section's last station"}


def is_section_list(sheet: Sheet) -> bool:
    at, columns = find_header(sheet, _FIELDS)
    if "station" in columns or not {"from", "to", "distance_m"} <= columns.keys():
        return False
    rows = [sheet.rows[row] for row in body_rows(sheet, at, sorted(columns.values()))]
    if not any(re.fullmatch(r"[^+]*[^\W\d_][^+]*", cells.as_text(row[columns["from"]])) for row in rows):
        return False  # Stretches of track go from one number or chainage to the next.
    return all(cells.key(a[columns["to"]]) == cells.key(b[columns["from"]]) for a, b in pairwise(rows))


def as_stations(sheet: Sheet, interview: Interview) -> Sheet:
    """Each section's row becomes its first station's, and a row is added for the terminus."""
    at, columns = find_header(sheet, _FIELDS)
    body, rows = body_rows(sheet, at, sorted(columns.values())), [list(row) for row in sheet.rows]
    rows[body[-1] + 1 :] = [[""] * len(rows[at])]
    rows[-1][columns["from"]] = rows[body[-1]][columns["to"]]
    rows[at][columns["from"]], rows[at][columns["to"]] = "station", ""
    for column in (columns[name] for name in ("dwell_s", "dwell_back_s") if name in columns):
        dwells = [rows[row][column] for row in body]
        # Nobody gives a dwell at a terminus, so a blank shows which end is meant.
        first, last = (cells.key(dwell).strip("0") == "" for dwell in (dwells[0], dwells[-1]))
        usual = "from" if first else "to" if last else None
        if interview.ask("dwell-at", "Where is each section's dwell?", _ENDS, usual, sheet.name) == "to":
            for row, dwell in zip([*body, -1], ["", *dwells], strict=True):
                rows[row][column] = dwell
    return replace(sheet, rows=rows)
