"""Every place and time at which a timetable breaks a rule, today's own breaches included."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.energy.restricted import trip_fastest_s
from metroopt.evaluate.operations.calls import calls
from metroopt.evaluate.operations.closures import closed_empty_runs, closed_runs, way_of
from metroopt.evaluate.operations.places import places
from metroopt.evaluate.operations.stabling import cannot_turn, overflows
from metroopt.evaluate.operations.timetable import Timetable, timetable
from metroopt.evaluate.passengers.boarding import boarding
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.evaluate.rules.limits import Limits, limits_of
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import NO_PROMISES, Promises
from metroopt.runtime.cache import cached

RULES = (
    "Shortest headway",
    "Longest headway",
    "Turnaround",
    "Load limit",
    "Capacity",
    "Fleet",
    "Dwell",
    "Run time",
    "Closure",
    "Turn-back",
    "Stabling",
)


@dataclass(frozen=True)
class Breach:
    rule: str
    direction: int
    stop: int
    time_s: float
    detail: str


@cached(8)
def breaches(line: Line, plan: Plan, promises: Promises = NO_PROMISES) -> tuple[Breach, ...]:
    """The promises' limits, and the trains promised, stand in for the line's own rules."""
    limits, times = limits_of(line, promises), timetable(line, plan)
    checks = (_headways, _capacity, _dwells, _runs, _closures, _fleet, _turn_backs, _stabling)
    found = [breach for check in checks for breach in check(limits, plan, times)]
    return tuple(sorted(found, key=lambda breach: (RULES.index(breach.rule), breach.time_s)))


def _headways(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each pair of trips, where they first come too close or too far apart."""
    rules, every = limits.rules, calls(limits.line, plan.trips)
    trip, stop, _, ahead = (column[every.ahead >= 0] for column in every)
    gap_s = times.departure_s[trip, stop] - times.departure_s[ahead, stop]
    closest_s = np.minimum(gap_s, times.arrival_s[trip, stop + 1] - times.arrival_s[ahead, stop + 1])
    # A train cannot arrive before the one ahead has left.
    least_s = np.maximum(rules.min_headway_s, plan.trip_dwell_s[trip, stop])
    for rule, apart_s, limit_s, is_broken in (
        ("Shortest headway", closest_s, least_s, (closest_s < rules.min_headway_s) | (gap_s < least_s)),
        ("Longest headway", gap_s, 0 * gap_s + rules.max_headway_s, gap_s > rules.max_headway_s),
    ):
        pairs = np.flatnonzero(is_broken)
        for k in pairs[np.unique(ahead[pairs] * len(plan.trips) + trip[pairs], return_index=True)[1]]:
            where = f"{text.duration(apart_s[k])} after" if apart_s[k] >= 0 else "It overtakes"
            detail = f"{where} the train before; the limit is {text.duration(limit_s[k])}."
            yield Breach(rule, plan.trips.direction[trip[k]], stop[k], times.departure_s[trip[k], stop[k]], detail)


