"""Feeds and grids with an operator's quirk. The expected values are counted by hand from the files."""

from datetime import date
from pathlib import Path

import pytest

from metroopt import InputError, read_line
from metroopt.model.text import clock
from metroopt.readers.gtfs import calendar
from tests.helpers import line_of
from tests.readers.calls import from_feed, trip
from tests.readers.feeds import read, tables

CASES = Path(__file__).parents[1] / "cases"
BANDS = "trip_id,start_time,end_time,headway_secs,exact_times\n"


def codes(facts):
    return "".join(station.code for station in facts.stations)


@pytest.mark.parametrize(
    ("case", "trips", "left_out"),
    [
        ("sibling-routes-dropped/feed", 24, {}),
        ("terminal-labels/grid.xlsx", 6, {}),
        ("depot-end", 8, {}),
        ("empty-run", 6, {"closed to passengers": 1}),
        ("planner-call-list/calls.csv", 4, {}),
        ("one-bad-trip/feed", 12, {"with a fault in their times or stops": 1}),
        ("frequency-seam/feed", 24, {"within half a headway of the next frequency band's first": 2}),
    ],
)
def test_every_trip_is_used_or_accounted_for(case, trips, left_out):
    line = read_line(CASES / case)
    assert (len(line.stations), len(line.today.trips), line.directions) == (4, trips, (0, 1))
    assert (line.facts.trip_account.used, line.facts.trip_account.left_out) == (trips, left_out)


@pytest.mark.parametrize("route", ["F", "FR", "S", "SR"])
def test_any_route_of_a_line_gives_all_of_it_unless_asked_alone(route):
    feed = CASES / "sibling-routes-dropped/feed"
    assert read_line(feed, route=route).facts.trip_account.used == 24
    alone = read_line(feed, route=route, answers={"routes": "one"}).facts.trip_account
    assert (alone.used, alone.left_out) == (6, {"on other routes": 18})


@pytest.mark.parametrize(("other", "used"), [("BCD", 3), ("ABCX", 2), ("AE", 2)])
def test_a_route_that_leaves_the_track_is_another_line(other, used):
    assert read(tables("ABCDE", "EDCBA", (other, "R2", "WK")), route="R").trip_account.used == used


def test_a_branch_with_the_same_name_is_gathered():
    routes = "route_id,route_short_name,route_long_name,route_type\nR,a,RED_A to E,1\nR2,b,RED_A to X,1\n"
    assert read(tables("ABCDE", "EDCBA", ("ABCX", "R2", "WK"), routes=routes), route="R").trip_account.used == 3


def test_a_shuttle_on_a_stretch_that_two_lines_share_joins_neither():
    feed = tables("ABCD", ("ABCX", "R2", "WK"), ("ABC", "S", "WK"))
    assert codes(read(feed | {"routes": feed["routes"] + "S,Shuttle,1\n"}, route="S")) == "ABC"


def test_terminals_are_named_without_their_verbs():
    assert read_line(CASES / "terminal-labels/grid.xlsx").stations == ("Alder", "Birch", "Cedar", "Dunlin")


def test_a_planners_call_list_keeps_its_times():
    today = read_line(CASES / "planner-call-list/calls.csv").today
    assert (today.run_s == 90).all() and (today.dwell_s[:, 1:-1] == 30).all()


@pytest.mark.parametrize(("kinds", "stations"), [("1,1", "ACD"), ("1,0", "ABCD"), ("0,1", "ABCD"), ("2,3", "ABCD")])
def test_a_train_passes_only_where_nobody_may_board_or_alight(kinds, stations):
    feed = tables("ABCD")
    head, *rows = feed["stop_times"].splitlines()
    rows = [f"{row},{kinds if ',B,' in row else '0,0'}" for row in rows]
    assert codes(read(feed | {"stop_times": "\n".join([f"{head},pickup_type,drop_off_type", *rows])})) == stations


