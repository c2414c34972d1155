"""Demand from entries and exits at each station. Who goes where is estimated."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from metroopt.estimate import flows
from metroopt.model import text
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Demand
from metroopt.readers.demand import periods
from metroopt.readers.demand.long_table import intervals
from metroopt.readers.demand.matching import Matcher
from metroopt.readers.demand.numbers import counts_in
from metroopt.readers.tables import cells, headers
from metroopt.readers.tables.fields import COUNTS, Field
from metroopt.readers.tables.sheets import Sheet
from metroopt.readers.tables.table import HEADER_WITHIN, find_header, read_table

_EXITS = re.compile(r"(?<![a-z])(exit[a-z]*|alight[a-z]*|outs?|offs?)(?![a-z])|خروجی?", re.IGNORECASE)
_ENTRIES = re.compile(r"(?<![a-z])(entr[a-z]*|board[a-z]*|ins?|ons?)(?![a-z])|ورودی?", re.IGNORECASE)
_LABELS = tuple(spec for spec in COUNTS if spec.name in ("station", "date", "day_type", "type"))
_TIMES = tuple(spec for spec in COUNTS if spec.name in ("start", "end", "date", "day_type", "type"))


@dataclass
class _Records:
    """One for each station, interval and day. An interval of (0, 0) is the whole day."""

    station: list[str] = field(default_factory=list)
    interval: list[tuple[int, int]] = field(default_factory=list)
    day: list[int | None] = field(default_factory=list)
    counts: list[tuple[float, float]] = field(default_factory=list)


def _hour(cell: Any) -> tuple[int, int | None] | None:
    """Of a header such as 7, H07, 07:00 or 07:00-08:00."""
    label = re.sub(r"^h(?:our)?[ _]?(?=\d)| ?hrs?\b", "", cell.lower()) if isinstance(cell, str) else cell
    for parse in (cells.clock_range, lambda c: (cells.clock(c), None)):
        try:
            if label != "" and (found := parse(label))[0] < 30 * 3600:
                return found
        except ValueError:
            continue
    return None


def hour_columns(sheet: Sheet, labels: tuple[Field, ...] = _LABELS) -> tuple[int, dict[int, tuple[int, int]]] | None:
    """The header row, and the interval of each column, if the sheet has a column an hour beside these `labels`."""
    needed = {spec.name for spec in labels if spec.required}
    for at, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        hours = {column: hour for column, cell in enumerate(row[:400]) if (hour := _hour(cell))}
        starts = [start for start, _ in hours.values()]
        steps = min(np.diff(starts) % 86400, np.diff(sorted(starts)), key=lambda gaps: len(set(gaps)))
        if len(set(steps)) == 1 and 900 <= steps[0] <= 3 * 3600 and needed <= headers.match(row, labels).keys():
            return at, {
                c: (start, end if end and end > start else start + int(steps[0])) for c, (start, end) in hours.items()
            }
    return None


def _add_wide(records: _Records, sheet: Sheet, at: int, hours: dict[int, tuple[int, int]], matcher: Matcher) -> None:
    table = read_table(sheet, "counts", _LABELS, matcher.interview, also_used=hours)
    table.check()
    counts = counts_in(sheet, at, [row - 1 for row in table.row_numbers], list(hours), matcher.interview)
    in_exits = _is_titled_exits(sheet, at)
    for name, day, kind, row in zip(
        table["station"], periods.days_of(table, matcher), table["type"], counts, strict=True
    ):
        if not row.any() and (said := _says_exits(name)) is not None:
            in_exits = said  # The title of a block.
            continue
        leaving = bool(_says_exits(kind)) if kind else in_exits
        records.station += [name] * len(row)
        records.day += [day] * len(row)
        records.interval += hours.values()
        records.counts += [(0, count) if leaving else (count, 0) for count in row]


def station_columns(sheet: Sheet) -> tuple[int, list[int]] | None:
    """The header row, and the columns of counts, if the sheet has a row an hour and a column a station."""
    at, labels = find_header(sheet, COUNTS)
    below = sheet.rows[at + 1 : at + 6]
    if "start" not in labels or "station" in labels or not any(_hour(row[labels["start"]]) for row in below):
        return None
    columns = [
        column
        for column, name in enumerate(sheet.rows[at])
        if name != "" and not cells.is_total(name) and column not in (labels.get(spec.name) for spec in _TIMES)
        if any(cells.plain(row[column])[-1:].isdigit() for row in sheet.rows[at + 1 :])
    ]
    counted = all(cells.spelled_duration(row[column]) is None for row in below for column in columns)
    return (at, columns) if counted and len(columns) >= 2 else None


def _add_by_station(records: _Records, sheet: Sheet, at: int, columns: list[int], matcher: Matcher) -> None:
    table = read_table(sheet, "counts", _TIMES, matcher.interview, also_used=columns)
    hours = list(zip(*intervals(table), strict=True))
    table.check()
    counts = counts_in(sheet, at, [row - 1 for row in table.row_numbers], columns, matcher.interview)
    days, in_exits = periods.days_of(table, matcher), _is_titled_exits(sheet, at)
    for column, counted in zip(columns, counts.T, strict=True):
        header = cells.as_text(sheet.rows[at][column])
        # As in "Ash exits". Elsewhere in a header such a word belongs to the name, as in "Stoke on Trent".
        name, _, last = header.replace("_", " ").rpartition(" ")
        said = _says_exits(last) if name else None
        records.station += [header if said is None else name.rstrip(" -")] * len(table)
        records.day += days
        records.interval += hours
        for count, kind in zip(counted, table["type"], strict=True):
            leaving = said if said is not None else _says_exits(kind) if kind else in_exits
            records.counts.append((0, count) if leaving else (count, 0))


def _is_titled_exits(sheet: Sheet, header_at: int) -> bool:
    titles = [sheet.title, *(cells.as_text(cell) for row in sheet.rows[:header_at] for cell in row)]
    return next((said for title in titles if (said := _says_exits(title)) is not None), False)


def _says_exits(words: str) -> bool | None:
    """None if the words name neither entries nor exits, or both."""
    exits, entries = bool(_EXITS.search(words)), bool(_ENTRIES.search(words))
    return exits if exits != entries else None


def _add_long(records: _Records, sheet: Sheet, matcher: Matcher) -> None:
    table = read_table(sheet, "counts", COUNTS, matcher.interview)
    hours = list(zip(*intervals(table), strict=True)) if table.has("start") else [(0, 0)] * len(table)
    table.check()
    records.station += table["station"]
    records.day += periods.days_of(table, matcher)
    records.interval += hours
    # One column of counts under a neutral name is exits where its row, or else its sheet, says so.
    neutral = not table.has("exits") and _says_exits(table.headers.get("entries", "")) is None
    for entries, exits, kind in zip(table["entries"], table["exits"], table["type"], strict=True):
        leaving = neutral and _says_exits(kind or sheet.title)
        records.counts.append((0, entries or 0) if leaving else (entries or 0, exits or 0))


def _one_kind_of_day(sheets: list[Sheet], matcher: Matcher) -> list[Sheet]:
    """Sheets of entries and of exits go together. Any other difference in their titles means other days."""
    kinds = [_ENTRIES.sub("", _EXITS.sub("", sheet.title)).strip(" _-") or "Untitled" for sheet in sheets]
    paired = len(sheets) == 2 and {_says_exits(sheet.title) for sheet in sheets} in ({True, False}, {True, None})
    if len(set(kinds)) == 1 or paired:
        return sheets
    chosen = periods.choose_day_type(list(dict.fromkeys(kinds)), matcher)
    return [sheet for sheet, kind in zip(sheets, kinds, strict=True) if kind == chosen]


def read_counts(sheets: list[Sheet], matcher: Matcher) -> Demand:
    records = _Records()
    for sheet in _one_kind_of_day(sheets, matcher):
        if wide := hour_columns(sheet):
            _add_wide(records, sheet, *wide, matcher)
        elif by_station := station_columns(sheet):
            _add_by_station(records, sheet, *by_station, matcher)
        else:
            _add_long(records, sheet, matcher)
    counts = np.array(records.counts).reshape(-1, 2) * periods.day_weights(records.day, matcher)[:, None]
    if not counts[:, 0].any():
        raise InputError(Problem("it has no entries. Exits alone do not say when people travel.", sheets[0].name))
    (row,), kept = matcher.stations([records.station], counts[:, 0])
    spans, span = np.unique(np.array(records.interval), axis=0, return_inverse=True)
    stations = len(matcher.facts.stations) - matcher.facts.ring
    totals = np.zeros((len(spans), stations, 2))
    np.add.at(totals, (span[kept], row[kept]), counts[kept])
    counted = totals[:, :, 1].any()
    # A station with no counts at all still draws passengers: as many as the median station.
    silent = totals.sum(axis=(0, 2)) == 0
    parts = []
    for k, (entries, exits) in enumerate(totals.transpose(0, 2, 1)):
        # Riders leave a little later than they enter, some of them in the next interval.
        pull = 2 * exits + totals[min(k + 1, len(spans) - 1), :, 1] if counted else totals[:, :, 0].sum(axis=0)
        pull = np.where(silent, np.median(pull[~silent]), pull)
        matrix = flows.from_counts(entries, pull if counted else None, (1 - np.eye(stations)) * (pull + 1e-9))
        origin, destination = np.nonzero(matrix > 1e-4)
        parts.append(np.c_[np.tile(spans[k], (len(origin), 1)), origin, destination, matrix[origin, destination]])
    how = "entries and exits" if counted else "entries, with destinations as busy as their own entries"
    matcher.assumptions.append(f"Journeys are estimated from {how}. Everyone counted is taken to ride this line only.")
    if silent.any():
        names = [station.name for station, none in zip(matcher.facts.stations, silent, strict=False) if none]
        matcher.warnings.append(f"There are no counts for {text.listing(names, 8)}: nobody boards there.")
    start_s, end_s, origin, destination, passengers = np.concatenate(parts).T
    if not end_s.any():
        return periods.spread_over_the_day(origin, destination, passengers, matcher)
    return Demand(start_s=start_s, end_s=end_s, origin=origin, destination=destination, passengers=passengers)
