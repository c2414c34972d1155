"""Queues and energy through the day, against arithmetic by hand and the scorecard's totals."""

import numpy as np
import pytest

from benchmarks.lower_bound import trips_kwh
from metroopt.evaluate.energy.by_run import energy_by_run_kwh
from metroopt.evaluate.passengers.queues import queues
from metroopt.evaluate.score import score, totals
from tests.helpers import SERVICES, line_of, random_line, small_line, with_slow_second_hour

SEVEN_S = 7 * 3600
RING = {
    "stations": "station,position_m,run_s,dwell_s\nAsh,0,90,30\nBirch,1000,90,30\nCedar,2000,90,30\nAsh,3000,,30\n",
    "services": "from,to,start,end,headway_s\nAsh,Ash,07:00,09:00,360\n",
    "demand": "start,end,origin,destination,passengers\n07:10,08:10,Cedar,Birch,600\n07:10,08:10,Ash,Cedar,360\n",
    "toml": "ring = true\n",
}


def test_a_queue_grows_evenly_and_a_train_clears_it():
    """1,200 an hour come to Ash from 07:10, which is 20 a minute, and a train leaves every five minutes."""
    line = small_line()
    at_ash = queues(line, line.today)[0]
    minutes = np.array([9, 11, 14.5, 15, 16, 71])
    assert at_ash.waiting(SEVEN_S + 60 * minutes) == pytest.approx([0, 20, 90, 0, 20, 0], abs=1e-6)


def test_full_trains_leave_a_queue_that_grows():
    """100 come between trains that hold 80."""
    line = small_line(toml="[train]\ncapacity = 80\n")
    at_ash = queues(line, line.today)[0]
    assert at_ash.left[3:6] == pytest.approx([20, 40, 60]) == at_ash.refused[3:6]


def test_those_who_let_a_short_trip_go_are_waiting_but_not_left_behind():
    """The 07:17 ends at Cedar, and the 40 who came in the two minutes since the 07:15 want Dale."""
    line = small_line(services=f"{SERVICES}Ash,Cedar,07:17,07:18,300\n")
    at_ash = queues(line, line.today)[0]
    short = at_ash.leaves_s == SEVEN_S + 17 * 60
    assert (at_ash.left[short], at_ash.refused[short]) == (pytest.approx([40]), [0])


def test_those_who_ride_on_round_a_ring_neither_join_the_queue_nor_shorten_it():
    """Six a minute come to Ash itself, and laps leave it at 07:24 and 07:30."""
    line = line_of(**RING)
    at_ash = queues(line, line.today)[0]
    assert at_ash.waiting(SEVEN_S + 60 * np.array([24, 27, 29.75])) == pytest.approx([0, 18, 34.5], abs=1e-6)


def test_a_ring_that_is_full_leaves_people_at_its_first_station():
    """Each lap brings 60 riders round, which leaves room for 20 of the 36 who come to Ash meanwhile."""
    line = line_of(**RING | {"toml": "ring = true\n[train]\ncapacity = 80\n"})
    at_ash = queues(line, line.today)[0]
    assert np.diff(at_ash.left[4:8]) == pytest.approx([16, 16, 16])


@pytest.mark.parametrize("has_demand", [True, False], ids=["demand by the clock", "demand that follows the trains"])
def test_the_queues_add_up_to_the_scorecards_waiting(has_demand):
    """Little's law: the area under the queues is the total wait. Whole seconds' midpoints give it exactly."""
    line = small_line(toml="[train]\ncapacity = 90\n") if has_demand else small_line().cut("07:30-08:30")
    plan = with_slow_second_hour(line.today.replace(run_s=line.today.run_s + 7))
    found, seconds = totals(line, plan), np.arange(6 * 3600, 10 * 3600) + 0.5
    assert found.never_carried == 0
    assert sum(queue.waiting(seconds).sum() for queue in queues(line, plan)) == pytest.approx(found.waiting_s, rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_day_ends_with_the_scorecards_totals(seed):
    line = random_line(seed)
    found, platforms = totals(line, line.today), queues(line, line.today)
    assert sum(queue.refused.sum() for queue in platforms) == pytest.approx(found.refused_boardings)
    assert all((queue.left >= queue.refused - 1e-6).all() for queue in platforms if queue.stop or not line.facts.ring)
    assert energy_by_run_kwh(line, line.today).sum() == pytest.approx(trips_kwh(score(line)), rel=1e-9)


def test_runs_under_a_restriction_add_up_to_the_scorecards_energy():
    slow = small_line(restrictions="from,to,speed_limit_kmh,start,end\nBirch,Cedar,50,07:30,08:00\n")
    energy_kwh = energy_by_run_kwh(slow, slow.today).sum()
    assert energy_kwh == pytest.approx(trips_kwh(score(slow)), rel=1e-9)
    assert energy_kwh != pytest.approx(trips_kwh(score(small_line())), rel=1e-4)
