"""Locked trips as the search takes them, and sketches that begin with them."""

import numpy as np

from metroopt.evaluate.rules.limits import Limits
from metroopt.model.base import Floats
from metroopt.model.locks import Locks
from metroopt.model.plan import Plan
from metroopt.optimize.design.course import pools_of
from metroopt.optimize.design.kernel.sketch import FIELDS, FIRST, HELD, LAST, SLOT, Held, Sketch


def held_of(plan: Plan, locks: Locks) -> Held:
    is_held, trips = locks.held(plan), plan.trips
    return Held(
        places=np.ascontiguousarray(np.c_[trips.slot_s, trips.first, trips.last, trips.direction][is_held], float),
        clock_s=np.ascontiguousarray(np.stack([plan.arrival_s, plan.departure_s], axis=1)[is_held], float),
        spans_s=np.array(locks.spans_s, dtype=float).reshape(-1, 2),
    )


def sketch_of(limits: Limits, plan: Plan, locks: Locks, like: Sketch) -> Sketch:
    """The plan's own trips. A free one that turns where the search cannot is run to the end of the line."""
    trips, is_held, pools = plan.trips, locks.held(plan), pools_of(limits, plan.dwell_s)
    rows = np.zeros((len(trips), FIELDS))
    rows[:, SLOT] = trips.slot_s
    rows[:, FIRST] = np.where(is_held | (pools.of_start[trips.direction, trips.first] >= 0), trips.first, 0)
    rows[:, LAST] = np.where(is_held | (pools.of_end[trips.direction, trips.last] >= 0), trips.last, plan.sections)
    rows[is_held, HELD] = 1 + np.arange(is_held.sum())
    return _sketch([rows[trips.direction == way] for way in (0, 1)], like)


def with_held(sketch: Sketch, held: Held, least_gap_s: float) -> Sketch:
    """The locked trips in place of those of the sketch that lie in a locked span, or too near to one of them."""
    ways = []
    for way in (0, 1):
        free, mine = sketch.trips[way, : sketch.counts[way]], np.flatnonzero(held.places[:, 3] == way)
        locked = np.zeros((len(mine), FIELDS))
        locked[:, : LAST + 1], locked[:, HELD] = held.places[mine, : LAST + 1], mine + 1
        slot_s = free[:, SLOT, None]
        is_inside = ((held.spans_s[:, 0] <= slot_s) & (slot_s < held.spans_s[:, 1])).any(axis=1)
        is_near = (np.abs(slot_s - locked[:, SLOT]) < least_gap_s).any(axis=1)
        ways.append(np.r_[locked, free[~is_inside & ~is_near]])
    return _sketch(ways, sketch)


def _sketch(ways: list[Floats], like: Sketch) -> Sketch:
    counts = np.array([len(rows) for rows in ways])
    trips = np.zeros((2, max(like.trips.shape[1], counts.max() + 8), FIELDS))
    for way, rows in enumerate(ways):
        trips[way, : len(rows)] = rows[np.argsort(rows[:, SLOT], kind="stable")]
    return Sketch(trips, counts, like.at_start.copy())