@pytest.mark.parametrize(("today", "trips"), [(date(2026, 6, 1), 4), (date(2026, 12, 14), 8), (date(2030, 1, 1), 4)])
def test_the_timetable_in_force_is_preferred(monkeypatch, today, trips):
    monkeypatch.setattr(calendar, "date", type("HeldDate", (date,), {"today": staticmethod(lambda: today)}))
    account = read_line(CASES / "old-and-current").facts.trip_account
    assert (account.used, account.left_out) == (trips, {"on other days": 12 - trips})


def test_a_last_train_after_midnight_ends_the_day():
    line = read_line(CASES / "after-midnight-gap/feed")
    assert [service.start_s for service in line.facts.services] == [5 * 3600, 5 * 3600, 24 * 3600 + 600]
    assert any("end, not begin" in note for note in line.assumptions)


@pytest.mark.parametrize(
    ("early_s", "first_s", "moved"),
    [(14399, 25200, True), (14400, 25200, False), (600, 4200, True), (600, 4199, False)],
)
def test_the_night_is_a_break_of_an_hour_that_begins_before_four(early_s, first_s, moved):
    bands = f"{BANDS}t0,{clock(first_s, True)},{clock(early_s + 86400 - 300, True)},600,\n"
    line = from_feed([trip("ABC", start_s, [101, 101], [0, 20]) for start_s in (first_s, early_s)], frequencies=bands)
    assert [s.start_s for s in line.facts.services if s.end_s is None] == [early_s + 86400 * moved]


def test_a_clock_that_wraps_within_a_trip_goes_on_past_midnight():
    calls = [("A", 86300, 86300), ("B", 86399, 19), ("C", 120, 120)]
    assert from_feed([calls]).today.arrival_s.tolist() == [[86300, 86399, 86520]]


@pytest.mark.parametrize(("next_band", "exact", "trips"), [("07:24:59", 0, 3), ("07:25:00", 0, 4), ("07:24:59", 1, 4)])
def test_trains_are_half_a_headway_apart_where_bands_join(next_band, exact, trips):
    bands = f"{BANDS}t0,07:00:00,{next_band},600,{exact}\nt0,{next_band},07:30:00,600,{exact}\n"
    account = read(tables("ABC", frequencies=bands)).trip_account
    assert (account.used, account.in_file) == (trips, 4)


def test_a_bad_trip_is_named():
    assert any('Trip "p" is left out' in warning for warning in read_line(CASES / "one-bad-trip/feed").warnings)


@pytest.mark.parametrize(("old", "new"), [("07:12:00", "soon"), ("t1,1,B", "t1,1,Q"), ("t1,1,B", "t1,x,B")])
def test_a_bad_cell_costs_only_its_trip(old, new):
    feed = tables("ABC", "ABC", "CBA")
    facts = read(feed | {"stop_times": feed["stop_times"].replace(old, new)})
    assert len(facts.services) == 2 and 'Trip "t1" is left out: stop_times.txt, row 6' in facts.warnings[0]


def test_a_tenth_of_a_grids_trains_may_be_faulty():
    rows = ["Ash,Birch,Cedar,Dale", "06:00,06:02,06:01,06:06", *(f"{h}:00,{h}:02,{h}:04,{h}:06" for h in range(10, 19))]
    line = line_of(grid="\n".join(rows))
    assert len(line.today.trips) == 9 and "row 2, column 3" in line.warnings[0]
    with pytest.raises(InputError, match="out of order"):
        line_of(grid="\n".join(rows[:-1]))


def test_only_the_station_without_coordinates_is_named():
    with pytest.raises(InputError, match=r"txt: Birch needs coordinates"):
        read_line(CASES / "zero-coordinates/feed")


def test_whole_minutes_add_up():
    today = read_line(CASES / "whole-minute-medians/grid.csv").today
    assert (today.arrival_s[:, -1] - today.departure_s[:, 0]).tolist() == [480] * 6
