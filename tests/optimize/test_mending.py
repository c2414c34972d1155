"""Mending a timetable that cannot be run."""

import numpy as np
import pytest

from benchmarks.lower_bound import trips_kwh
from metroopt import InfeasibleError, design, mend_timetable, optimize_running, score
from metroopt.estimate.line import complete
from metroopt.evaluate.energy.restricted import trip_fastest_s
from metroopt.evaluate.operations.closures import closed_runs
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.rules.rule_check import breaches
from metroopt.model.restrictions import Restriction
from metroopt.present.paper.driving import driving_sheets
from metroopt.present.scorecard.headline import headline, step_headline
from tests.evaluate.test_restricted import PROMISES, STRONG, restricted
from tests.helpers import SERVICES, random_line, small_line

TURNING = "station,position_m,run_s,dwell_s,turn_back\nAsh,0,90,,\nBirch,1000,100,30,yes\nCedar,2200,80,20,yes\nDale,3000,,,\n"
DEMAND = "start,end,origin,destination,passengers\n07:10,08:10,Ash,Dale,1200\n07:10,08:10,Ash,Birch,600\n"


def can_be_made(line, plan):
    return (plan.trip_run_s >= trip_fastest_s(line, plan) - 1e-6)[plan.trips.covers(line.sections)].all()


def test_only_the_impossible_runs_are_lengthened_and_the_rest_of_the_trip_follows():
    line = restricted("Birch,Cedar,36,,out,07:30,08:00")
    plan, today = mend_timetable(line), line.today
    later_s = np.zeros(today.departure_s.shape)
    later_s[6:12, 2:] = 134 - 100  # 130 s by hand, and 3% of margin.
    assert (plan.departure_s - today.departure_s == later_s).all()
    assert not broken(line, plan, PROMISES)
    assert mend_timetable(line, plan) is plan


def test_a_buffer_on_the_section_is_used_first():
    line = restricted("Birch,Cedar,36,,out,,")
    plan = mend_timetable(line, line.today.replace(buffer_s=line.today.buffer_s + np.array([0, 20, 0])))
    assert (plan.run_s[0, 1], plan.scheduled_s[0, 1]) == (114, 134)


def test_a_trip_behind_a_slowed_one_keeps_the_shortest_headway():
    line = restricted("Birch,Cedar,15,,out,07:00,07:04", services=SERVICES.replace("300", "150"))
    plan = mend_timetable(line)
    assert np.diff(plan.arrival_s[plan.trips.direction == 0], axis=0)[:, 1:].min() == line.rules.min_headway_s


def test_a_promise_that_cannot_be_kept_is_named():
    line = restricted("Ash,Dale,15,,,,")
    plan = mend_timetable(line)
    assert can_be_made(line, plan) and score(line, plan)["trains"] > score(line)["trains"]
    assert f"Breaks the fleet of {score(line)['trains']}" in headline(line, plan, PROMISES)


def test_trips_are_cut_at_the_turn_backs_and_keep_their_times():
    line = restricted("1.5 km,1.7 km,,yes,,,", stations=TURNING, demand=DEMAND)
    plan = mend_timetable(line)
    trips, out = plan.trips, line.today.trips.direction == 0
    assert set(zip(trips.first.tolist(), trips.last.tolist(), strict=True)) == {(0, 1), (2, 3)}
    assert (plan.departure_s[(trips.direction == 0) & (trips.first == 2), 2] == line.today.departure_s[out, 2]).all()
    assert score(line, plan)["never_carried"] == pytest.approx(1200)
    assert trips_kwh(score(line, plan)) < trips_kwh(score(line))
    for said in (
        headline(line, plan, PROMISES),
        step_headline(line, plan, plan.replace(run_s=plan.run_s + 5), PROMISES),
    ):
        assert said.startswith("A cut service: about 1,200 passengers cannot travel") and "less energy" not in said


