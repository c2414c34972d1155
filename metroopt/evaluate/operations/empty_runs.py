"""The runs without passengers: out of a depot, between two trips, and back into a depot."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from metroopt.evaluate.operations.fleet import by_depot
from metroopt.evaluate.operations.stabling import changes
from metroopt.evaluate.operations.timetable import timetable
from metroopt.model import BACK, OUT, Bools, Line, Plan


class EmptyKind(StrEnum):
    PULL_OUT = "Pull-out"
    BETWEEN_TRIPS = "Empty run"
    PULL_IN = "Pull-in"


@dataclass(frozen=True)
class EmptyRun:
    """From one station row to another."""

    kind: EmptyKind
    train: int
    origin: int
    destination: int
    leaves_s: float
    arrives_s: float
    km: float


def empty_runs(line: Line, plan: Plan) -> list[EmptyRun]:
    """They add up to the scorecard's empty running. A train that begins or ends its day at a depot needs no run."""
    return [run for run in (*_by_day(line, plan), *_by_night(line, plan)) if run.km > 0]


def _by_day(line: Line, plan: Plan) -> Iterator[EmptyRun]:
    train, found = timetable(line, plan).train, changes(line, plan)
    for k in np.flatnonzero(found.empty_m):
        way = found.origin[k], found.destination[k], found.leaves_s[k], found.arrives_s[k]
        yield EmptyRun(EmptyKind.BETWEEN_TRIPS, train[found.trip[k]], *way, found.empty_m[k] / 1000)


def _by_night(line: Line, plan: Plan) -> Iterator[EmptyRun]:
    """A train pulls in as soon as its last trip ends, and pulls out just in time for its first."""
    times, trips = timetable(line, plan), plan.trips
    begins, ends = (line.station_at(trips.direction, stop) for stop in (trips.first, trips.last))
    first_trips, last_trips = defaultdict(list), defaultdict(list)
    for trip in np.setdiff1d(np.arange(len(trips)), times.next_trip):
        first_trips[begins[trip]].append(trip)
    for trip in np.flatnonzero(times.next_trip < 0):
        last_trips[ends[trip]].append(trip)
    for end, start in zip(*times.worked.nights(line), strict=True):
        depot, last, first = by_depot(line).depot[end, start], last_trips[end].pop(), first_trips[start].pop()
        done_s, due_s = times.end_s[last], times.arrival_s[first, trips.first[first]]
        in_s, out_s = _run_s(line, plan, end, depot), _run_s(line, plan, depot, start)
        in_km, out_km = line.apart_m[depot, [end, start]] / 1000
        yield EmptyRun(EmptyKind.PULL_IN, times.train[last], end, depot, done_s, done_s + in_s, in_km)
        yield EmptyRun(EmptyKind.PULL_OUT, times.train[first], depot, start, due_s - out_s, due_s, out_km)


def _run_s(line: Line, plan: Plan, origin: int, destination: int) -> int:
    """Without stopping."""
    return int(plan.scheduled_s[way_of(line, origin, destination)].sum())


def way_of(line: Line, origin: int, destination: int) -> tuple[int, Bools]:
    """An empty run's direction, and the sections that it takes in running order. On a ring it goes the shorter way."""
    low, high = sorted((origin, destination))
    section = np.arange(line.sections)
    taken, is_out = (low <= section) & (section < high), origin < destination
    if line.apart_m[low, high] < line.position_m[high] - line.position_m[low]:
        taken, is_out = ~taken, not is_out
    return (OUT, taken) if is_out else (BACK, taken[::-1])
