"""The changes that the search tries. Each moves a trip's neighbours with it, so that gaps go on changing smoothly.

Only sums, products and whole numbers are used, so that a seed gives the same plans on any machine.
"""

from typing import NamedTuple

import numpy as np

from metroopt.model.base import Floats, Ints
from metroopt.optimize.design.kernel.inputs import (
    FIELDS,
    FIRST,
    IS_ROUND,
    LAST,
    LOCK,
    MISSES,
    SLOT,
    Solution,
    TurningPlaces,
)
from metroopt.runtime.compiled import compiled_part

ROUND_HEADWAYS_S = np.array(
    [60, 90, 120, 150, 180, 210, 240, 270, 300, 330, 360, 390, 420, 450, 480, 540, 600, 720, 900, 1200, 1800, 3600.0]
)
# One draw from 0 to 1 picks the kind of change: these are where each kind ends. Above them all a turn-back moves.
_SHIFT_BOTH_WAYS, _SHIFT_A_BLOCK, _SHIFT = 0.12, 0.3, 0.8
_COUNT_A_ROUND_TRIP, _COUNT_BOTH_WAYS, _COUNT = 0.85, 0.89, 0.9
_END_OF_ANY_TRIP, _END = 0.92, 0.94


class _Step(NamedTuple):
    """`sign` is later or earlier, or a trip more or fewer. `reach` is how many neighbours give way."""

    kind: float
    sign: int
    reach: int


@compiled_part
def uniform(rng: Ints) -> float:
    """Evenly from 0 to 1 (Park and Miller's generator)."""
    rng[0] = rng[0] * 48271 % 2147483647
    return rng[0] / 2147483647


@compiled_part
def _below(rng: Ints, count: int) -> int:
    return int(uniform(rng) * count)


@compiled_part
def _sign(rng: Ints) -> int:
    return 2 * _below(rng, 2) - 1


@compiled_part
def _some(rng: Ints, most: float) -> float:
    """From 0 to `most`, and mostly little."""
    return most * uniform(rng) * uniform(rng) * uniform(rng)


@compiled_part
def _any_trip(rng: Ints, count: Ints) -> tuple[int, int]:
    trip = _below(rng, count[0] + count[1])
    return (1, trip - count[0]) if trip >= count[0] else (0, trip)


@compiled_part
def some_trip(rng: Ints, solution: Solution) -> tuple[int, int]:
    """A direction and a row: any free one, but half the time near a trip that misses a promise, if one does."""
    trips, count, way, trip = solution.trips, solution.counts, 0, 0
    for _ in range(100 if uniform(rng) < 0.5 else 1):
        way, trip = _any_trip(rng, count)
        if trips[way, trip, MISSES]:
            return way, min(max(trip + _below(rng, 4) - 2, 0), count[way] - 1)
    for _ in range(100):
        if not trips[way, trip, LOCK]:
            break
        way, trip = _any_trip(rng, count)
    return way, trip


@compiled_part
def _nearest(trips: Floats, way: int, count: int, slot_s: float) -> int:
    trip = 0
    while trip < count - 1 and trips[way, trip, SLOT] + trips[way, trip + 1, SLOT] < 2 * slot_s:
        trip += 1
    return trip


@compiled_part
def _ease(share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)


@compiled_part
def _shift(trips: Floats, way: int, count: int, middle: int, reach: int, flat: int, seconds: float) -> None:
    """Move the trips within `flat` of the middle one, and those up to `reach` beyond them ever less."""
    for trip in range(max(middle - flat - reach, 0), min(middle + flat + reach + 1, count)):
        trips[way, trip, SLOT] += np.rint(seconds * _ease(1 - (abs(trip - middle) - flat) / (reach + 1)))


@compiled_part
def _make_room(trips: Floats, count: Ints, way: int, row: int, added: int) -> None:
    """Open `added` rows at `row`, which repeat it, or close as many. The row that ends the day moves too."""
    for trip in range(count[way], row - 1, -1) if added > 0 else range(row - added, count[way] + 1, 1):
        for field in range(FIELDS):
            trips[way, trip + added, field] = trips[way, trip, field]
    count[way] += added


