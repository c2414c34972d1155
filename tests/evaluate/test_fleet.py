import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from metroopt import read_line, score
from metroopt.estimate.line import complete
from metroopt.evaluate.operations.timetable import timetable
from metroopt.model import text
from tests.helpers import small_line

NAMES, ALONG_S, DWELL_S = ["Ash", "Birch", "Cedar", "Dale"], [0, 90, 190, 270], [0, 30, 20, 0]
TRIP = st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(26000, 29000)).filter(lambda t: t[0] != t[1])


@given(st.lists(TRIP, max_size=25))
def test_the_fleet_is_the_least_that_a_general_matching_finds(trips):
    trips = [*trips, (0, 3, 29000)]
    rows = "".join(f"{NAMES[a]},{NAMES[b]},{text.clock(t, True)}\n" for a, b, t in trips)
    ends = [t + abs(ALONG_S[a] - ALONG_S[b]) + sum(DWELL_S[min(a, b) + 1 : max(a, b)]) for a, b, t in trips]
    follows = [
        [end + 180 + abs(ALONG_S[b] - ALONG_S[a]) <= t for a, _, t in trips]
        for (_, b, _), end in zip(trips, ends, strict=True)
    ]
    matched = (maximum_bipartite_matching(csr_array(np.array(follows) * 1)) >= 0).sum()
    assert score(small_line(services="from,to,start\n" + rows))["fleet"] == len(trips) - matched


def test_a_one_way_service_counts_the_empty_way_back():
    assert score(read_line("tehran-2"))["fleet"] == np.ceil((2185 + 1800 + 180) / 240)


def least_by_assignment(line, plan):
    """Every trip is followed by one, that day or the next. SciPy finds the fewest nights, then the least distance."""
    times, trips = timetable(line, plan), plan.trips
    begins, ends = (np.where(trips.direction, 3 - stop, stop) for stop in (trips.first, trips.last))
    along_s, km = np.array(ALONG_S), np.abs(line.position_m[ends, None] - line.position_m[begins]) / 1000
    next_day = times.end_s[:, None] + 180 + np.abs(along_s[ends, None] - along_s[begins]) > times.start_s
    chosen = linear_sum_assignment(km + 1e4 * next_day)
    return next_day[chosen].sum(), km[chosen].sum()


@given(st.lists(TRIP, max_size=25))
def test_empty_running_is_the_least_that_an_assignment_finds_and_is_what_the_workings_run(trips):
    rows = "".join(f"{NAMES[a]},{NAMES[b]},{text.clock(t, True)}\n" for a, b, t in [*trips, (0, 3, 29000)])
    line = small_line(services="from,to,start\n" + rows)
    figures, times, way = score(line), timetable(line, line.today), line.today.trips
    assert (figures["trains"], figures["empty_km"]) == pytest.approx(least_by_assignment(line, line.today))
    begins, ends = (line.position_m[np.where(way.direction, 3 - stop, stop)] for stop in (way.first, way.last))
    goes_on = times.next_trip >= 0
    by_day = np.abs(ends - begins[times.next_trip])[goes_on].sum()
    overnight = np.abs(np.sort(ends[~goes_on]) - np.sort(np.delete(begins, times.next_trip[goes_on]))).sum()
    assert (times.fleet, (by_day + overnight) / 1000) == pytest.approx((figures["trains"], figures["empty_km"]))
    assert (times.start_s[times.next_trip] - times.end_s >= times.change_s)[goes_on].all()


def test_one_of_todays_trains_is_not_left_idle_by_running_empty_farther_than_today():
    line = small_line(services="from,to,start\nAsh,Dale,07:30\nAsh,Dale,07:35\nDale,Ash,09:00\nDale,Ash,09:05\n")
    spread = line.today.replace(trips=line.today.trips.replace(slot_s=[27000, 28800, 32400, 34200]))
    assert least_by_assignment(line, spread) == (1, 6)
    assert (score(line, spread)["trains"], score(line, spread)["empty_km"]) == (2, 0)


@pytest.mark.parametrize(
    ("rules", "allowed", "expected"), [({}, None, (1, 6)), ({}, 2, (2, 0)), ({"fleet": 2}, 1, (2, 0))]
)
def test_trains_of_the_fleet_or_those_that_a_plan_was_made_for_save_empty_running(rules, allowed, expected):
    line = small_line(services="from,to,start\nAsh,Dale,07:30\nDale,Ash,08:00\nAsh,Dale,09:00\nDale,Ash,09:30\n")
    line = complete(line.facts.replace(rules=rules))
    plan = line.today.replace(
        trips=line.today.trips.replace(slot_s=[27000, 28800, 32400, 34200]), trains_allowed=allowed
    )
    assert (score(line, plan)["trains"], score(line, plan)["empty_km"]) == expected
    assert timetable(line, plan).fleet == expected[0]
