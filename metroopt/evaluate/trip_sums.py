"""The time and distance of trains and passengers, summed over every run and dwell."""

from typing import NamedTuple

from metroopt.evaluate.passengers.boarding import Boarding
from metroopt.evaluate.passengers.crowding import Crowding, felt_extra
from metroopt.model import Floats, Ints, Line, Trips
from metroopt.runtime.compiled import compiled


class TripSums(NamedTuple):
    train_s: float
    train_m: float
    riding_s: float
    felt_extra_s: float
    passenger_m: float


def trip_sums(line: Line, trips: Trips, run_s: Ints, dwell_s: Ints, boarded: Boarding) -> TripSums:
    """A trip's first dwell comes before it, and those who board at a stop are counted as waiting until it leaves."""
    crowding = Crowding.of(line.train)
    places = trips.direction, trips.first, trips.last
    return TripSums(*_sums(places, line.length_m, run_s, dwell_s, boarded.load, boarded.board, crowding))


@compiled
def _sums(
    trips: tuple[Ints, Ints, Ints],
    length_m: Floats,
    run_s: Ints,
    dwell_s: Ints,
    load: Floats,
    board: Floats,
    crowding: Crowding,
) -> tuple[float, float, float, float, float]:
    direction, first, last = trips
    train_s = train_m = riding_s = felt_extra_s = passenger_m = 0.0
    for trip in range(len(direction)):
        for k in range(first[trip], last[trip]):
            stands_s = dwell_s[trip, k] if k > first[trip] else 0
            for aboard, seconds in ((load[trip, k] - board[trip, k], stands_s), (load[trip, k], run_s[trip, k])):
                train_s += seconds
                riding_s += aboard * seconds
                felt_extra_s += felt_extra(crowding, aboard) * seconds
            train_m += length_m[direction[trip], k]
            passenger_m += load[trip, k] * length_m[direction[trip], k]
    return train_s, train_m, riding_s, felt_extra_s, passenger_m
