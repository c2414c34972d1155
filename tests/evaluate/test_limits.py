from collections import Counter

import numpy as np
import pytest

from metroopt import read_line
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.evaluate.rules.limits import Limits
from metroopt.evaluate.rules.passenger_checks import DwellCheck
from metroopt.evaluate.rules.rule_check import violation_by_trips
from metroopt.evaluate.service.resample import at_level
from metroopt.readers.examples import examples
from tests.helpers import SERVICES, small_line


@pytest.mark.parametrize("name", examples())
def test_today_is_never_excluded(name):
    line = read_line(name)
    limits, today = Limits(line), line.today
    assert violation_by_trips(limits, today.trips) is None
    dwell_bounds = limits.dwell_bounds(service_figures(line, today.trips))
    for (low, high), times in ((limits.run_bounds(), today.run_s), (dwell_bounds, today.dwell_s)):
        assert (low <= times).all() and (times <= high).all()


def test_run_cuts_are_bounded_only_without_speed_limits():
    assert [bound[0].tolist() for bound in Limits(small_line()).run_bounds()] == [[81, 90, 72], [108, 120, 96]]
    assert Limits(small_line(track="position_m,speed_limit_kmh\n0,80\n")).run_bounds()[0][0, 0] < 75


def test_a_dwell_covers_the_exchange_of_the_busiest_hour():
    line = small_line(demand="start,end,origin,destination,passengers\n07:02,08:57,Birch,Dale,4140\n")
    low, _ = Limits(line).dwell_bounds(service_figures(line, line.today.trips))
    assert low[0].tolist() == [0, 12 + 180 / 12, 16, 0]


def test_level_one_is_today(purple):
    assert Limits(purple).with_gaps_kept(at_level(purple.today.trips, 1.0)) == purple.today.trips


@pytest.mark.parametrize("level", [0.5, 0.8, 1.3, 2.0])
def test_resampling_keeps_each_patterns_share_and_the_span(level):
    today = small_line(services=SERVICES + "Ash,Cedar,07:02:30,09:00,300\n").today.trips.going(0)
    trips = at_level(today, level)
    assert all(abs(count - 24 * level) <= 1.5 for count in Counter(trips.last.tolist()).values())
    assert trips.slot_s[[0, -1]].tolist() == today.slot_s[[0, -1]].tolist()


@pytest.mark.parametrize("level", [0.95, 1.1, 1.4])
def test_resampled_trips_keep_the_shortest_headway(purple, level):
    trips = Limits(purple).with_gaps_kept(at_level(purple.today.trips, level))
    for direction, section in np.ndindex(2, 36):
        on = (trips.direction == direction) & (trips.first <= section) & (section < trips.last)
        assert np.diff(trips.slot_s[on]).min() >= 90


def test_too_many_trains_do_not_fit():
    line = small_line()
    assert Limits(line).with_gaps_kept(at_level(line.today.trips, 4)) is None


def test_a_dwell_covers_those_who_alight_as_well_as_those_who_board():
    """At Birch 120 leave each train and 60 join it, at 12 a second after 12 s for the doors."""
    line = small_line(
        demand="start,end,origin,destination,passengers\n07:00,08:55,Ash,Birch,2760\n07:02,08:57,Birch,Dale,1380\n"
    )
    low, _ = Limits(line).dwell_bounds(service_figures(line, line.today.trips))
    assert low[0, 1] == 12 + (120 + 60) / 12


@pytest.mark.parametrize(("cut_s", "hours"), [(3, []), (4, [8])])
def test_the_time_to_board_is_checked_on_the_trips_own_dwells(cut_s, hours):
    """180 board each train at Birch, which takes 12 + 15 s. From 08:00 they come late, and cut the usual 30 s."""
    line = small_line(demand="start,end,origin,destination,passengers\n07:02,08:57,Birch,Dale,4140\n")
    run_s, dwell_s = np.zeros((48, 3)), np.zeros((48, 4))
    run_s[12:24, 0] = cut_s
    dwell_s[12:24, 1] = -cut_s
    trips = line.today.trips.replace(extra_run_s=run_s, extra_dwell_s=dwell_s)
    check = DwellCheck(Limits(line), line.today.replace(trips=trips))
    assert [breach.time_s // 3600 for breach in check.breaches()] == hours
    assert len(list(check.violations())) == len(hours)
