"""When passengers travel: which days count, and how a daily total is spread over the hours."""

import re
from datetime import date, timedelta

import numpy as np

from metroopt.model import text
from metroopt.model.base import Floats, Ints
from metroopt.model.facts import Demand, Facts
from metroopt.readers.demand.matching import Matcher
from metroopt.readers.tables import cells
from metroopt.readers.tables.table import Table

# An assumed working day, in percent of its passengers for each hour from 05:00.
_COMMUTER = (1, 3, 7, 10, 8, 5, 4, 4, 4.5, 4.5, 5.5, 7, 10, 9.5, 7, 5, 3, 2)
_PROFILES = {"service": "In step with today's trains", "commuter": "Morning and evening peaks"}


def days_of(table: Table, matcher: Matcher) -> list[int | None]:
    """Each row's day, from whichever column has dates. With kinds of day instead, -1 marks those of other kinds."""
    for name in ("date", "day_type", "start"):
        if name == "date" and table.has(name):
            return table[name]
        dates = {cell: cells.day_of(cell) for cell in set(table.cells.get(name, ()))}
        if any(dates.values()):
            return [dates[cell] for cell in table.cells[name]]
    kinds = list(dict.fromkeys(filter(None, table.columns.get("day_type", ()))))
    if len(kinds) < 2:
        return [None] * len(table)
    chosen = choose_day_type(kinds, matcher)
    return [None if kind == chosen else -1 for kind in table["day_type"]]


def choose_day_type(kinds: list[str], matcher: Matcher) -> str:
    usual = next((kind for kind in kinds if re.search("week ?day|work|mon|tue|عادی", kind, re.IGNORECASE)), kinds[0])
    chosen = matcher.interview.ask("sheet", "Which sheet or kind of day?", dict(zip(kinds, kinds, strict=True)), usual)
    if (note := f'Of {text.listing(kinds, 7)}, "{chosen}" is used.') not in matcher.assumptions:
        matcher.assumptions.append(note)
    return chosen


def day_weights(moments: list[int | None], matcher: Matcher) -> Floats:
    """What each row counts for: its share in the mean of the chosen days."""
    day = np.array([moment or 0 for moment in moments]) // 86400
    days = np.unique(day)
    if len(days) < 2:
        return np.ones(len(day))
    if days[0] < 0:
        return (day >= 0) * 1.0
    dates = {str(date(1970, 1, 1) + timedelta(int(d))): d for d in days}
    weekdays = days[(days + 3) % 7 < 5]
    groups = {"weekdays": weekdays, "all": days} if len(weekdays) else {"all": days}
    labels = {"weekdays": "Mean of Monday to Friday", "all": "Mean of all days"}
    options = {key: labels[key] for key in groups} | {key: key for key in dates}
    answer = matcher.interview.ask("days", "Which days?", options, next(iter(groups)))
    chosen = groups[answer] if answer in groups else np.array([dates[answer]])
    within = f" ({text.count(len(chosen), 'day')} from {min(dates)} to {max(dates)})" if answer in groups else ""
    matcher.assumptions.append(f"{options[answer]}{within} is used.")
    return np.isin(day, chosen) / len(chosen)


def spread_over_the_day(origin: Ints, destination: Ints, passengers: Floats, matcher: Matcher) -> Demand:
    departures = np.array(
        [start for service in matcher.facts.services for start in service.departures_s], dtype=np.int64
    )
    options = _PROFILES if len(departures) else {"commuter": _PROFILES["commuter"]}
    profile = matcher.interview.ask(
        "profile", "How is the day's total spread over the hours?", options, next(iter(options))
    )
    if profile == "service":
        hours, weight = np.unique(departures // 3600, return_counts=True)
    else:
        hours, weight = 5 + np.arange(len(_COMMUTER)), np.array(_COMMUTER)
    share = weight / weight.sum()
    stated = ", ".join(f"{text.clock(hour * 3600)} {part:.1%}" for hour, part in zip(hours, share, strict=True))
    matcher.assumptions.append(
        f"The file gives daily totals. Their hours are assumed ({options[profile].lower()}): {stated}."
    )
    start_s = np.repeat(hours * 3600, len(origin))
    return Demand(
        start_s=start_s,
        end_s=start_s + 3600,
        origin=np.tile(origin, len(hours)),
        destination=np.tile(destination, len(hours)),
        passengers=np.outer(share, passengers).ravel(),
    )


def on_the_service_day(demand: Demand, facts: Facts) -> Demand:
    """The small hours belong to the end of a day whose trains run past midnight."""
    departures = [start for service in facts.services for start in service.departures_s]
    if not departures or max(departures) < 22 * 3600:
        return demand
    shift = 86400 * (demand.end_s <= min(min(departures) - 3600, 3 * 3600))
    return demand.replace(start_s=demand.start_s + shift, end_s=demand.end_s + shift)
