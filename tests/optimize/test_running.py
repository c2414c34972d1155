from itertools import product

import numpy as np
import pytest

from benchmarks import stock_nsga2
from benchmarks.lower_bound import trips_kwh
from metroopt import CancelledError, InfeasibleError, InputError, Promises, Search, optimize_running, read_line, score
from metroopt.evaluate.energy.curves import fastest_s
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.service.resample import at_level
from metroopt.model import Claim
from metroopt.model.picks import best_keeping
from metroopt.model.running import PUBLISHED_SEARCH, RunningSettings
from metroopt.optimize.running.easing import easing
from metroopt.optimize.running.stability import hypervolume_share
from metroopt.optimize.running.thinning import thinned
from metroopt.present.front.wording import easing_notes
from metroopt.readers.examples import examples
from tests.helpers import dominated, line_of, random_line, small_line

QUICK = Search(population=24, generations=8)
METHODS = [{}, {"solver": "nsga2", "search": QUICK}, {"model": "three-phase", "search": QUICK}]


@pytest.fixture(scope="module")
def tiny():
    """A line, and the score of every plan that its rules allow at 0.9 to 1.1 times its ten trips."""
    line = line_of(
        stations="station,position_m,run_s,dwell_s\nA,0,70,\nB,800,80,20\nC,1900,,\n",
        services="from,to,start,end,headway_s\nA,C,07:00,07:20,120\n",
        demand="start,end,origin,destination,passengers\n07:00,07:18,A,C,300\n07:02,07:19,B,C,200\n",
        toml="[train]\nseats = 20\n",
    ).cut("07:00-08:00")
    scores, low = [], np.ceil(np.maximum(1.03 * fastest_s(line)[0], [63, 72])).astype(int)
    for level, first, second, dwell in product((0.9, 1, 1.1), range(low[0], 85), range(low[1], 97), (16, 17, 30)):
        times = {"run_s": [[first, second], [80, 70]], "dwell_s": [[0, dwell, 0], [0, 20, 0]]}
        scores.append(score(line, line.today.replace(**times, trips=at_level(line.today.trips, level))))
    return line, scores


@pytest.mark.parametrize(
    "objectives",
    [
        ["travel_time", "energy"],
        ["travel_time", "energy", "empty_capacity"],
        ["energy", "peak_load"],
        ["empty_capacity", "peak_load"],
        ["travel_time", "energy", "operating_cost"],
        ["travel_time", "energy", "crowding"],
        ["travel_time", "energy", "empty_capacity", "operating_cost", "peak_load"],
    ],
)
def test_the_exact_front_lies_on_the_brute_force_front_with_its_extremes(tiny, objectives):
    line, scores = tiny
    front = optimize_running(line, objectives, frequency=(0.9, 1.1))
    everything = np.array([[one[name] for name in objectives] for one in scores])
    assert front.exact
    assert all(np.isclose(everything, point).all(axis=1).any() for point in front.values)
    # The proof is about the passenger trips, so the rest of the day may tip a plan that is unbeaten by their figures.
    by_trips = np.array([[of_passenger_trips(one)[name] for name in objectives] for one in scores])
    for point, plan in zip(front.values, front.plans, strict=True):
        its_trips = [of_passenger_trips(score(line, plan))[name] for name in objectives]
        assert not (dominated(point, everything) and dominated(np.array(its_trips), by_trips))
    assert front.values.min(axis=0) == pytest.approx(everything.min(axis=0))


def of_passenger_trips(figures):
    """At the default prices."""
    cost = 0.12 * trips_kwh(figures) + 60 * figures["train_hours"] + 3 * figures["train_km"]
    return figures | {"energy": trips_kwh(figures), "operating_cost": cost}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", examples())