@compiled_part
def _add_or_drop(old: Solution, new: Solution, way: int, middle: int, reach: int, added: int, sections: int) -> None:
    """Add a whole-line trip before the middle one, or drop that one, and share its gap among its neighbours."""
    trips, count, was = new.trips, new.counts, old.trips
    begin = end = middle
    while begin > max(middle - reach, 0) and not (begin < middle and was[way, begin, LOCK]):
        begin -= 1
    while end < min(middle + reach, count[way] - 1) and not (end > middle and was[way, end, LOCK]):
        end += 1
    if count[way] + added < 1 or count[way] + added >= trips.shape[1] - 1:
        return
    _make_room(trips, count, way, middle, added)
    if added > 0:
        trips[way, middle, FIRST], trips[way, middle, LAST], trips[way, middle, LOCK] = 0, sections, 0
    for trip in range(begin, end + added + 1 if begin < middle < end else 0):
        place = trip - added * _ease((trip - begin) / (end + added - begin))
        row = min(int(place), end - 1)
        slot_s = was[way, row, SLOT] + (place - row) * (was[way, row + 1, SLOT] - was[way, row, SLOT])
        trips[way, trip, SLOT] = np.rint(slot_s)


@compiled_part
def _some_stop(rng: Ints, pool_of: Ints, way: int) -> int:
    stop = _below(rng, pool_of.shape[1])
    while pool_of[way, stop] < 0:
        stop = _below(rng, pool_of.shape[1])
    return stop


@compiled_part
def _turn_back(rng: Ints, places: TurningPlaces, solution: Solution, way: int, trip: int, offset_s: Floats) -> None:
    """End a trip, or a series of them, at another place, and start there the trips that their trains go on to."""
    trips, count, sections = solution.trips, solution.counts, places.of_end.shape[1] - 1
    last, every, later = _some_stop(rng, places.of_end, way), 2 + _below(rng, 2), _below(rng, 2)
    if places.of_start[1 - way, sections - last] < 0:
        return
    for one in range(trip, min(trip + every * (1 + int(_some(rng, 16))), count[way]), every):
        slot_s = (
            trips[way, one, SLOT] + offset_s[way, last] + places.turn_s[way, last] - offset_s[1 - way, sections - last]
        )
        other = min(_nearest(trips, 1 - way, count[1 - way], slot_s) + later, count[1 - way] - 1)
        if trips[way, one, FIRST] < last and sections - last < trips[1 - way, other, LAST]:
            trips[way, one, LAST], trips[1 - way, other, FIRST] = last, sections - last


@compiled_part
def _relay(rng: Ints, solution: Solution, way: int, begin: int, sections: int) -> None:
    """Lay a stretch of trips again at one round headway. The trips after it, or before it, keep their gaps."""
    trips, count = solution.trips, solution.counts
    if begin + 1 >= count[way] or not trips[way, begin + 1, IS_ROUND]:
        return
    end, gap_s, is_whole = begin + 1, trips[way, begin + 1, SLOT] - trips[way, begin, SLOT], uniform(rng) < 0.6
    while (
        is_whole
        and begin
        and trips[way, begin, IS_ROUND]
        and trips[way, begin, SLOT] - trips[way, begin - 1, SLOT] == gap_s
    ):
        begin -= 1
    for _ in range(count[way] if is_whole else int(_some(rng, count[way] / 3))):
        if end + 1 < count[way] and trips[way, end + 1, IS_ROUND]:
            end += not is_whole or trips[way, end + 1, SLOT] - trips[way, end, SLOT] == gap_s
    at = 0
    while at < len(ROUND_HEADWAYS_S) - 1 and ROUND_HEADWAYS_S[at] < gap_s:
        at += 1
    headway_s = ROUND_HEADWAYS_S[min(max(at + _below(rng, 5) - 2, 0), len(ROUND_HEADWAYS_S) - 1)]
    span_s = trips[way, end, SLOT] - trips[way, begin, SLOT]
    gaps = max(int(span_s / headway_s + 2 * uniform(rng) - 0.5), 0)
    if count[way] + gaps - (end - begin) >= trips.shape[1] - 1:
        return
    _make_room(trips, count, way, begin + 1, gaps - (end - begin))
    for k in range(1, gaps + 1):
        trips[way, begin + k, SLOT] = trips[way, begin, SLOT] + k * headway_s
        trips[way, begin + k, FIRST], trips[way, begin + k, LAST], trips[way, begin + k, IS_ROUND] = 0, sections, 1
    for trip in range(begin + gaps + 1, count[way]):
        trips[way, trip, SLOT] += (gaps * headway_s - span_s) * trips[way, trip, IS_ROUND]
    if uniform(rng) < 0.5:
        _shift_round(trips, way, count[way], span_s - gaps * headway_s)


@compiled_part
def _shift_round(trips: Floats, way: int, count: int, seconds: float) -> None:
    for trip in range(count):
        if trips[way, trip, IS_ROUND] or (trip + 1 < count and trips[way, trip + 1, IS_ROUND]):
            trips[way, trip, SLOT] += seconds


