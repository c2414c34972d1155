"""What the search steers by: the price of a stretch of one direction's trips, with trains that fill.

Passengers are counted by destination zone, which is far quicker than by station and nearly the same. The queues are
empty after a trip over the whole line that refused nobody, so a change is priced from one such trip to the next.
"""

from metroopt.evaluate.passengers.crowding import felt_extra
from metroopt.model.base import Floats
from metroopt.optimize.design.kernel.inputs import (
    COST,
    END,
    FIRST,
    IS_CLEAR,
    LAST,
    LOCK,
    MISSES,
    SLOT,
    START,
    STEP_S,
    Bounds,
    Passengers,
    Prices,
    Times,
)
from metroopt.runtime.compiled import compiled_part

NEVER_S = -1e9
_STRANDED_S, _MOST_TOO_EARLY_S = 7200.0, 7200.0
_GENTLE_OVERLOAD = 0.04  # Of capacity.

CostModel = tuple[Passengers, Bounds, Times, Prices]
Scratch = tuple[Floats, Floats, Floats, Floats]
"""Room to work in:

- `clock_s`, as `trip_times` fills it in;
- `before_s[(departure, next arrival, whether it is locked), stop]`, of the last train there;
- `taken[stop, zone]`, the passengers who have boarded so far;
- `aboard[(on the train, waiting for it), zone]`.
"""


@compiled_part
def trip_times(times: Times, way: int, slot_s: float, locked: int, clock_s: Floats) -> None:
    """Fill in `clock_s[(arrival, departure, band of the dwell, band of the run), stop]`."""
    edges_s, run_s, dwell_s = times.edges_s, times.run_s, times.dwell_s
    band, now_s = 0, slot_s
    for stop in range(clock_s.shape[1]):
        while edges_s[band] <= now_s:
            band += 1
        clock_s[0, stop], clock_s[2, stop] = now_s, band
        now_s += dwell_s[band, way, stop] if stop else 0.0
        while edges_s[band] <= now_s:
            band += 1
        clock_s[1, stop], clock_s[3, stop] = now_s, band
        if stop < run_s.shape[2]:
            now_s += run_s[band, way, stop]
    for stop in range(clock_s.shape[1] if locked else 0):
        clock_s[0, stop], clock_s[1, stop] = (
            times.locked.clock_s[locked - 1, 0, stop],
            times.locked.clock_s[locked - 1, 1, stop],
        )


@compiled_part
def _inside_s(spans_s: Floats, time_s: float) -> float:
    """How far a moment is from the nearer end of a span that it lies in."""
    depth_s = 0.0
    for span in range(len(spans_s)):
        depth_s = max(depth_s, min(time_s - spans_s[span, 0] + 1, spans_s[span, 1] - time_s))
    return depth_s


@compiled_part
def _step(start_s: float, steps: int, time_s: float) -> tuple[int, float]:
    """The step of a table that a moment lies in, and how far through it."""
    at = min(max((time_s - start_s) * (1 / STEP_S), 0.0), steps - 1.000001)
    return int(at), at - int(at)


@compiled_part
def _missed(seconds: float) -> float:
    """Even the first second costs more than missing a promise could gain, once the search has stiffened."""
    return seconds * (seconds + 16)


@compiled_part
def _resume(model: CostModel, way: int, trips: Floats, begin: int, scratch: Scratch) -> None:
    """Set `before_s` and `taken` as the trip before row `begin` leaves them: it has taken all who had come."""
    passengers, _, times, _ = model
    clock_s, before_s, taken, _ = scratch
    start_s, zone_of, come, _, _ = passengers
    sections, steps, zones = come.shape[1], come.shape[2], zone_of[way, come.shape[1]] + 1
    if begin:
        trip_times(times, way, trips[way, begin - 1, SLOT], int(trips[way, begin - 1, LOCK]), clock_s)
    for stop in range(sections):
        before_s[0, stop] = clock_s[1, stop] if begin else NEVER_S
        before_s[1, stop] = clock_s[0, stop + 1] if begin else NEVER_S
        before_s[2, stop] = trips[way, begin - 1, LOCK] if begin else 0.0
        step, part = _step(start_s, steps, before_s[0, stop] - times.demand_shift_s[way, stop])
        for zone in range(zones):
            taken[stop, zone] = come[way, stop, step, zone] * (1 - part) + come[way, stop, step + 1, zone] * part


@compiled_part
def _price_the_end(model: CostModel, way: int, trips: Floats, count: int, scratch: Scratch) -> None:
    """The row after the last trip bears the price of those who are stranded, and of a day that ends too early."""
    passengers, bounds, _, prices = model
    _, before_s, taken, _ = scratch
    _, zone_of, come, _, _ = passengers
    sections, steps, zones = come.shape[1], come.shape[2], zone_of[way, come.shape[1]] + 1
    too_early_s = stranded = 0.0
    for stop in range(sections):
        short_s = bounds.last_s[way, stop] - bounds.leeway_s - before_s[0, stop]
        too_early_s = max(too_early_s, min(short_s, _MOST_TOO_EARLY_S))
        for zone in range(zones):
            stranded += come[way, stop, steps - 1, zone] - taken[stop, zone]
    trips[way, count, COST] = prices.passenger_s * stranded * (steps * STEP_S + _STRANDED_S)
    trips[way, count, COST] += prices.penalty_weight * _missed(too_early_s)
    trips[way, count - 1, MISSES] += too_early_s > 0


