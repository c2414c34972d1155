import numpy as np
import pytest

from metroopt import score
from metroopt.evaluate.operations.timetable import timetable
from metroopt.evaluate.rules.rule_check import breaches
from metroopt.model.text import clock
from tests.helpers import DEMAND, SERVICES, small_line

GIVEN_TRAIN = "[train]\nmax_speed_kmh = 80\nmax_acceleration_ms2 = 1\nmax_braking_ms2 = 1\n"


def test_a_short_turn_by_hand():
    line = small_line(services="from,to,start\nCedar,Ash,08:00\nAsh,Dale,09:00\n")
    times = timetable(line, line.today)
    assert (times.arrival_s[1, 1:] - 28800).tolist() == [-20, 100, 220]
    assert (times.departure_s[1, 1:] - 28800).tolist() == [0, 130, 220]
    assert np.isnan(times.arrival_s[1, 0])


def test_workings_never_overlap_and_keep_the_turnaround(purple, purple_front):
    for plan in (purple.today, purple_front.preferred()):
        times = timetable(purple, plan)
        assert times.trains_in_use()[1].max() <= times.fleet == score(purple, plan)["fleet"]
        for train in range(1, times.fleet + 1):
            assert (
                np.sort(times.start_s[times.train == train])[1:] - np.sort(times.end_s[times.train == train])[:-1]
                >= 180
            ).all()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"services": SERVICES + "Birch,Dale,07:32:40,,\n"}, {("Shortest headway", "Birch", "07:32")}),
        ({"services": SERVICES + "Ash,Dale,09:30,,\n"}, {("Longest headway", "Ash", "09:30")}),
        ({"demand": DEMAND + "07:30,07:35,Ash,Birch,1450\n"}, {("Capacity", "Ash", "07:35")}),
        ({"toml": "[rules]\nmax_load_percent = 4\n"}, {("Load limit", "Ash", "07:00")}),
        (
            {"times": "start,end,station,run_s\n07:30,07:31,Ash,60\n", "toml": GIVEN_TRAIN},
            {("Run time", "Ash", "07:30")},
        ),
        ({"toml": "[rules]\ndoor_s = 25\n"}, {("Dwell", "Cedar", "07:00")}),
    ],
)
def test_each_breach_has_its_place_and_time(changes, expected):
    line = small_line(**changes)
    assert {
        (b.rule.label, line.stops(b.direction)[b.stop], clock(b.time_s)) for b in breaches(line, line.today)
    } == expected


def test_a_fleet_too_small_breaks_the_fleet_or_the_turnaround():
    line = small_line(services="from,to,start\nAsh,Dale,07:10\nDale,Ash,07:17\n", toml="[rules]\nfleet = 1\n")
    found = [(b.rule.label, clock(b.time_s, True), b.detail[:7]) for b in breaches(line, line.today)]
    assert found == [("Turnaround", "07:15:20", "100 s i"), ("Fleet", "07:17:00", "Train 2")]
