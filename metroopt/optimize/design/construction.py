"""A first sketch from the demand alone, and a sketch as a plan."""

import numpy as np
import scipy

from metroopt.evaluate.operations.calls import calls, first_and_last
from metroopt.evaluate.rules.limits import Limits
from metroopt.model.base import Floats, Ints
from metroopt.model.facts import MAX_TRIPS
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.optimize.design.kernel.annealing import time_trips
from metroopt.optimize.design.kernel.inputs import (
    FIELDS,
    FIRST,
    IS_ROUND,
    LAST,
    LOCK,
    SLOT,
    STEP_S,
    Bounds,
    Solution,
    Times,
    TurningPlaces,
)
from metroopt.optimize.design.kernel.moves import ROUND_HEADWAYS_S
from metroopt.optimize.design.tables import clock_s, flows_per_s

_SMOOTHED_STEPS = 45


def _ends_of_the_day(line: Line, places: TurningPlaces, way: int) -> tuple[float, float, Floats]:
    """The slots of the first and last trips over the whole line, and today's short trips that run outside them."""
    trips, (trip, *_) = line.today.trips, calls(line, line.today.trips)
    opening, closing = (np.unique(trip[call]) for call in first_and_last(line, trips))
    rows = np.c_[trips.slot_s, trips.first, trips.last] * 1.0
    can_stay = (places.of_start[way, trips.first] >= 0) & (places.of_end[way, trips.last] >= 0)
    may_be_short = can_stay & (trips.last - trips.first < line.sections)
    opening, closing = (one[trips.direction[one] == way] for one in (opening, closing))
    first_s = trips.slot_s[opening[~may_be_short[opening]]].min(initial=trips.slot_s[opening].max())
    last_s = max(trips.slot_s[closing[~may_be_short[closing]]].max(initial=trips.slot_s[closing].min()), first_s)
    is_outside = (trips.direction == way) & may_be_short & ((trips.slot_s < first_s) | (trips.slot_s > last_s))
    return float(first_s), float(last_s), rows[is_outside]


def _trains_per_s(line: Line, bounds: Bounds, trip_price: float, passenger_price: float) -> Floats:
    """`[direction, step]`: Newell's square-root rule, or more where loads or the longest gap ask for it."""
    setting_out, busiest = flows_per_s(line)
    by_rule = np.sqrt(passenger_price * setting_out / (2 * trip_price))
    by_gap = 1 / np.repeat(bounds.longest_gap_s.min(axis=2), 5, axis=1)[:, : setting_out.shape[1]]
    needed = scipy.ndimage.maximum_filter1d(
        np.maximum(1.05 * busiest / bounds.load, 1.02 * by_gap), _SMOOTHED_STEPS // 2
    )
    return scipy.ndimage.uniform_filter1d(np.maximum(by_rule, needed), _SMOOTHED_STEPS).clip(
        max=1 / (bounds.shortest_gap_s + 5)
    )


