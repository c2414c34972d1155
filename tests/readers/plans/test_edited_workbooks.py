"""Workbooks are edited here by openpyxl, as a planner would in a spreadsheet. Expected times are worked by hand."""

import csv
from datetime import time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from metroopt import InputError, Study, export, read_plan, score
from metroopt.model.trips import Trips
from metroopt.readers.files import File
from metroopt.readers.plans import is_an_exported_plan
from tests.helpers import STATIONS, awkward_stations, line_of, small_line, with_slow_second_hour
from tests.writers.test_exports import ring

H = 3600


@pytest.fixture(scope="module")
def line():
    return small_line()


@pytest.fixture
def edited(line, tmp_path):
    """Reads today's workbook after a change to its outward sheet, whose row 2 is the 07:00 from Ash.

    Columns C to H: Ash dep 07:00:00, Birch 07:01:30 and 07:02:00, Cedar 07:03:40 and 07:04:00, Dale arr 07:05:20.
    """

    def read(change=None, title="Timetable out", **cells):
        export(Study(line), "xlsx", path := tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(path)
        for address, value in cells.items():
            book[title][address] = value
        if change:
            change(book[title])
        book.save(path)
        return read_plan(line, path)

    return read


def uneven(line, seed):
    """Other usual times, buffers and bands, and trips with their own ends and times."""
    rng, today = np.random.default_rng(seed), line.today
    count, sections = len(today.trips), line.sections
    first = rng.integers(0, sections, count)
    trips = Trips.ordered(
        today.trips.direction,
        first,
        rng.integers(first + 1, sections + 1),
        today.trips.slot_s + rng.integers(0, 60, count),
        extra_run_s=rng.integers(-5, 20, (count, sections)),
        extra_dwell_s=rng.integers(0, 20, (count, sections + 1)),
    )
    buffer_s = rng.integers(0, 9, today.run_s.shape)
    return today.replace(run_s=today.run_s + 3, buffer_s=buffer_s, trips=trips, band_edges_s=(8 * H,), trains_allowed=9)


@pytest.mark.parametrize("make", [small_line, ring, lambda: line_of(stations=awkward_stations())])
def test_unedited_it_is_the_same_plan_even_without_the_study(make, tmp_path):
    line = make()
    for seed in range(2):
        plan = uneven(line, seed)
        export(Study(line).choose(plan), "xlsx", tmp_path / "plan.xlsx")
        assert read_plan(line, tmp_path / "plan.xlsx") == plan


@pytest.mark.parametrize("make", [small_line, ring, lambda: line_of(stations=awkward_stations())])
def test_the_csv_gives_the_plan_back_in_any_order(make, tmp_path):
    line = make()
    plan = uneven(line, 2)
    export(Study(line).choose(plan), "csv", path := tmp_path / "plan.csv")
    pd.read_csv(path).sample(frac=1, random_state=0).to_csv(path, index=False)
    assert read_plan(line, path, like=plan) == plan


@pytest.mark.parametrize("typed", ["7:05:50", " 07:05:50 ", time(7, 5, 50), timedelta(seconds=25550), "7:05:50 AM"])
def test_a_time_may_be_typed_in_any_way(edited, line, typed):
    plan = edited(H2=typed)
    assert plan.arrival_s[0, 3] == 7 * H + 350
    assert (plan.arrival_s[1:] == line.today.arrival_s[1:]).all()


def test_rows_may_be_sorted_added_and_deleted(edited, line):
    def change(sheet):
        rows = [list(row) for row in sheet.iter_rows(min_row=3, values_only=True)]
        sheet.delete_rows(2, 99)
        for row in [*rows[::-1], [], [None, None, "9:00", "9:02", "9:03", "9:05", "9:06", "9:08"]]:
            sheet.append(row)

    plan = edited(change)
    out = plan.trips.direction == 0
    assert plan.departure_s[out, 0].tolist() == [*range(7 * H + 300, 9 * H + 1, 300)]
    assert plan.trip_run_s[out][-1].tolist() == [120, 120, 120] and score(line, plan)["trips"] == 48


@pytest.mark.parametrize(
    ("blanked", "ends"), [("H", (0, 2)), ("GH", (0, 2)), ("C", (1, 3)), ("CD", (1, 3)), ("CDGH", (1, 2))]
)
def test_blanking_stops_turns_a_trip_short(edited, line, blanked, ends):
    plan = edited(**{f"{column}2": None for column in blanked})
    assert (plan.trips.first[0], plan.trips.last[0]) == ends and not plan.trips.have_own_times
    assert plan.trips.slot_s[0] == 7 * H


def test_blanking_a_whole_row_removes_the_trip(edited):
    assert len(edited(**{f"{column}2": None for column in "CDEFGH"}).trips) == 47


def test_times_after_midnight_may_be_typed_on_the_clock(tmp_path):
    line = line_of(stations=STATIONS, services="from,to,start,end,headway_s\nAsh,Dale,22:00,24:00,600\n")
    (path := tmp_path / "late.csv").write_text(
        "Ash dep,Birch arr,Birch dep,Cedar arr,Cedar dep,Dale arr\n"
        "23:58,23:59,0:00,0:02,0:03,0:05\n0:10,0:12,0:13,0:15,0:16,0:18\n"
    )
    assert read_plan(line, path).arrival_s[:, 3].tolist() == [24 * H + 300, 24 * H + 1080]


def test_one_sheet_saved_as_csv_leaves_the_other_direction_as_it_is(line, tmp_path):
    plan = with_slow_second_hour(line.today)
    export(Study(line), "xlsx", tmp_path / "plan.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Timetable back"].values)
    with (tmp_path / "back.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows[:-1])
    assert read_plan(line, tmp_path / "back.csv", like=plan) == plan.replace(trips=plan.trips.take(slice(-1)))


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"D3": "soon"}, r'row 3, Birch arr: "soon" is not a clock time\. Write'),
        ({"D3": "=C3+1"}, r"row 3, Birch arr: the formula in D3 has no saved value\. Open"),
        ({"E2": "7:01:29"}, r"row 2, Birch dep: 07:01:29 is before the arrival at Birch, 07:01:30\. Correct"),
        ({"D2": "7:00"}, r"row 2, Birch arr: 07:00:00 is the same as the departure from Ash"),
        ({"H2": "17:05:20"}, r"row 2, Dale arr: 17:05:20 is over an hour after"),
        ({"D2": None, "E2": None}, r"row 2, Birch arr: the arrival at Birch is missing\. .* fill the time in"),
        ({"G2": None}, r"row 2, Cedar dep: the departure from Cedar is missing"),
        (dict.fromkeys(["D2", "E2", "F2", "G2", "H2"]), r"row 2, Ash dep: the trip calls at one station only"),
        ({"D1": "Elm arr"}, r'row 1, Elm arr: "Elm" is not a station of Test\. Correct'),
        ({"D1": "Notes"}, r'row 1: the column "Birch arr" is missing'),
        ({"F1": "Birch arr"}, r"row 1, Birch arr: there are two such columns"),
    ],
)
def test_an_error_names_the_cell_and_the_remedy(edited, cells, said):
    with pytest.raises(InputError, match=rf"^plan\.xlsx \[Timetable out\], {said}"):
        edited(**cells)


