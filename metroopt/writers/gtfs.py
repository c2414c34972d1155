"""A plan as a GTFS feed, with a block for each train."""

import zipfile
from datetime import date, timedelta
from functools import cache
from io import BytesIO
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from metroopt.evaluate.timetable import timetable
from metroopt.model import text
from metroopt.model.errors import InputError
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.trips import DIRECTIONS
from metroopt.present.timetable.tables import as_clock, calls_table, trip_ids
from metroopt.readers.gtfs.line import OWN_FEED

PLACEHOLDER_URL = "https://example.org"
_timezones = cache(available_timezones)


def check(line: Line) -> None:
    if line.facts.timezone and line.facts.timezone not in _timezones():
        raise InputError(f'"{line.facts.timezone}" is not a timezone. Write it like Asia/Kolkata.')
    if missing := [station.name for station in line.facts.stations if station.lat is None or station.lon is None]:
        raise InputError(
            f"A GTFS feed needs coordinates, and there are none for {text.listing(missing)}. Add lat and lon to the "
            "stations table."
        )


def caveats(line: Line) -> str:
    zone = "" if line.facts.timezone else " The line has no timezone, so the feed says UTC."
    return f"The feed runs Monday to Friday for a year from today. Its agency and web address are placeholders.{zone}"


def feed_bytes(line: Line, plan: Plan) -> bytes:
    check(line)
    zone = line.facts.timezone or "Etc/UTC"
    stations = line.facts.stations[: -1 if line.facts.ring else None]
    codes = [station.code for station in stations]
    usable = len(set(codes)) == len(codes) and all(code.isascii() and code.isalnum() for code in codes)
    ids = {s.name: s.code if usable else f"S{row + 1}" for row, s in enumerate(stations)}
    days = {"start_date": f"{date.today():%Y%m%d}", "end_date": f"{date.today() + timedelta(365):%Y%m%d}"}
    week = dict.fromkeys(("monday", "tuesday", "wednesday", "thursday", "friday"), 1) | {"saturday": 0, "sunday": 0}
    agency = {"agency_id": "A", "agency_name": line.name, "agency_url": PLACEHOLDER_URL, "agency_timezone": zone}
    publisher = {"feed_publisher_name": line.name, "feed_publisher_url": PLACEHOLDER_URL, "feed_lang": "mul"}
    tables = {
        "agency": [agency],
        "feed_info": [{**publisher, **{f"feed_{key}": day for key, day in days.items()}, "feed_version": OWN_FEED}],
        "calendar": [{"service_id": "weekday", **week, **days}],
        "routes": [{"route_id": "line", "agency_id": "A", "route_long_name": line.name, "route_type": 1}],
        "stops": [
            {"stop_id": ids[s.name], "stop_name": s.name, "stop_lat": s.lat, "stop_lon": s.lon} for s in stations
        ],
        **_trips_and_shapes(line, plan, ids),
    }
    with zipfile.ZipFile(content := BytesIO(), "w", zipfile.ZIP_DEFLATED) as feed:
        for name, rows in tables.items():
            feed.writestr(f"{name}.txt", pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))
    return content.getvalue()


def _trips_and_shapes(line: Line, plan: Plan, ids: dict[str, str]) -> dict[str, object]:
    trips, times, calls = plan.trips, timetable(line, plan), as_clock(calls_table(line, plan))
    along_m = np.c_[[0, 0], np.cumsum(line.length_m, axis=1)].round(2)
    trip, stop = np.nonzero(np.isfinite(times.arrival_s))
    return {
        "trips": {
            "route_id": "line",
            "service_id": "weekday",
            "trip_id": trip_ids(trips),
            "trip_headsign": [line.stops(way)[last] for way, last in zip(trips.direction, trips.last, strict=True)],
            "direction_id": trips.direction,
            "block_id": [f"train-{train}" for train in times.train],
            "shape_id": np.array(DIRECTIONS)[trips.direction],
        },
        "stop_times": {
            "trip_id": calls.trip,
            "arrival_time": calls.arrival,
            "departure_time": calls.departure,
            "stop_id": calls.station.map(ids),
            "stop_sequence": stop + 1,
            "shape_dist_traveled": along_m[trips.direction[trip], stop],
            "timepoint": 1,
        },
        "shapes": [
            {
                "shape_id": DIRECTIONS[way],
                "shape_pt_lat": line.facts.stations[row].lat,
                "shape_pt_lon": line.facts.stations[row].lon,
                "shape_pt_sequence": k + 1,
                "shape_dist_traveled": along_m[way, k],
            }
            for way in line.directions
            for k, row in enumerate(line.rows(way))
        ],
    }
