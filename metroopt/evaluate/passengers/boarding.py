"""Passengers as a fluid: they come evenly, want the first train that reaches their station, and board if there is room.

Where more want to board than fit, each destination boards in proportion and the rest wait.
"""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.calls import boarding_order, demand_shift_s
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.trips import Trips
from metroopt.runtime.cache import cached
from metroopt.runtime.compiled import compiled

_NOBODY = 1e-6  # Less than this is rounding, and no refusal.
LONG_LINE_SECTIONS = 100  # From here on, the time goes into the destinations, and shortcuts past them pay.


class Arrivals(NamedTuple):
    """When the rate of arrivals for a destination changes. Platform p's changes are `edges[p]` to `edges[p + 1]`."""

    edges: Ints
    time_s: Floats
    destination: Ints
    change_per_s: Floats


class Boarding(NamedTuple):
    """Passengers by `[trip, stop]`; `load` is on leaving. `wait_s` is the total of those who are `carried`.

    On a ring, those who ride on through its first station alight there and board again, before anyone else.
    `riding_on` counts them by the trip that brings them.
    """

    board: Floats
    alight: Floats
    load: Floats
    refused: Floats
    wait_s: float
    carried: float
    riding_on: Floats


@cached(1)
def arrivals(line: Line) -> Arrivals:
    rows = line.journeys
    per_s = rows.passengers / (rows.end_s - rows.start_s)
    platform, time_s = np.tile(rows.direction * line.sections + rows.first, 2), np.r_[rows.start_s, rows.end_s]
    order = np.lexsort((time_s, platform))
    edges = np.searchsorted(platform[order], np.arange(2 * line.sections + 1))
    return Arrivals(edges, time_s[order], np.tile(rows.last, 2)[order], np.r_[per_s, -per_s][order])


def reach(line: Line, trips: Trips, arrival_s: Floats, departure_s: Floats) -> Ints:
    """The farthest destination that each trip serves: its last stop or, on a ring, that of a lap that follows it."""
    farthest = trips.last.copy()
    for direction in (0, 1) if line.facts.ring else ():
        onward = np.flatnonzero((trips.direction == direction) & (trips.first == 0))
        onward = onward[np.argsort(departure_s[onward, 0])]
        from_then_on = np.r_[np.maximum.accumulate(trips.last[onward][::-1])[::-1], 0]
        closing = (trips.direction == direction) & (trips.last == line.sections)
        farthest[closing] += from_then_on[np.searchsorted(departure_s[onward, 0], arrival_s[closing, -1])]
    return farthest


@compiled
def _come(queue: Floats, waited: Floats, per_s: Floats, here: int, onward: int, seconds: float) -> None:
    """Let time pass on a platform. The unsigned index spares each step a check for counting from the end."""
    for to in range(np.uint64(onward), np.uint64(queue.shape[1])):
        come = per_s[here, to] * seconds
        waited[here, to] += (queue[here, to] + come / 2) * seconds
        queue[here, to] += come


@compiled
def _take_on(
    queue: Floats, waited: Floats, aboard: Floats, here: int, trip: int, served: tuple[int, int], room: float
) -> tuple[float, float, float]:
    """Move those who fit from the queue to the train. Gives how many board, how many cannot, and the wait that ends."""
    wanting = wait_s = 0.0
    for to in range(np.uint64(served[0]), np.uint64(served[1])):
        wanting += queue[here, to]
        wait_s += waited[here, to]
    share = 1.0 if wanting <= room + _NOBODY else max(room, 0.0) / wanting
    for to in range(np.uint64(served[0]), np.uint64(served[1])):
        aboard[trip, to] += share * queue[here, to]
        queue[here, to] *= 1 - share
        waited[here, to] *= 1 - share
    return share * wanting, (1 - share) * wanting, share * wait_s


@compiled
def _take_on_all(per_s: Floats, aboard: Floats, here: int, trip: int, onward: int, seconds: float) -> None:
    """Everyone who came to an empty platform boards, with no need to queue."""
    coming, riding = per_s[here, onward:], aboard[trip, onward:]
    for to in range(len(coming)):
        riding[to] += coming[to] * seconds


