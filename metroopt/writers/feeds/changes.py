"""What must change in a feed for it to run the plans of one or more service days."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from metroopt.model import Line, Origin, Plan, Station, text
from metroopt.readers.tables import cells
from metroopt.writers.feeds.days import Days
from metroopt.writers.feeds.matching import other_hours, successors, trips_of, unchanged
from metroopt.writers.feeds.new_trips import TripWriter, Written
from metroopt.writers.feeds.source import Row, Run, Source, check_new_stations, station_numbers


@dataclass
class Changes:
    """`lost` are the dates on which each trip no longer runs, and `edits` new values for its row of trips.txt.

    `dates_of` are those on which each trip ran before. With `has_blocks`, trips.txt can take block ids.
    `shared_blocks` run on into other routes, and are left alone.
    """

    days: Days
    prefix: str
    dates_of: Mapping[str, int]
    has_blocks: bool
    shared_blocks: frozenset[str] = frozenset()
    lost: dict[str, int] = field(default_factory=dict)
    edits: dict[str, Row] = field(default_factory=dict)
    added: dict[str, list[Row]] = field(default_factory=lambda: {"trips": [], "stop_times": [], "stops": []})
    _ids: Counter[str] = field(default_factory=Counter)

    def put(self, source: Source, line: Line, plan: Plan, dates: int, *, alone: bool) -> None:
        """Run the plan on these dates. If it is to be `alone` in its feed, other hours go, and it always has blocks."""
        check_new_stations(line.facts, source.origin)
        numbers = station_numbers(line.facts, source.origin)
        has_trains = self.has_blocks and (alone or line.window is None)
        trips = trips_of(line, plan, numbers, has_trains) + ([] if alone else other_hours(line, numbers))
        kept, new = unchanged(source, line, trips, numbers)
        gone = [run for run in source.runs if run not in kept]
        broken = {run.trip_id for run in gone}
        for trip_id in broken:
            self.lost[trip_id] = self.lost.get(trip_id, 0) | dates

        stations = dict(zip(numbers, line.facts.stations, strict=True))
        new_stops = {k: self._stop(station) for k, station in stations.items() if k >= len(source.origin.stations)}
        writer = TripWriter(source, {k: station.name for k, station in stations.items()}, new_stops)
        replaced = successors(gone, new)
        written = [writer.as_listed(run, trip) for run, trip in kept.items() if run.trip_id in broken]
        written += [writer.changed(trip, replaced.get(k)) for k, trip in enumerate(new)]
        written.sort(key=lambda one: one.trip.start_s)
        worked = [self._add(one, self.days.service(dates, source.origin.running)) for one in written]

        needs_blocks = alone and not any(row.get("block_id") for row in source.trips.values())
        if has_trains and (gone or new or needs_blocks):
            for run, trip in kept.items():
                if self._can_change_block(source, run, dates):
                    worked.append(Written(self.edits.setdefault(run.trip_id, {}), source.calls[run.trip_id], trip))
            self._give_blocks(worked, self.days.service(dates, source.origin.running))

    def settle(self, service_of: Mapping[str, str]) -> set[str]:
        """The trips that run on no day now. One that still runs on others gets a service for those."""
        removed = set()
        for trip_id, dates in sorted(self.lost.items()):
            if left := self.dates_of[trip_id] & ~dates:
                self.edits.setdefault(trip_id, {})["service_id"] = self.days.service(left, [service_of[trip_id]])
            else:
                removed.add(trip_id)
        return removed

    def _can_change_block(self, source: Source, run: Run, dates: int) -> bool:
        """Only if its row of trips.txt stands for this one run, on these dates alone."""
        is_one_run = source.runs_in[run.trip_id] == 1 and run.trip_id not in source.templates
        is_shared = source.trips[run.trip_id].get("block_id") in self.shared_blocks
        return is_one_run and not is_shared and self.dates_of[run.trip_id] == dates

    def _new_id(self, name: str) -> str:
        self._ids[name] += 1
        return f"{self.prefix}{name}" + (f"-{self._ids[name]}" if self._ids[name] > 1 else "")

    def _add(self, written: Written, service: str) -> Written:
        leaves = text.clock(max(written.trip.start_s, 0), True).replace(":", "")
        parts = (service.removeprefix(self.prefix), written.calls[0]["stop_id"], leaves)
        trip_id = self._new_id("-".join(parts))
        row = written.row | {"trip_id": trip_id, "service_id": service, "block_id": ""}
        self.added["trips"].append(row)
        self.added["stop_times"] += [
            call | {"trip_id": trip_id, "stop_sequence": str(k)} for k, call in enumerate(written.calls, 1)
        ]
        return Written(row, written.calls, written.trip)

    def _stop(self, station: Station) -> str:
        """The id of a station that the feed lacks."""
        place = {"stop_name": station.name, "stop_lat": str(station.lat), "stop_lon": str(station.lon)}
        known = [row["stop_id"] for row in self.added["stops"] if place.items() <= row.items()]
        if not known:
            self.added["stops"].append({"stop_id": self._new_id(f"stop-{len(self.added['stops']) + 1}"), **place})
        return known[0] if known else self.added["stops"][-1]["stop_id"]

    def _give_blocks(self, worked: list[Written], service: str) -> None:
        """A block for each train. It is cut where the feed's layovers make two trips overlap, which GTFS forbids."""
        blocks: dict[int, tuple[str, float]] = {}
        for one in sorted(worked, key=lambda one: one.trip.start_s):
            times_s = [
                cells.clock(call[name])
                for call in (one.calls[0], one.calls[-1])
                for name in ("arrival_time", "departure_time")
                if call.get(name)
            ]
            block, free_s = blocks.get(one.trip.train, ("", inf))
            if min(times_s, default=0) < free_s:
                block = self._new_id(f"{service.removeprefix(self.prefix)}-train-{one.trip.train}")
            blocks[one.trip.train] = block, max(times_s, default=0)
            one.row["block_id"] = block if one.trip.train else ""


def route_prefix(free: str, origin: Origin) -> str:
    """With the route in it, so that the exports of several lines can be merged."""
    return f"{free}{origin.routes[0]}-"
