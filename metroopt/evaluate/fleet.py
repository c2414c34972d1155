"""Chaining trips into the fewest train workings.

A train takes a later trip from the station where it ended, after the turnaround, or runs empty to another station
first, at the plan's run times. The fewest workings are a maximum matching of trips to their successors.
"""

import numpy as np

from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line, per_line
from metroopt.model.plan import departure_offsets
from metroopt.model.trips import BACK, Trips
from metroopt.physics.compiled import compiled

_TURNING_S = 900


@compiled
def _match(order: Ints, start: Ints, leaves_s: Ints, ready_s: Ints, ends_at: Ints, by_start: Ints, edges: Ints) -> Ints:
    """Each trip's successor, or -1. `ready_s[trip, start]` is when its train could leave each starting place.

    `order` sorts the trips by departure; `by_start[edges[s]:edges[s + 1]]` are those from place s, in that order.
    """
    count = len(order)
    after, before = np.full(count, -1), np.full(count, -1)
    # First the natural choice: trains turning here go in order of arrival; else the one stabled here last; else the
    # last that can get here.
    idle, waiting = np.zeros(count, np.int64), 0
    for trip in order:
        best, best_rank = -1, -(1 << 60)
        for k in range(waiting):
            ready = ready_s[idle[k], start[trip]]
            rank = ready
            if ends_at[idle[k]] == start[trip]:
                rank = (1 << 41) - ready if leaves_s[trip] - ready <= _TURNING_S else (1 << 40) + ready
            if ready <= leaves_s[trip] and rank > best_rank:
                best, best_rank = k, rank
        if best < 0:
            best, waiting = waiting, waiting + 1
        else:
            after[idle[best]], before[trip] = trip, idle[best]
        idle[best] = trip
    # Then augmenting paths. A train can take every departure after its first, so each list is scanned only once.
    queue, reached_from = np.zeros(count, np.int64), np.zeros(count, np.int64)
    while True:
        unseen, head, tail, free = edges[1:].copy(), 0, 0, -1
        for trip in range(count):
            if after[trip] < 0:
                queue[tail], tail = trip, tail + 1
        while head < tail and free < 0:
            trip, head = queue[head], head + 1
            for place in range(len(unseen)):
                while unseen[place] > edges[place] and leaves_s[by_start[unseen[place] - 1]] >= ready_s[trip, place]:
                    unseen[place] -= 1
                    other = by_start[unseen[place]]
                    reached_from[other] = trip
                    if before[other] < 0:
                        free = other
                    else:
                        queue[tail], tail = before[other], tail + 1
        if free < 0:
            return after
        while free >= 0:
            trip = reached_from[free]
            released = after[trip]
            after[trip], before[free] = free, trip
            free = released


@per_line(96)
def _places(line: Line, trips: Trips) -> tuple[Ints, ...]:
    """Starting places as (direction, stop), each trip's place, the place where it ends, and trips by place."""
    stops = line.sections + 1
    codes, start = np.unique(trips.direction * stops + trips.first, return_inverse=True)
    onward = trips.direction * stops + trips.last % line.sections
    reverse = (1 - trips.direction) * stops + line.sections - trips.last
    end_code = np.where(np.isin(onward, codes), onward, reverse) if line.facts.ring else reverse
    ends_at = np.where(np.isin(end_code, codes), np.searchsorted(codes, end_code), -1)
    by_start = np.argsort(start, kind="stable")
    edges = np.searchsorted(start[by_start], np.arange(len(codes) + 1))
    return codes // stops, codes % stops, start, ends_at, by_start, edges


def _change_s(line: Line, scheduled_s: Ints, dwell_s: Ints, way: Ints, stop: Ints, turnaround_s: int) -> Floats:
    """`[direction, last stop, place]`: least time from ending a trip to leaving each starting place."""
    along = np.zeros(dwell_s.shape)
    along[:, 1:] = np.cumsum(scheduled_s, axis=1)
    ended = np.array([line.rows(0), line.rows(1)])[:, :, None]
    row = np.where(way == BACK, line.sections - stop, stop)
    empty_s = np.maximum(along[0, row] - along[0, ended], along[1, ::-1][row] - along[1, ::-1][ended])
    turn_s = np.maximum(turnaround_s, dwell_s[way, stop])
    if not line.facts.ring:
        return empty_s + turn_s
    onward_s = (along[way, stop] - along[:, :, None]) % along[:, -1:, None] + dwell_s[way, stop]
    reversed_s = np.minimum(empty_s, np.maximum(along[:, -1].max() - empty_s, 0)) + turn_s
    return np.where(way == np.arange(2)[:, None, None], onward_s, reversed_s)


def chained(
    line: Line, trips: Trips, scheduled_s: Ints, dwell_s: Ints, turnaround_s: int | None = None
) -> tuple[Ints, Ints]:
    """The trip that each trip's train runs next (or -1), and the least time that it needs in between."""
    turnaround_s = line.rules.turnaround_s if turnaround_s is None else turnaround_s
    way, stop, start, ends_at, by_start, edges = _places(line, trips)
    offset_s = departure_offsets(scheduled_s, dwell_s)
    leaves_s = trips.slot_s + offset_s[trips.direction, trips.first]
    ends_s = trips.slot_s + (offset_s - dwell_s)[trips.direction, trips.last]
    change_s = _change_s(line, scheduled_s, dwell_s, way, stop, turnaround_s).astype(np.int64)
    ready_s = ends_s[:, None] + change_s[trips.direction, trips.last]
    after = _match(np.argsort(leaves_s, kind="stable"), start, leaves_s, ready_s, ends_at, by_start, edges)
    return after, change_s[trips.direction, trips.last, start[after]]


def fleet_needed(line: Line, trips: Trips, scheduled_s: Ints, dwell_s: Ints) -> int:
    return int((chained(line, trips, scheduled_s, dwell_s)[0] < 0).sum())
