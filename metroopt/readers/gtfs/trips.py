"""The calls of the chosen route's trips."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import LAST_CLOCK_S, MAX_TRIPS
from metroopt.readers.gtfs.feed import Feed, clock_times, numbers
from metroopt.readers.gtfs.stops import Stops
from metroopt.readers.timetables.patterns import Calls

_FILE = "stop_times.txt"


def read_calls(feed: Feed, trips: pd.DataFrame, stops: Stops) -> dict[str, Calls]:
    """By trip, with stops still as the feed's own ids."""
    if len(trips) > 2 * MAX_TRIPS:
        raise InputError(
            Problem(f"the route has {len(trips):,} trips that day; the limit is {MAX_TRIPS:,}.", "trips.txt")
        )
    about = {row.trip_id: row for row in trips.itertuples()}
    optional = ["arrival_time", "departure_time", "shape_dist_traveled", "pickup_type", "drop_off_type"]
    rows = feed.table("stop_times", ["trip_id", "stop_id", "stop_sequence"], optional, only=about)
    rows = rows.assign(order=numbers(rows.stop_sequence))
    unknown, unordered = rows[~rows.stop_id.isin(stops.by_id)].drop_duplicates("stop_id"), rows[rows.order.isna()]
    problems = [
        Problem(f'"{s}" is not in stops.txt. Add it there.', _FILE, r, "stop_id") for r, s in unknown.stop_id.items()
    ]
    problems += [
        Problem("it is not a number. Number each trip's stops.", _FILE, r, "stop_sequence") for r in unordered.index
    ]
    if problems:
        raise InputError(problems)
    rows = rows.drop_duplicates(["trip_id", "order", "stop_id"]).sort_values(["trip_id", "order"], kind="stable")
    edge = (rows.trip_id != rows.trip_id.shift()) | (rows.trip_id != rows.trip_id.shift(-1))
    # Where nobody may board or alight, the train only passes.
    rows = rows[edge | (rows.pickup_type != "1") | (rows.drop_off_type != "1")]
    arrival, departure = (clock_times(rows, name, _FILE) for name in ("arrival_time", "departure_time"))
    arrival, departure = (
        np.where(np.isnan(arrival), departure, arrival),
        np.where(np.isnan(departure), arrival, departure),
    )
    distance, stop_ids, bands = numbers(rows.shape_dist_traveled), rows.stop_id.tolist(), _bands(feed, about)
    calls = {}
    for trip_id, at in rows.groupby("trip_id", sort=False).indices.items():
        if len(at) < 2 or np.isnan(departure[at]).all():
            continue
        first_s = departure[at][np.isfinite(departure[at])][0]
        # Some feeds go back to 00:00 at midnight, against the specification.
        times = [column[at] + 86400 * (column[at] < first_s - 43200) for column in (arrival, departure)]
        trip = about[trip_id]
        calls[trip_id] = Calls(
            tuple(stop_ids[at[0] : at[-1] + 1]),
            times[0],
            times[1],
            distance[at],
            first_s,
            bands.get(trip_id, ()),
            trip.direction_id == "1",
            trip.shape_id,
        )
    return calls


def _bands(feed: Feed, trips: dict[str, object]) -> dict[str, tuple[tuple[int, int, int], ...]]:
    file = "frequencies.txt"
    rows = feed.table(
        "frequencies", ["trip_id", "start_time", "end_time", "headway_secs"], only=trips
    ).drop_duplicates()
    start, end = (clock_times(rows, name, file) for name in ("start_time", "end_time"))
    end, headway = end + 86400 * (end < start - 43200), numbers(rows.headway_secs)
    if (wrong := ~((start <= end) & (end <= LAST_CLOCK_S) & (headway >= 1))).any():
        message = "a band needs a start_time, a later end_time and at least one second between trains."
        raise InputError(Problem(message, file, row, "headway_secs") for row in rows.index[wrong])
    bands: dict[str, tuple[tuple[int, int, int], ...]] = {}
    for trip_id, a, b, every in zip(rows.trip_id, start, end, headway, strict=True):
        bands[trip_id] = (*bands.get(trip_id, ()), (int(a), max(int(b), int(a) + 1), int(every)))
    return bands


def by_station(calls: list[Calls], stops: Stops) -> list[Calls]:
    station = stops.stations(trip.stops for trip in calls)
    renamed = (replace(trip, stops=tuple(station[stop] for stop in trip.stops)) for trip in calls)
    return [piece for trip in renamed for piece in trip.in_simple_pieces()]


def runs_back_along(others: list[Calls], calls: list[Calls], stops: Stops) -> bool:
    """Whether `others` are the missing direction of `calls`: many feeds give each direction a route of its own."""
    ours, theirs = ({trip.stops for trip in some} for some in (calls, others))
    station = stops.stations(ours | theirs)
    forward, other = ({(station[a], station[b]) for p in some for a, b in pairwise(p)} for some in (ours, theirs))
    reverse = {(b, a) for a, b in forward} - forward
    return len(reverse & other) >= 0.8 * max(len(forward), len(other), 1) and 2 * len(other & forward) < len(other)


def is_one_way(calls: list[Calls]) -> bool:
    links = {pair for trip in calls for pair in pairwise(trip.stops)}
    return not any((b, a) in links for a, b in links)
