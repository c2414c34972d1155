"""Every place and time at which a timetable breaks a rule, today's own breaches included."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.service import service_figures
from metroopt.evaluate.timetable import Timetable, timetable, trip_loads
from metroopt.model import text
from metroopt.model.line import Line, per_line
from metroopt.model.plan import Plan

RULES = ("Shortest headway", "Longest headway", "Turnaround", "Load limit", "Capacity", "Fleet", "Dwell")


@dataclass(frozen=True)
class Breach:
    rule: str
    direction: int
    stop: int
    time_s: float
    detail: str


@per_line(8)
def breaches(line: Line, plan: Plan) -> tuple[Breach, ...]:
    times = timetable(line, plan)
    found = [breach for check in (_headways, _capacity, _dwells, _fleet) for breach in check(line, plan, times)]
    return tuple(sorted(found, key=lambda breach: (RULES.index(breach.rule), breach.time_s)))


def _headways(line: Line, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each pair of trips, where they first follow each other."""
    rules = line.rules
    for direction in line.directions:
        way, skipped = plan.trips.going(direction), int((plan.trips.direction < direction).sum())
        section, ahead, behind = way.followers(line.sections)
        gap_s, dwell_s = way.slot_s[behind] - way.slot_s[ahead], plan.dwell_s[direction, section]
        for rule, broken in (
            ("Shortest headway", (gap_s < rules.min_headway_s) | (gap_s < dwell_s)),
            ("Longest headway", gap_s > rules.max_headway_s),
        ):
            pairs = np.flatnonzero(broken)
            for k in pairs[np.unique(ahead[pairs] * len(way) + behind[pairs], return_index=True)[1]]:
                limit_s = rules.max_headway_s if rule == "Longest headway" else max(rules.min_headway_s, dwell_s[k])
                detail = f"{text.duration(gap_s[k])} after the train before; the limit is {text.duration(limit_s)}."
                yield Breach(rule, direction, section[k], times.departure_s[skipped + behind[k], section[k]], detail)


def _capacity(line: Line, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """The load limit is on an hour's mean, as in the optimiser. Capacity is on each single train."""
    hourly, limit = (
        100 * service_figures(line, plan.trips).hourly_load / line.train.capacity,
        line.rules.max_load_percent,
    )
    for direction, hour in np.argwhere(hourly.max(axis=1) > limit + 1e-6):
        stop = int(hourly[direction, :, hour].argmax())
        detail = f"This hour's trains are {hourly[direction, stop, hour]:.0f}% full; the limit is {limit:g}%."
        yield Breach("Load limit", direction, stop, 3600 * hour, detail)
    percent = 100 * trip_loads(line, plan.trips) / line.train.capacity
    for trip in np.flatnonzero(percent.max(axis=1) > 100 + 1e-6):
        stop, detail = (
            int(percent[trip].argmax()),
            f"{percent[trip].max():.0f}% full if everyone boards.",
        )
        yield Breach("Capacity", plan.trips.direction[trip], stop, times.departure_s[trip, stop], detail)


def _dwells(line: Line, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Once for each platform, in its busiest hour."""
    service = service_figures(line, plan.trips)
    needed_s = line.rules.door_s + service.exchange / line.rules.boarding_per_s
    for direction, stop in np.argwhere((needed_s - plan.dwell_s >= 1) & (service.trains_dwelling * plan.dwell_s > 0)):
        detail = (
            f"{plan.dwell_s[direction, stop]} s, but this hour's passengers need {needed_s[direction, stop]:.0f} s."
        )
        yield Breach("Dwell", direction, stop, 3600 * service.busiest_hour[direction, stop], detail)


def _fleet(line: Line, plan: Plan, times: Timetable) -> Iterator[Breach]:
    """Workings keep the turnaround by taking more trains. With a fleet too small for that, turnarounds must give."""
    fleet, trips = line.rules.fleet, plan.trips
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
