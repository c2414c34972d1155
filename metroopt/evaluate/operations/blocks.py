"""Which trip each train runs next."""

import numpy as np

from metroopt.evaluate.operations.fleet import Circulation
from metroopt.model import Bools, Floats, Ints
from metroopt.runtime.compiled import compiled

STABLED_AFTER_S = 900  # A train that stands longer than this, and than it needs to turn, is stabled.


def next_trips(found: Circulation) -> tuple[Ints, Ints]:
    """The trip that each trip's train runs next (or -1), and the least time that it needs in between."""
    ends, starts = found.ends, found.starts
    if found.next_trip is not None:
        change_s = found.change_s[ends.place_of_trip, starts.place_of_trip[found.next_trip]]
        return found.next_trip, np.where(found.next_trip >= 0, change_s, 0)
    end, start, trains = found.moves
    by_end = np.argsort(end, kind="stable")
    move = by_end.repeat(trains[by_end])
    bound_for = _bound_for(ends.edges, end[move], starts.place[start[move]], found.day_m == 0)
    change_s = found.change_s[ends.place, bound_for]
    there_s = found.ready_s + change_s
    coming = np.lexsort((there_s, bound_for))
    stabled_from_s = np.maximum(there_s, found.ready_s + found.day_s[ends.place, bound_for] + STABLED_AFTER_S)
    taken = _taken(starts.place, found.due_s, bound_for[coming], there_s[coming], stabled_from_s[coming])
    start = np.flatnonzero(taken >= 0)
    end = coming[taken[start]]
    next_trip, needed_s = np.full(len(ends.trip), -1), np.zeros(len(ends.trip), dtype=np.int64)
    next_trip[ends.trip[end]], needed_s[ends.trip[end]] = starts.trip[start], change_s[end]
    return next_trip, needed_s


@compiled
def _bound_for(edges: Ints, leaves_after: Ints, leaves_for: Ints, is_same_place: Bools) -> Ints:
    """For each of the ends, the start place at which its train goes on, or -1 if its day is over.

    Each train that leaves does so after some end, for some start place. It is the last to have come in.
    """
    bound_for, standing, leaving = np.full(edges[-1], -1), np.zeros(edges[-1], np.int64), 0
    for place in range(len(edges) - 1):
        count, served = 0, np.zeros(is_same_place.shape[1], np.int64)
        for end in range(edges[place], edges[place + 1]):
            standing[count], count = end, count + 1
            while leaving < len(leaves_after) and leaves_after[leaving] == end:
                start = leaves_for[leaving]
                bound_for[standing[count - 1]] = start
                served[start] += is_same_place[place, start]
                count, leaving = count - 1, leaving + 1
        # A train that is not needed again can stand in for one that waits at the same place.
        commonest, most = -1, 0
        for end in range(edges[place], edges[place + 1]):
            if bound_for[end] >= 0 and served[bound_for[end]] > most:
                commonest, most = bound_for[end], served[bound_for[end]]
        for k in range(count):
            bound_for[standing[k]] = commonest
    return bound_for


@compiled
def _taken(place: Ints, due_s: Ints, bound_for: Ints, there_s: Ints, stabled_from_s: Floats) -> Ints:
    """For each start, which of the trains takes it, or -1. Both are in order of place, and then of time.

    Trains that are turning leave in their order of arrival. Failing those, the one that was stabled last is taken.
    """
    taken, stabled = np.full(len(place), -1), np.zeros(len(bound_for), np.int64)
    train = in_store = 0
    for start in range(len(place)):
        if start == 0 or place[start] != place[start - 1]:
            in_store = 0
            while train < len(bound_for) and bound_for[train] < place[start]:
                train += 1
        while taken[start] < 0 and train < len(bound_for) and bound_for[train] == place[start]:
            if there_s[train] > due_s[start]:
                break
            if due_s[start] <= stabled_from_s[train]:
                taken[start] = train
            else:
                stabled[in_store], in_store = train, in_store + 1
            train += 1
        if taken[start] < 0 and in_store:
            taken[start], in_store = stabled[in_store - 1], in_store - 1
    return taken


@compiled
def numbered_trains(in_order: Ints, next_trip: Ints) -> Ints:
    """Each trip's train. They count from 1, as the trips `in_order` first need them."""
    train, trains = np.zeros(len(next_trip), np.int64), 0
    for trip in in_order:
        if not train[trip]:
            trains += 1
            train[trip] = trains
        if next_trip[trip] >= 0:
            train[next_trip[trip]] = train[trip]
    return train