def initial_solution(
    line: Line, places: TurningPlaces, bounds: Bounds, trip_price: float, passenger_price: float, more_trips: int
) -> Solution:
    per_s, steps_s = _trains_per_s(line, bounds, trip_price, passenger_price), clock_s(line)
    so_far = np.cumsum(per_s, axis=1) * STEP_S
    ends = {way: _ends_of_the_day(line, places, way) for way in line.directions}
    spans = {way: np.interp(ends[way][:2], steps_s, so_far[way]) for way in ends}
    gaps = {way: max(int(np.ceil(end - begin)) + more_trips, 1) * (end > begin) for way, (begin, end) in spans.items()}
    ways = []
    for way, (_, _, outside) in ends.items():
        # Trains have to come back, so both directions of a line start with as many trips.
        laid = 1 + min(gaps[way] if line.facts.ring else max(gaps.values()), MAX_TRIPS // 3) * (gaps[way] > 0)
        slot_s = np.interp(np.linspace(spans[way][0], spans[way][1], laid), so_far[way], steps_s).round()
        rows = np.r_[outside, np.c_[slot_s, 0 * slot_s, 0 * slot_s + line.sections]]
        ways.append((way, rows[np.argsort(rows[:, 0], kind="stable")]))
    trips, count = (
        np.zeros((2, min(2 * max(len(rows) for _, rows in ways) + 8, MAX_TRIPS // 2), FIELDS)),
        np.zeros(2, np.int64),
    )
    for way, rows in ways:
        trips[way, : len(rows), : LAST + 1], count[way] = rows, len(rows)
    is_shared = (places.of_start.max(axis=1) >= 0).all() and len(line.directions) == 2
    at_start = places.fleet // 2 if is_shared else places.fleet * int(places.of_start[line.directions[0], 0] == 0)
    return Solution(trips, count, np.array([at_start]))


def rounded(solution: Solution, sections: int, longest_s: float) -> Solution:
    """With the trips over the whole line laid again at round headways, each held for about an hour."""
    laid = solution.copy()
    for way in np.flatnonzero(solution.counts):
        rows = solution.trips[way, : solution.counts[way]]
        whole_s = rows[rows[:, LAST] - rows[:, FIRST] == sections, SLOT]
        if len(whole_s) < 2:
            continue
        slots_s = [whole_s[0] // 60 * 60]
        while slots_s[-1] < whole_s[-1]:
            until_s = min(slots_s[-1] + 3600, whole_s[-1])
            trains = np.ptp(np.interp([slots_s[-1], until_s], rows[:, SLOT], np.arange(len(rows))))
            wanted_s = min(1.04 * (until_s - slots_s[-1]) / max(trains, 1e-9), longest_s)
            headway_s = ROUND_HEADWAYS_S[max(np.searchsorted(ROUND_HEADWAYS_S, wanted_s, side="right") - 1, 0)]
            slots_s += list(
                slots_s[-1] + headway_s * np.arange(1, max(np.ceil((until_s - slots_s[-1]) / headway_s), 1) + 1)
            )
        even = np.zeros((len(slots_s), FIELDS))
        even[:, SLOT], even[:, LAST], even[1:, IS_ROUND] = slots_s, sections, 1
        new = np.r_[rows[rows[:, SLOT] < slots_s[0]], even, rows[rows[:, SLOT] > slots_s[-1]]][
            : laid.trips.shape[1] - 2
        ]
        laid.trips[way, : len(new)], laid.counts[way] = new, len(new)
    return laid


def plan_of(limits: Limits, solution: Solution, times: Times) -> tuple[Plan, Ints]:
    """The plan, and each of its trips' row in the sketch. Its usual times are those of the band with the most runs."""
    line, way = limits.line, np.repeat([0, 1], solution.counts)
    row = np.concatenate([np.arange(count) for count in solution.counts])
    slot_s, first, last = (solution.trips[way, row, field].copy() for field in (SLOT, FIRST, LAST))
    clock, stop = np.zeros((len(way), 4, line.sections + 1)), np.arange(line.sections + 1)
    locked = solution.trips[way, row, LOCK].astype(np.int64)
    time_trips(times, way, slot_s, locked, clock)
    band = np.bincount(clock[:, 3].astype(np.int64).ravel()).argmax()
    usual = line.today.replace(
        run_s=times.run_s[band],
        dwell_s=times.dwell_s[band],
        trips=line.today.trips.take([0]),
        band_edges_s=[int(edge_s) for edge_s in times.edges_s[:-1]],
        trains_allowed=limits.fleet,
    )
    arrival_s, departure_s = (
        np.where((first[:, None] <= stop) & (stop <= last[:, None]), clock[:, k], np.nan) for k in (0, 1)
    )
    arrival_s[:, 0] -= usual.dwell_s[way, 0] * (locked == 0)
    each, first = np.arange(len(way)), first.astype(np.int64)
    order = np.lexsort((last, first, departure_s[each, first] - usual.departure_offset_s[way, first], way))
    return Plan.from_times(way, arrival_s, departure_s, usual), row[order]
