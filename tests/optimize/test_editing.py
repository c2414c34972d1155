"""Edits by hand. Expected times are worked by hand from the small line: runs of 90, 100 and 80 s, dwells of 30 and 20."""

import numpy as np
import pytest

from metroopt import InputError, Promises, score
from metroopt.evaluate.energy.three_phase import phases_for
from metroopt.evaluate.operations.timetable import timetable
from metroopt.evaluate.rules.rule_check import breaches
from metroopt.model.edits import (
    AddBand,
    ChangeDwell,
    ChangeRun,
    Copy,
    Extend,
    Remove,
    Shift,
    Span,
    Trip,
    TurnShort,
    edit_from,
)
from metroopt.optimize.editing import edit_plan
from metroopt.optimize.editing.finding import new_rows, rows_of, trip_at
from metroopt.optimize.editing.methods import EDIT
from tests.helpers import line_of, small_line, with_slow_second_hour

T = 8 * 3600 + 600
TRIP = Trip(direction=0, station="Ash", leaves_s=T)
USUAL = (0, 0, (0, 90, 120, 220, 240, 320))
DAY = Span(start_s=0, end_s=86400)


@pytest.fixture(scope="module")
def line():
    return small_line()


def runs(plan):
    """Each trip as its direction, first stop, and its departures and arrivals in turn, counted from 08:10."""
    trips, times_s = plan.trips, np.stack([plan.departure_s[:, :-1], plan.arrival_s[:, 1:]], axis=2) - T
    ends = zip(trips.direction, trips.first, trips.last, strict=True)
    return {(way, first, tuple(times_s[k, first:last].ravel().tolist())) for k, (way, first, last) in enumerate(ends)}


def difference(line, plan, *edits):
    after = runs(edit_plan(line, plan, *edits))
    return runs(plan) - after, after - runs(plan)


@pytest.mark.parametrize(
    ("edit", "gone", "made"),
    [
        (Shift(trips=TRIP, by_s=-45), [USUAL], [(0, 0, (-45, 45, 75, 175, 195, 275))]),
        (Copy(trips=TRIP, by_s=150), [], [(0, 0, (150, 240, 270, 370, 390, 470))]),
        (Remove(trips=TRIP), [USUAL], []),
        (ChangeRun(trips=TRIP, station="Birch", to_s=110), [USUAL], [(0, 0, (0, 90, 120, 230, 250, 330))]),
        (ChangeDwell(trips=TRIP, station="Birch", by_s=-30), [USUAL], [(0, 0, (0, 90, 90, 190, 210, 290))]),
        (TurnShort(trips=TRIP, destination="Cedar"), [USUAL], [(0, 0, (0, 90, 120, 220))]),
        (TurnShort(trips=TRIP, origin="Birch"), [USUAL], [(0, 1, (120, 220, 240, 320))]),
        (
            AddBand(origin="Cedar", destination="Ash", start_s=T, end_s=T + 200, headway_s=200),
            [],
            [(1, 1, (0, 100, 130, 220)), (1, 1, (200, 300, 330, 420))],
        ),
    ],
)
def test_an_edit_changes_its_trips_and_no_other(line, edit, gone, made):
    assert difference(line, line.today, edit) == (set(gone), set(made))
    assert edit_from(edit.model_dump()) == edit


def test_a_span_takes_the_trips_from_its_start_until_before_its_end(line):
    assert len(difference(line, line.today, Remove(trips=Span(start_s=T, end_s=T + 600)))[0]) == 4
    gone, _ = difference(line, line.today, Remove(trips=Span(start_s=T, end_s=T + 601, direction=0)))
    assert sorted(times[0] for _, _, times in gone) == [0, 300, 600]


def test_new_stretches_and_trips_take_the_times_of_their_neighbours(line):
    plan, slow = with_slow_second_hour(line.today), (0, 110, 146, 246, 266, 346)
    short = edit_plan(line, plan, TurnShort(trips=TRIP, origin="Birch", destination="Cedar"))
    at_birch = Trip(direction=0, station="Birch", leaves_s=T + 146)
    assert edit_plan(line, short, Extend(trips=at_birch, origin="Ash", destination="Dale")) == plan
    band = AddBand(origin="Ash", destination="Dale", start_s=T - 3500, end_s=T + 100, headway_s=3600)
    early, late = tuple(t - 3500 for t in USUAL[2]), tuple(t + 100 for t in slow)
    assert difference(line, plan, band)[1] == {(0, 0, early), (0, 0, late)}


def test_turning_short_with_the_return_starts_the_trains_next_trip_there(line):
    row = rows_of(line, line.today, TRIP)[0]
    back_s = timetable(line, line.today).start_s[timetable(line, line.today).next_trip[row]] - T
    _, made = difference(line, line.today, TurnShort(trips=TRIP, destination="Cedar", with_return=True))
    assert made == {(0, 0, (0, 90, 120, 220)), (1, 1, tuple(back_s + t for t in (100, 200, 230, 320)))}