@compiled
def _board(
    arrivals: Arrivals,
    turns: tuple[Ints, Ints],
    trips: tuple[Ints, Ints],
    times_s: tuple[Floats, Floats, Floats],
    capacity: float,
    state: tuple[Floats, Floats, Ints],
    found: Floats,
    is_long: bool,
) -> float:
    """Fill in `found[(board, load, refused), trip, stop]` and who was aboard each trip. Gives the total wait."""
    (edges, change_s, change_to, change_per_s), (turn_trip, turn_stop) = arrivals, turns
    (direction, reach), (arrival_s, departure_s, shift_s) = trips, times_s
    platforms, aboard, next_change = state
    queue, waited, per_s = platforms[0], platforms[1], platforms[2]
    sections, destinations = departure_s.shape[1] - 1, aboard.shape[1]
    clock_s, closing, still_closing, wait_s = np.zeros(len(queue)), np.zeros(len(reach), np.int64), 0, 0.0
    is_empty, all_per_s = np.zeros(len(queue), np.bool_), np.zeros(len(queue))
    for turn in range(len(turn_trip)):
        trip, stop = turn_trip[turn], turn_stop[turn]
        way, leaves_s, served = direction[trip], departure_s[trip, stop], (stop + 1, reach[trip] + 1)
        on_board = found[1, trip, stop - 1] - aboard[trip, stop] if stop else 0.0
        if stop == 0 and destinations > sections + 1:
            seam = 2 * sections + way
            _come(queue, waited, per_s, seam, 1, leaves_s - clock_s[seam])
            clock_s[seam] = leaves_s
            for k in range(still_closing - 1, -1, -1):
                other = closing[k]
                if direction[other] == way and arrival_s[other, sections] <= leaves_s:
                    for to in range(sections + 1, destinations):
                        queue[seam, to - sections] += aboard[other, to]
                        waited[seam, to - sections] += aboard[other, to] * (leaves_s - arrival_s[other, sections])
                    still_closing -= 1
                    closing[k] = closing[still_closing]
            on_board, _, ended_s = _take_on(queue, waited, aboard, seam, trip, served, capacity)
            found[0, trip, 0], wait_s = on_board, wait_s + ended_s
        here, now_s = way * sections + stop, leaves_s - shift_s[way, stop]
        gap_s, change, serves_all = now_s - clock_s[here], next_change[here], served[1] == destinations
        clock_s[here], come = now_s, all_per_s[here] * gap_s
        is_steady = change == edges[here + 1] or change_s[change] >= now_s
        if is_empty[here] and is_steady and serves_all and on_board + come <= capacity:
            _take_on_all(per_s, aboard, here, trip, stop + 1, gap_s)
            found[0, trip, stop], found[1, trip, stop] = come, max(on_board + come, 0.0)
            wait_s += come * gap_s / 2
            continue
        _come(queue, waited, per_s, here, stop + 1, gap_s)
        while change < edges[here + 1] and change_s[change] < now_s:
            to, since_s = change_to[change], now_s - change_s[change]
            per_s[here, to] += change_per_s[change]
            queue[here, to] += change_per_s[change] * since_s
            waited[here, to] += change_per_s[change] * since_s * since_s / 2
            change += 1
        next_change[here] = change
        boarded, found[2, trip, stop], ended_s = _take_on(
            queue, waited, aboard, here, trip, served, capacity - on_board
        )
        found[0, trip, stop] += boarded
        found[1, trip, stop], wait_s = max(on_board + boarded, 0.0), wait_s + ended_s
        is_empty[here] = is_long and serves_all and found[2, trip, stop] == 0
        if is_empty[here]:
            all_per_s[here] = per_s[here, stop + 1 :].sum()
        if stop + 1 == sections and reach[trip] > sections:
            closing[still_closing], still_closing = trip, still_closing + 1
    return wait_s


def _trip_by_trip(line: Line, trips: Trips) -> tuple[Ints, Ints]:
    """Where no trip overtakes, this order will do too, and keeps a train's riders in the processor's cache."""
    order = np.argsort(trips.slot_s, kind="stable")
    order = order[np.argsort(trips.direction[order], kind="stable")]
    row, stop = np.nonzero(trips.covers(line.sections)[order])
    return order[row], np.ascontiguousarray(stop)


def board(
    line: Line,
    trips: Trips,
    arrival_s: Floats,
    departure_s: Floats,
    shift_s: Floats,
    capacity: float,
    farthest: Ints | None = None,
) -> Boarding:
    """For trips that run to these times, with passengers who come `shift_s[direction, stop]` later than given."""
    stops, coming = line.sections + 1, arrivals(line)
    destinations = 2 * line.sections + 1 if line.facts.ring else stops
    # The queue, its wait and the arrivals a second, by platform and destination. Two more hold a ring's through riders.
    platforms, aboard = np.zeros((3, 2 * line.sections + 2, destinations)), np.zeros((len(trips), destinations))
    found = np.zeros((3, len(trips), stops))
    is_long = line.sections >= LONG_LINE_SECTIONS and not line.facts.ring
    turns = (
        _trip_by_trip(line, trips) if is_long and not trips.have_own_times else boarding_order(line, trips, departure_s)
    )
    farthest = reach(line, trips, arrival_s, departure_s) if farthest is None else farthest
    times_s, state = (arrival_s, departure_s, shift_s), (platforms, aboard, coming.edges.copy())
    wait_s = _board(coming, turns, (trips.direction, farthest), times_s, capacity, state, found, is_long)
    alight, carried = aboard[:, :stops], float(aboard[:, :stops].sum())
    riding_on = aboard[:, stops:].sum(axis=1)
    alight[:, -1] += riding_on
    return Boarding(found[0], alight, found[1], found[2], wait_s, carried, riding_on)


@cached(4)
def boarding(line: Line, plan: Plan) -> Boarding:
    departure_s = plan.departure_s * 1.0
    times_s = departure_s - plan.trip_dwell_s, departure_s, demand_shift_s(line, plan)
    return board(line, plan.trips, *times_s, float(line.train.capacity))
