"""One route and day of a feed, as the facts of a line."""

from collections import Counter
from datetime import date

import numpy as np
import pandas as pd

from metroopt.errors import InputError, Problem
from metroopt.estimate.notes import Topic
from metroopt.model import Facts, Station, text
from metroopt.model.facts import MAX_STATIONS
from metroopt.readers.files import File
from metroopt.readers.gtfs.calendar import Calendar
from metroopt.readers.gtfs.distances import section_lengths
from metroopt.readers.gtfs.feed import Feed
from metroopt.readers.gtfs.origin import MOST_CALLS, origin_of
from metroopt.readers.gtfs.routes import Route, choose_route, routes_of
from metroopt.readers.gtfs.stops import Stops
from metroopt.readers.gtfs.track import facing_as, routes_sharing
from metroopt.readers.gtfs.trips import AT_A_SEAM, EMPTY, by_station, departures_of, read_calls, with_even_seams
from metroopt.readers.interview import Interview
from metroopt.readers.tables import cells
from metroopt.readers.timetables.left_out import LeftOut, without_strays
from metroopt.readers.timetables.own_times import with_services
from metroopt.readers.timetables.patterns import Calls, Laid, Pattern, lay, main_pattern
from metroopt.readers.timetables.times import Times

OWN_FEED = "metroopt"
"""The feed_version of our exports, whose times are exact: a dwell of zero is meant, and a whole minute is chance."""
_FILE = "stop_times.txt"


def read_feed(files: list[File], interview: Interview) -> Facts:
    feed, left_out = Feed(files, interview), LeftOut()
    for name in ("agency", "routes"):
        if not feed.has(name):
            interview.warn(f"The feed has no {name}.txt, which GTFS requires.")
    trips = feed.table("trips", ["trip_id", "route_id", "service_id"], ["direction_id", "shape_id", "block_id"])
    routes, calendar, stops = routes_of(feed, trips), Calendar(feed), Stops(feed)
    route = choose_route(feed, trips, routes, interview)
    day, running = _day(trips, route, calendar, interview)
    trips = trips.assign(run=trips.service_id.isin(running))
    sharing = _gathered(routes_sharing(feed, trips[trips.run], route, routes, stops), interview)
    trips = _on_the_line(feed, trips, [route.id, *sharing], left_out)
    if day and (undated := (~trips.service_id.isin(calendar.services)).sum()):
        interview.warn(f"{text.count(undated, 'trip')} of this route are left out: their service_id is in no calendar.")

    line, laid = _laid(_calls_of(feed, trips[trips.run], route, stops, left_out), stops, left_out, interview)
    stations = stops.rows(line)
    laid = without_strays(laid, [station.name for station in stations], left_out)
    left_out.warn(interview)
    facts, times = _timed(feed, route, stations, laid, line[0] == line[-1], interview)
    facts = facts.replace(trip_account=left_out.account(laid))

    if sum(len(trip.rows) for trip in laid) <= MOST_CALLS:
        facts = facts.replace(origin=origin_of(feed, facts, times.courses, stops, trips, day))
    else:
        interview.assume(f"The line has over {MOST_CALLS:,} calls, too many to remember the feed's ids for an export.")
    return interview.filed(facts, Topic.TIMETABLE)


def _day(trips: pd.DataFrame, route: Route, calendar: Calendar, interview: Interview) -> tuple[date | None, set[str]]:
    """The day to read, and the services that run on it."""
    by_service = Counter(trips.service_id[trips.route_id == route.id])
    day = calendar.choose_day(by_service, interview)
    when = f"{day:%A} {day}" if day else "its busiest service (the feed has no calendar)"
    interview.assume(f"Today's plan is that of route {route.id} on {when}.")
    return day, calendar.running(day) if day else {by_service.most_common(1)[0][0]}


def _gathered(sharing: list[str], interview: Interview) -> list[str]:
    options = {"all": "All routes on its track", "one": "This route alone"}
    if not sharing or interview.ask("routes", "Which trips make the line?", options, "all") == "one":
        return []
    interview.assume(f"These routes run on the same track, and count as part of the line: {text.listing(sharing, 12)}.")
    return sharing


def _on_the_line(feed: Feed, trips: pd.DataFrame, route_ids: list[str], left_out: LeftOut) -> pd.DataFrame:
    """The line's trips of every day. Those of the day that is read are marked `run`."""
    on_the_line, departures = trips.route_id.isin(route_ids), departures_of(feed, trips)
    left_out.trips["on other routes"] = int(departures[~on_the_line].sum())
    left_out.trips["on other days"] = int(departures[on_the_line & ~trips.run].sum())
    return trips[on_the_line]


def _calls_of(feed: Feed, trips: pd.DataFrame, route: Route, stops: Stops, left_out: LeftOut) -> list[Calls]:
    read = list(read_calls(feed, trips, stops, left_out).values())
    if not (calls := by_station(read, stops) if read else []):
        message = f"no trip of route {route.id} has times at two stations and takes passengers. Choose another route."
        raise InputError(Problem(message, _FILE))
    if trips.route_id.nunique() > 1:
        own = set(trips.trip_id[trips.route_id == route.id])
        calls = facing_as(max(calls, key=lambda trip: (trip.name in own, len(trip.stops))), calls)
    return with_even_seams(feed, calls, left_out)


def _laid(calls: list[Calls], stops: Stops, left_out: LeftOut, interview: Interview) -> tuple[Pattern, list[Laid]]:
    """The line's stops, and the trips that follow them."""
    for reason in (EMPTY, AT_A_SEAM):
        if count := left_out.trips[reason]:
            interview.assume(f"Left out as {reason}: {text.count(count, 'trip')}.")
    line = main_pattern(calls, {stop_id: stop.name for stop_id, stop in stops.by_id.items()}, interview)
    laid, is_ring = lay(calls, line, left_out.trips, interview), line[0] == line[-1]
    if len(line) > MAX_STATIONS + is_ring or not laid:
        message = f"the route needs from 2 to {MAX_STATIONS} stations, with times. Choose another."
        raise InputError(Problem(message, _FILE))
    return line, laid


def _timed(
    feed: Feed, route: Route, stations: list[Station], laid: list[Laid], is_ring: bool, interview: Interview
) -> tuple[Facts, Times]:
    """The line with its positions, times and services."""
    length_m = section_lengths(feed, laid, stations, interview)
    stations = [s.replace(position_m=at) for s, at in zip(stations, np.r_[0, np.cumsum(length_m)], strict=True)]
    is_ours = (feed.table("feed_info", [], ["feed_version"]).feed_version == OWN_FEED).any()
    times = Times(laid, length_m, is_ring, is_exact=bool(is_ours))
    interview.assume(times.how_found)
    if times.blanks:
        interview.assume(f"{text.count(times.blanks, 'blank time')} between timed stops are spread by distance.")
    times.split_out_dwells(length_m, interview)
    agencies = feed.table("agency", [], ["agency_name", "agency_timezone"]).to_numpy().tolist()
    agency, timezone = agencies[0] if agencies else ("", "")
    facts = Facts(
        name=route.name,
        source=f"The GTFS feed of {cells.tidy(agency)}." if agency else "A GTFS feed.",
        timezone=timezone,
        ring=is_ring,
        stations=times.onto(stations, length_m, _FILE, interview),
    )
    return with_services(facts, times, length_m, _FILE, interview), times