def test_every_example_gives_feasible_distinct_plans_scored_as_anywhere_else(name, method):
    line = read_line(name)
    front = optimize_running(line, **method)
    costs = front.values * [objective.sign for objective in front.objectives]
    assert len(set(front.plans)) == len(np.unique(costs, axis=0)) == len(front) > 3
    assert not any(dominated(point, costs) for point in costs)
    for plan, values in list(zip(front.plans, front.values, strict=True))[::7]:
        scored = score(line, plan, front.settings.model)
        assert [scored[name] for name in front.settings.objectives] == pytest.approx(values)
        assert (plan.run_s <= 1.2 * line.today.run_s + 1e-6).all()
        assert (plan.dwell_s >= 0.8 * line.today.dwell_s - 1e-6).all()
        assert scored["fleet"] <= (line.rules.fleet or np.inf)
        assert score(line, plan)["peak_load"] <= max(100, score(line)["peak_load"]) + 1e-6


def test_nothing_is_called_proven_where_the_sweep_is_not_the_evaluator(tiny):
    by_the_clock, crowded = tiny[0].whole_day, small_line(toml="[train]\ncapacity = 99\n").cut("07:00-09:00")
    assert not optimize_running(by_the_clock).exact and not optimize_running(crowded).exact
    assert not optimize_running(tiny[0], ["energy", "trains"]).exact


def test_the_purple_front_is_dense(purple_front):
    assert len(purple_front) >= 200


@pytest.mark.slow
def test_the_purple_line_with_the_yizhuang_train():
    """From a separate prototype of the sweep: 99.3 MWh today, 12.0% less at today's time, and 86% for stock NSGA-II."""
    line = stock_nsga2.purple_with_the_yizhuang_train()
    front = optimize_running(line, **stock_nsga2.RUN_TIMES_ONLY)
    assert front.today[1] / 1000 == pytest.approx(99.3, rel=0.005)
    saving = 1 - front.values[best_keeping(front, "travel_time", "energy"), 1] / front.today[1]
    assert saving == pytest.approx(0.12, abs=0.003)
    stock = stock_nsga2.stock_front(line)
    assert not any(dominated(point, stock) for point in front.values)
    assert hypervolume_share(stock, front.values) == pytest.approx(0.86, abs=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_front(method):
    line = read_line("karaj-2")
    first, again, other = (optimize_running(line, seed=seed, **method) for seed in (3, 3, 4))
    assert first.plans == again.plans
    assert (first.plans == other.plans) == (not method)


def test_the_genetic_search_converges():
    history = optimize_running(read_line("tehran-1"), solver="nsga2", search=Search(generations=40)).history
    assert [history[0][0], history[-1][0]] == [1, 40]
    assert history[-1][1] > history[0][1]


def test_three_phase_plans_keep_the_published_limits():
    line = small_line()
    for plan in optimize_running(line, model="three-phase", search=QUICK).plans:
        a, b, v, d = plan.phases.acceleration_ms2, plan.phases.braking_ms2, plan.phases.speed_ms, line.length_m
        assert max(a.max(), b.max()) <= 1 and v.max() <= 80 / 3.6
        assert (v**2 / (2 * a) + v**2 / (2 * b) <= d + 1e-6).all()
        assert d / v + v / (2 * a) + v / (2 * b) == pytest.approx(plan.run_s)
        shares = np.array([v / a, v / b]) / plan.run_s
        assert shares.min() >= 0.05 and shares.max() <= 0.9
        assert plan.dwell_s[0, 1] <= 30


def test_the_published_preset():
    assert PUBLISHED_SEARCH.model_dump() == {"population": 100, "generations": 500, "crossover": 0.8, "mutation": 0.01}


@pytest.mark.parametrize("method", METHODS[:2])
def test_a_firm_fleet_holds_for_every_plan(method):
    line = read_line("tehran-1")
    front = optimize_running(line, limits={"fleet": 22}, **method)
    assert not front.exact
    assert max(score(line, plan)["fleet"] for plan in front.plans) <= 22 < score(line)["fleet"]


@pytest.mark.parametrize(
    ("limits", "named"),
    [
        ({"fleet": 1}, "fleet of 1"),
        ({"max_load_percent": 1}, "load limit"),
        ({"min_headway_s": 600}, "shortest headway"),
        ({"max_headway_s": 95}, "longest headway"),
    ],
)
def test_with_nothing_feasible_the_limit_in_the_way_is_named(limits, named):
    with pytest.raises(InfeasibleError, match=named):
        optimize_running(small_line(), limits=limits)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"objectives": ["energy"]}, "at least two"),
        ({"objectives": ["energy", "energy"]}, "each once"),
        ({"objectives": ["energy", "comfort"]}, "no objective"),
        ({"model": "three-phase", "solver": "exact"}, "no exact solver"),
        ({"model": "magic"}, "realistic"),
        ({"frequency": (1.2, 0.8)}, "frequency"),
        ({"limits": {"trains": 3}}, "no such setting"),
    ],
)
def test_bad_settings_are_explained(settings, said):
    with pytest.raises(InputError, match=said):
        optimize_running(small_line(), **settings)


