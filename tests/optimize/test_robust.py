import re
from itertools import product

import numpy as np
import pytest

from benchmarks.headways import PAPERS_TIMETABLE
from metroopt import InfeasibleError, Search, read_line
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.service.periods import headway_in
from metroopt.model.named_plan import NamedPlan
from metroopt.model.promises import Promises
from metroopt.optimize.evolution import evolve_best
from metroopt.optimize.robust import optimize_robust, proposed_plan, search_space
from metroopt.optimize.robust.methods import ROBUST
from metroopt.optimize.robust.problem import Problem
from metroopt.optimize.robust.queues import queue_over_time
from metroopt.optimize.robust.settings import PUBLISHED, SHAPES, RobustSettings, Variation
from metroopt.present.robust import wording
from tests.helpers import line_of, small_line

TEHRAN = read_line("tehran-2")
PAPER = Problem(TEHRAN, TEHRAN.today, PUBLISHED)
ON_TIME = np.zeros((1, 2, 1, 13))


def test_the_tehran_cycle_without_randomness():
    """The areas under the queues, worked apart from this code from the tables of Hajizamani, Ashnaei and Sahebi."""
    scores = PAPER.score(np.r_[PAPER.present[None], PAPERS_TIMETABLE], ON_TIME)
    assert PAPER.present[0] == 240
    assert scores.waiting == pytest.approx([1_236_135, 517_372.5], abs=0.5)
    assert scores.trip_s.ravel().tolist() == [2215, 2124]
    assert (scores.left_behind[:, 0, [0, 3, 4, 9, 10, 12]] > 0).all()


def test_the_fleet_explains_the_papers_headway():
    """28 trains on a loop of 2 x 2,124 s need a headway of 152 s."""
    hurried = PAPERS_TIMETABLE.copy()
    hurried[0, 0] = 100
    assert PAPER.repair(hurried)[0, 0] == 152
    assert optimize_robust(TEHRAN, TEHRAN.today, PUBLISHED.replace(fleet=100)).proposed.headway_s == 100


def test_a_late_train_meets_a_longer_queue_and_an_early_one_is_held():
    late, early = ON_TIME.copy(), ON_TIME.copy()
    late[0, 1, 0, 11], early[0, 0, 0, 11] = 60, 400
    on_time, longer, held = (PAPER.score(PAPER.present[None], over) for over in (ON_TIME, late, early))
    # Only the last platform, with 5 passengers a second, lies beyond that section.
    assert (longer.left_behind - on_time.left_behind)[0, 0].tolist() == pytest.approx([0] * 12 + [300])
    assert held.trip_s.item() == 2215 + 400 + 45 - 240


def test_the_objective_is_the_robust_form():
    over_s = PAPER.scenarios(30, 0)
    each = [PAPER.score(PAPERS_TIMETABLE, one[None]) for one in over_s]
    waiting, left = np.array([(s.waiting[0], s.left_behind.sum()) for s in each]).T
    expected = (waiting.mean() + np.abs(waiting - waiting.mean()).mean() + 155 * left.mean()) / (44 * 155)
    assert PAPER.score(PAPERS_TIMETABLE, over_s).objective[0] == pytest.approx(expected)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_distribution_has_its_spread(shape):
    none = Variation(spread_percent=0)
    over_s = Problem(TEHRAN, TEHRAN.today, RobustSettings(phases=(none, Variation(shape=shape), none))).scenarios(
        4000, 0
    )[..., 0]
    # The first section holds 7.1 m/s for all but 17 of its 240 s.
    assert (over_s.mean(), over_s.std()) == (pytest.approx(0, abs=1), pytest.approx(22.3, rel=0.03))


def test_scenarios_from_observed_runs():
    line = small_line(
        observed="from,to,time,run_s\n" + "".join(f"Ash,Birch,07:00,{s}\n" for s in (80, 90, 90, 90, 130))
    )
    assert set(Problem(line, line.today, RobustSettings(use_observed=True)).scenarios(200, 0)[:, :, 0, 0].ravel()) == {
        -10,
        0,
        40,
    }


@pytest.mark.parametrize("seed", range(3))
def test_the_genetic_algorithm_finds_the_enumerated_optimum(seed):
    line = line_of(
        stations="station,position_m,run_s,dwell_s,boardings_per_h\nA,0,90,25,4000\nB,1000,90,25,7000\nC,2000,90,25,2500\nD,3000,,,\n",
        services="from,to,start,end,headway_s\nA,D,07:00,08:00,150\n",
    )
    bounds = {"min_headway_s": 100, "max_headway_s": 130, "min_dwell_s": 20, "max_dwell_s": 32, "max_trip_s": 365}
    settings = RobustSettings(**bounds, fleet=6, turnaround_s=0, scenarios=20, seed=seed)
    problem = Problem(line, line.today, settings)
    space = search_space(problem, problem.scenarios(20, 0))
    costs, excess = space.evaluate(np.array(list(product(range(100, 131), *[range(20, 33)] * 3)), dtype=float))
    assert 0 < (excess == 0).mean() < 1
    first = problem.repair(np.random.default_rng(seed).uniform(problem.low, problem.high, (100, 4)))
    best = costs[excess == 0].min()
    assert evolve_best(space, first, settings.search, seed).costs[0, 0] == pytest.approx(best)
    assert optimize_robust(line, line.today, settings).proposed.objective == pytest.approx(best)


