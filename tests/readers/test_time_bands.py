"""Expected times are worked out by hand. The usual runs are 90, 100 and 80 s, and the dwells 30 and 20 s."""

import pytest

from metroopt import InputError
from metroopt.estimate.line import complete
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import editable_stations, edited
from metroopt.readers.lines.rows import table_of
from metroopt.readers.sources import read_upload
from metroopt.writers.line_workbook import line_workbook
from tests.helpers import SERVICES, STATIONS, facts_of, files, line_of
from tests.readers.test_grids_and_demand import GRID
from tests.readers.test_properties import read_back

HEADER = "start,end,station,run_s,run_back_s,dwell_s,dwell_back_s\n"
PEAK = HEADER + "08:00,09:00,,,,40,45\n08:00,09:00,Birch,120,125,60,\n"


def times_of(start, times=PEAK, ends="Ash,Dale", more=""):
    services = f"from,to,start,extra_run_s\n{ends},{start},{more}\n"
    today = line_of(stations=STATIONS, services=services, times=times).today
    return today.trip_run_s[0].tolist(), today.trip_dwell_s[0].tolist()


@pytest.mark.parametrize(
    ("start", "run_s", "dwell_s"),
    [
        ("07:57:59", [90, 100, 80], [0, 30, 40, 0]),  # Leaves Birch a second before the band.
        ("07:58:00", [90, 120, 80], [0, 30, 40, 0]),
        ("07:58:29", [90, 120, 80], [0, 30, 40, 0]),  # Reaches Birch a second before it.
        ("07:58:30", [90, 120, 80], [0, 60, 40, 0]),
        ("08:58:29", [90, 100, 80], [0, 60, 20, 0]),
        ("08:58:30", [90, 100, 80], [0, 30, 20, 0]),
    ],
)
def test_a_run_goes_by_when_it_begins_and_a_dwell_by_the_arrival(start, run_s, dwell_s):
    assert times_of(start) == (run_s, dwell_s)


def test_going_back_has_columns_of_its_own():
    assert times_of("08:10", ends="Dale,Ash") == ([80, 125, 90], [0, 45, 45, 0])


def test_a_stated_time_replaces_a_trips_own_and_a_blank_keeps_it():
    assert times_of("08:10", more="5 5 -5")[0] == [95, 120, 75]


def test_a_planners_own_headers_and_periods():
    assert times_of("08:10", "Period;Stop;Dwell time\n8:00-9:00;All;0:50\n")[1] == [0, 50, 50, 0]


def test_a_lap_carries_its_bands_times_through_the_seam():
    today = line_of(
        toml="ring = true",
        stations="station,position_m,run_s,dwell_s\nA,0,100,20\nB,1000,100,20\nC,2000,100,20\nA,3000,,\n",
        services="from,to,start\nC,B,08:00\n",
        times=HEADER + "08:00,08:01,C,130,,,\n08:02,09:00,A,110,,50,\n",
    ).today
    assert (today.departure_s[1, 0] - 28800, today.arrival_s[1, 1] - 28800) == (180, 290)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("07:00,09:00,Birch,,,40,\n08:59,10:00,Birch,,,50,", r"row 3, start: it overlaps row 2 \(07:00"),
        ("07:00,09:00,,,,40,\n08:00,08:30,,,,50,", "row 3, start: it overlaps row 2"),
        ("09:00,08:00,Birch,,,40,", "row 2, end: it is not after the start"),
        ("09:00,,Birch,,,40,", "row 2, end: it is blank"),
        ("07:00,09:00,Brich,,,40,", 'row 2, station: "Brich" is not a station of the line. Did you mean "Birch"'),
        ("07:00,09:00,,100,,,", "row 2, station: it is blank, but run_s is for one section"),
        ("07:00,09:00,Dale,100,,,", "row 2, run_s: no section follows the last station"),
        ("07:00,09:00,Ash,90,31,,", "row 2, run_back_s: no train can run 1,000 m in 31 s"),
        ("07:00,09:00,Ash,,,-5,", "row 2, dwell_s: .* out of range"),
        ("07:00,09:00,Ash,,,,", "there are no times"),
    ],
)
def test_a_bad_row_is_named(rows, message):
    with pytest.raises(InputError, match=f"times.csv.*{message}"):
        facts_of(stations=STATIONS, times=HEADER + rows)


def test_bands_may_touch_or_give_different_times():
    rows = "07:00,09:00,Birch,,,40,\n09:00,10:00,Birch,,,50,\n08:00,10:00,Birch,110,,,\n08:00,10:00,Cedar,,,50,\n"
    assert len(facts_of(stations=STATIONS, times=HEADER + rows).times) == 4


@pytest.mark.parametrize("name", ["times", "peak"])
def test_the_table_alone_adds_to_the_line(name):
    reading = read_upload(files(**{name: PEAK}), facts_of(stations=STATIONS, services=SERVICES), Interview())
    assert (reading.is_new, reading.facts) == (False, facts_of(stations=STATIONS, services=SERVICES, times=PEAK))


def test_a_timetable_added_to_the_line_replaces_its_bands():
    banded = read_upload(files(times=PEAK), facts_of(grid=GRID), Interview()).facts
    facts = read_upload(files(times=GRID), banded, Interview({"use": "add"})).facts
    assert (len(banded.times), facts.times) == (2, ())
    assert any("by band are dropped" in warning for warning in facts.warnings)


def test_bands_survive_the_workbook_and_follow_their_stations():
    facts = facts_of(stations=STATIONS, services=SERVICES, times=PEAK)
    stations, services = editable_stations(facts), table_of(facts, "services")
    assert read_back(line_workbook(facts)) == facts
    assert edited(facts, stations.replace("Birch", "Beech"), services).times == facts.times
    shorter = edited(facts, stations.drop(index=1), services)
    assert (shorter.times, len(shorter.warnings)) == (facts.times[:1], 1)
    assert not complete(edited(facts, stations, services, table_of(facts, "times")[:0])).today.trips.have_own_times
