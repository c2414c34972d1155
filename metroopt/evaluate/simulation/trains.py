"""When trains really run. Delay passes to the train behind and to the train's next trip, and buffers absorb it."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.calls import calls
from metroopt.evaluate.timetable import timetable
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line, per_line
from metroopt.model.plan import Plan
from metroopt.physics.compiled import compiled


class Moves(NamedTuple):
    """Every run of a trip over a section, in timetable order, so that each comes after all that it waits for.

    A move may be as late as its `leader` trip, less `spare_s` of headway on leaving and on arriving.
    `before` and `turn_spare_s` are per trip.
    """

    trip: Ints
    section: Ints
    buffer_s: Floats
    leader: Ints
    spare_s: Floats
    first: Ints
    last: Ints
    before: Ints
    turn_spare_s: Floats


@per_line(8)
def moves(line: Line, plan: Plan) -> Moves:
    times, trips = timetable(line, plan), plan.trips
    every = calls(line, trips)
    order = np.argsort(times.departure_s[every.trip, every.stop], kind="stable")
    trip, section, ahead = every.trip[order], every.stop[order], every.ahead[order]
    # Trains timetabled closer than the shortest headway have nothing to spare, but are not late for that alone.
    leaving_s = times.departure_s[trip, section] - times.departure_s[ahead, section]
    arriving_s = times.arrival_s[trip, section + 1] - times.arrival_s[ahead, section + 1]
    spare_s = np.nan_to_num(np.c_[leaving_s, arriving_s] - line.rules.min_headway_s).clip(0)
    linked = np.flatnonzero(times.next_trip >= 0)
    before, turn_spare_s = np.full(len(trips), -1), np.zeros(len(trips))
    before[times.next_trip[linked]] = linked
    turn_spare_s[times.next_trip[linked]] = (times.start_s[times.next_trip] - times.end_s - times.change_s)[linked]
    buffer_s = plan.buffer_s[trips.direction[trip], section] * 1.0
    return Moves(trip, section, buffer_s, ahead, spare_s, trips.first, trips.last, before, turn_spare_s)


@compiled
def lateness(moves: Moves, run_delay_s: Floats, dwell_delay_s: Floats, knock_on: bool) -> tuple[Floats, Floats]:
    """`[trip, stop]`: seconds late on arrival and on departure. Without `knock_on` each trip has the line to itself."""
    arrives = np.zeros((run_delay_s.shape[0], run_delay_s.shape[1] + 1))
    leaves = np.zeros(arrives.shape)
    for move in range(len(moves.trip)):
        trip, stop, leader = moves.trip[move], moves.section[move], moves.leader[move]
        late = arrives[trip, stop] + dwell_delay_s[trip, stop]
        if knock_on and stop == moves.first[trip] and moves.before[trip] >= 0:
            before = moves.before[trip]
            late = max(late, arrives[before, moves.last[before]] - moves.turn_spare_s[trip])
        if knock_on and leader >= 0:
            late = max(late, leaves[leader, stop] - moves.spare_s[move, 0])
        leaves[trip, stop] = late
        late = max(late + run_delay_s[trip, stop] - moves.buffer_s[move], 0.0)
        if knock_on and leader >= 0:
            late = max(late, arrives[leader, stop + 1] - moves.spare_s[move, 1])
        arrives[trip, stop + 1] = late
    return arrives, leaves
