"""The price of what only the whole timetable shows: trains, empty running, and how even it looks.

Trains are counted by place. With n of them there at dawn, a pool's k-th departure needs its (k − n)-th arrival.
"""

from metroopt.model.base import Floats, Ints
from metroopt.optimize.design.kernel.inputs import (
    END,
    FIRST,
    IS_ROUND,
    LAST,
    SLOT,
    START,
    STEP_S,
    Passengers,
    Prices,
    Solution,
    TurningPlaces,
)
from metroopt.runtime.compiled import compiled_part

_MARGIN_S = 4.0  # Added to each turnaround, because a price on missing one leaves it missed by a little.
_NO_TRAIN_S = 1800.0  # What a departure is taken to miss by if no train would ever come for it.
_STRAY_GAP_S = 900.0  # A longer gap between slots belongs to the trips that open or close the day.
_IN_A_SERIES = 4  # A short turn with no like of it within this many trips is an odd one.
_WHOLE_PERIOD_S = 1800.0  # A round headway that is held for less is no period of its own.
_ODD = 12  # How many times as much an odd short turn must gain.
TURNAROUND_SHARE = 0.25  # Of the stiffness. Turnarounds pull on each other, and settle better when soft.


@compiled_part
def _insert(events: Floats, counts: Ints, kind: int, place: int, time_s: float, trip: int) -> None:
    """Keep `events[kind, pool, :, (time, trip)]` in order of time. They come nearly so."""
    at = counts[kind, place]
    counts[kind, place] += 1
    while at and events[kind, place, at - 1, 0] > time_s:
        events[kind, place, at, 0], events[kind, place, at, 1] = (
            events[kind, place, at - 1, 0],
            events[kind, place, at - 1, 1],
        )
        at -= 1
    events[kind, place, at, 0], events[kind, place, at, 1] = time_s, trip


@compiled_part
def _needed_and_standing(events: Floats, counts: Ints, place: int) -> tuple[int, int]:
    """The trains that a pool must be given at dawn, and the most that stand there at once."""
    needed = standing = ready = 0
    for leaving in range(counts[1, place]):
        while ready < counts[0, place] and events[0, place, ready, 0] <= events[1, place, leaving, 0]:
            ready += 1
        needed, standing = max(needed, leaving + 1 - ready), max(standing, ready - leaving + needed + 1)
    return needed, standing


@compiled_part
def price_trains(
    places: TurningPlaces, prices: Prices, solution: Solution, events: Floats, counts: Ints, missed_s: Floats
) -> float:
    """Also notes in `missed_s[direction × rows + trip]` by how much each trip's train misses its next."""
    trips, count, at_start = solution
    of_start, of_end, turn_s, km, most_standing, depot_km, empty_km_a_trip, most_empty_km, fleet = places
    last_place = len(km) - 1
    for place in range(last_place + 1):
        counts[0, place] = counts[1, place] = 0
    for way in range(2):
        for trip in range(count[way]):
            first, last = int(trips[way, trip, FIRST]), int(trips[way, trip, LAST])
            _insert(
                events,
                counts,
                0,
                of_end[way, last],
                trips[way, trip, END] + turn_s[way, last],
                way * trips.shape[1] + trip,
            )
            _insert(events, counts, 1, of_start[way, first], trips[way, trip, START], trip)
    cost, empty_km, over, spare = 0.0, empty_km_a_trip * (count[0] + count[1]), 0, fleet
    for place in range(last_place):
        over += counts[0, place] - counts[1, place]
        empty_km += abs(over) * (km[place + 1] - km[place])
        if place:
            needed, standing = _needed_and_standing(events, counts, place)
            spare, empty_km = spare - needed, empty_km + 2 * needed * depot_km[place]
            cost += prices.trip * max(standing - most_standing[place], 0.0)
    for place, trains in ((0, at_start[0]), (last_place, spare - at_start[0])):
        empty_km += 2 * depot_km[place] * min(trains, counts[1, place])
        cost += prices.penalty_weight * _NO_TRAIN_S**2 * max(-trains, 0)
        for leaving in range(max(trains, 0), counts[1, place]):
            arrival, short_s = leaving - max(trains, 0), _NO_TRAIN_S
            if arrival < counts[0, place]:
                short_s = max(events[0, place, arrival, 0] + _MARGIN_S - events[1, place, leaving, 0], 0.0)
                missed_s[int(events[0, place, arrival, 1])] = short_s
            cost += TURNAROUND_SHARE * prices.penalty_weight * short_s**2
    is_too_far = empty_km > most_empty_km + 1e-6
    return (
        cost
        + prices.empty_km * empty_km
        + (2 * prices.trip + 3 * prices.empty_km * (empty_km - most_empty_km) if is_too_far else 0.0)
    )


@compiled_part
def price_shape(passengers: Passengers, prices: Prices, solution: Solution, sections: int, turn_s: Floats) -> float:
    """Uneven gaps, changes of a round headway, short turns, and on a ring the wait of those who ride on."""
    trips, count, riding_on, cost = solution.trips, solution.counts, passengers.riding_on, 0.0
    for way in range(2):
        before_s, held_from_s, onward = 0.0, -1e9, 0
        for trip in range(count[way]):
            gap_s = trips[way, trip, SLOT] - trips[way, trip - 1, SLOT] if trip else 2 * _STRAY_GAP_S
            if trips[way, trip, IS_ROUND]:
                if gap_s != before_s:
                    is_brief = trips[way, trip - 1, SLOT] - held_from_s < _WHOLE_PERIOD_S
                    cost += prices.change_of_headway * (5 if is_brief else 1)
                    held_from_s = trips[way, trip - 1, SLOT]
            elif trip > 1 and max(gap_s, before_s) < _STRAY_GAP_S:
                cost += prices.unevenness * ((gap_s - before_s) / (gap_s + before_s + 1)) ** 2
            before_s = gap_s
            first, last = trips[way, trip, FIRST], trips[way, trip, LAST]
            if last - first < sections:
                alike = 0
                for other in range(max(trip - _IN_A_SERIES, 0), min(trip + _IN_A_SERIES + 1, count[way])):
                    alike += trips[way, other, FIRST] == first and trips[way, other, LAST] == last
                cost += prices.short_turn * (1 if alike > 1 else _ODD)
            if riding_on.shape[1] and trip:
                while (
                    onward < count[way] - 1
                    and trips[way, onward, START] < trips[way, trip, END] + turn_s[way, sections]
                ):
                    onward += 1
                step = min(max(int((trips[way, trip, SLOT] - passengers.start_s) / STEP_S), 0), riding_on.shape[1] - 1)
                # The platform's queue has counted half a gap for them.
                waited_s = max(trips[way, onward, START] - trips[way, trip, END], 0.0) - gap_s / 2
                cost += prices.passenger_s * riding_on[way, step] * gap_s * waited_s
    return cost
