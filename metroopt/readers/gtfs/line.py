"""One route and day of a feed, as the facts of a line."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from metroopt.model import text
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import MAX_STATIONS, Facts
from metroopt.readers.files import File
from metroopt.readers.gtfs.calendar import Calendar
from metroopt.readers.gtfs.distances import section_lengths
from metroopt.readers.gtfs.feed import Feed
from metroopt.readers.gtfs.routes import Route, choose_route, routes_of
from metroopt.readers.gtfs.stops import Stops
from metroopt.readers.gtfs.trips import by_station, is_one_way, read_calls, runs_back_along
from metroopt.readers.interview import Interview
from metroopt.readers.lines.notes import with_notes
from metroopt.readers.tables import cells
from metroopt.readers.timetables.own_times import with_services
from metroopt.readers.timetables.patterns import Calls, lay, main_pattern
from metroopt.readers.timetables.times import Times

OWN_FEED = "metroopt"
"""The feed_version of our exports, whose times are exact: a dwell of zero is meant, and a whole minute is chance."""
_FILE = "stop_times.txt"


def read_feed(files: list[File], interview: Interview) -> Facts:
    feed = Feed(files, interview)
    assumptions: list[str] = []
    warnings = [
        f"The feed has no {name}.txt, which GTFS requires." for name in ("agency", "routes") if not feed.has(name)
    ]
    trips = feed.table("trips", ["trip_id", "route_id", "service_id"], ["direction_id", "shape_id"])
    routes, calendar, stops = routes_of(feed, trips), Calendar(feed), Stops(feed)
    route = choose_route(feed, trips, routes, interview, warnings)
    by_service = Counter(trips.service_id[trips.route_id == route.id])
    day = calendar.choose_day(by_service, interview)
    running = calendar.running(day) if day else {by_service.most_common(1)[0][0]}
    if undated := sum(count for service, count in by_service.items() if day and not calendar.knows(service)):
        warnings.append(
            f"{text.count(undated, 'trip')} of this route are left out: their service_id is in no calendar."
        )
    when = f"{day:%A} {day}" if day else "its busiest service (the feed has no calendar)"
    assumptions.append(
        f"Today's plan is that of route {route.id} on {when}. The usual run and dwell times are medians over its trips."
    )
    calls = _both_directions(feed, trips[trips.service_id.isin(running)], route, routes, stops, assumptions)

    line = main_pattern(calls, {stop_id: stop.name for stop_id, stop in stops.by_id.items()}, interview)
    ring, laid = line[0] == line[-1], lay(calls, line, warnings)
    if len(line) > MAX_STATIONS + ring or not laid:
        raise InputError(
            Problem(f"the route needs from 2 to {MAX_STATIONS} stations, with times. Choose another.", _FILE)
        )
    stations = stops.rows(line)
    length_m = section_lengths(feed, laid, stations, assumptions)
    stations = [s.replace(position_m=at) for s, at in zip(stations, np.r_[0, np.cumsum(length_m)], strict=True)]
    is_ours = (feed.table("feed_info", [], ["feed_version"]).feed_version == OWN_FEED).any()
    times = Times(laid, length_m, ring, is_exact=bool(is_ours))
    if times.blanks:
        assumptions.append(f"{text.count(times.blanks, 'blank time')} between timed stops are spread by distance.")
    times.split_out_dwells(length_m, assumptions)
    agency = feed.table("agency", [], ["agency_name", "agency_timezone"]).to_numpy().tolist() or [["", ""]]
    facts = Facts(
        name=route.name,
        source=f"The GTFS feed of {cells.tidy(agency[0][0])}." if agency[0][0] else "A GTFS feed.",
        timezone=agency[0][1],
        ring=ring,
        stations=times.onto(stations, length_m, _FILE, warnings),
    )
    facts = with_services(facts, times, length_m, _FILE, assumptions, warnings)
    return with_notes(facts, "Timetable", assumptions, warnings)


def _both_directions(
    feed: Feed, trips: pd.DataFrame, route: Route, routes: dict[str, Route], stops: Stops, assumptions: list[str]
) -> list[Calls]:
    own = list(read_calls(feed, trips[trips.route_id == route.id], stops).values())
    if silent := int((trips.route_id == route.id).sum()) - len(own):
        assumptions.append(f"{text.count(silent, 'trip')} without times at two stations are left out.")
    if not (calls := by_station(own, stops)):
        raise InputError(
            Problem(f"no trip of route {route.id} has times at two stations. Choose another route.", _FILE)
        )
    if not is_one_way(calls):
        return calls
    alike = trips[trips.route_id.isin([r.id for r in routes.values() if r.mode == route.mode and r != route])]
    # A few trips of each route are enough to recognise it.
    samples = alike.groupby("route_id").head(5).head(5000)
    sampled = read_calls(feed, samples, stops) if len(samples) else {}
    for other, some in samples.groupby("route_id").trip_id:
        if runs_back_along([sampled[trip] for trip in some if trip in sampled], own, stops):
            assumptions.append(f"Route {other} runs the other way along the same stations, and is taken as its return.")
            back = read_calls(feed, alike[alike.route_id == other], stops).values()
            return by_station(
                [*(replace(t, is_back=False) for t in own), *(replace(t, is_back=True) for t in back)], stops
            )
    return calls
