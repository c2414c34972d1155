from itertools import product

import numpy as np
import pytest

from metroopt import open_study, score
from metroopt.evaluate.rules.limits import limits_of
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.simulation.reliability import reliability
from metroopt.evaluate.simulation.trains import moves
from metroopt.model.delays import Delays
from metroopt.model.named_plan import NamedPlan
from metroopt.model.promises import Promises
from metroopt.model.study import Outcome, Study
from metroopt.optimize.buffers.curve import buffer_curve
from metroopt.optimize.buffers.methods import BUFFER_CURVE, CurveSettings
from metroopt.optimize.buffers.placing import Placer, shared_out
from metroopt.optimize.buffers.worth import late_arrivals_reached
from metroopt.optimize.repair.shifts import shifted_within_bounds
from metroopt.present.buffers import places, trade
from metroopt.present.buffers.trade_charts import placement_chart, trade_chart
from metroopt.writers.study_file import save_study
from tests.helpers import awkward_stations, line_of, small_line, with_slow_second_hour
from tests.present.checks import checked

PROMISED = Promises().by_default()
# Far rougher than any level, so that the small line's three sections have lateness to absorb.
STORMY = PROMISED.replace(delays=Delays(run_percent=600))


@pytest.fixture(scope="module")
def curve(purple):
    return buffer_curve(purple, purple.today, PROMISED)


def test_a_second_reaches_the_late_arrivals_until_the_train_is_on_time():
    # By hand: 60 s is on time but still behind, and 0 s ends the chain.
    assert late_arrivals_reached(np.array([10.0, 61, 60, 90, 0, 70]), 60).tolist() == [2, 2, 1, 1, 0, 1]


@pytest.mark.parametrize("seed", range(4))
def test_seconds_are_shared_out_as_brute_force_would(seed):
    random = np.random.default_rng(seed)
    worth, room_s = random.random(3), random.integers(2, 7, 3)
    ways = [way for way in product(*(range(room + 1) for room in room_s)) if sum(way) == 6]
    # Highest averages make the sum of worth x (1 + 1/2 + ... + 1/seconds) largest.
    best = max(ways, key=lambda way: worth @ [sum(1 / n for n in range(1, seconds + 1)) for seconds in way])
    assert tuple(shared_out(6, worth, room_s)) == best


def test_no_second_goes_where_it_is_worth_nothing_or_has_no_room():
    assert shared_out(9, np.array([0.0, 5, 1]), np.array([9, 0, 4])).tolist() == [0, 0, 4]
    assert shared_out(9, np.ones(2), np.zeros(2, dtype=int)).tolist() == [0, 0]


def test_retiming_leaves_the_slack_that_is_asked_for():
    line = small_line()
    turns, slack_s = moves(line, line.today), np.zeros(len(line.today.trips), dtype=int)
    trip = np.flatnonzero(turns.before >= 0)[5]
    # By hand: a trip takes 320 s and turns in 180 s, and the train leaves again 600 s after it set out.
    assert turns.turn_spare_s[trip] == 100
    slack_s[turns.before[trip]] = 130
    moved = shifted_within_bounds(limits_of(line, PROMISED), line.today, line.today, slack_s=slack_s)
    assert moves(line, moved).turn_spare_s[trip] == 130


def test_every_point_has_the_scorecards_figures_and_names_what_it_breaks(purple, curve):
    assert curve.points[0].plan == purple.today
    for point in curve.points:
        found, planned = reliability(purple, point.plan, Delays()), score(purple, point.plan)
        assert point.faring.punctual_percent == found.punctual_percent
        assert point.faring.felt_s == pytest.approx(planned["travel_time"] + 180 * found.lost_min / planned["carried"])
        assert list(point.breaks) == [check.name for check in broken(purple, point.plan, PROMISED)]
        assert ("trains" in point.breaks) == (planned["trains"] > 33)


def test_the_recommended_point_is_the_best_that_keeps_the_promises(purple, curve):
    now, best = curve.points[0], curve.points[curve.recommended]
    assert best.faring.punctual_percent > now.faring.punctual_percent and not best.breaks
    better = [point for point in curve.points if point.faring.felt_s < best.faring.felt_s]
    assert better and all(point.breaks for point in better)
    assert len({tuple(band.ravel()) for band in best.added_s}) > 1
    assert "longer" in trade.decision(purple, curve)[1]
    assert "Easing the promises on trains" in trade.beyond_the_promises(purple, curve, PROMISED)[1]


@pytest.mark.parametrize(("felt_s", "recommended"), [(999.0, 1), (999.1, 0)])
def test_a_gain_below_a_second_is_not_recommended(curve, felt_s, recommended):
    now = curve.points[0]
    points = [now.replace(faring=now.faring.replace(felt_s=one_s)) for one_s in (1000.0, felt_s)]
    assert curve.replace(points=points).recommended == recommended


