"""Which trip each train runs next."""

from bisect import bisect_left, bisect_right

import numpy as np

from metroopt.evaluate.fleet import Circulation
from metroopt.model.base import Ints

_TURNING_S = 900  # A train that has waited longer is taken to be stabled.


def _bound_for(found: Circulation) -> Ints:
    """For each of the ends, the start place at which its train goes on, or -1 if its day is over."""
    ends, start_place = found.ends, found.starts.place
    leaving: dict[int, list[int]] = {}
    for end, start, trains in zip(*found.moves, strict=True):
        leaving.setdefault(end, []).extend([start_place[start]] * trains)
    bound_for = np.full(len(ends.trip), -1)
    for place in range(len(ends.stop)):
        standing = []
        for end in range(ends.edges[place], ends.edges[place + 1]):
            standing.append(end)
            for start in leaving.get(end, ()):
                bound_for[standing.pop()] = start
        # A train that is not needed again can stand in for one that waits at the same place.
        served = [start for start in bound_for[ends.place == place] if start >= 0 and found.day_m[place, start] == 0]
        bound_for[standing] = max(served, key=served.count, default=-1)
    return bound_for


def next_trips(found: Circulation) -> tuple[Ints, Ints]:
    """The trip that each trip's train runs next (or -1), and the least time that it needs in between.

    Trains that are turning leave in their order of arrival. Failing those, the one that was stabled last is taken.
    """
    ends, starts, bound_for = found.ends, found.starts, _bound_for(found)
    change_s = found.change_s[ends.place, bound_for]
    next_trip, needed_s = np.full(len(ends.trip), -1), np.zeros(len(ends.trip), dtype=np.int64)
    for place in range(len(starts.stop)):
        coming = sorted((found.ready_s[end] + change_s[end], end) for end in np.flatnonzero(bound_for == place))
        for start in range(starts.edges[place], starts.edges[place + 1]):
            due_s = found.due_s[start]
            if ready := bisect_right(coming, (due_s, np.inf)):
                turning = bisect_left(coming, (due_s - _TURNING_S, -1))
                _, end = coming.pop(min(turning, ready - 1))
                next_trip[ends.trip[end]], needed_s[ends.trip[end]] = starts.trip[start], change_s[end]
    return next_trip, needed_s
