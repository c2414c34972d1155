"""Which service day a feed runs on which date."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from metroopt import Study, add_scenario, edit_plan, edits, export, read_days
from metroopt.model import cases
from metroopt.model.case import Case
from metroopt.model.feed_days import weekdays
from metroopt.optimize.new_cases import add_day
from metroopt.present.feeds import line_feed_note, whole_feed_note
from metroopt.readers.day_types import DayType
from metroopt.readers.further_day import further_day
from metroopt.readers.lines.editing import with_coordinates
from tests.helpers import small_line, week_folder
from tests.writers.feed_checks import errors, trips_on

FEED = Path(__file__).parents[1] / "cases" / "operator-ids"


def trips_from_monday(feed, after):
    monday = after + timedelta(7 - after.weekday())
    return [len(trips_on(feed, monday + timedelta(day))) for day in range(7)]


def test_a_week_from_tables_runs_each_days_trips_on_its_days(tmp_path):
    study = read_days(week_folder(tmp_path))
    places = pd.DataFrame({"station": study.line.stations, "lat": [10, 10.009, 10.02, 10.027], "lon": 20.0})
    study = study.with_side_facts(with_coordinates(study.line.facts, places, "Europe/Paris"))
    export(study, "gtfs", out := tmp_path / "out.zip")
    assert not errors(out)
    assert trips_from_monday(out, date.today()) == [48] * 5 + [24, 16]
    assert "Monday to Friday (Weekday); Saturday; Sunday." in line_feed_note(study)


def test_where_the_weekend_is_thursday_and_friday_the_working_days_are_the_rest():
    study = replace(one := Study(small_line()), case=Case(day="Weekday", weekdays=(0, 1, 2, 3, 4)))
    for name, days in (("Thursday", (3,)), ("Friday", (4,)), ("Festival", ())):
        study = cases.with_case(study, one, name, weekdays=days)
    assert list(weekdays(study).values()) == [(0, 1, 2, 5, 6), (3,), (4,)]
    assert "of its own: Festival." in line_feed_note(study)


def test_a_feed_holds_the_scenario_in_hand_and_names_a_day_that_it_cannot_place(tmp_path):
    week = read_days(FEED)
    week = add_day(week, "Saturday", further_day(week, DayType("Saturday", (5,)), []), (5,))
    study = add_scenario(cases.select(week, "Weekday"), "Thinner")
    fewer = edit_plan(study.line, study.line.today, edits.Remove(trips=edits.Span(start_s=25200, end_s=25260)))
    study = study.choose(fewer)
    for kind in ("gtfs", "feed"):
        export(study, kind, out := tmp_path / "out.zip", feed=FEED if kind == "feed" else None)
        assert trips_from_monday(out, date(2026, 6, 1)) == [4] * 5 + [0, 4]
    assert all(words in whole_feed_note(study) for words in ("in the source: Saturday.", 'scenario "Thinner"'))
