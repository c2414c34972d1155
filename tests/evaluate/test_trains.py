"""Expected values are worked by hand. The small line's runs take 90, 100 and 80 s, and may be cut by 9, 10 and 8 s."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import simpy_trains
from metroopt import score
from metroopt.evaluate.passengers.boarding import boarding
from metroopt.evaluate.simulation.chance import delayed, primary_delays_s
from metroopt.evaluate.simulation.day import simulate_day
from metroopt.evaluate.simulation.reliability import driven_kwh, on_time_percent
from metroopt.evaluate.simulation.trains import moves, run
from metroopt.model.delays import Delays
from tests.helpers import STATIONS, best_known, random_line, small_line

NO_DELAYS = Delays(run_percent=0, dwell_s=0, holding=True)
FEW = "start,end,origin,destination,passengers\n06:50,07:00,Ash,Dale,10\n"
EVERY_5_MINUTES = "from,to,start,end,headway_s\nAsh,Dale,07:00,07:20,300\n"


def quiet_line(*trips, **changes):
    return small_line(services="\n".join(["from,to,start", *trips]), demand=FEW, **changes)


def held(line, seconds, trip=0, plan=None, **options):
    """One train loses these seconds on its first run."""
    delay_s = np.zeros((len(line.today.trips), line.sections))
    delay_s[trip, 0] = seconds
    return run(moves(line, plan or line.today), delay_s, 0 * delay_s, **options)


def assert_on_time(line, plan):
    assert not np.any(delayed(line, plan, NO_DELAYS, 0, 0))
    with_none, plain = (simulate_day(line, plan, 0, 0, delays).figures for delays in (NO_DELAYS, None))
    assert with_none == pytest.approx(plain)


@given(seed=st.integers(0, 999), buffer_s=st.integers(0, 9))
def test_with_no_delays_the_timetable_is_kept_to_the_second(seed, buffer_s):
    line = random_line(seed)
    assert_on_time(line, line.today.replace(buffer_s=line.today.buffer_s + buffer_s))


def test_so_is_the_purple_lines_and_one_with_trains_closer_than_the_shortest_headway(purple):
    close = quiet_line("Ash,Dale,07:00", "Ash,Cedar,07:00:30", "Birch,Dale,07:02")
    for line, plan in ((purple, purple.today), (purple, best_known(purple)), (close, close.today)):
        assert_on_time(line, plan)


@pytest.mark.parametrize(
    ("seconds", "late_s", "made_up_s"),
    [(9, [0, 0, 0], [9, 0, 0]), (10, [1, 0, 0], [9, 1, 0]), (100, [91, 81, 73], [9, 10, 8])],
)
def test_a_late_train_makes_up_time_down_to_its_shortest_run_and_is_never_early(seconds, late_s, made_up_s):
    running = held(quiet_line("Ash,Dale,07:00"), seconds)
    assert (running.arrives_s[0, 1:].tolist(), running.made_up_s[0, :-1].tolist()) == (late_s, made_up_s)


def test_a_buffer_is_made_up_too():
    line = quiet_line("Ash,Dale,07:00")
    padded = line.today.replace(buffer_s=line.today.buffer_s + 20)
    assert held(line, 100, plan=padded).arrives_s[0].tolist() == [0, 71, 41, 13]


def test_making_up_time_costs_the_energy_of_the_quicker_runs_and_the_hold_that_of_the_auxiliaries():
    line = quiet_line("Ash,Dale,07:00", toml="[train]\npassenger_kg = 0\nauxiliary_kw = 72\n")
    quickest = line.today.replace(run_s=np.array([[81, 90, 72], [80, 100, 90]]))
    energy_kwh = driven_kwh(line, line.today, held(line, 100), boarding(line, line.today).load)
    assert energy_kwh == pytest.approx(score(line, quickest)["energy"] + 72 * 100 / 3600)
    assert energy_kwh > score(line)["energy"] + 72 * 100 / 3600


def test_the_follower_keeps_the_shortest_headway_and_does_not_hurry_to_wait():
    line = quiet_line("Ash,Dale,07:00", "Ash,Dale,07:02")
    running = held(line, 100)
    # It has 120 - 90 s to spare behind a train that is 91, 81 and 73 s late.
    assert running.arrives_s[1].tolist() == [0, 61, 51, 43]
    assert (running.lost_s[1, 0], running.made_up_s[1, 0]) == (61, 0)
    assert [held(line, seconds).arrives_s[1, 1] for seconds in (39, 40)] == [0, 1]
    assert not held(line, 100, knock_on=False).arrives_s[1].any()


@pytest.mark.parametrize(("seconds", "leaves_s"), [(87, 0), (88, 1), (127, 40)])
def test_slack_at_the_turnaround_absorbs_delay(seconds, leaves_s):
    # The trip takes 320 s and the turnaround 180 s, which leaves 60 s of 560. Another 27 s are made up on the way.
    line = quiet_line("Ash,Dale,07:00", "Dale,Ash,07:09:20")
    assert held(line, seconds).leaves_s[1, 0] == leaves_s


def crowded_line(capacity=1500):
    """One passenger a second comes to Birch. A train's 300 need 12 + 30 s of its 45 s there."""
    return small_line(
        stations=STATIONS.replace("100,30", "100,45"),
        services=EVERY_5_MINUTES,
        demand="start,end,origin,destination,passengers\n07:00,08:00,Birch,Cedar,3600\n",
        toml=f"[train]\ncapacity = {capacity}\n[rules]\nboarding_per_s = 10\n",
    )