def test_trains_that_must_cross_a_closure_empty_are_announced():
    line = restricted("Birch,Cedar,,yes,out,,", stations=TURNING, demand=DEMAND)
    plan = mend_timetable(line)
    assert "empty runs would cross a closed stretch" in headline(line, plan, PROMISES)
    assert any("would run empty" in one.detail for one in breaches(line, plan))


def test_no_train_is_sent_empty_over_a_stretch_that_is_closed_all_day():
    """A train that ends at Birch at 07:01:30 could have worked the trip from Cedar at 07:20."""
    services = "from,to,start\nAsh,Birch,07:00\nCedar,Dale,07:20\nDale,Cedar,07:30\nBirch,Ash,07:50\n"
    demand = "start,end,origin,destination,passengers\n06:50,07:00,Ash,Birch,50\n"
    given = {"stations": TURNING, "services": services, "demand": demand}
    assert score(small_line(**given))["trains"] == 1
    assert score(restricted("Birch,Cedar,,yes,,,", **given))["trains"] == 2


def test_a_closure_that_leaves_no_trip_is_refused():
    with pytest.raises(InfeasibleError, match="Set turn_back to yes"):
        mend_timetable(restricted("Birch,Cedar,,yes,,,"))


@pytest.mark.parametrize("search", [optimize_running, design])
def test_searches_refuse_a_closure(search):
    with pytest.raises(InfeasibleError, match="A stretch is closed"):
        search(restricted("Birch,Cedar,,yes,,07:30,08:00"))


@pytest.mark.parametrize("hours", [",", "07:30,08:00", None])
def test_the_front_has_no_run_that_cannot_be_made(hours):
    line = restricted(f"Birch,Cedar,36,,,{hours}") if hours else small_line(toml=STRONG.replace("72", "40"))
    front = optimize_running(line, ["travel_time", "energy"], frequency=(1, 1))
    assert all(can_be_made(line, plan) for plan in front.plans)


@pytest.mark.parametrize("seed", range(16))
def test_a_mended_plan_can_be_run(seed):
    free, random = random_line(seed), np.random.default_rng(seed)

    def drawn(is_closure):
        from_m, to_m = np.sort(random.uniform(0, free.position_m[-1], 2))
        start_s = int(random.integers(7 * 3600, 9 * 3600))
        hours = {"start_s": start_s, "end_s": start_s + 1800} if is_closure or random.random() < 0.7 else {}
        speed_kmh, direction = None if is_closure else random.integers(10, 30), random.choice(["out", "both"])
        return Restriction(from_m=from_m, to_m=to_m, speed_kmh=speed_kmh, direction=str(direction), **hours)

    line = complete(free.facts.replace(restrictions=[drawn(False), drawn(False), drawn(seed % 2)]))
    plan = mend_timetable(line)
    assert not can_be_made(line, line.today)
    assert can_be_made(line, plan) and not closed_runs(line, plan).any()
    too_close = [
        sum(one.rule.label == "Shortest headway" for one in breaches(line, one_plan)) for one_plan in (plan, line.today)
    ]
    assert too_close[0] == 0 or too_close[1] > 0


@pytest.mark.slow
def test_the_designer_gives_a_restriction_a_band_of_its_own():
    line = restricted("Birch,Cedar,36,,,07:30,08:00")
    plans = design(line, effort="quick").plans
    assert all(can_be_made(line, plan) for plan in plans)
    assert any(8 * 3600 in plan.band_edges_s for plan in plans)


def test_the_driving_table_names_the_restriction_in_its_band_only():
    line = restricted("Birch,Cedar,36,,out,07:00,08:00")
    remarked = [
        sheet.title
        for sheet in driving_sheets(line, mend_timetable(line))
        if "RESTRICTED to 36 km/h at 0–1,200 m" in str(sheet)
    ]
    assert remarked == ["To Dale, 07:00–08:00"]
