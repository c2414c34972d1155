"""One route and day of a feed, as the facts of a line."""

from collections import Counter
from datetime import date

import numpy as np
import pandas as pd

from metroopt.errors import InputError, Problem
from metroopt.estimate.notes import Topic, with_notes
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
    return _Reading(Feed(files, interview), interview).facts()


class _Reading:
    """The steps from a feed to a line, each of which notes what it assumes and leaves out."""

    def __init__(self, feed: Feed, interview: Interview) -> None:
        self.feed, self.interview, self.left_out = feed, interview, LeftOut()
        self.assumptions: list[str] = []
        missing = [name for name in ("agency", "routes") if not feed.has(name)]
        self.warnings = [f"The feed has no {name}.txt, which GTFS requires." for name in missing]

    def facts(self) -> Facts:
        feed = self.feed
        trips = feed.table("trips", ["trip_id", "route_id", "service_id"], ["direction_id", "shape_id"])
        routes, calendar, stops = routes_of(feed, trips), Calendar(feed), Stops(feed)
        route = choose_route(feed, trips, routes, self.interview, self.warnings)
        day, running = self._day(trips, route, calendar)
        trips = trips.assign(run=trips.service_id.isin(running))
        trips = self._on_the_line(trips, route, sharing=routes_sharing(feed, trips[trips.run], route, routes, stops))
        if day:
            self._note_undated(trips, calendar)

        line, laid = self._laid(_calls_of(feed, trips[trips.run], route, stops, self.left_out), stops)
        stations = stops.rows(line)
        laid = without_strays(laid, [station.name for station in stations], self.left_out)
        self.warnings += self.left_out.warnings()
        facts, times = self._timed(route, stations, laid, is_ring=line[0] == line[-1])

        if sum(len(trip.rows) for trip in laid) <= MOST_CALLS:
            facts = facts.replace(origin=origin_of(feed, facts, times.courses, stops, trips, day))
        else:
            note = f"The line has over {MOST_CALLS:,} calls, too many to remember the feed's ids for an export."
            self.assumptions.append(note)
        return with_notes(facts, Topic.TIMETABLE, self.assumptions, self.warnings)

    def _day(self, trips: pd.DataFrame, route: Route, calendar: Calendar) -> tuple[date | None, set[str]]:
        """The day to read, and the services that run on it."""
        by_service = Counter(trips.service_id[trips.route_id == route.id])
        day = calendar.choose_day(by_service, self.interview)
        when = f"{day:%A} {day}" if day else "its busiest service (the feed has no calendar)"
        self.assumptions.append(f"Today's plan is that of route {route.id} on {when}.")
        return day, calendar.running(day) if day else {by_service.most_common(1)[0][0]}

    def _on_the_line(self, trips: pd.DataFrame, route: Route, sharing: list[str]) -> pd.DataFrame:
        """The line's trips of every day. Those of the day that is read are marked `run`."""
        on_the_line = trips.route_id.isin([route.id, *_gathered(sharing, self.interview, self.assumptions)])
        departures = departures_of(self.feed, trips)
        self.left_out.trips["on other routes"] = int(departures[~on_the_line].sum())
        self.left_out.trips["on other days"] = int(departures[on_the_line & ~trips.run].sum())
        return trips[on_the_line]

    def _note_undated(self, trips: pd.DataFrame, calendar: Calendar) -> None:
        undated = sum(count for service, count in Counter(trips.service_id).items() if not calendar.knows(service))
        if undated:
            note = f"{text.count(undated, 'trip')} of this route are left out: their service_id is in no calendar."
            self.warnings.append(note)

    def _laid(self, calls: list[Calls], stops: Stops) -> tuple[Pattern, list[Laid]]:
        """The line's stops, and the trips that follow them."""
        for reason in (EMPTY, AT_A_SEAM):
            if count := self.left_out.trips[reason]:
                self.assumptions.append(f"Left out as {reason}: {text.count(count, 'trip')}.")
        line = main_pattern(calls, {stop_id: stop.name for stop_id, stop in stops.by_id.items()}, self.interview)
        laid, is_ring = lay(calls, line, self.left_out.trips, self.warnings), line[0] == line[-1]
        if len(line) > MAX_STATIONS + is_ring or not laid:
            message = f"the route needs from 2 to {MAX_STATIONS} stations, with times. Choose another."
            raise InputError(Problem(message, _FILE))
        return line, laid

    def _timed(self, route: Route, stations: list[Station], laid: list[Laid], is_ring: bool) -> tuple[Facts, Times]:
        """The line with its positions, times and services."""
        feed, assumptions = self.feed, self.assumptions
        length_m = section_lengths(feed, laid, stations, assumptions)
        stations = [s.replace(position_m=at) for s, at in zip(stations, np.r_[0, np.cumsum(length_m)], strict=True)]
        is_ours = (feed.table("feed_info", [], ["feed_version"]).feed_version == OWN_FEED).any()
        times = Times(laid, length_m, is_ring, is_exact=bool(is_ours))
        assumptions.append(times.how_found)
        if times.blanks:
            assumptions.append(f"{text.count(times.blanks, 'blank time')} between timed stops are spread by distance.")
        times.split_out_dwells(length_m, assumptions)
        agencies = feed.table("agency", [], ["agency_name", "agency_timezone"]).to_numpy().tolist()
        agency, timezone = agencies[0] if agencies else ("", "")
        facts = Facts(
            name=route.name,
            source=f"The GTFS feed of {cells.tidy(agency)}." if agency else "A GTFS feed.",
            timezone=timezone,
            ring=is_ring,
            trip_account=self.left_out.account(laid),
            stations=times.onto(stations, length_m, _FILE, self.warnings),
        )
        return with_services(facts, times, length_m, _FILE, assumptions, self.warnings), times


def _gathered(sharing: list[str], interview: Interview, assumptions: list[str]) -> list[str]:
    options = {"all": "All routes on its track", "one": "This route alone"}
    if not sharing or interview.ask("routes", "Which trips make the line?", options, "all") == "one":
        return []
    assumptions.append(
        f"These routes run on the same track, and count as part of the line: {text.listing(sharing, 12)}."
    )
    return sharing


def _calls_of(feed: Feed, trips: pd.DataFrame, route: Route, stops: Stops, left_out: LeftOut) -> list[Calls]:
    read = list(read_calls(feed, trips, stops, left_out).values())
    if not (calls := by_station(read, stops) if read else []):
        message = f"no trip of route {route.id} has times at two stations and takes passengers. Choose another route."
        raise InputError(Problem(message, _FILE))
    if trips.route_id.nunique() > 1:
        own = set(trips.trip_id[trips.route_id == route.id])
        calls = facing_as(max(calls, key=lambda trip: (trip.name in own, len(trip.stops))), calls)
    return with_even_seams(feed, calls, left_out)