def test_buffers_and_phases_stay_and_a_run_includes_its_buffer(line):
    plan = line.today.replace(buffer_s=line.today.buffer_s + 5, phases=phases_for(line, line.today.run_s))
    result = edit_plan(line, plan, ChangeRun(trips=TRIP, station="Ash", to_s=120))
    assert result.arrival_s[new_rows(plan, result), 1] == T + 120
    assert result.replace(trips=plan.trips) == plan
    assert score(line, result, "three-phase")["trips"] == len(plan.trips)


def test_a_ring_given_one_way_is_edited_past_midnight():
    ring = line_of(
        stations="station,position_m,run_s,dwell_s\nA,0,90,30\nB,1000,90,30\nC,2000,90,30\nA,3000,,\n",
        services="from,to,start,end,headway_s\nA,A,23:30,24:30,600\n",
        toml="ring = true\n",
    )
    late = Trip(direction=0, station="A", leaves_s=87000)
    short = edit_plan(ring, ring.today, TurnShort(trips=late, destination="C"))
    assert edit_plan(ring, short, Extend(trips=late, destination="A")) == ring.today
    band = AddBand(origin="B", destination="A", start_s=90000, end_s=90000, headway_s=60)
    assert difference(ring, ring.today, band)[1] == {(0, 1, tuple(90000 - T + t for t in (0, 90, 120, 210)))}
    with pytest.raises(InputError, match="do not run from C to B"):
        edit_plan(ring, ring.today, band.replace(origin="C", destination="B"))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (Remove(trips=TRIP.replace(leaves_s=T + 1)), r"No trip leaves Ash \(To Dale\) at 08:10:01"),
        (Remove(trips=TRIP.replace(station="Elm")), 'no station "Elm"'),
        (Remove(trips=Span(start_s=0, end_s=3600)), "No trip sets out in 00:00–01:00"),
        (Remove(trips=DAY.replace(direction=1)), r"no trip at all in one direction \(To Ash\)"),
        (Remove(trips=DAY), "no trip at all"),
        (Shift(trips=TRIP, by_s=-T - 1), "1 s before the midnight"),
        (Shift(trips=TRIP, by_s=48 * 3600 - T - 319), "past 48:00"),
        (Copy(trips=TRIP, by_s=0), "same time as now"),
        (ChangeRun(trips=TRIP, station="Ash", to_s=30), r"Ash → Birch cannot be run in 30 s. Allow at least \d\d s"),
        (ChangeRun(trips=TRIP, station="Ash", by_s=-90), "cannot be run in 0 s"),
        (ChangeRun(trips=TRIP, station="Ash", to_s=90), "like that already"),
        (ChangeRun(trips=TRIP, station="Ash", to_s=20000), "3 hours at most"),
        (ChangeRun(trips=TRIP, station="Dale", by_s=5), "runs on from Dale"),
        (ChangeDwell(trips=TRIP, station="Birch", by_s=-31), "would be -1 s"),
        (ChangeDwell(trips=TRIP, station="Ash", by_s=5), "calls at Ash on its way"),
        (TurnShort(trips=TRIP, origin="Cedar", destination="Birch"), "cut back to run from Cedar to Birch"),
        (TurnShort(trips=TRIP), "Choose another station"),
        (Extend(trips=TRIP, destination="Dale"), "extended to run to Dale"),
        (AddBand(origin="Ash", destination="Ash", start_s=T, end_s=T, headway_s=60), "do not run from Ash to Ash"),
        (AddBand(origin="Ash", destination="Dale", start_s=T, end_s=T - 1, headway_s=60), "before the first"),
        (AddBand(origin="Ash", destination="Dale", start_s=T, end_s=T, headway_s=0), "at least 1 s"),
        (AddBand(origin="Ash", destination="Dale", start_s=0, end_s=T, headway_s=1), "longer headway"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(line, edit, message):
    with pytest.raises(InputError, match=message):
        edit_plan(line, line.today, edit)


def test_a_plan_for_some_hours_takes_trips_only_near_them(line):
    peak = line.cut("08:00-08:30")
    assert score(peak, edit_plan(peak, peak.today, Shift(trips=TRIP, by_s=-660)))["trips"] == 12
    with pytest.raises(InputError, match="covers only 08:00–08:30"):
        edit_plan(peak, peak.today, Copy(trips=TRIP, by_s=7200))


def test_an_edit_that_breaks_a_rule_is_made_and_its_twin_can_be_told_apart(line):
    plan = edit_plan(line, line.today, TurnShort(trips=TRIP, destination="Cedar"), Shift(trips=TRIP, by_s=300))
    assert "Shortest headway" in {breach.rule.label for breach in breaches(line, plan)}
    assert all(rows_of(line, plan, trip_at(line, plan, row)) == [row] for row in range(len(plan.trips)))


def test_a_repeated_edit_takes_the_nearest_trip_within_150_s():
    line = small_line(services="from,to,start,end,headway_s\nAsh,Dale,07:00,09:00,600\n")
    settings = Remove(trips=TRIP).model_dump()
    near, far = (edit_plan(line, line.today, Shift(trips=DAY, by_s=by_s)) for by_s in (150, 151))
    assert [
        times[0] for *_, times in runs(near) - runs(EDIT.repeat(line, settings, line, near, Promises(), None).plan)
    ] == [150]
    with pytest.raises(InputError, match="within 2 min 30 s of 08:10:00"):
        EDIT.repeat(line, settings, line, far, Promises(), None)