@compiled_part
def change_round(rng: Ints, places: TurningPlaces, solution: Solution, way: int, trip: int) -> None:
    """A change that keeps every round headway round."""
    trips, count, kind, sections = solution.trips, solution.counts, uniform(rng), places.of_end.shape[1] - 1
    if not (trips[way, trip, IS_ROUND] or (trip + 1 < count[way] and trips[way, trip + 1, IS_ROUND])):
        trips[way, trip, SLOT] += np.rint(_some(rng, 600) * _sign(rng))
    elif kind < 0.15:
        _shift_round(trips, way, count[way], 30.0 * (_below(rng, 9) - 4))
    else:
        _relay(rng, solution, way, trip, sections)
        if kind < 0.6:
            other = 1 - way if count[1 - way] and kind < 0.45 else way
            _relay(rng, solution, other, _below(rng, count[other]), sections)


@compiled_part
def _shift_some(rng: Ints, solution: Solution, way: int, trip: int, step: _Step, trip_s: float) -> None:
    trips, count, slot_s = solution.trips, solution.counts, solution.trips[way, trip, SLOT]
    seconds = step.sign * (1 + _some(rng, 240))
    flat = int(_some(rng, count[way] / 4)) * (step.kind < _SHIFT_A_BLOCK)
    # Half the time the trips that move begin or end at this one.
    middle = trip + (flat + step.reach // 2) * (_below(rng, 3) - 1) * _below(rng, 2)
    _shift(trips, way, count[way], middle, step.reach, flat, seconds)
    other = 1 - way
    if step.kind < _SHIFT_BOTH_WAYS and count[other]:
        partner = _nearest(trips, other, count[other], slot_s + trip_s * _sign(rng))
        _shift(trips, other, count[other], partner, step.reach, flat, seconds)


@compiled_part
def _change_count(
    rng: Ints, old: Solution, new: Solution, way: int, trip: int, step: _Step, trip_s: float, sections: int
) -> None:
    trips, count, slot_s = new.trips, new.counts, new.trips[way, trip, SLOT]
    reach = 1 + int(uniform(rng) * uniform(rng) * count[way] / 2)
    _add_or_drop(old, new, way, trip, reach, step.sign, sections)
    if step.sign > 0 and uniform(rng) < 0.5:
        # The room that a new trip makes can go to the trips after it or before it, however many are at their limit.
        later = _below(rng, 2)
        flat = max(count[way] - 1 - trip - reach, 0) if later else max(trip - reach, 0)
        seconds = (2 * later - 1) * _some(rng, 400)
        _shift(trips, way, count[way], later * (count[way] - 1), 2 * reach, flat, seconds)
    other = 1 - way
    if step.kind < _COUNT_BOTH_WAYS and count[other]:
        partner = _nearest(trips, other, count[other], slot_s + trip_s * _sign(rng))
        reach = 1 + int(uniform(rng) * count[way] / 3)
        if step.kind >= _COUNT_A_ROUND_TRIP:
            partner = _below(rng, count[other])
        _add_or_drop(old, new, other, partner, reach, step.sign, sections)


@compiled_part
def _move_an_end(rng: Ints, places: TurningPlaces, solution: Solution, way: int, trip: int, step: _Step) -> None:
    trips, final = solution.trips, solution.counts[way] - 1
    if step.kind >= _END_OF_ANY_TRIP:
        # The trips that open and close the day are the likeliest to gain from other ends.
        trip = min(step.reach // 3, final) if step.sign > 0 else max(final - step.reach // 3, 0)
    first, last = trips[way, trip, FIRST], trips[way, trip, LAST]
    if uniform(rng) < 0.5:
        first = _some_stop(rng, places.of_start, way)
    else:
        last = _some_stop(rng, places.of_end, way)
    if first < last:
        trips[way, trip, FIRST], trips[way, trip, LAST] = first, last


@compiled_part
def change(
    rng: Ints, places: TurningPlaces, offset_s: Floats, old: Solution, new: Solution, way: int, trip: int
) -> None:
    """`new` begins as a copy of `old`. `loop_s[direction, stop]` is about how long after its slot a trip is there."""
    step = _Step(uniform(rng), _sign(rng), int(_some(rng, new.counts[way] / 2)))
    sections = places.of_end.shape[1] - 1
    if step.kind < _SHIFT:
        _shift_some(rng, new, way, trip, step, offset_s[way, sections])
    elif step.kind < _COUNT:
        _change_count(rng, old, new, way, trip, step, offset_s[way, sections], sections)
    elif step.kind < _END:
        _move_an_end(rng, places, new, way, trip, step)
    elif new.counts[1 - way]:
        _turn_back(rng, places, new, way, trip, offset_s)