@pytest.mark.parametrize("method", METHODS)
def test_progress_rises_and_can_cancel(method):
    seen = []
    optimize_running(small_line(), progress=lambda done, _: seen.append(done), **method)
    assert seen == sorted(seen) and seen[-1] == 1
    with pytest.raises(CancelledError):
        optimize_running(small_line(), progress=lambda done, _: done < 0.6, **method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_every_plan_of_a_promised_front_keeps_the_promises(seed, method):
    line, promises = random_line(seed), Promises().by_default()
    front = optimize_running(line, promises=promises, **method)
    assert [broken(line, plan, promises) for plan in front.plans] == [[]] * len(front)


def test_within_the_promises_todays_trips_save_what_the_prototype_found(purple):
    """It knew nothing of the promises on dwells and other days."""
    promises = Promises().without("dwell").without("other_days").by_default()
    front = optimize_running(purple, ["travel_time", "energy", "crowding"], promises=promises)
    pick = score(purple, front.plans[Claim.LEANEST.index_in(front)])
    assert 1 - trips_kwh(pick) / trips_kwh(score(purple)) == pytest.approx(0.078, abs=0.001)


def test_a_plan_that_refuses_a_few_too_many_on_other_days_is_moved_by_seconds_and_kept(purple):
    """Unmoved, every plan at today's journey time is left out, and today is the only one that is no worse."""
    front = optimize_running(purple, ["travel_time", "energy", "crowding"], promises=Promises().by_default())
    assert front.values[Claim.NO_WORSE.index_in(front), 1] < 0.95 * front.today[1]


def test_trains_are_an_objective():
    line = read_line("tehran-1")
    front = optimize_running(line, ["travel_time", "trains"])
    assert front.values[:, 1].tolist() == [score(line, plan)["fleet"] for plan in front.plans]
    assert len(front) > 5 and front.values[:, 1].min() < score(line)["fleet"]


def test_easing_names_only_the_promises_that_are_in_the_way():
    """No train has a second to spare, and one more would cost little while it stands."""
    line = small_line(toml="[rules]\nturnaround_s = 280\n[train]\nauxiliary_kw = 5\n")
    found = easing(line, RunningSettings(frequency=(1, 1), promises=Promises().without("dwell").by_default()))
    assert "trains" in found.without and "full_trains" not in found.without
    assert "Trains: dropping it would buy" in easing_notes(line, found)[0]


@pytest.mark.parametrize(("today", "kept"), [((3, 8), [0, 2, 3, 10]), ((2.9, 9.1), [0, 1, 2, 10])])
def test_thinning_keeps_the_ends_and_the_best_plans_that_give_up_nothing_of_todays(today, kept):
    """Plan k costs k on one objective and 10 - k on the other."""
    values = np.array([(k, 10.0 - k) for k in range(11)])
    assert sorted(thinned(values, np.array(today), 4)) == kept