def _capacity(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """The load limit is on an hour's mean, if everyone boards. Capacity is on each single train."""
    line, limit = limits.line, limits.rules.max_load_percent
    hourly = 100 * service_figures(line, plan.trips).hourly_load / line.train.capacity
    for direction, hour in np.argwhere(hourly.max(axis=1) > limit + 1e-6):
        stop = int(hourly[direction, :, hour].argmax())
        detail = f"{hourly[direction, stop, hour]:.0f}% full this hour if everyone boards; the limit is {limit:g}%."
        yield Breach("Load limit", direction, stop, 3600 * hour, detail)
    refused = boarding(line, plan).refused
    for trip in np.flatnonzero(refused.sum(axis=1) >= 0.5):
        stop = int(refused[trip].argmax())
        detail = f"Full: it leaves {text.count(refused[trip].sum(), 'passenger')} behind, most of them here."
        yield Breach("Capacity", plan.trips.direction[trip], stop, times.departure_s[trip, stop], detail)


def _dwells(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each platform, in its worst hour."""
    service = service_figures(limits.line, plan.trips)
    needed_s, dwell_s = limits.dwell_needed_s(service), plan.dwell_s[:, :, None] + service.hourly_extra_dwell_s
    lack_s = (needed_s - dwell_s) * (dwell_s > 0)
    for direction, stop in np.argwhere(lack_s.max(axis=2) >= 1):
        cell = direction, stop, lack_s[direction, stop].argmax()
        detail = f"{dwell_s[cell]:.0f} s, but this hour's passengers need {needed_s[cell]:.0f} s."
        yield Breach("Dwell", direction, stop, 3600 * cell[2], detail)


def _runs(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each section, at the trip that lacks most."""
    line, trips, run_s = limits.line, plan.trips, plan.trip_run_s
    fastest = trip_fastest_s(line, plan)
    for direction in line.directions:
        lack_s = (fastest - run_s) * trips.covers(line.sections) * (trips.direction[:, None] == direction)
        for k in np.flatnonzero(lack_s.max(axis=0) > 0):
            trip, others = lack_s[:, k].argmax(), int(np.count_nonzero(lack_s[:, k] > 0)) - 1
            detail = f"{run_s[trip, k]:.0f} s to the next stop, but it needs {np.ceil(fastest[trip, k]):.0f} s."
            detail += f" Too short for {text.count(others, 'more trip')} as well." if others else ""
            yield Breach("Run time", direction, int(k), times.departure_s[trip, k], detail)


def _closures(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each trip, where it first enters a closed section, and once for each empty run."""
    line, closed = limits.line, closed_runs(limits.line, plan)
    for trip in np.flatnonzero(closed.any(axis=1)):
        stop, detail = int(closed[trip].argmax()), "The line is closed before the next stop."
        yield Breach("Closure", plan.trips.direction[trip], stop, times.departure_s[trip, stop], detail)
    for run in closed_empty_runs(line, plan):
        direction = way_of(line, run)[0]
        detail = f"Train {run.train} would run empty to {line.stations[run.destination]}, over a closed stretch."
        yield Breach("Closure", direction, line.rows(direction)[run.origin], run.leaves_s, detail)


def _turn_backs(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    trips = plan.trips
    ends = (("begins", trips.first, times.start_s), ("ends", trips.last, times.end_s))
    for (verb, stop, time_s), is_impossible in zip(ends, cannot_turn(limits.line, trips)[1], strict=True):
        for trip in np.flatnonzero(is_impossible):
            detail = f"A trip {verb} here, where trains cannot turn."
            yield Breach("Turn-back", trips.direction[trip], stop[trip], time_s[trip], detail)


def _stabling(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each train that arrives to find no room."""
    line = limits.line
    for overflow in overflows(line, plan):
        direction, room = plan.trips.direction[overflow.trip], places(line).room[overflow.row]
        detail = f"{text.count(overflow.trains, 'train')} would stand here; there is room for {room:.0f}."
        yield Breach("Stabling", direction, line.rows(direction)[overflow.row], overflow.time_s, detail)


def _fleet(limits: Limits, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Workings keep the turnaround by taking more trains. With a fleet too small for that, turnarounds must give."""
    line, fleet, trips = limits.line, limits.rules.fleet or limits.fleet, plan.trips
    if fleet is None or times.fleet <= fleet:
        return
    for train in range(fleet + 1, times.fleet + 1):
        trip = min(np.flatnonzero(times.train == train), key=times.start_s.__getitem__)
        detail = f"Train {train} is needed; the fleet is {fleet}."
        yield Breach("Fleet", trips.direction[trip], trips.first[trip], times.start_s[trip], detail)
    fits, too_long = -1, line.rules.turnaround_s
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        fits, too_long = (middle, too_long) if timetable(line, plan, middle).fleet <= fleet else (fits, middle)
    if fits >= 0:
        tight = timetable(line, plan, fits)
        turn_s = tight.start_s[tight.next_trip] - tight.end_s - (tight.change_s - fits).clip(0)
        for trip in np.flatnonzero(
            (tight.next_trip >= 0) & (tight.change_s >= fits) & (turn_s < line.rules.turnaround_s)
        ):
            detail = f"{turn_s[trip]:.0f} s if {fleet} trains are to do; the rule is {line.rules.turnaround_s} s."
            yield Breach("Turnaround", trips.direction[trip], trips.last[trip], tight.end_s[trip], detail)
