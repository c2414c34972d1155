"""Designing around locked trips."""

import numpy as np
import pytest

from metroopt import InputError, Promises, edit_plan, edits, read_line, score
from metroopt.evaluate.rules.promises import newly_broken
from metroopt.model.delays import Delays
from metroopt.model.locks import Locks, trip_keys
from metroopt.model.running import DesignSettings
from metroopt.optimize.around_locks import design_around
from metroopt.optimize.around_locks.descent import descend
from metroopt.optimize.design.problem import problem_for
from tests.helpers import random_line, small_line, with_slow_second_hour

PROMISES = Promises().by_default()


def times_of(plan, rows):
    calls = plan.trips.covers(plan.sections)[rows]
    return [plan.trips.direction[rows], plan.departure_s[rows, :-1] * calls, plan.arrival_s[rows, 1:] * calls]


def stepwise(line, plan, locks):
    return descend(problem_for(line, DesignSettings(), PROMISES), plan, locks, 0, lambda: None)


def check(line, plan, locks, found=None):
    """The share of energy saved. Holding as many trips as before shows that none has come into locked hours."""
    found = found or design_around(line, plan, locks, PROMISES).plan
    for before, after in zip(times_of(plan, locks.held(plan)), times_of(found, locks.held(found)), strict=True):
        assert np.array_equal(before, after)
    assert not newly_broken(line, plan, found, PROMISES)
    assert score(line, found)["travel_time"] <= score(line, plan)["travel_time"]
    return 1 - score(line, found)["energy"] / score(line, plan)["energy"]


def test_a_span_holds_the_trips_that_set_out_from_its_start_until_just_before_its_end():
    plan = small_line().today
    held = Locks(spans_s=((7 * 3600 + 300, 7 * 3600 + 900),)).held(plan)
    assert sorted(plan.leaving_s[held] - 7 * 3600) == [300, 300, 600, 600]


def test_locked_hours_keep_every_time_and_gain_no_trip_while_the_rest_gets_leaner():
    line = small_line()
    assert check(line, with_slow_second_hour(line.today), Locks(spans_s=((7 * 3600 + 2700, 8 * 3600 + 900),))) > 0.01


@pytest.mark.parametrize("seed", range(2))
def test_single_locked_trips_stay_on_random_lines(seed):
    line = random_line(seed)
    assert check(line, line.today, Locks(trips=trip_keys(line.today)[3::11])) > 0


def test_locking_everything_is_refused_with_a_remedy():
    line = small_line()
    with pytest.raises(InputError, match="Unlock"):
        design_around(line, line.today, Locks(spans_s=((0, 86400),)), PROMISES)


@pytest.mark.parametrize("seed", range(3, 7))
def test_the_descent_alone_saves_energy_around_locked_hours_on_random_lines(seed):
    line = random_line(seed)
    locks = Locks().with_span(*np.quantile(line.today.leaving_s, [0.3, 0.5]).astype(int).tolist())
    assert check(line, line.today, locks, stepwise(line, line.today, locks)) > 0


def test_buffers_stay():
    line = small_line()
    plan, locks = line.today.replace(buffer_s=line.today.buffer_s + 4), Locks(spans_s=((7 * 3600, 7 * 3600 + 1800),))
    found = design_around(line, plan, locks).plan
    assert check(line, plan, locks, found) > 0
    assert (found.buffer_s == 4).all()


def test_a_breach_among_locked_trips_does_not_stop_the_rest():
    line, locks = small_line(), Locks(spans_s=((7 * 3600, 7 * 3600 + 1800),))
    plan = edit_plan(line, line.today, edits.Shift(trips=edits.Span(start_s=25500, end_s=25501), by_s=270))
    assert newly_broken(line, line.today, plan, PROMISES)
    assert check(line, plan, locks, stepwise(line, plan, locks)) > 0


def test_a_locked_trip_that_the_plan_lacks_is_refused():
    line = small_line()
    with pytest.raises(InputError, match="07:00:01"):
        design_around(line, line.today, Locks(trips=((0, 0, 7 * 3600 + 1),)))


@pytest.mark.slow
@pytest.mark.parametrize("hours", [(7, 11), (8, 10), (17, 20)])
@pytest.mark.slow
def test_a_locked_peak_that_ties_up_every_train_still_leaves_a_gain(hours):
    line = read_line("bengaluru-purple")
    assert check(line, line.today, Locks().with_span(hours[0] * 3600, hours[1] * 3600)) > 0.08


def test_the_descent_gives_up_punctuality_only_if_that_promise_is_dropped():
    line, locks = small_line(toml="[rules]\nmax_run_added_percent = 0\n"), Locks(spans_s=((7 * 3600, 7 * 3600 + 1800),))
    strict = PROMISES.replace(punctuality_points=0, delays=Delays(on_time_s=10))
    for promises, faults in ((strict, []), (strict.without("punctuality"), ["punctuality"])):
        found = descend(problem_for(line, DesignSettings(), promises), line.today, locks, 0, lambda: None)
        assert [one.name for one in newly_broken(line, line.today, found, strict)] == faults
