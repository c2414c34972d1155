"""Annealing of the trips, for given run and dwell times: try a change, and keep it unless it costs too much more."""

from typing import Any, NamedTuple

import numpy as np

from metroopt.model import Floats, Ints
from metroopt.optimize.design.kernel import moves
from metroopt.optimize.design.kernel.costs import Clock, Scratch, TrainAhead, price_stretch, time_trip
from metroopt.optimize.design.kernel.inputs import CostModel, LockedTrips, Times, TurningPlaces
from metroopt.optimize.design.kernel.solution import COST, FIELDS, FIRST, IS_CLEAR, LAST, LOCK, SLOT, Solution
from metroopt.optimize.design.kernel.trains import Events, Turnarounds, price_shape, price_trains
from metroopt.runtime.compiled import compiled, compiled_part, inlined_part

_MOST_RESTABLED = 5
_ZERO: Any = np.int64(0)  # A literal 0 would have numba compile each function that it is passed to twice.


class Annealing(NamedTuple):
    """A change is kept if it adds less than a random share of the `temperature`. `rng` is the generator's state."""

    rng: Ints
    tries: int
    temperature: float
    is_round: bool = False
    keeps_count: bool = False
    turns_short: bool = True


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
    if not len(locked.rows):
        return True
    found = 0
    for way in range(2):
        for trip in range(solution.counts[way]):
            lock = int(solution.trips[way, trip, LOCK])
            if lock > 0:
                found += 1
                for field in (SLOT, FIRST, LAST):
                    solution.trips[way, trip, field] = locked.rows[lock - 1, field]
    return found == len(locked.rows)


@compiled_part
def _is_same(old: Floats, new: Floats, way: int, before: int, after: int) -> bool:
    return (
        old[way, before, SLOT] == new[way, after, SLOT]
        and old[way, before, FIRST] == new[way, after, FIRST]
        and old[way, before, LAST] == new[way, after, LAST]
        and old[way, before, LOCK] == new[way, after, LOCK]
    )


@compiled_part
def _added_cost(model: CostModel, old: Solution, new: Solution, way: int, scratch: Scratch) -> float:
    """Price what differs in one direction. Infinite if the trips are out of order."""
    was, trips = old.trips, new.trips
    count = new.counts[way]
    added = count - old.counts[way]

    # Narrow down to the rows that changed.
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

    # Widen to the clear trips around them.
    while begin and not trips[way, begin - 1, IS_CLEAR]:
        begin -= 1
    end = price_stretch(model, way, trips, count, begin, end, scratch)
    cost = 0.0
    for trip in range(begin, end):
        cost += trips[way, trip, COST]
    for trip in range(begin, end - added):
        cost -= was[way, trip, COST]
    return cost


@inlined_part
def _whole_day_cost(model: CostModel, places: TurningPlaces, solution: Solution, turnarounds: Turnarounds) -> float:
    of_trains = price_trains(places, model.prices, solution, turnarounds)
    return of_trains + price_shape(model.passengers, model.prices, solution, places.turn_s)


@compiled
def _anneal(
    model: CostModel,
    places: TurningPlaces,
    solution: Solution,
    tried: Solution,
    annealing: Annealing,
    offset_s: Floats,
    scratch: Scratch,
    turnarounds: Turnarounds,
) -> None:
    rng, tries, temperature, is_round, keeps_count, turns_short = annealing
    for way in range(2):
        price_stretch(model, way, solution.trips, solution.counts[way], _ZERO, solution.counts[way], scratch)
    day_cost = _whole_day_cost(model, places, solution, turnarounds)
    for _ in range(tries):
        _copy(solution, tried)
        way, trip = moves.some_trip(rng, solution)
        if is_round:
            moves.change_round(rng, places, tried, way, trip)
        else:
            moves.change(rng, places, offset_s, solution, tried, way, trip, turns_short)
        moves.maybe_restable(rng, tried)
        is_recounted = tried.counts[0] != solution.counts[0] or tried.counts[1] != solution.counts[1]
        if (keeps_count and is_recounted) or not _put_back(model.times.locked, tried):
            continue
        added = 0.0
        for way in range(2):
            added += _added_cost(model, solution, tried, way, scratch)
        if added < np.inf:
            tried_day_cost = _whole_day_cost(model, places, tried, turnarounds)
            if added + tried_day_cost - day_cost < temperature * moves.uniform(rng):
                _copy(tried, solution)
                day_cost = tried_day_cost
    for trip in range(len(turnarounds.missed_s)):
        turnarounds.missed_s[trip] = 0.0
    price_trains(places, model.prices, solution, turnarounds)


