"""Turn-backs, stabling and depots on the small line: Ash at 0 km, Birch 1, Cedar 2.2, Dale 3. Figures are by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metroopt import read_line, score
from metroopt.errors import InputError
from metroopt.estimate.line import complete
from metroopt.evaluate.operations.empty_runs import empty_runs
from metroopt.evaluate.operations.places import places
from metroopt.evaluate.rules.limits import Limits
from metroopt.evaluate.rules.rule_check import breaches, violations
from metroopt.model import text
from metroopt.present.timetable.tables import as_clock, workings_in_brief, workings_table
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import editable_stations, edited
from metroopt.readers.lines.rows import table_of
from metroopt.readers.sources import read_facts
from metroopt.writers.line_workbook import line_workbook
from tests.evaluate.test_fleet import NAMES, TRIP
from tests.helpers import STATIONS, random_line, small_line

THERE_AND_BACK = "Ash,Dale,08:00\nDale,Ash,08:30\n"
# Three trains reach Cedar before the first leaves it.
BY_CEDAR = "".join(f"Ash,Cedar,07:1{minute}\nCedar,Ash,08:1{minute}\n" for minute in (0, 3, 6)) + "Ash,Dale,09:00\n"


def line_with(trips, turn_back=("",) * 4, stabling=("",) * 4):
    columns = zip(STATIONS.splitlines(), ["turn_back", *turn_back], ["stabling", *stabling], strict=True)
    return small_line(stations="\n".join(map(",".join, columns)), services="from,to,start\n" + trips)


def found(line, rule):
    return [
        (line.stops(one.direction)[one.stop], text.clock(one.time_s, True))
        for one in breaches(line, line.today)
        if one.rule.label == rule
    ]


def test_places_are_estimated_from_today_and_named_in_one_assumption():
    line = line_with(BY_CEDAR)
    assert places(line).turn_back.tolist() == [True, False, True, True]
    assert places(line).room.tolist() == [np.inf, 2, 2, np.inf]
    assert places(line).to_depot_m.tolist() == [0, 1000, 800, 0]
    assert [note for note in line.assumptions if "depot" in note] == [
        "Turn-backs and depots are estimated: trains can turn where today's do, at Ash, Cedar and Dale; "
        "the depots are at Ash and Dale."
    ]


def test_what_is_written_is_read_and_survives_the_editor_and_a_workbook():
    line = line_with(THERE_AND_BACK, ("Y", "FALSE", "", "✓"), ("3", "Depot", "-", "2.0"))
    facts = line.facts
    assert [(s.turn_back, s.stabling) for s in facts.stations] == [(True, 3), (False, "depot"), (None, None), (True, 2)]
    assert places(line).room.tolist() == [3, np.inf, 2, 2]
    assert not any("depot" in note for note in line.assumptions)
    assert edited(facts, editable_stations(facts), table_of(facts, "services")).stations == facts.stations
    assert read_facts([File.of("line.xlsx", line_workbook(facts))], "Test", Interview()).stations == facts.stations


@pytest.mark.parametrize(
    ("column", "cell"),
    [("turn_back", "maybe"), ("stabling", "-1"), ("stabling", "1.5"), ("stabling", "yes"), ("stabling", "1000")],
)
def test_anything_else_is_refused_by_row_and_column(column, cell):
    with pytest.raises(InputError, match=rf'row 3.*{column}.*"{cell}".*Write'):
        line_with(THERE_AND_BACK, **{column: ("", cell, "", "")})


def test_a_train_pulls_out_of_its_depot_just_in_time_and_pulls_in_at_once():
    line = line_with(THERE_AND_BACK, stabling=("", "", "depot", ""))
    rows = as_clock(workings_table(line, line.today))
    assert rows.loc[rows.Kind != "Trip", ["Kind", "From", "Leaves", "To", "Arrives", "Empty (km)"]].values.tolist() == [
        ["Pull-out", "Cedar", "07:56:50", "Ash", "08:00:00", 2.2],
        ["Pull-in", "Ash", "08:35:20", "Cedar", "08:38:30", 2.2],
    ]
    assert workings_in_brief(line, line.today).Trip.tolist() == [
        "Pull-out, 2.2 km",
        "out-1",
        "back-1",
        "Pull-in, 2.2 km",
    ]
    assert score(line)["empty_km"] == 4.4
    assert score(line_with(THERE_AND_BACK, stabling=("", "depot", "depot", "")))["empty_km"] == 2


def assert_workings_join_up_and_add_up(line):
    rows = workings_table(line, line.today)
    assert rows["Empty (km)"].sum() == pytest.approx(score(line)["empty_km"], abs=0.001 * len(rows))
    at_depots = set(np.array(line.stations)[places(line).is_depot])
    for _, day in rows.groupby("Train"):
        assert day.From.tolist()[1:] == day.To.tolist()[:-1]
        assert (day.Leaves.to_numpy()[1:] >= day.Arrives.to_numpy()[:-1]).all()
        assert {day.From.iloc[0], day.To.iloc[-1]} <= at_depots


@given(st.lists(TRIP, max_size=20), st.lists(st.sampled_from(["", "1", "depot"]), min_size=4, max_size=4))
def test_each_day_leads_from_depot_to_depot_and_the_empty_rows_add_up_to_the_scorecard(trips, stabling):
    rows = "".join(f"{NAMES[a]},{NAMES[b]},{text.clock(t, True)}\n" for a, b, t in [*trips, (0, 3, 29000)])
    assert_workings_join_up_and_add_up(line_with(rows, stabling=stabling))


def test_so_it_does_on_a_ring_and_on_the_purple_line():
    facts = next(line for line in map(random_line, range(50)) if line.facts.ring).facts
    *before, depot, last = facts.stations
    assert_workings_join_up_and_add_up(
        complete(facts.replace(stations=[*before, depot.replace(stabling="depot"), last]))
    )
    assert_workings_join_up_and_add_up(read_line("bengaluru-purple"))


@pytest.mark.parametrize(("room", "expected"), [("3", []), ("2", [("Cedar", "07:19:40")])])
def test_a_train_that_finds_no_room_is_a_breach(room, expected):
    assert found(line_with(BY_CEDAR, stabling=("", "", room, "")), "Stabling") == expected


def test_each_end_of_a_trip_where_trains_cannot_turn_is_a_breach():
    assert found(line_with(THERE_AND_BACK), "Turn-back") == []
    assert found(line_with(THERE_AND_BACK, ("", "", "", "no")), "Turn-back") == [
        ("Dale", "08:05:20"),
        ("Dale", "08:30:00"),
    ]


def test_a_plan_may_turn_where_none_can_as_today_does_but_no_worse():
    def limits_broken(line, plan):
        return {one.limit for one in violations(Limits(line), plan)} & {"the turn-backs"}

    overflowing = line_with(BY_CEDAR, ("", "", "no", ""))
    assert limits_broken(overflowing, overflowing.today) == set()
    two_trains = BY_CEDAR.replace("Ash,Cedar,07:16\nCedar,Ash,08:16\n", "")
    assert limits_broken(line_with(two_trains, ("", "", "no", ""), ("", "", "3", "")), overflowing.today) == {
        "the turn-backs"
    }


@pytest.mark.parametrize(
    ("at_cedar", "at_dale", "leaves", "arrives"),
    [("2", "1", "07:55:40", "07:57:00"), ("1", "2", "07:03:40", "07:05:00"), ("1", "1", "07:03:40", "07:05:00")],
)
def test_a_train_that_runs_empty_between_trips_waits_at_the_end_with_more_room(at_cedar, at_dale, leaves, arrives):
    """It is at Cedar from 07:03:40. The run to Dale takes 80 s, and it needs 180 s there before it leaves at 08:00."""
    line = line_with("Ash,Cedar,07:00\nDale,Ash,08:00\n", stabling=("depot", "", at_cedar, at_dale))
    (run,) = empty_runs(line, line.today)
    assert (run.kind, text.clock(run.leaves_s, True), text.clock(run.arrives_s, True)) == ("Empty run", leaves, arrives)


def test_a_run_to_or_from_the_depot_takes_the_times_of_its_own_direction():
    """Between Ash and Cedar that is 90 + 100 s out, and 15 s more on each section back."""
    line = line_with(THERE_AND_BACK, stabling=("", "", "depot", ""))
    plan = line.today.replace(run_s=line.today.run_s + np.array([[0], [15]]))
    assert {run.kind: run.arrives_s - run.leaves_s for run in empty_runs(line, plan)} == {
        "Pull-out": 220,
        "Pull-in": 190,
    }
