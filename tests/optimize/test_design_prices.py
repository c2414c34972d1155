"""What the designer's searches steer by, against arithmetic by hand on the small line."""

import numpy as np
import pytest

from metroopt.evaluate.rules.limits import Limits
from metroopt.optimize.design.bands import BandedRuns, best_runs_s
from metroopt.optimize.design.kernel.solution import COST
from metroopt.optimize.design.weights import Weights, weights_for
from tests.helpers import small_line
from tests.optimize.test_design_clearance import UNIT_PRICES, priced


@pytest.mark.parametrize(("objective", "passenger_s", "felt_s"), [("crowding", 0, 0.005), ("travel_time", 0.005, 0)])
def test_a_weight_on_the_mean_journey_or_its_crowding_is_shared_among_the_passengers(objective, passenger_s, felt_s):
    """A weight of 9 a second, over 1,800 passengers."""
    weights = weights_for(small_line(), {objective: 9})
    assert (weights.passenger_s, weights.felt_s) == pytest.approx((passenger_s, felt_s))


@pytest.mark.parametrize("standing", [0, 1, 40])
def test_a_trip_is_charged_for_crowding_from_the_first_passenger_without_a_seat(standing):
    """Twelve trains carry 100 each for 320 s. Standing adds 26.5%, and each passenger per m² adds 11.9% for all."""
    line = small_line(toml=f"[train]\nseats = {100 - standing}\nstanding_m2 = 20\n")
    free, dear = (priced(line, line.today, UNIT_PRICES._replace(felt_s=price))[:, COST].sum() for price in (0.0, 2.0))
    felt_s = 12 * 320 * (0.265 * standing + 0.119 * standing / 20 * 100)
    assert dear - free == pytest.approx(2 * felt_s, abs=0.01)


@pytest.mark.parametrize(("margin", "run_s"), [(0, [81, 90, 72]), (0.1, [89, 99, 79]), (0.5, [108, 120, 96])])
def test_the_quickest_runs_keep_the_margin_for_delay_up_to_the_longest_run_allowed(margin, run_s):
    """Today's 90, 100 and 80 s may fall 10% and rise 20%. Only time has a price."""
    line = small_line()
    runs = BandedRuns.of(line, line.today, np.full((2, 1), np.inf))
    weights = Weights(kwh=0, passenger_s=1, felt_s=0, train_s=1, km=0, margin=margin)
    assert best_runs_s(Limits(line), runs, weights, np.zeros((1, 2, 3)))[0, 0].tolist() == run_s
