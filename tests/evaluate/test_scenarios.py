import numpy as np
import pytest

from metroopt.evaluate.energy.curves import curves
from metroopt.evaluate.passengers.other_days import SCENARIOS, shift_reached_s, under
from metroopt.evaluate.score import score
from tests.helpers import random_line, small_line

HIGHER, EARLIER, LATER = SCENARIOS


def between(rows, start_h, end_h):
    return rows.clipped(*np.full((2, len(rows)), [[3600 * start_h], [3600 * end_h]])).passengers.sum()


def test_higher_demand_is_a_tenth_more_of_every_journey():
    assert under(small_line(), HIGHER).journeys.passengers.tolist() == pytest.approx([1320, 660])


@pytest.mark.parametrize(("scenario", "hours"), [(EARLIER, -0.5), (LATER, 0.5)])
def test_the_peaks_move_whole(purple, scenario, hours):
    for start_h in (9, 18):
        moved = between(under(purple, scenario).journeys, start_h + hours, start_h + 1 + hours)
        assert moved == pytest.approx(between(purple.journeys, start_h, start_h + 1))
    assert shift_reached_s(purple, scenario) == 1800


@pytest.mark.parametrize("scenario", [EARLIER, LATER])
def test_moving_the_peaks_loses_and_strands_nobody(purple, scenario):
    for line in (purple, *map(random_line, range(6))):
        moved = under(line, scenario)
        assert moved.passengers == pytest.approx(line.passengers)
        if not score(moved)["refused_boardings"] or line is purple:
            assert score(moved)["never_carried"] == pytest.approx(score(line)["never_carried"], abs=0.01)


def test_an_hour_of_demand_has_room_for_an_eighth_of_an_hour():
    assert shift_reached_s(small_line(), LATER) == 450


def test_a_window_sees_the_peak_move_into_it(purple):
    before_the_peak = purple.cut("06:00-07:30")
    earlier, later = (under(before_the_peak, scenario) for scenario in (EARLIER, LATER))
    assert earlier.passengers > before_the_peak.passengers > later.passengers
    assert earlier.today == before_the_peak.today and curves(earlier) is curves(before_the_peak)


def test_a_scenario_is_another_line_with_the_same_curves(purple):
    higher = under(purple, HIGHER)
    assert higher is under(purple, HIGHER) and higher != purple and curves(higher) is curves(purple)