@compiled_part
def price_stretch(
    model: CostModel, way: int, trips: Floats, count: int, begin: int, changed_until: int, scratch: Scratch
) -> int:
    """Price `trips[way]` from row `begin`, which is 0 or follows a clear trip. Gives the row after the last priced.

    Most of a design's time is spent in the loop over stops, which is therefore kept in one body.
    """
    if not count:
        return count
    passengers, bounds, times, prices = model
    clock_s, before_s, taken, aboard = scratch
    start_s, zone_of, come, alighting, _ = passengers
    first_s, last_s, leeway_s, longest_gap_s, shortest_gap_s, capacity, most_load, crowding = bounds
    _, run_s, _, run_price, rider_price, boarding_s, behind_s, shift_s, locked = times
    sections, steps, zones = come.shape[1], come.shape[2], zone_of[way, come.shape[1]] + 1

    _resume(model, way, trips, begin, scratch)
    for trip in range(begin, count):
        first, last = int(trips[way, trip, FIRST]), int(trips[way, trip, LAST])
        trip_times(times, way, trips[way, trip, SLOT], int(trips[way, trip, LOCK]), clock_s)
        slot_step, last_zone = _step(start_s, steps, trips[way, trip, SLOT])[0], zone_of[way, last]
        is_locked = trips[way, trip, LOCK] > 0
        load = cost = passenger_s = felt_s = refused = fullest = too_late_s = too_close_s = 0.0
        for zone in range(zones):
            aboard[0, zone] = 0.0
        for stop in range(first, last):
            leaves_s, arrives_s = clock_s[1, stop], clock_s[0, stop + 1]

            # Who gets off, who wants to get on, and the share of them who fit.
            off = aboard[0, zone_of[way, stop]] * alighting[way, slot_step, stop]
            aboard[0, zone_of[way, stop]] -= off
            staying, wanting = max(load - off, 0.0), 0.0
            step, part = _step(start_s, steps, leaves_s - shift_s[way, stop])
            for zone in range(zone_of[way, stop + 1], last_zone + 1):
                so_far = come[way, stop, step, zone] * (1 - part) + come[way, stop, step + 1, zone] * part
                aboard[1, zone] = so_far - taken[stop, zone]
                wanting += aboard[1, zone]
            share = 1.0 if staying + wanting <= capacity else max(capacity - staying, 0.0) / wanting
            for zone in range(zone_of[way, stop + 1], last_zone + 1):
                taken[stop, zone] += share * aboard[1, zone]
                aboard[0, zone] += share * aboard[1, zone]
            on = share * wanting
            load, refused = staying + on, refused + wanting - on
            # What lies between two locked trips is the planner's own choice.
            is_settled = is_locked and before_s[2, stop] > 0
            fullest = fullest if is_settled else max(fullest, staying + wanting)

            # All waiting is the sum of the moments at which people board, less that of those at which they come.
            band, dwell_s = int(clock_s[3, stop]), leaves_s - clock_s[0, stop] if stop > first else 0.0
            passenger_s += on * (leaves_s - shift_s[way, stop] - start_s)
            passenger_s += staying * (dwell_s + boarding_s[int(clock_s[2, stop]), way, stop] * (on + off) / 2)
            felt_s += felt_extra(crowding, staying) * dwell_s
            felt_s += felt_extra(crowding, load) * run_s[band, way, stop]
            cost += run_price[band, way, stop] + rider_price[band, way, stop] * load + prices.train_s * dwell_s

            # The promises on time: the first train, the longest gap and the shortest.
            if before_s[0, stop] == NEVER_S:
                too_late_s = max(too_late_s, leaves_s - first_s[way, stop] - leeway_s)
            elif not is_settled:
                behind = behind_s[way, stop]
                from_s = max(before_s[0, stop], first_s[way, stop] + min(behind, 0.0))
                to_s = min(leaves_s, last_s[way, stop] + max(behind, 0.0))
                step = _step(start_s, steps, (from_s + to_s) / 2 - behind)[0]
                too_late_s = max(too_late_s, to_s - from_s - longest_gap_s[way, step // 5, stop])
                apart_s = min(
                    leaves_s - before_s[0, stop] - max(dwell_s - shortest_gap_s, 0.0), arrives_s - before_s[1, stop]
                )
                too_close_s = max(too_close_s, shortest_gap_s - apart_s)
            before_s[0, stop], before_s[1, stop], before_s[2, stop] = leaves_s, arrives_s, is_locked

        if not is_locked:
            too_close_s = max(too_close_s, _inside_s(locked.spans_s, clock_s[1, first]))
        cost += prices.passenger_s * passenger_s + prices.felt_s * felt_s + prices.refusal * refused
        # Beyond a little, the price of an overload grows only in step with it, so that it never outweighs a promise.
        over = max(fullest - most_load[way, slot_step], 0.0)
        cost += prices.overload * over * min(over, _GENTLE_OVERLOAD * capacity)
        trips[way, trip, COST] = cost + prices.penalty_weight * (_missed(too_late_s) + _missed(too_close_s))
        trips[way, trip, MISSES] = too_late_s + too_close_s > 0
        trips[way, trip, START], trips[way, trip, END] = clock_s[1, first], clock_s[0, last]
        was_clear = trips[way, trip, IS_CLEAR]
        trips[way, trip, IS_CLEAR] = is_clear = last - first == sections and refused < 1e-9
        if is_clear and was_clear and trip >= changed_until:
            return trip + 1

    _price_the_end(model, way, trips, count, scratch)
    return count + 1
