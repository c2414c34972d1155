import zipfile
from datetime import timedelta

import gtfs_guru
import numpy as np
import openpyxl
import pandas as pd
import pytest

from metroopt import InputError, Study, export, optimize_running, read_line
from metroopt.evaluate.operations.timetable import timetable
from metroopt.present.front.choice import picked_plan
from metroopt.readers.lines.editing import with_coordinates
from tests.helpers import AWKWARD_NAMES, awkward_stations, facts_of, line_of, small_line, with_slow_second_hour


def optimised(line):
    study = Study(line).with_front(optimize_running(line))
    return study.adopt(picked_plan(study.front, study.pick))


def ring():
    stations = "station,lat,lon,dwell_s\nA,10,20,20\nB,10.01,20,20\nC,10.01,20.01,0\nD,10,20.01,30\nA,10,20,20\n"
    return line_of(
        stations=stations,
        services="from,to,start,end,headway_s,direction\nA,A,23:00,25:00,300,out\nC,C,23:00,24:00,600,back\n",
        toml="ring = true",
    )


@pytest.mark.parametrize("name", ["bengaluru-purple", "tehran-1", "tehran-2", "ring"])
def test_a_feed_passes_the_validator_and_reads_back_with_the_same_times(name, tmp_path):
    study = optimised(ring() if name == "ring" else read_line(name))
    export(study, "gtfs", path := tmp_path / "feed.zip")
    assert [error.code for error in gtfs_guru.validate(str(path)).errors()] == []
    line, ours = read_line(path), timetable(study.line, study.chosen.plan)
    assert (line.stations, line.facts.ring) == (study.line.stations, name == "ring")
    assert line.position_m == pytest.approx(study.line.position_m)
    np.testing.assert_array_equal(timetable(line, line.today).departure_s, ours.departure_s)
    np.testing.assert_array_equal(timetable(line, line.today).arrival_s, ours.arrival_s)
    with zipfile.ZipFile(path) as feed:
        assert pd.read_csv(feed.open("trips.txt")).block_id.nunique() == ours.fleet


def test_every_export_has_each_trips_own_times(tmp_path):
    line = small_line()
    places = pd.DataFrame({"station": line.stations, "lat": [10, 10.009, 10.02, 10.027], "lon": 20.0})
    study = Study(line).with_side_facts(with_coordinates(line.facts, places, "Europe/Paris"))
    plan = with_slow_second_hour(line.today)
    for kind, name in (("gtfs", "feed.zip"), ("csv", "calls.csv"), ("xlsx", "plan.xlsx")):
        export(study.choose(plan), kind, tmp_path / name)
    for name in ("feed.zip", "calls.csv"):
        again = read_line(tmp_path / name)
        np.testing.assert_array_equal(timetable(again, again.today).arrival_s, timetable(line, plan).arrival_s)
        np.testing.assert_array_equal(timetable(again, again.today).departure_s, timetable(line, plan).departure_s)
    # By hand: the 08:00 from Ash reaches Birch 110 s later and leaves after 36 s more.
    row = [cell.value for cell in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Timetable out"][14]]
    assert row[2:5] == [timedelta(hours=8, seconds=seconds) for seconds in (0, 110, 146)]


def test_a_feed_asks_for_coordinates_and_giving_them_keeps_the_plan(tmp_path):
    study = optimised(small_line())
    with pytest.raises(InputError, match="needs coordinates"):
        export(study, "gtfs", tmp_path / "feed.zip")
    typed = pd.DataFrame({"station": study.line.stations, "lat": [10, 10.009, 10.02, 10.027], "lon": 20.0})
    placed = study.with_side_facts(with_coordinates(study.line.facts, typed, "Europe/Paris"))
    assert placed.chosen.plan == study.chosen.plan and placed.is_current(placed.front.line)
    export(placed, "gtfs", tmp_path / "feed.zip")
    assert read_line(tmp_path / "feed.zip").facts.timezone == "Europe/Paris"


@pytest.fixture(scope="module")
def awkward():
    return optimised(line_of(stations=awkward_stations(), toml='name = "</script><b>x</b>"'))


def test_in_a_workbook_names_are_text_and_times_are_times(awkward, tmp_path):
    export(awkward, "xlsx", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in book["Sections"]["B"][1:5]] == AWKWARD_NAMES
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert book["Timetable out"]["C2"].value == timedelta(hours=6)


def test_in_a_csv_a_formula_is_disarmed_and_reads_back(awkward, tmp_path):
    export(awkward, "csv", tmp_path / "plan.csv")
    assert pd.read_csv(tmp_path / "plan.csv").station[:4].tolist() == ["'=1+1", *AWKWARD_NAMES[1:]]
    assert facts_of(stations=awkward_stations().replace("=", "'=")).stations[0].name == "=1+1"


def test_the_report_escapes_names_and_says_how_to_repeat_it(awkward, tmp_path):
    export(awkward, "html", tmp_path / "report.html")
    body = (tmp_path / "report.html").read_text(encoding="utf-8").split("<body>")[1]
    assert "<b>x</b>" not in body and "&lt;b&gt;x&lt;/b&gt;" in body
    assert all(words in body for words in ("seed = 0", "No demand is given", "The alternatives", "meter readings"))