def _empty_clock(*shape: int) -> Clock:
    return Clock(np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape, np.int64))


def _empty_events(places: int, trips: int) -> Events:
    return Events(np.zeros((places, trips)), np.zeros((places, trips), np.int64), np.zeros(places, np.int64))


def _working_arrays(model: CostModel, places: TurningPlaces, solution: Solution) -> tuple[Scratch, Turnarounds]:
    stops = places.of_end.shape[1]
    zones = model.passengers.come.shape[3]
    trips = 2 * solution.trips.shape[1]
    ahead = TrainAhead(np.zeros(stops), np.zeros(stops), np.zeros(stops, bool))
    scratch = Scratch(_empty_clock(stops), ahead, np.zeros((stops, zones)), np.zeros(zones), np.zeros(zones))
    ready, due = _empty_events(len(places.km), trips), _empty_events(len(places.km), trips)
    return scratch, Turnarounds(ready, due, np.zeros(trips))


def anneal(model: CostModel, places: TurningPlaces, solution: Solution, annealing: Annealing) -> Floats:
    """Improve the solution in place. Gives `[direction, trip]`: by how much each train misses its next trip."""
    offset_s = np.zeros(places.of_end.shape)
    offset_s[:, 1:] = np.cumsum(model.times.run_s + model.times.dwell_s[:, :, 1:], axis=2).mean(axis=0).round()
    scratch, turnarounds = _working_arrays(model, places, solution)
    _anneal(model, places, solution, solution.copy(), annealing, offset_s, scratch, turnarounds)
    return turnarounds.missed_s.reshape(2, -1)


@compiled
def _price(
    model: CostModel, places: TurningPlaces, solution: Solution, scratch: Scratch, turnarounds: Turnarounds
) -> float:
    cost = 0.0
    for way in range(2):
        count = solution.counts[way]
        for trip in range(price_stretch(model, way, solution.trips, count, _ZERO, count, scratch)):
            cost += solution.trips[way, trip, COST]
    least, best = np.inf, solution.at_start[0]
    for at_start in range(max(best - _MOST_RESTABLED, 0), best + _MOST_RESTABLED + 1):
        solution.at_start[0] = at_start
        of_the_day = _whole_day_cost(model, places, solution, turnarounds)
        if of_the_day < least:
            least, best = of_the_day, at_start
    solution.at_start[0] = best
    return cost + least


def price_of(model: CostModel, places: TurningPlaces, solution: Solution) -> float:
    """With the trains shared between the termini as suits it best, which is noted in the solution."""
    return _price(model, places, solution, *_working_arrays(model, places, solution))


@compiled
def _time_trips(times: Times, way: Ints, rows: Floats, clocks: Clock) -> None:
    arrival_s, departure_s, dwell_band, run_band = clocks
    for trip in range(len(way)):
        clock = Clock(arrival_s[trip], departure_s[trip], dwell_band[trip], run_band[trip])
        time_trip(times, way[trip], rows[trip, SLOT], int(rows[trip, LOCK]), clock)


def time_trips(times: Times, way: Ints, rows: Floats) -> Clock:
    """By `[trip, stop]`, for these rows of a solution."""
    clocks = _empty_clock(len(way), times.dwell_s.shape[2])
    _time_trips(times, way, rows, clocks)
    return clocks
