"""Locked trips as the search takes them, and sketches that begin with them."""

import numpy as np

from metroopt.evaluate.rules.limits import Limits
from metroopt.model.base import Floats
from metroopt.model.locks import Locks
from metroopt.model.plan import Plan
from metroopt.optimize.design.kernel.inputs import FIELDS, FIRST, LAST, LOCK, SLOT, LockedTrips, Solution
from metroopt.optimize.design.tables import turning_places


def locked_trips_of(plan: Plan, locks: Locks) -> LockedTrips:
    is_locked, trips = locks.held(plan), plan.trips
    return LockedTrips(
        trips=np.ascontiguousarray(np.c_[trips.slot_s, trips.first, trips.last, trips.direction][is_locked], float),
        clock_s=np.ascontiguousarray(np.stack([plan.arrival_s, plan.departure_s], axis=1)[is_locked], float),
        spans_s=np.array(locks.spans_s, dtype=float).reshape(-1, 2),
    )


def solution_of(limits: Limits, plan: Plan, locks: Locks, like: Solution) -> Solution:
    """The plan's own trips. A free one that turns where the search cannot is run to the end of the line."""
    trips, is_locked, places = plan.trips, locks.held(plan), turning_places(limits, plan.dwell_s)
    rows = np.zeros((len(trips), FIELDS))
    rows[:, SLOT] = trips.slot_s
    rows[:, FIRST] = np.where(is_locked | (places.of_start[trips.direction, trips.first] >= 0), trips.first, 0)
    rows[:, LAST] = np.where(is_locked | (places.of_end[trips.direction, trips.last] >= 0), trips.last, plan.sections)
    rows[is_locked, LOCK] = 1 + np.arange(is_locked.sum())
    return _solution([rows[trips.direction == way] for way in (0, 1)], like)


def with_locked(solution: Solution, locked: LockedTrips, least_gap_s: float) -> Solution:
    """The locked trips in place of those of the sketch that lie in a locked span, or too near to one of them."""
    ways = []
    for way in (0, 1):
        free, mine = solution.trips[way, : solution.counts[way]], np.flatnonzero(locked.trips[:, 3] == way)
        rows = np.zeros((len(mine), FIELDS))
        rows[:, : LAST + 1], rows[:, LOCK] = locked.trips[mine, : LAST + 1], mine + 1
        slot_s = free[:, SLOT, None]
        is_inside = ((locked.spans_s[:, 0] <= slot_s) & (slot_s < locked.spans_s[:, 1])).any(axis=1)
        is_near = (np.abs(slot_s - rows[:, SLOT]) < least_gap_s).any(axis=1)
        ways.append(np.r_[rows, free[~is_inside & ~is_near]])
    return _solution(ways, solution)


def _solution(ways: list[Floats], like: Solution) -> Solution:
    counts = np.array([len(rows) for rows in ways])
    trips = np.zeros((2, max(like.trips.shape[1], counts.max() + 8), FIELDS))
    for way, rows in enumerate(ways):
        trips[way, : len(rows)] = rows[np.argsort(rows[:, SLOT], kind="stable")]
    return Solution(trips, counts, like.at_start.copy())
