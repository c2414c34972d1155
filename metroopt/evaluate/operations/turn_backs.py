"""The trips that begin or end where trains cannot turn."""

import numpy as np

from metroopt.evaluate.operations.places import places
from metroopt.model import Bools, Ints, Line, Trips


def cannot_turn(line: Line, trips: Trips) -> tuple[Ints, Bools]:
    """`[begins or ends, trip]`: the station row, and whether trains cannot turn there.

    A trip round a ring is cut at the first station, where its train need not turn.
    """
    rows = np.array([line.station_at(trips.direction, stop) for stop in (trips.first, trips.last)])
    return rows, ~places(line).turn_back[rows] & ~(line.facts.ring & (rows == 0))


def impossible_turns(line: Line, trips: Trips) -> Ints:
    """By station row: the trips that begin or end there although trains cannot turn."""
    rows, is_impossible = cannot_turn(line, trips)
    return np.bincount(rows[is_impossible], minlength=line.sections + 1)
