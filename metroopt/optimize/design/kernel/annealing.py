"""Annealing of the trips, for given run and dwell times: try a change, and keep it unless it costs too much more."""

from typing import Any

import numpy as np

from metroopt.model.base import Floats, Ints
from metroopt.optimize.design.kernel import moves
from metroopt.optimize.design.kernel.costs import Given, Scratch, price_stretch, trip_times
from metroopt.optimize.design.kernel.sketch import (
    COST,
    FIELDS,
    FIRST,
    HELD,
    IS_CLEAR,
    LAST,
    SLOT,
    Held,
    Pools,
    Sketch,
    Times,
)
from metroopt.optimize.design.kernel.trains import price_shape, price_trains
from metroopt.runtime.compiled import compiled, compiled_part

_ZERO: Any = np.int64(0)  # A literal 0 would have numba compile each function that it is passed to twice.


@compiled_part
def _copy(source: Sketch, target: Sketch) -> None:
    from_trips, to_trips = source.trips, target.trips
    target.at_start[0] = source.at_start[0]
    for way in range(2):
        target.counts[way] = source.counts[way]
        for trip in range(source.counts[way] + 1):
            for field in range(FIELDS):
                to_trips[way, trip, field] = from_trips[way, trip, field]


@compiled_part
def _put_back(held: Held, sketch: Sketch) -> bool:
    """Undo what a change did to locked trips. False if it dropped one."""
    found = 0
    for way in range(2 if len(held.places) else 0):
        for trip in range(sketch.counts[way]):
            number = int(sketch.trips[way, trip, HELD])
            if number > 0:
                found += 1
                for field in (SLOT, FIRST, LAST):
                    sketch.trips[way, trip, field] = held.places[number - 1, field]
    return found == len(held.places)


@compiled_part
def _is_same(old: Floats, new: Floats, way: int, before: int, after: int) -> bool:
    is_same_pattern = (
        old[way, before, FIRST] == new[way, after, FIRST] and old[way, before, LAST] == new[way, after, LAST]
    )
    is_same_lock = old[way, before, HELD] == new[way, after, HELD]
    return is_same_pattern and is_same_lock and old[way, before, SLOT] == new[way, after, SLOT]


@compiled_part
def _added_cost(given: Given, old: Sketch, new: Sketch, way: int, scratch: Scratch) -> float:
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
    end, cost = price_stretch(given, way, trips, count, begin, end, scratch), 0.0
    for trip in range(begin, end):
        cost += trips[way, trip, COST]
    for trip in range(begin, end - added):
        cost -= was[way, trip, COST]
    return cost


@compiled
def _anneal(
    given: Given,
    pools: Pools,
    sketches: tuple[Sketch, Sketch],
    effort: tuple[Ints, int, float, bool, bool],
    loop_s: Floats,
    scratch: tuple[Scratch, Floats, Ints, Floats],
) -> None:
    (passengers, _, times, prices), (sketch, tried), (state, tries, warmth, is_round, keeps_count) = (
        given,
        sketches,
        effort,
    )
    stretch, events, counts, missed_s = scratch
    sections = loop_s.shape[1] - 1
    for way in range(2):
        price_stretch(given, way, sketch.trips, sketch.counts[way], _ZERO, sketch.counts[way], stretch)
    whole = price_trains(pools, prices, sketch, events, counts, missed_s) + price_shape(
        passengers, prices, sketch, sections, pools.turn_s
    )
    for _ in range(tries):
        _copy(sketch, tried)
        way, trip = moves.some_trip(state, sketch)
        if is_round:
            moves.change_round(state, pools, tried, way, trip)
        else:
            moves.change(state, pools, loop_s, sketch, tried, way, trip)
        if moves.chance(state) < 0.03:
            tried.at_start[0] = max(tried.at_start[0] + (1 if moves.chance(state) < 0.5 else -1), 0)
        is_recounted = tried.counts[0] != sketch.counts[0] or tried.counts[1] != sketch.counts[1]
        if (keeps_count and is_recounted) or not _put_back(times.held, tried):
            continue
        added = 0.0
        for way in range(2):
            added += _added_cost(given, sketch, tried, way, stretch)
        if added < np.inf:
            now = price_trains(pools, prices, tried, events, counts, missed_s) + price_shape(
                passengers, prices, tried, sections, pools.turn_s
            )
            if added + now - whole < warmth * moves.chance(state):
                _copy(tried, sketch)
                whole = now
    for trip in range(len(missed_s)):
        missed_s[trip] = 0.0
    price_trains(pools, prices, sketch, events, counts, missed_s)


@compiled
def time_trips(times: Times, way: Ints, slot_s: Floats, held: Ints, clock_s: Floats) -> None:
    for trip in range(len(way)):
        trip_times(times, way[trip], slot_s[trip], held[trip], clock_s[trip])


def anneal(
    given: Given,
    pools: Pools,
    sketch: Sketch,
    state: Ints,
    tries: int,
    warmth: float,
    is_round: bool,
    keeps_count: bool,
) -> Floats:
    """Improve the sketch in place. Gives `[direction, trip]`: by how much each train misses its next trip."""
    times, (_, stops), zones = given[2], pools.of_end.shape, given[0].come.shape[3]
    rows, loop_s = sketch.trips.shape[1], np.zeros((2, stops))
    loop_s[:, 1:] = np.cumsum(times.run_s + times.dwell_s[:, :, 1:], axis=2).mean(axis=0).round()
    stretch = np.zeros((4, stops)), np.zeros((3, stops)), np.zeros((stops, zones)), np.zeros((2, zones))
    scratch = (
        stretch,
        np.zeros((2, len(pools.km), 2 * rows, 2)),
        np.zeros((2, len(pools.km)), np.int64),
        np.zeros(2 * rows),
    )
    _anneal(
        given, pools, (sketch, sketch.copy()), (state, tries, float(warmth), is_round, keeps_count), loop_s, scratch
    )
    return scratch[3].reshape(2, rows)
