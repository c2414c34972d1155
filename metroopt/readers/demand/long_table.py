"""Demand with a row for each origin and destination, and a row or a column for each interval."""

import re

import numpy as np

from metroopt.model.base import Ints
from metroopt.model.facts import Demand
from metroopt.readers.demand import periods
from metroopt.readers.demand.matching import Matcher
from metroopt.readers.demand.numbers import counts_in
from metroopt.readers.lines.services import end_after, not_after
from metroopt.readers.tables import cells
from metroopt.readers.tables.fields import TABLES
from metroopt.readers.tables.sheets import Sheet
from metroopt.readers.tables.table import Table, read_table

PAIRS = tuple(spec for spec in TABLES["demand"] if spec.name in ("origin", "destination", "date", "day_type"))


def read_long_table(table: Table, matcher: Matcher) -> Demand:
    hours = intervals(table) if table.has("start") else None
    table.check()
    days = periods.days_of(table, matcher)
    passengers = np.array(table["passengers"]) * periods.day_weights(days, matcher)
    if hours and re.search(r"(per|/)[ _]?h|hourly|pph", table.headers["passengers"], re.IGNORECASE):
        passengers *= (hours[1] - hours[0]) / 3600
    origin, destination, kept = matcher.journeys(table["origin"], table["destination"], passengers)
    if hours is None:
        demand = periods.spread_over_the_day(origin[kept], destination[kept], passengers[kept], matcher)
    else:
        columns = {"start_s": hours[0], "end_s": hours[1], "origin": origin, "destination": destination}
        demand = Demand(**columns, passengers=passengers).take(kept)
    return _summed(demand) if any(days) else demand


def read_wide_table(sheet: Sheet, at: int, hours: dict[int, tuple[int, int]], matcher: Matcher) -> Demand:
    table = read_table(sheet, "demand", PAIRS, matcher.interview, also_used=hours)
    table.check()
    counts = counts_in(sheet, at, [row - 1 for row in table.row_numbers], list(hours), matcher.interview)
    counts *= periods.day_weights(periods.days_of(table, matcher), matcher)[:, None]
    origin, destination, kept = matcher.journeys(table["origin"], table["destination"], counts.sum(axis=1))
    row, hour = np.nonzero(counts * kept[:, None])
    start_s, end_s = np.array(list(hours.values()))[hour].T
    pairs = {"origin": origin[row], "destination": destination[row]}
    return _summed(Demand(start_s=start_s, end_s=end_s, **pairs, passengers=counts[row, hour]))


def intervals(table: Table) -> tuple[Ints, Ints]:
    """Each row's start and end. Without an end, it is in the start's cell (07:00-08:00), or as far as the next."""
    starts = sorted({start for start in table["start"] if start is not None})
    step_s = min(np.diff(starts).min(initial=3600), 3600)
    start_s, end_s, known = np.zeros(len(table), np.int64), np.ones(len(table), np.int64), {}
    for index, ends in enumerate(zip(table["start"], table["end"], table.cells["start"], strict=True)):
        start, end, cell = ends
        if start is None:
            if table.is_blank("start", index):
                table.fault(index, "start", "it is blank. Fill it in, or remove the row.")
            continue
        if ends not in known:
            try:
                end = cells.clock_range(cell)[1] if end is None else end
            except ValueError:
                end = start + step_s
            # 07:00 to 07:59 means the whole hour.
            known[ends] = end_after(
                start, end + (1 if end % 3600 == 3599 else 60 if end % 3600 == 3540 else 0) * (start % 3600 == 0)
            )
        if (until := known[ends]) is None:
            table.fault(index, "end", not_after(start))
        else:
            start_s[index], end_s[index] = start, until
    return start_s, end_s


def _summed(demand: Demand) -> Demand:
    """With the rows of one interval and pair of stations as one."""
    keys, which = np.unique(
        np.c_[demand.start_s, demand.end_s, demand.origin, demand.destination], axis=0, return_inverse=True
    )
    columns = dict(zip(("start_s", "end_s", "origin", "destination"), keys.T, strict=True))
    return Demand(**columns, passengers=np.bincount(which, demand.passengers))
