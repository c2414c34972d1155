"""Layouts that would be misread without a word if they were taken at face value."""

import pytest

from metroopt import InputError, Study, export, read_line
from metroopt.readers.interview import Interview, UnansweredError
from metroopt.readers.sources import read_upload
from tests.helpers import STATIONS, facts_of, small_line
from tests.readers.feeds import read, tables
from tests.readers.test_grids_and_demand import LINE, added
from tests.readers.test_line_files import CLEAN, workbook


@pytest.mark.parametrize("first", [",", "0,0"])
def test_distances_and_runs_from_the_previous_station_and_a_total(first):
    rows = f"Station,Distance (m),Run time (s),Dwell\nAsh,{first},\nBirch,1000,90,30\nCedar,1200,100,20\nDale,800,80,\nLine total,3000,270,50\n"
    assert facts_of(stations=rows) == CLEAN


def test_distances_that_are_really_positions():
    def stations(*km):
        return "station,distance_km\n" + "".join(f"S{k},{at}\n" for k, at in enumerate(km))

    assert facts_of(stations=stations(0, 2.2, 3.3, 4.5, 5.4, 6.5, 7.7)).stations[-1].position_m == 7700
    assert facts_of(stations=stations(0, 1, 1.2, 1.4)).stations[-1].position_m == 3600
    with pytest.raises(UnansweredError, match="count from"):
        facts_of(stations=stations(0, 1, 2.2, 3))


def test_run_times_that_count_from_the_first_station():
    rows = "Station,km,Travel time\nA,0,0:00\nB,1,2:00\nC,2.2,4:10\nD,3,6:00\n"
    with pytest.raises(UnansweredError, match="Travel time count from"):
        facts_of(stations=rows)
    longer = facts_of(stations=rows + "E,4.1,8:00\nF,5,9:30\n")
    assert [s.run_s for s in longer.stations] == [120, 130, 110, 120, 90, None]


@pytest.mark.parametrize(
    "table",
    [
        "Hour,Ash entries,Ash exits,Birch entries,Birch exits,Dale entries,Dale exits\n7,90,5,30,20,10,105\n8,50,9,0,30,9,20\n",
        "Time,Type,Ash,Birch,Dale,Total\n07:00,In,90,30,10,130\n07:00,Out,5,20,105,130\n08:00,In,50,0,9,59\n08:00,Out,9,30,20,59\n",
    ],
)
def test_counts_with_a_column_for_each_station(table):
    clean = (
        "station,hour,entries,exits\nAsh,7,90,5\nBirch,7,30,20\nDale,7,10,105\nAsh,8,50,9\nBirch,8,0,30\nDale,8,9,20\n"
    )
    assert added(gates=table).demand == added(gates=clean).demand


def test_minutes_without_a_unit_are_asked_about():
    services = "from,to,start,end,headway\nAsh,Dale,07:00,08:00,5\n"
    with pytest.raises(UnansweredError, match="minutes"):
        facts_of(stations=STATIONS, services=services)
    assert facts_of({"unit:headway_s": "minutes"}, stations=STATIONS, services=services).services[0].headway_s == 300


@pytest.mark.parametrize(
    ("table", "passengers", "start_h"),
    [
        (
            "Time,Origin,Destination,Passengers\n2025-03-03 07:00,Ash,Birch,100\n2025-03-04 07:00,Ash,Birch,120\n",
            110,
            7,
        ),
        ("Date,Hour,From,To,Trips\n20250303,7,Ash,Birch,100\n20250308,7,Ash,Birch,10\n", 100, 7),
        ("Day,Hour,From,To,Trips\nSunday,7,Ash,Birch,30\nWeekday,7,Ash,Birch,100\n", 100, 7),
        ("Hour,From,To,Trips\n-,-,-,-\n7.0,Ash,Birch,100.0\n", 100, 7),
        ("Hour,From,To,Ticket,Trips\n7,Ash,Birch,Card,60\n7,Ash,Birch,Token,40\n7,Ash,Birch,All,100\n", 100, 7),
        ("Year,Hour,From,To,Trips\n2024,7,Ash,Birch,60\n2025,7,Ash,Birch,100\n", 100, 7),
        ("Origin,Destination,7,8,9,Total\nAsh,Dale,0,70,0,70\nBirch,Dale,,30,,30\n", 100, 8),
        ("Period,From,To,Trips\n4-5 PM,Ash,Birch,100\n", 100, 16),
        ("start,end,from,to,passengers_per_h\n07:00,10:00,Ash,Birch,100\n", 300, 7),
        (
            "Station,Hour,Direction,Ridership\nAsh,7,Entry,100\nAsh,7,Exit,10\nBirch,7,Entry,10\nBirch,7,Exit,100\n",
            110,
            7,
        ),
        (
            "Entries and exits\nEntries\nStation,7,8\nAsh,60,0\nBirch,40,0\nExits\nStation,7,8\nAsh,40,0\nBirch,60,0\n",
            100,
            7,
        ),
    ],
)
def test_demand_is_neither_doubled_nor_misplaced(table, passengers, start_h):
    demand = added(gates=table).demand
    assert (demand.passengers.sum(), set(demand.start_s)) == (pytest.approx(passengers, abs=0.01), {start_h * 3600})