def test_a_run_must_outlast_its_buffer(edited):
    assert edited(title="Usual times", F2=89).trip_run_s[0, 0] == 90
    with pytest.raises(InputError, match=r"row 2, Birch arr: .* leaves no time to run .* buffer of 90 s"):
        edited(title="Usual times", F2=90)
    with pytest.raises(InputError, match=r'\[Usual times\], row 2, Buffer \(s\): "-1" cannot be used'):
        edited(title="Usual times", F2=-1)


def test_a_copied_or_emptied_sheet_is_refused(edited):
    with pytest.raises(InputError, match=r"Timetable out\] has the trips out too"):
        edited(lambda sheet: sheet.parent.copy_worksheet(sheet))
    with pytest.raises(InputError, match="it has no trips"):
        edited(lambda sheet: sheet.delete_rows(2, 99))


def test_a_plan_for_other_hours_is_refused(line, tmp_path):
    hour = line.cut("07:00-08:00")
    export(Study(hour), "xlsx", tmp_path / "plan.xlsx")
    assert read_plan(hour, tmp_path / "plan.xlsx") == hour.today
    with pytest.raises(InputError, match="it covers 07:00–08:00, but the plan in hand covers the whole day"):
        read_plan(line, tmp_path / "plan.xlsx")


@pytest.mark.parametrize("content", [b"", STATIONS.encode(), b"PK\x03\x04 cut short"])
def test_what_is_no_plan_is_neither_read_nor_taken_for_one(line, content, tmp_path):
    (path := tmp_path / "other.xlsx").write_bytes(content)
    assert not is_an_exported_plan([File.of(path.name, content), File.of("other.csv", content)])
    with pytest.raises(InputError, match=r"^other\.xlsx: "):
        read_plan(line, path)


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_an_export_is_recognised(line, kind, tmp_path):
    export(Study(line), kind, path := tmp_path / f"plan.{kind}")
    assert is_an_exported_plan([File.of(path.name, path.read_bytes())])
