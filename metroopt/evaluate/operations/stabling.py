"""Where trains turn and stand between their trips, against where they can."""

from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.operations.places import places
from metroopt.evaluate.operations.timetable import timetable
from metroopt.model import Bools, Floats, Ints, Line, Plan, Trips
from metroopt.runtime.cache import cached


@dataclass(frozen=True)
class Changes:
    """For each `trip` whose train has another: it stands at the row `origin` until `leaves_s`, runs `empty_m` (often
    none), and stands at `destination` from `arrives_s`."""

    trip: Ints
    origin: Ints
    destination: Ints
    leaves_s: Floats
    arrives_s: Floats
    empty_m: Floats


@dataclass(frozen=True)
class Overflow:
    """The arrival, after `trip`, of a train that makes `trains` at a station row with room for fewer."""

    row: int
    trip: int
    time_s: float
    trains: int


def changes(line: Line, plan: Plan) -> Changes:
    """A train that runs empty between two trips waits at whichever end has more room."""
    times, trips, room = timetable(line, plan), plan.trips, places(line).room
    trip = np.flatnonzero(times.next_trip >= 0)
    following, worked = times.next_trip[trip], times.worked
    origin = line.station_at(trips.direction, trips.last)[trip]
    destination = line.station_at(trips.direction, trips.first)[following]
    pair = worked.ends.place_of_trip[trip], worked.starts.place_of_trip[following]
    latest_s = times.start_s[following] - times.change_s[trip]
    leaves_s = np.where(room[origin] > room[destination], latest_s, times.end_s[trip])
    return Changes(trip, origin, destination, leaves_s, leaves_s + worked.day_s[pair], worked.day_m[pair])


@cached(8)
def overflows(line: Line, plan: Plan) -> tuple[Overflow, ...]:
    """A train that leaves makes room for one that arrives in the same second."""
    trips, room = plan.trips, places(line).room
    if all(np.isinf(room[line.station_at(trips.direction, stop)]).all() for stop in (trips.first, trips.last)):
        return ()
    times, found = timetable(line, plan), changes(line, plan)
    row, trip = np.r_[found.origin, found.destination], np.tile(found.trip, 2)
    from_s = np.r_[times.end_s[found.trip], found.arrives_s]
    until_s = np.r_[found.leaves_s, times.start_s[times.next_trip[found.trip]]]
    stands = (from_s < until_s) & np.isfinite(room[row])
    overflowing = []
    for place in np.unique(row[stands]):
        here = np.flatnonzero(stands & (row == place))
        here = here[np.argsort(from_s[here], kind="stable")]
        trains = np.arange(1, len(here) + 1) - np.searchsorted(np.sort(until_s[here]), from_s[here], "right")
        for k in np.flatnonzero(trains > room[place]):
            overflowing.append(Overflow(int(place), int(trip[here[k]]), from_s[here[k]], int(trains[k])))
    return tuple(overflowing)


def trains_over(line: Line, plan: Plan) -> Floats:
    """By station row: the most trains that stand there without room."""
    over, room = np.zeros(line.sections + 1), places(line).room
    for overflow in overflows(line, plan):
        over[overflow.row] = max(over[overflow.row], overflow.trains - room[overflow.row])
    return over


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