@pytest.mark.parametrize(("late_s", "longer_s"), [(30, 0), (40, 1), (100, 7)])
def test_a_late_train_finds_more_people_and_stands_longer_once_the_slack_is_used(late_s, longer_s):
    assert held(crowded_line(), late_s + 9, trip=1).leaves_s[1, 1] == pytest.approx(late_s + longer_s)


def test_trains_bunch():
    line = crowded_line()
    running = held(line, 109, trip=1)
    # The 100 more who boarded take 10 s to get off at Cedar, whose dwell has no slack. That undoes the 10 s made up.
    assert running.leaves_s[1, 1:3] == pytest.approx([107, 107])
    assert np.diff((line.today.departure_s + running.leaves_s)[:, 1]) == pytest.approx([407, 193, 300])


def test_only_those_who_fit_lengthen_the_dwell():
    assert held(crowded_line(capacity=350), 109, trip=1).leaves_s[1, 1] == pytest.approx(100 + 50 / 10 - 3)


def test_holding_makes_each_follower_half_as_late_but_waits_a_minute_at_most():
    line = small_line(services=EVERY_5_MINUTES, demand=FEW)
    assert held(line, 109).leaves_s[:, 1].tolist() == [100, 0, 0, 0]
    assert held(line, 109, holding=True).leaves_s[:, 1].tolist() == [100, 50, 25, 12.5]
    assert held(line, 209, holding=True).leaves_s[:3, 1].tolist() == [200, 60, 30]


def assert_as_in_simpy(line, plan, delays, seed):
    own_s = primary_delays_s(line, plan, delays, seed, 0)
    arrival_s, departure_s = simpy_trains.simulate(line, plan, *own_s, holding=delays.holding)
    running, runs = delayed(line, plan, delays, seed, 0), plan.trips.covers(line.sections)
    assert running.arrives_s.max() > 60
    assert np.abs(plan.arrival_s + running.arrives_s - arrival_s)[:, 1:][runs].max() < 1e-6
    assert np.abs(plan.departure_s + running.leaves_s - departure_s)[:, :-1][runs].max() < 1e-6


@given(seed=st.integers(0, 999), buffer_s=st.integers(0, 9), holding=st.booleans())
def test_every_time_agrees_with_trains_as_simpy_processes(seed, buffer_s, holding):
    line = random_line(seed)
    plan = line.today.replace(buffer_s=line.today.buffer_s + buffer_s)
    assert_as_in_simpy(line, plan, Delays(run_percent=500, dwell_s=5, holding=holding), seed)


@given(headway_s=st.integers(150, 600), offset_s=st.integers(0, 59), holding=st.booleans())
@settings(max_examples=10)
def test_a_ring_with_short_turns_keeps_time_and_agrees_with_simpy(headway_s, offset_s, holding):
    services = f"Ash,Ash,07:00,08:30,{headway_s}\nBirch,Dale,07:03:{offset_s:02},08:00,900\n"
    line = small_line(
        stations=STATIONS.replace("Dale,3000,,", "Dale,3000,90,20\nAsh,4000,,"),
        services="from,to,start,end,headway_s\n" + services,
        toml="ring = true",
    )
    assert_on_time(line, line.today)
    assert_as_in_simpy(line, line.today, Delays(run_percent=500, holding=holding), offset_s)


def test_simpy_agrees_on_a_rough_day_of_the_purple_line(purple):
    assert_as_in_simpy(purple, purple.today, Delays(level="rough"), 0)


@pytest.mark.parametrize(("on_time_s", "on_time"), [(72, 0), (73, 1), (90, 2), (91, 3)])
def test_an_arrival_is_on_time_up_to_the_very_second_allowed(on_time_s, on_time):
    """The train's three arrivals are 91, 81 and 73 s late."""
    line = quiet_line("Ash,Dale,07:00")
    assert on_time_percent(line.today, held(line, 100), Delays(on_time_s=on_time_s)) == pytest.approx(100 * on_time / 3)