def test_sheets_for_kinds_of_day_are_not_added_up():
    sheets = {
        day: [["Station", 7, 8], ["Ash", count, 0], ["Dale", 0, count]]
        for day, count in (("Sunday", 5), ("Weekday", 50))
    }
    assert read_upload(workbook(**sheets), LINE, Interview()).facts.demand.passengers.sum() == pytest.approx(
        100, abs=0.01
    )


def test_track_in_two_sheets_with_percent_cells_and_restrictions_that_end():
    sheets = {
        "Gradients": [["km", "Gradient (%)"], [0, 0.025], [0.5, -0.03]],
        "Limits": [["From (m)", "To (m)", "Speed limit"], [500, 700, 40]],
    }
    track = read_upload(workbook(**sheets), LINE, Interview()).facts.track
    assert [tuple(point.model_dump().values()) for point in track] == [(0, 25, None), (500, -30, 40), (700, None, 500)]


@pytest.mark.parametrize(
    "grid",
    [
        "Station,101,103\nAsh,06:00:00,06:10:00\nBirch arr,06:01:30,06:11:30\nBirch dep,06:02:00,06:12:00\nCedar,06:04:00,06:14:00\n\nStation,105,107\nAsh,06:20:00,06:30:00\nBirch arr,06:21:30,06:31:30\nBirch dep,06:22:00,06:32:00\nCedar,06:24:00,06:34:00\n",
        "Station,,Run time,101,103,105,107\nAsh,d,0:00,06:00,06:10,06:20,06:30\nBirch,a,1:30,06:01:30,06:11:30,06:21:30,06:31:30\n,d,2:00,06:02,06:12,06:22,06:32\nCedar,a,4:00,06:04,06:14,06:24,06:34\n",
        "Monday to Friday\nTrain,Sign on,Dep Ash,Arr Birch,Dep Birch,Arr Cedar\n"
        + "".join(f"{k},05:40,06:{k}0,06:{k}1:30,06:{k}2,06:{k}4\n" for k in range(4))
        + "Saturday\nTrain,Ash,Birch,Cedar\n1,08:00,08:03,08:06\n2,09:00,09:03,09:06\n",
        "Train,Station,Arrival,Departure\n"
        + "".join(f"{k},Ash,,06:{k}0\n{k},Birch,06:{k}1:30,06:{k}2\n{k},Cedar,06:{k}4,\n" for k in range(4)),
    ],
)
def test_timetable_layouts(grid):
    facts = facts_of(times=grid)
    assert [(s.name, s.run_s, s.dwell_s) for s in facts.stations] == [
        ("Ash", 90, 0),
        ("Birch", 120, 30),
        ("Cedar", None, 0),
    ]
    assert [service.start_s for service in facts.services] == [21600, 22200, 22800, 23400]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("3,06:20,06:22,06:14,06:26", "row 4, column 4: the time at C is out of order"),
        ("3,06:20,06:22/06:23,06:24,06:26", "row 4, column 3.*not a clock time"),
        ("then every 10 minutes", "row 4.*not listed"),
    ],
)
def test_a_grid_that_cannot_be_taken_as_it_stands(row, said):
    with pytest.raises(InputError, match=said):
        facts_of(times=f"Train,A,B,C,D\n1,06:00,06:02,06:04,06:06\n2,06:10,06:12,06:14,06:16\n{row}\n")


def test_our_csv_reads_back_and_our_workbook_says_what_to_open_instead(tmp_path):
    for kind in ("csv", "xlsx"):
        export(Study(small_line()), kind, tmp_path / f"plan.{kind}")
    assert read_line(tmp_path / "plan.csv").today == small_line().today
    with pytest.raises(InputError, match="exported plan"):
        read_line(tmp_path / "plan.xlsx")


def test_trips_that_a_feed_cannot_place_are_counted():
    feed = tables("ABC", "CBA", ("ABC", "R", "LOST"))
    facts = read(feed | {"trips": feed["trips"] + "t9,R,WK\n"})
    assert "1 trip of this route" in facts.warnings[0] and '"t9" is left out: it has no times' in facts.warnings[1]
