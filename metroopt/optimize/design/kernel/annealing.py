"""Annealing of the trips, for given run and dwell times: try a change, and keep it unless it costs too much more."""

from typing import Any

import numpy as np

from metroopt.model.base import Floats, Ints
from metroopt.optimize.design.kernel import moves
from metroopt.optimize.design.kernel.costs import CostModel, Scratch, price_stretch, trip_times
from metroopt.optimize.design.kernel.inputs import (
    COST,
    FIELDS,
    FIRST,
    IS_CLEAR,
    LAST,
    LOCK,
    SLOT,
    LockedTrips,
    Solution,
    Times,
    TurningPlaces,
)
from metroopt.optimize.design.kernel.trains import price_shape, price_trains
from metroopt.runtime.compiled import compiled, compiled_part

_ZERO: Any = np.int64(0)  # A literal 0 would have numba compile each function that it is passed to twice.


@compiled_part
def _copy(source: Solution, target: Solution) -> None:
    from_trips, to_trips = source.trips, target.trips
    target.at_start[0] = source.at_start[0]
    for way in range(2):
        target.counts[way] = source.counts[way]
        for trip in range(source.counts[way] + 1):
            for field in range(FIELDS):
                to_trips[way, trip, field] = from_trips[way, trip, field]


@compiled_part
def _put_back(locked: LockedTrips, solution: Solution) -> bool:
    """Undo what a change did to locked trips. False if it dropped one."""
    found = 0
    for way in range(2 if len(locked.trips) else 0):
        for trip in range(solution.counts[way]):
            number = int(solution.trips[way, trip, LOCK])
            if number > 0:
                found += 1
                for field in (SLOT, FIRST, LAST):
                    solution.trips[way, trip, field] = locked.trips[number - 1, field]
    return found == len(locked.trips)


@compiled_part
def _is_same(old: Floats, new: Floats, way: int, before: int, after: int) -> bool:
    is_same_pattern = (
        old[way, before, FIRST] == new[way, after, FIRST] and old[way, before, LAST] == new[way, after, LAST]
    )
    is_same_lock = old[way, before, LOCK] == new[way, after, LOCK]
    return is_same_pattern and is_same_lock and old[way, before, SLOT] == new[way, after, SLOT]


@compiled_part
def _added_cost(model: CostModel, old: Solution, new: Solution, way: int, scratch: Scratch) -> float:
    """Price what differs in one direction. Infinite if the trips are out of order, or begin before midnight."""
    was, trips, count, added = old.trips, new.trips, new.counts[way], new.counts[way] - old.counts[way]
    begin, end = _ZERO, count
    while begin < min(count, count - added) and _is_same(was, trips, way, begin, begin):
        begin += 1
    if begin == count and not added:
        return 0.0
    while end > begin and end - added > begin and _is_same(was, trips, way, end - 1 - added, end - 1):
        end -= 1
    for trip in range(max(begin, 1), min(end + 1, count)):
        if trips[way, trip, SLOT] < trips[way, trip - 1, SLOT]:
            return np.inf
    while begin and not trips[way, begin - 1, IS_CLEAR]:
        begin -= 1
    end, cost = price_stretch(model, way, trips, count, begin, end, scratch), 0.0
    for trip in range(begin, end):
        cost += trips[way, trip, COST]
    for trip in range(begin, end - added):
        cost -= was[way, trip, COST]
    return cost


@compiled
def _anneal(
    model: CostModel,
    places: TurningPlaces,
    solutions: tuple[Solution, Solution],
    effort: tuple[Ints, int, float, bool, bool],
    offset_s: Floats,
    scratch: tuple[Scratch, Floats, Ints, Floats],
) -> None:
    (passengers, _, times, prices), (solution, tried), (rng, tries, temperature, is_round, keeps_count) = (
        model,
        solutions,
        effort,
    )
    stretch, events, counts, missed_s = scratch
    sections = offset_s.shape[1] - 1
    for way in range(2):
        price_stretch(model, way, solution.trips, solution.counts[way], _ZERO, solution.counts[way], stretch)
    whole = price_trains(places, prices, solution, events, counts, missed_s) + price_shape(
        passengers, prices, solution, sections, places.turn_s
    )
    for _ in range(tries):
        _copy(solution, tried)
        way, trip = moves.some_trip(rng, solution)
        if is_round:
            moves.change_round(rng, places, tried, way, trip)
        else:
            moves.change(rng, places, offset_s, solution, tried, way, trip)
        if moves.uniform(rng) < 0.03:
            tried.at_start[0] = max(tried.at_start[0] + (1 if moves.uniform(rng) < 0.5 else -1), 0)
        is_recounted = tried.counts[0] != solution.counts[0] or tried.counts[1] != solution.counts[1]
        if (keeps_count and is_recounted) or not _put_back(times.locked, tried):
            continue
        added = 0.0
        for way in range(2):
            added += _added_cost(model, solution, tried, way, stretch)
        if added < np.inf:
            now = price_trains(places, prices, tried, events, counts, missed_s) + price_shape(
                passengers, prices, tried, sections, places.turn_s
            )
            if added + now - whole < temperature * moves.uniform(rng):
                _copy(tried, solution)
                whole = now
    for trip in range(len(missed_s)):
        missed_s[trip] = 0.0
    price_trains(places, prices, solution, events, counts, missed_s)


@compiled
def time_trips(times: Times, way: Ints, slot_s: Floats, locked: Ints, clock_s: Floats) -> None:
    for trip in range(len(way)):
        trip_times(times, way[trip], slot_s[trip], locked[trip], clock_s[trip])


def anneal(
    model: CostModel,
    places: TurningPlaces,
    solution: Solution,
    rng: Ints,
    tries: int,
    temperature: float,
    is_round: bool,
    keeps_count: bool,
) -> Floats:
    """Improve the sketch in place. Gives `[direction, trip]`: by how much each train misses its next trip."""
    times, (_, stops), zones = model[2], places.of_end.shape, model[0].come.shape[3]
    rows, offset_s = solution.trips.shape[1], np.zeros((2, stops))
    offset_s[:, 1:] = np.cumsum(times.run_s + times.dwell_s[:, :, 1:], axis=2).mean(axis=0).round()
    stretch = np.zeros((4, stops)), np.zeros((3, stops)), np.zeros((stops, zones)), np.zeros((2, zones))
    scratch = (
        stretch,
        np.zeros((2, len(places.km), 2 * rows, 2)),
        np.zeros((2, len(places.km)), np.int64),
        np.zeros(2 * rows),
    )
    _anneal(
        model,
        places,
        (solution, solution.copy()),
        (rng, tries, float(temperature), is_round, keeps_count),
        offset_s,
        scratch,
    )
    return scratch[3].reshape(2, rows)
