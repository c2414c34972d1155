"""The trips in a timetable grid: trains by stations, either way round."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from metroopt.model.errors import InputError, Problem
from metroopt.readers.interview import Interview
from metroopt.readers.tables import cells, headers
from metroopt.readers.tables.fields import TABLES
from metroopt.readers.tables.sheets import Sheet
from metroopt.readers.timetables.clocks import past_noon, steps_s, time_s, times_in
from metroopt.readers.timetables.left_out import LeftOut
from metroopt.readers.timetables.patterns import Calls

_EVENT = r"arr(?:ive|ival|ives)?|dep(?:art|arture|arts)?|an|ab|ورود|خروج"
_NOT_A_STATION = re.compile(
    rf"{_EVENT}|headways?|interval|duration|(run|running|journey|trip|travel)time|start|end|هدوی"
    "|(sign|book)(on|off)|pull(in|out)|layover|turn(a?round|back)(time)?|next(trip|departure)"
)
_EVENT_IN_LABEL = re.compile(
    rf"(?i)[ _(\[-]+(?:{_EVENT}|발|착|출발|도착)\.?[)\]]?$|[ (]?[発着]\)?$"
    r"|^(?:(?:arr|dep)(?:[a-z]*es?|arts?|ival)?|leaves?|reaches)\.?[ :]+(?:(?:at|from) )?"
)
_MOST_FAULTY = 0.1
_TIME_LIKE = re.compile(r"\W?\d\d?:\d\d")
_POSITION = next(spec for spec in TABLES["stations"] if spec.name == "position_m")
_LAYOUTS = {"rows": "Each row is a train", "columns": "Each column is a train"}


@dataclass
class Grid:
    """Stations go by the key of their name. `position_m` is filled if the sheet gives distances."""

    sheet: Sheet
    trips: list[Calls] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    position_m: dict[str, float] = field(default_factory=dict)
    left_out: LeftOut = field(default_factory=LeftOut)

    def leave_out(self, faulty: list[tuple[str, list[Problem]]]) -> None:
        """A few faulty trains, by name, cost only themselves. More suggest that the sheet is misread."""
        if len(faulty) > _MOST_FAULTY * (len(self.trips) + len(faulty)):
            raise InputError(problem for _, problems in faulty for problem in problems)
        for name, problems in faulty:
            self.left_out.add_faulty(name, problems[0])


def is_grid(sheet: Sheet) -> bool:
    timed = np.isfinite(times_in(sheet, 200))
    return bool((timed.sum(axis=1) >= 2).sum() >= 2 and (timed.sum(axis=0) >= 2).sum() >= 2)


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and np.isnan(time_s(cell)) and bool(re.search(r"[^\W\d_]", cell))


def _is_event_row(row: list[Any]) -> bool:
    words = [cells.key(cell) for cell in row if _is_word(cell)]
    return (
        len(words) >= 2
        and all(re.fullmatch(f"{_EVENT}|a|d", word) for word in words)
        and len(words) > 1 + (set(words) == {"a", "d"})
    )


def _headers(rows: list[list[Any]], times: np.ndarray) -> dict[int, dict[int, str]]:
    """For each row that heads a block of trains, the station of each column that has times below it."""
    timed = np.isfinite(times)
    # A station none of whose times can be read is to be reported, not passed over.
    meant = timed | np.array([[isinstance(c, str) and bool(_TIME_LIKE.match(c)) for c in row] for row in rows])
    words = [sum(map(_is_word, row)) for row in rows]
    found: dict[int, dict[int, str]] = {}
    starts = [r for r in range(len(rows)) if words[r] >= 2 and timed[r].sum() < words[r] and not _is_event_row(rows[r])]
    # A block runs to the next row with words where it has times.
    end = len(rows)
    for r in reversed(starts):
        below = meant[r + 1 : end].sum(axis=0) > 0
        named, previous = {}, ""
        # Under a row of arr and dep, a station's name may span both of its columns.
        spans = any(map(_is_event_row, rows[r + 1 : r + 4]))
        for column in np.flatnonzero(below):
            label = cells.as_text(rows[r][column]) if _is_word(rows[r][column]) else previous * spans
            name = _EVENT_IN_LABEL.sub("", label)
            if name and not _NOT_A_STATION.fullmatch(cells.key(name)) and not cells.is_total(name):
                named[int(column)] = previous = name
        if len(set(named.values())) >= 2 and len(named) >= 0.6 * below.sum():
            found[r], end = named, r
    return dict(sorted(found.items()))


def _likeness_to_stations(found: dict[int, dict[int, str]], rows: list[list[Any]]) -> float:
    """Trains are numbered or bear their destination; stations have names of their own."""
    for r, named in found.items():
        stems = {re.sub(r"\d+", "", cells.key(name)) for name in named.values()}
        corner = cells.key(" ".join(map(cells.as_text, rows[r][: min(named)])))
        hint = bool(re.match("train|trip|run|service|no$|قطار", corner)) - bool(
            re.match("station|stop|ایستگاه", corner)
        )
        return 2 * (len(stems) > 1) * len(set(named.values())) / len(named) + hint
    return -9


def split(sheet: Sheet, begins_part: Callable[[list[Any]], bool]) -> list[Sheet]:
    """The sheet cut before each row without times that `begins_part`, once times have come before it."""
    timed, cuts = np.isfinite(times_in(sheet)).sum(axis=1) > 0, [0]
    for r, row in enumerate(sheet.rows):
        if not timed[r] and timed[cuts[-1] : r].any() and timed[r:].any() and begins_part(row):
            cuts.append(r)
    return [
        replace(sheet, rows=sheet.rows[a:b], first_row=sheet.first_row + a) for a, b in pairwise([*cuts, len(timed)])
    ]


def _oriented(sheet: Sheet, layout: str) -> tuple[list[list[Any]], np.ndarray]:
    """With a row for each train."""
    if layout == "rows":
        return sheet.rows, times_in(sheet)
    return [list(row) for row in zip(*sheet.rows, strict=True)], times_in(sheet).T


def read_grid(sheet: Sheet, interview: Interview) -> Grid:
    # With a column for each train, a further row of train numbers begins another page.
    pages = {
        "rows": [sheet],
        "columns": split(sheet, lambda row: sum(cells.key(cell)[-1:].isdigit() for cell in row) >= 2),
    }
    ways = {layout: _oriented(parts[0], layout) for layout, parts in pages.items()}
    found = {layout: _headers(*way) for layout, way in ways.items()}
    possible, grid = {layout: _LAYOUTS[layout] for layout in ways if found[layout]}, Grid(sheet)
    if not possible:
        return grid
    likeness = {layout: _likeness_to_stations(found[layout], ways[layout][0]) for layout in ways}
    layout = max(possible, key=likeness.__getitem__)
    if len(possible) > 1:
        clear = abs(likeness["rows"] - likeness["columns"]) >= 0.5
        layout = interview.ask(
            "layout", "Which way does the grid read?", possible, layout if clear else None, sheet.name
        )
    grid.leave_out([train for page in pages[layout] for train in _add_page(grid, page, layout, interview)])
    return grid


def _add_page(grid: Grid, page: Sheet, layout: str, interview: Interview) -> list[tuple[str, list[Problem]]]:
    """Adds the sound trains, and returns the faults of the others."""
    rows, times = _oriented(page, layout)
    blocks = _headers(rows, times)
    faults: dict[int, list[Problem]] = {}

    def placed(r: int, c: int, message: str) -> Problem:
        row, column = (r, c) if layout == "rows" else (c, r)
        return Problem(message, page.name, page.first_row + row, f"column {column + 1}")

    def fault(r: int, c: int, message: str) -> None:
        faults.setdefault(r, []).append(placed(r, c, message))

    for (start, named), end in zip(blocks.items(), [*list(blocks)[1:], len(rows)], strict=False):
        columns, stops = list(named), [cells.key(name) for name in named.values()]
        grid.names = dict(zip(stops, named.values(), strict=True)) | grid.names
        grid.position_m |= _positions(rows[max(start - 2, 0) : start + 3], columns, stops)
        trains, last_start_s = [], 0.0
        for r in range(start + 1, end):
            for c in (
                c for c, cell in enumerate(rows[r]) if isinstance(cell, str) and re.search(r"(?i)\bevery\b", cell)
            ):
                message = f'"{rows[r][c]}" stands for trains that are not listed. List them, or give a services table.'
                raise InputError(placed(r, c, message))
            no_train = any(cells.is_total(c) or _NOT_A_STATION.fullmatch(cells.key(c)) for c in rows[r][: columns[0]])
            if np.isfinite(times[r, columns]).sum() < 2 or no_train:
                continue
            for c in (c for c in columns if np.isnan(times[r, c]) and re.search(r"\d", cells.plain(rows[r][c]))):
                fault(
                    r, c, f'"{cells.as_text(rows[r][c])}" is not a clock time. Write it like 07:05, or leave it blank.'
                )
            trains.append(r)
        written = times[np.ix_(trains, columns)]
        if not np.array_equal(meant := past_noon(written), written, equal_nan=True):
            interview.assume(f"{page.name} has no am or pm. Its first train is taken to run in the morning.")
        for r, at_s in zip(trains, meant, strict=True):
            trips, last_start_s, backwards = trips_of(stops, at_s, last_start_s)
            for k in backwards:
                fault(
                    r,
                    columns[k],
                    f"the time at {named[columns[k]]} is out of order. Check it, and use the 24-hour clock.",
                )
            if r not in faults:
                grid.trips += trips
    return [("", problems) for problems in faults.values()]


def _positions(rows: list[list[Any]], columns: list[int], stops: list[str]) -> dict[str, float]:
    for row in rows:
        for label in (cell for cell in row[: columns[0]] if headers.header_key(cell) in headers.spellings(_POSITION)):
            known = [(stop, row[c]) for stop, c in zip(stops, columns, strict=True) if row[c] != ""]
            try:
                factor = headers.unit_factor(label, _POSITION) or 1
                return {stop: factor * cells.number(cell, "," if "," in str(cell) else ".") for stop, cell in known}
            except ValueError:
                continue
    return {}


def trips_of(stops: list[str], times: np.ndarray, last_start_s: float) -> tuple[list[Calls], float, list[int]]:
    """One train's row, which may read backwards or cross midnight; when it starts; and its times out of order."""
    called = np.flatnonzero(np.isfinite(times))
    steps = steps_s(times[called])
    if (steps < 0).sum() > (steps > 0).sum():
        called, steps = called[::-1], -steps[::-1]
    start_s = times[called[0]] + 86400 * (times[called[0]] < min(last_start_s - 43200, 4 * 3600))
    at_s = start_s + np.r_[0, np.cumsum(steps)]
    trips = []
    for part in np.split(np.arange(len(called)), np.flatnonzero(steps < 0) + 1):
        calls = Calls(tuple(stops[k] for k in called[part]), at_s[part], at_s[part], at_s[part] * np.nan, at_s[part[0]])
        trips += calls.in_simple_pieces()
    # Time may start afresh only where the list of stations turns back, as in a table of both directions.
    return (
        trips,
        start_s,
        [called[k + 1] for k in np.flatnonzero(steps < 0) if stops[called[k]] != stops[called[k + 1]]],
    )
