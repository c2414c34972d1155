from collections import Counter
from itertools import product

import numpy as np
import pytest

from metroopt import read_line
from metroopt.errors import CancelledError, InputError
from metroopt.evaluate.energy.curves import fastest_s
from metroopt.evaluate.power import power_flow, solve_day
from metroopt.evaluate.rules.limits import limits_of
from metroopt.evaluate.rules.promises import newly_broken
from metroopt.evaluate.rules.rule_check import breaches
from metroopt.evaluate.score import totals
from metroopt.evaluate.simulation.chance import delayed
from metroopt.model.delays import Delays
from metroopt.model.promises import NO_PROMISES, Promises
from metroopt.optimize.retiming import Retiming, RetimingSettings, retime
from metroopt.optimize.retiming.delayed import as_run
from metroopt.optimize.retiming.guard import first_fault, running_in, to_put_back, worse_seconds
from metroopt.optimize.retiming.path import cheapest_shifts
from metroopt.optimize.retiming.slack import shifted, slack_of, with_dependants
from tests.helpers import SERVICES, random_line, small_line

ALL = Promises().by_default()


def room_of(line):
    return slack_of(limits_of(line, NO_PROMISES), line.today, RetimingSettings())


def assert_within_limits(line, before, result, promises):
    plan, settings, runs = result.plan, result.settings, before.trips.covers(line.sections)
    shift_s, each = plan.departure_s - before.departure_s, np.arange(len(runs))
    assert np.abs(shift_s).max() <= settings.most_shift_s
    assert np.abs(plan.trip_run_s - before.trip_run_s).max() <= settings.most_run_change_s
    assert (shift_s[each, plan.trips.first] == shift_s[each, plan.trips.last]).all()
    assert (plan.trip_dwell_s == before.trip_dwell_s).all()
    assert (plan.buffer_s == before.buffer_s).all()
    spare_s = plan.trip_run_s - (plan.buffer_s + fastest_s(line))[plan.trips.direction]
    assert (spare_s[runs & (plan.trip_run_s < before.trip_run_s)] >= 0).all()
    assert result.trips_moved == shift_s.any(axis=1).sum()

    assert not newly_broken(line, before, plan, promises)
    assert totals(line, plan).trains <= totals(line, before).trains
    known, found = (Counter(breach.rule for breach in breaches(line, one, promises)) for one in (before, plan))
    assert not found - known

    assert (result.before, result.after) == (power_flow(line, before), power_flow(line, plan))
    for figure in ("substation_kwh", "peak_15min_kw", "peak_second_kw"):
        assert getattr(result.after, figure) <= getattr(result.before, figure) + 1e-6
    assert len(result.after.unsolved_s) <= len(result.before.unsolved_s)
    assert len(result.after.undervoltage_s) <= len(result.before.undervoltage_s)


@pytest.mark.parametrize("seed", range(20))
def test_the_dynamic_program_agrees_with_brute_force(seed):
    random = np.random.default_rng(seed)
    run_cost, stop_cost = random.integers(-50, 50, (4, 3, 5)).astype(np.float32), random.integers(9, size=(5, 5)) * 1.0
    run_cost[random.integers(4), 0] = np.inf
    stop_cost[random.integers(5, size=4), random.choice([0, 1, 3, 4], 4)] = np.inf

    def cost(path):
        change = np.diff(path)
        if path[0] != path[-1] or np.abs(change).max() > 1:
            return np.inf
        return run_cost[range(4), change + 1, path[:-1]].sum() + stop_cost[range(5), path].sum()

    least = min(cost([*path, path[0]]) for path in product(range(5), repeat=4))
    assert cost(cheapest_shifts(run_cost, stop_cost)) == least


def test_the_purple_line_saves_four_percent_within_every_promise():
    line = read_line("bengaluru-purple")
    result = retime(line, promises=ALL)
    assert_within_limits(line, line.today, result, ALL)
    assert result.gain_kwh >= 0.04 * result.before.substation_kwh
    assert result.delayed.gain_kwh < result.gain_kwh
    before, after = (totals(line, plan) for plan in (line.today, result.plan))
    assert after.each(after.waiting_s + after.riding_s) <= before.each(before.waiting_s + before.riding_s)


@pytest.mark.parametrize("seed", range(8))
def test_random_lines_and_rings_gain_within_every_limit(seed):
    line, aim = random_line(seed), ("energy", "peak")[seed % 2]
    result = retime(line, None, RetimingSettings(aim=aim, most_shift_s=10 + 4 * seed, most_run_change_s=seed % 4), ALL)
    assert_within_limits(line, line.today, result, ALL)
    assert result.gain_kwh > 0


def test_a_run_at_its_least_is_not_cut_into_its_buffer():
    line = small_line()
    least_s = np.maximum(np.ceil(1.03 * fastest_s(line)), np.ceil(0.9 * line.today.run_s))
    plan = line.today.replace(run_s=least_s, buffer_s=np.full((2, 3), 8))
    result = retime(line, plan)
    assert result.trips_moved
    assert (result.plan.trip_run_s == plan.trip_run_s).all()


