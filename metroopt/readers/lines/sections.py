"""A line given section by section: from, to, length and times. Rows may come in any order, one way or both."""

import re
from itertools import pairwise
from typing import Any

from metroopt.model import text
from metroopt.model.facts import MAX_STATIONS
from metroopt.readers.interview import Interview
from metroopt.readers.lines.chains import chains
from metroopt.readers.tables import NO_ROWS, TABLES, Sheet, Table, body_rows, cells, find_header, is_a, read_table
from metroopt.readers.tables.fields import SECTIONS

_ENDS = {"from": "The section's first station", "to": "The section's last station"}
_OF_A_SECTION = ("distance_m", "run_s", "run_back_s", "load_per_h")
_OTHER_WAY = {"run_s": "run_back_s", "run_back_s": "run_s", "dwell_s": "dwell_back_s", "dwell_back_s": "dwell_s"}

Rows = dict[tuple[str, str], int]


def is_section_list(sheet: Sheet) -> bool:
    at, columns = find_header(sheet, (*TABLES["services"][:2], *TABLES["stations"]))
    if "station" in columns or not {"from", "to", "distance_m"} <= columns.keys():
        return False
    rows = [sheet.rows[row] for row in body_rows(sheet, at, sorted(columns.values()))]
    if not any(re.fullmatch(r"[^+]*[^\W\d_][^+]*", cells.as_text(row[columns["from"]])) for row in rows):
        return False  # Stretches of track go from one number or chainage to the next.
    pairs = [(cells.key(row[columns["from"]]), cells.key(row[columns["to"]])) for row in rows]
    if all(ahead[1] == behind[0] for ahead, behind in pairwise(pairs)):
        return True
    # Journeys, trips and measured runs may give a distance too.
    is_timed = "time" in find_header(sheet, TABLES["observed"])[1] or is_a(sheet, TABLES["services"])
    return not is_timed and not is_a(sheet, TABLES["demand"]) and len(pairs) <= 2 * len(set(pairs))


def stations_of_sections(sheet: Sheet, interview: Interview) -> Table:
    """As a table of stations, in which each has the section that follows it."""
    sections = read_table(sheet, "stations", SECTIONS, interview)
    if not 0 < len(sections) <= 4 * MAX_STATIONS:
        sections.fault(None, "", f"a line has up to {MAX_STATIONS} stations." if len(sections) else NO_ROWS)
    sections.check()
    rows = _rows_by_ends(sections)
    line = _chosen_chain(sections, rows, interview)
    out = [rows.get(pair) for pair in pairwise(line)]
    back = [rows.get((second, first)) for first, second in pairwise(line)]
    listed = [rows[pair] if pair in rows else rows[pair[::-1]] for pair in pairwise(line)]
    columns: dict[str, list[Any]] = {spec.name: [None] * len(line) for spec in TABLES["stations"]}
    for name in sections.cells.keys() & columns.keys():
        if name in _OF_A_SECTION:
            columns[name] = [*(sections[name][row] for row in listed), None]
        elif name not in _OTHER_WAY:
            at_station = {first: sections[name][row] for (first, _), row in reversed(rows.items())}
            columns[name] = [at_station.get(station) for station in line]
    columns |= _runs(sections, out, back) | _dwells(sections, out, back, interview) | {"station": line}
    numbers = [sections.row_numbers[row] for row in (*listed, listed[-1])]
    headers = sections.headers | {"station": sections.headers["from"]}
    stations = Table(sections.name, numbers, headers, unitless=sections.unitless, by_section=True)
    for name, column in columns.items():
        stations.put(name, column)
    return stations


def _rows_by_ends(sections: Table) -> Rows:
    """Each station goes by its first spelling."""
    spelling: dict[str, str] = {}
    rows: Rows = {}
    for row, names in enumerate(zip(sections["from"], sections["to"], strict=True)):
        first, second = (spelling.setdefault(cells.key(name), name) for name in names)
        earlier = rows.setdefault((first, second), row)
        if first == second:
            sections.fault(row, "to", "the section ends where it starts. Name the next station.")
        elif any(sections[name][row] != sections[name][earlier] for name in (*_OF_A_SECTION, *_OTHER_WAY)):
            sections.fault(row, "from", f"row {sections.row_numbers[earlier]} gives this section otherwise. Keep one.")
    sections.check()
    return rows


def _chosen_chain(sections: Table, rows: Rows, interview: Interview) -> list[str]:
    found = chains(list(rows))[:20]
    if len(found) == 1:
        return found[0]
    options = {
        str(number): f"{chain[0]} to {chain[-1]}, {text.count(len(chain), 'station')}"
        for number, chain in enumerate(found, 1)
    }
    answer = interview.ask(
        "branch", "The sections branch, or do not all join. Which line?", options, None, sections.name
    )
    chain = found[int(answer) - 1]
    if others := sorted({station for pair in rows for station in pair} - set(chain)):
        interview.assume(f"The line is {options[answer]}. Left out of {sections.name}: {text.listing(others)}.")
    return chain


def _either(sections: Table, name: str, along: int | None, against: int | None) -> Any:
    """A value from the row that goes this way, or else from the other way's column in the row that goes against it."""
    own = None if along is None else sections[name][along]
    return sections[_OTHER_WAY[name]][against] if own is None and against is not None else own


def _runs(sections: Table, out: list[int | None], back: list[int | None]) -> dict[str, list[Any]]:
    out_s = [_either(sections, "run_s", *rows) for rows in zip(out, back, strict=True)]
    back_s = [_either(sections, "run_s", *rows) for rows in zip(back, out, strict=True)]
    # A section that is listed one way only takes as long the other way.
    out_s = [own or other for own, other in zip(out_s, back_s, strict=True)]
    return {"run_s": [*out_s, None], "run_back_s": [*back_s, None]}


def _dwells(
    sections: Table, out: list[int | None], back: list[int | None], interview: Interview
) -> dict[str, list[Any]]:
    dwells: dict[str, list[Any]] = {name: [None] * (len(out) + 1) for name in ("dwell_s", "dwell_back_s")}
    for name in [name for name in dwells if sections.has(name)]:
        # Nobody gives a dwell at a terminus, so a blank shows which end is meant.
        first, last = (row is not None and not sections[name][row] for row in (out[0], out[-1]))
        usual = "from" if first else "to" if last else None
        at_end = interview.ask("dwell-at", "Where is each section's dwell?", _ENDS, usual, sections.name) == "to"
        for index, (along, against) in enumerate(zip(out, back, strict=True)):
            if along is not None:
                dwells[name][index + at_end] = sections[name][along]
            if against is not None:
                dwells[_OTHER_WAY[name]][index + 1 - at_end] = sections[name][against]
    return dwells