def test_no_promise_is_offered_for_easing_to_be_less_punctual(purple, curve):
    now, last = curve.points[0], curve.points[-1]
    worse = last.replace(faring=last.faring.replace(punctual_percent=now.faring.punctual_percent - 1))
    for point, offers in ((last, True), (worse, False)):
        notes = trade.beyond_the_promises(purple, curve.replace(points=[now, point]), PROMISED)
        assert ("Easing" in notes[-1]) == offers


def test_the_seconds_shown_are_those_in_the_timetable():
    line = small_line()
    base = with_slow_second_hour(line.today).replace(band_edges_s=(8 * 3600 - 30,))
    placer = Placer(line, base, STORMY)
    padded = placer.all_day(placer.start(), 0.05)
    band = (base.departure_s[:, :-1] >= 8 * 3600 - 30).astype(int)
    shown_s = padded.added_s[band, base.trips.direction[:, None], np.arange(3)]
    assert shown_s.any() and (padded.plan.trip_run_s - base.trip_run_s == shown_s).all()
    # The slow hour's first run is already as long as the rules allow, or longer.
    assert padded.added_s[1, 0, 0] == 0 < padded.added_s[0, 0, 0]


def test_with_no_room_on_the_runs_slack_is_moved_between_turnarounds():
    # By hand: trains reach Dale 320 s after they set out and leave 180 s later, so all 200 s of slack is at Ash.
    line = small_line(services="from,to,start,end,headway_s\nAsh,Dale,07:00,11:00,300\nDale,Ash,07:03:20,11:00,300\n")
    curve = buffer_curve(line, line.today, STORMY.with_limits({"max_run_added_percent": 0}))
    best = curve.points[-1]
    assert not best.added_s.any() and best.faring.punctual_percent > curve.points[0].faring.punctual_percent
    ash, dale = places.turnaround_rows(line, curve, best)
    assert (ash["before_s"], dale["before_s"]) == (200, 0)
    assert dale["slack_s"] > 0 and ash["slack_s"] + dale["slack_s"] == 200


def test_without_delays_adding_nothing_is_best():
    line = small_line()
    curve = buffer_curve(line, line.today, PROMISED.replace(delays=Delays(run_percent=0, dwell_s=0)))
    assert (len(curve.points), curve.recommended) == (1, 0)
    assert trade.decision(line, curve)[0] == "Adding nothing is best, and 100.0% of arrivals are on time"
    checked(trade_chart(line, curve))


def test_a_timetable_with_no_slack_has_no_room_and_one_more_train_buys_some():
    # By hand: 320 s and a turnaround of 180 s each way is 1,000 s, which four trains at 250 s fill exactly.
    line = small_line(services="from,to,start,end,headway_s\nAsh,Dale,07:00,11:00,250\nDale,Ash,07:00,11:00,250\n")
    promises = STORMY.replace(longest_gap_s=250).without("empty_running")
    curve = buffer_curve(line, line.today, promises)
    assert score(line)["trains"] == 4
    assert trade.decision(line, curve)[0].startswith("The promises leave no room for buffers")
    assert trade.beyond_the_promises(line, curve, promises)[0].startswith("One more train would take")


def test_a_promise_that_the_plan_already_breaks_is_not_called_kept():
    line = small_line()
    curve = buffer_curve(line, line.today, STORMY.with_limits({"fleet": 3}))
    assert curve.already_broken == ("trains",) and "Kept" not in set(trade.curve_table(line, curve).Promises)


def test_the_charts_mark_the_points_and_keep_names_as_text(purple, curve):
    marks = {trace.name: trace for trace in checked(trade_chart(purple, curve)).data if trace.xaxis == "x"}
    assert list(marks["Recommended"].y) == [curve.points[curve.recommended].faring.punctual_percent]
    assert len(marks["Breaks a promise"].y) == sum(bool(point.breaks) for point in curve.points)
    line = line_of(stations=awkward_stations())
    small = buffer_curve(line, line.today, STORMY)
    assert (
        checked(placement_chart(line, 1, small, small.points[-1])).data[0].z == small.points[-1].added_s[:, 1]
    ).all()


def test_the_curve_is_saved_with_the_study(purple, curve, tmp_path):
    study = Study(purple).with_outcome("buffer-curve", Outcome(NamedPlan.today(purple), curve, PROMISED))
    save_study(study, tmp_path / "s.json")
    assert open_study(tmp_path / "s.json").outcomes["buffer-curve"].result == curve


@pytest.mark.parametrize(("delays", "has_delays"), [(None, True), (Delays(run_percent=0, dwell_s=0), False)])
def test_the_curve_is_for_the_delays_in_its_settings_or_else_for_those_of_the_promises(delays, has_delays):
    line = small_line()
    answer = BUFFER_CURVE.propose(line, line.today, CurveSettings(delays=delays), STORMY)
    assert (answer.result.points[0].faring.late_s > 0) == has_delays
    assert (answer.recommended is not None) == has_delays