@pytest.mark.parametrize("headway_s", [130, 200])
def test_trips_given_one_way_only_are_retimed_with_the_empty_runs_that_move_with_them(headway_s):
    """A search that is blind to the runs back gains under 0.2%."""
    line = small_line(
        services=f"from,to,start,end,headway_s\nAsh,Dale,07:00,09:00,{headway_s}\n",
        demand="start,end,origin,destination,passengers\n07:10,08:10,Ash,Dale,1200\n",
    )
    result = retime(line, promises=ALL)
    assert_within_limits(line, line.today, result, ALL)
    assert result.gain_kwh > 0.01 * result.before.substation_kwh


def test_on_ac_there_is_little_to_gain():
    supply = "[supply]\nkind = 'ac'\n"
    on_dc, on_ac = (retime(small_line(toml=toml)) for toml in ("name = 'DC'", supply))
    assert 0 <= on_ac.gain_kwh < 0.02 * on_ac.before.substation_kwh < on_dc.gain_kwh


def test_with_no_room_the_plan_comes_back_and_gains_nothing():
    line = small_line()
    result = retime(line, settings=RetimingSettings(most_shift_s=0))
    assert (result.plan, result.trips_moved, result.gain_kwh, result.delayed.gain_kwh) == (line.today, 0, 0, 0)


def test_a_seed_gives_one_result_and_it_can_be_saved():
    first, again, other = (retime(small_line(), settings=RetimingSettings(seed=seed)) for seed in (1, 1, 2))
    assert first == again == Retiming.model_validate_json(first.model_dump_json())
    assert first.plan != other.plan


@pytest.mark.parametrize("at", [0, 0.3, 0.65, 0.8])
def test_it_can_be_cancelled_in_every_step(at):
    with pytest.raises(CancelledError):
        retime(small_line(), progress=lambda done, _: done < at)


def test_a_shift_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match="at most 60"):
        RetimingSettings(most_shift_s=61)


def test_only_the_trip_that_breaks_a_promise_is_put_back():
    line = small_line()
    shift_s = np.full(line.today.departure_s.shape, 5)
    shift_s[0] = 11
    offending, faults = to_put_back(
        line, line.today, room_of(line), shift_s, Promises(made={"first_and_last": True}, first_and_last_s=10)
    )
    assert np.flatnonzero(offending).tolist() == [0]
    assert set(faults) == {"the promise on first and last trains"}


def test_the_rules_hold_with_no_promise_made():
    line = small_line(services=SERVICES.replace("300", "100"))
    shift_s = np.zeros(line.today.departure_s.shape, dtype=np.int64)
    shift_s[5], shift_s[20] = 10, 11  # The shortest headway is 90 s.
    fault = first_fault(line, line.today, shifted(line.today, shift_s), NO_PROMISES)
    assert fault == "the shortest headway of 1 min 30 s"
    shift_s[20] = 10
    assert first_fault(line, line.today, shifted(line.today, shift_s), NO_PROMISES) is None


def test_a_trip_that_moved_into_anothers_place_goes_back_with_it():
    line = small_line(services=SERVICES.replace("300", "100"))
    shift_s = np.zeros(line.today.departure_s.shape, dtype=np.int64)
    shift_s[3:7] = [[10], [12], [15], [8]]  # With 10 s to spare in each gap, only the first needs no other to move.
    assert np.flatnonzero(with_dependants(room_of(line), shift_s, np.arange(len(shift_s)) == 6)).tolist() == [4, 5, 6]


def test_a_higher_peak_second_is_traced_to_the_trips_under_way():
    line = small_line()
    flow, day = power_flow(line, line.today), solve_day(line, line.today)
    assert not worse_seconds(flow, flow, day.start_s, day.total_kw)
    worse = worse_seconds(flow.replace(peak_second_kw=flow.peak_second_kw - 0.01), flow, day.start_s, day.total_kw)
    assert day.start_s + day.total_kw.argmax() in worse["the peak second"]
    # Trips take 320 s, so at 07:06 only the two that left at 07:05 are running.
    assert line.today.trips.slot_s[running_in(line, line.today, np.array([25560]), 15)].tolist() == [25500, 25500]


def test_a_day_as_run_leaves_when_the_simulation_says_and_no_run_is_eased():
    line = small_line()
    plan, late_s = as_run(line, line.today, Delays(), 0, 0), delayed(line, line.today, Delays(), 0, 0).leaves_s
    assert late_s.max() > 1
    assert np.abs(plan.departure_s - line.today.departure_s - late_s)[:, :-1].max() <= 0.5
    assert (plan.trip_run_s <= line.today.trip_run_s).all()


@pytest.mark.parametrize(
    ("low_s", "lowest_v", "blamed"),
    [([25300, 25400], 480, [25400]), ([25300], 479, [25300]), ([25300], 480, None), ([], 500, None)],
)
def test_one_more_second_below_the_least_voltage_or_a_deeper_dip_is_worse(low_s, lowest_v, blamed):
    line = small_line()
    day = solve_day(line, line.today)
    before = power_flow(line, line.today).replace(undervoltage_s=[25300], lowest_v=480, lowest_at_s=25300)
    worse = worse_seconds(before, before.replace(undervoltage_s=low_s, lowest_v=lowest_v), day.start_s, day.total_kw)
    assert {limit: seconds.tolist() for limit, seconds in worse.items()} == (
        {"the least voltage": blamed} if blamed else {}
    )
