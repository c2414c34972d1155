"""Timetables as lists of trips, each a list of (station, arrival, departure) in seconds, and the files that hold them."""

from metroopt.estimate.line import complete
from metroopt.model.text import clock
from tests.helpers import line_of
from tests.readers.feeds import read, tables


def trip(stops, start_s, runs_s, dwells_s):
    """`dwells_s` are at all the stops but the last."""
    calls = [(stops[0], start_s - dwells_s[0], start_s)]
    for stop, run_s, dwell_s in zip(stops[1:], runs_s, [*dwells_s[1:], 0], strict=True):
        calls.append((stop, calls[-1][2] + run_s, calls[-1][2] + run_s + dwell_s))
    return calls


def _clock(seconds):
    return "" if seconds is None else clock(seconds, True)


def _rows(trips):
    return "".join(
        f"t{number},{k},{stop},{_clock(arrival)},{_clock(departure)}\n"
        for number, calls in enumerate(trips)
        for k, (stop, arrival, departure) in enumerate(calls)
    )


def from_feed(trips, **more):
    stop_times = "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n" + _rows(trips)
    stops = "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(
        f"{s},{s},{10 + k / 100},20\n" for k, s in enumerate("ABCDEF")
    )
    return complete(read(tables(*["AB"] * len(trips), stop_times=stop_times, stops=stops, **more)))


def from_call_list(trips):
    return line_of(calls="trip,number,station,arrival,departure\n" + _rows(trips))


def from_grid(trips):
    """A file for each direction."""
    stops, sheets = sorted({call[0] for calls in trips for call in calls}), {}
    for name, order in (("out", stops), ("back", stops[::-1])):
        sheets[name] = "Train," + ",".join(f"Stop {stop} arr,Stop {stop} dep" for stop in order) + "\n"
        for number, calls in enumerate(trips):
            if order.index(calls[0][0]) < order.index(calls[1][0]):
                times = {stop: f"{_clock(arrival)},{_clock(departure)}" for stop, arrival, departure in calls}
                sheets[name] += f"{number}," + ",".join(times.get(stop, ",") for stop in order) + "\n"
    return line_of(**sheets)


def calls_of(line):
    """Today's trips in that form, sorted. A trip does not leave its last stop, so there it has its arrival twice."""
    trips, arrival_s, departure_s = line.today.trips, line.today.arrival_s.tolist(), line.today.departure_s.tolist()
    return sorted(
        [
            (line.stops(way)[k].removeprefix("Stop "), arrival_s[t][k], (departure_s if k < last else arrival_s)[t][k])
            for k in range(first, last + 1)
        ]
        for t, (way, first, last) in enumerate(zip(trips.direction, trips.first, trips.last, strict=True))
    )