@pytest.mark.parametrize("count_riding", [False, True])
def test_the_proposal_is_at_least_as_good_as_the_papers(count_riding):
    settings = PUBLISHED.replace(count_riding=count_riding)
    result, problem = optimize_robust(TEHRAN, TEHRAN.today, settings), Problem(TEHRAN, TEHRAN.today, settings)
    assert result.proposed.objective <= problem.score(PAPERS_TIMETABLE, problem.scenarios(200, 0)).objective[0]
    assert result.proposed.trains <= 28 and result.holds_when_fresh
    assert "not cleared" in wording.notes(TEHRAN, result)[0]
    plan = proposed_plan(TEHRAN, TEHRAN.today, result)
    assert 0 <= headway_in(plan.trips, result.period) - result.proposed.headway_s < 5
    assert (plan.trip_dwell_s[:, :-1] == result.proposed.dwell_s[0]).all()


def test_by_default_the_lines_own_rules_hold():
    proposed = optimize_robust(TEHRAN, TEHRAN.today, RobustSettings()).proposed
    assert 100 <= proposed.headway_s <= 210
    assert (proposed.dwell_s[0] <= 1.5 * TEHRAN.today.dwell_s[0, :-1]).all()


def test_a_queue_that_is_not_cleared_grows():
    time_s, queue = queue_over_time(PAPER.platforms, 0, 0, 240, 30, 480).T
    assert queue[time_s % 240 == 0][[0, 1, -1]] == pytest.approx([10, 865, 1720])


def test_bounds_that_nothing_meets_get_the_nearest_that_can_be_met():
    with pytest.raises(InfeasibleError, match="is 21 trains, or a headway of 7 min 3 s"):
        optimize_robust(TEHRAN, TEHRAN.today, PUBLISHED.replace(fleet=10))
    with pytest.raises(InfeasibleError, match="nearest window") as raised:
        optimize_robust(TEHRAN, TEHRAN.today, PUBLISHED.replace(max_trip_s=1900))
    nearest_s = int(re.findall(r"\d+", str(raised.value))[-1])
    assert optimize_robust(TEHRAN, TEHRAN.today, PUBLISHED.replace(max_trip_s=nearest_s)).proposed.dwell_s.min() == 24


def test_on_a_short_line_the_blank_window_leaves_room_for_todays_trips():
    line = line_of(stations="station,position_m\nA,0\nB,900\n")
    result = optimize_robust(line, line.today, RobustSettings())
    assert result.window_s[1] > 1.05 * (line.today.run_s[0, 0] + line.today.dwell_s[0, 0])
    assert result.holds_when_fresh


def test_a_blank_end_of_the_window_gives_way_to_the_other():
    line = small_line()
    with pytest.raises(InfeasibleError, match=r"between 0 and 24 s\. .* is 0 to 3\d\d s"):
        optimize_robust(line, line.today, RobustSettings(max_trip_s=24))


def test_dwells_change_only_for_the_trips_of_the_period():
    line = small_line()
    period, before = (7 * 3600 + 1800, 8 * 3600), line.today
    settings = RobustSettings(
        period=period, min_headway_s=300, max_headway_s=300, min_dwell_s=41, max_dwell_s=41, max_trip_s=900, fleet=20
    )
    plan = proposed_plan(line, before, optimize_robust(line, before, settings))
    inside = (period[0] <= plan.trips.slot_s) & (plan.trips.slot_s < period[1])
    assert inside.any() and (plan.trip_dwell_s[inside, 1:-1] == 41).all()
    assert not inside.all() and (plan.trip_dwell_s[~inside] == before.trip_dwell_s[~inside]).all()
    again = Problem(line, plan, settings)
    assert (again.dwells(again.present[None])[0, :, 1:] == 41).all()


def test_the_studys_fleet_binds_the_search():
    promises = Promises().with_limits({"fleet": 10})
    with pytest.raises(InfeasibleError, match="A fleet of 10 cannot"):
        optimize_robust(TEHRAN, TEHRAN.today, PUBLISHED.replace(fleet=None), promises=promises)


def test_a_proposal_keeps_the_promises_or_names_the_one_in_the_way(purple):
    promises, base = Promises().by_default(), NamedPlan("Today", purple, purple.today)
    result = optimize_robust(purple, purple.today, RobustSettings(scenarios=20), promises=promises)
    plan = proposed_plan(purple, purple.today, result)
    said = wording.summary(result, base, promises)[1]
    assert plan != purple.today and bool(broken(purple, plan, promises)) == ("In the way" in said)
    assert "In the way" in said + wording.easing_note(
        base, ROBUST.answer(purple, base.plan, result, promises), promises
    )


def test_fresh_scenarios_may_fall_short_of_the_certainty_by_two_standard_errors():
    """For a share of 0.9 in 2,000 scenarios, those are 2 x sqrt(0.9 x 0.1 / 2,000) = 0.01342."""
    line = small_line()
    settings = RobustSettings(certainty=0.9, scenarios=20, search=Search(population=8, generations=2))
    result = optimize_robust(line, line.today, settings)
    near, short = (result.replace(proposed=result.proposed.replace(within=share)) for share in (0.8866, 0.8865))
    assert near.holds_when_fresh and not short.holds_when_fresh
