"""Where trains can turn and stand. Whatever the stations do not say is taken from today's trips and workings."""

from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.timetable import timetable
from metroopt.model.base import Bools, Floats
from metroopt.model.line import Line, per_line

USUAL_ROOM = 2


@dataclass(frozen=True)
class Places:
    """By station row. `room` is how many trains can stand there, and infinite at a depot."""

    turn_back: Bools
    room: Floats
    to_depot_m: Floats


@per_line(1)
def places(line: Line) -> Places:
    line = line.whole_day
    times, trips, rows = timetable(line, line.today), line.today.trips, np.arange(line.sections + 1)
    begins, ends = (np.where(trips.direction, line.sections - stop, stop) for stop in (trips.first, trips.last))
    at_night = np.r_[
        0, line.sections, np.delete(begins, times.next_trip[times.next_trip >= 0]), ends[times.next_trip < 0]
    ]
    is_depot = np.isin(rows, at_night)
    to_depot_m = np.abs(line.position_m[:, None] - line.position_m[is_depot]).min(axis=1)
    return Places(np.isin(rows, np.r_[begins, ends]), np.where(is_depot, np.inf, USUAL_ROOM), to_depot_m)
