"""Locked trips as the search takes them, and solutions that begin with them."""

import numpy as np

from metroopt.evaluate.rules.limits import Limits
from metroopt.model import Floats, Locks, Plan
from metroopt.optimize.design.kernel.inputs import LockedTrips
from metroopt.optimize.design.kernel.solution import LOCK, SLOT, SPARE_ROWS, Solution, trip_rows
from metroopt.optimize.design.tables import turning_places


def locked_trips_of(plan: Plan, locks: Locks) -> LockedTrips:
    is_locked = locks.held(plan)
    trips = plan.trips
    rows = trip_rows(trips.slot_s, trips.first, trips.last)[is_locked]
    rows[:, LOCK] = 1 + np.arange(len(rows))
    arrival_s, departure_s = plan.arrival_s[is_locked] * 1.0, plan.departure_s[is_locked] * 1.0
    spans_s = np.array(locks.spans_s, dtype=float).reshape(-1, 2)
    return LockedTrips(rows, trips.direction[is_locked], arrival_s, departure_s, spans_s)


def solution_of(limits: Limits, plan: Plan, locks: Locks, like: Solution) -> Solution:
    """The plan's own trips. A free one that turns where the search cannot is run to the end of the line."""
    trips = plan.trips
    is_locked = locks.held(plan)
    places = turning_places(limits, plan.dwell_s)
    first = np.where(is_locked | (places.of_start[trips.direction, trips.first] >= 0), trips.first, 0)
    last = np.where(is_locked | (places.of_end[trips.direction, trips.last] >= 0), trips.last, plan.sections)
    rows = trip_rows(trips.slot_s, first, last)
    rows[is_locked, LOCK] = 1 + np.arange(is_locked.sum())
    return _solution([rows[trips.direction == way] for way in (0, 1)], like)


def with_locked(solution: Solution, locked: LockedTrips, least_gap_s: float) -> Solution:
    """The locked trips in place of those of the solution that lie in a locked span, or too near to one of them."""
    start_s, end_s = locked.spans_s.T
    by_direction = []
    for way in (0, 1):
        free, fixed = solution.going(way), locked.rows[locked.direction == way]
        slot_s = free[:, SLOT, None]
        is_inside = ((start_s <= slot_s) & (slot_s < end_s)).any(axis=1)
        is_near = (np.abs(slot_s - fixed[:, SLOT]) < least_gap_s).any(axis=1)
        by_direction.append(np.r_[fixed, free[~is_inside & ~is_near]])
    return _solution(by_direction, solution)


def _solution(by_direction: list[Floats], like: Solution) -> Solution:
    most_rows = max(like.trips.shape[1], max(map(len, by_direction)) + SPARE_ROWS)
    return Solution.of(by_direction, most_rows, like.at_start[0])
