"""How full the designer may fill its trains."""

import numpy as np
import pytest

from metroopt import Promises
from metroopt.model.running import DesignSettings
from metroopt.optimize.design.problem import problem_for
from metroopt.optimize.design.tables import bounds_of, clock_s
from tests.helpers import SERVICES, small_line

ALL = Promises().by_default()


@pytest.mark.parametrize(
    ("headroom", "factors"), [(False, [1, 1, 1, 1, 1]), (True, [1.1, 2, 1.1, 2, 1.1])], ids=["without", "with"]
)
def test_headroom_is_room_for_a_tenth_more_and_for_the_peak_half_an_hour_either_way(headroom, factors):
    """600 come each hour, and twice as many from 12:00 to 13:00."""
    line = small_line(
        services=SERVICES.replace("07:00,09:00", "08:00,17:00"),
        demand="start,end,origin,destination,passengers\n"
        "08:00,12:00,Ash,Dale,2400\n12:00,13:00,Ash,Dale,1200\n13:00,17:00,Ash,Dale,2400\n",
    )
    problem = problem_for(line, DesignSettings(headroom=headroom), ALL)
    steps = np.searchsorted(clock_s(line), 3600 * np.array([11.4, 11.6, 12.5, 13.4, 13.6]))
    assert problem.demand_factor[0, steps] == pytest.approx(factors)


@pytest.mark.parametrize(("limit_percent", "most"), [(50, 500), (100, 1000), (150, 1000)])
def test_trains_are_filled_to_just_under_the_load_limit_and_never_beyond_capacity(limit_percent, most):
    line = small_line(toml=f"[train]\ncapacity = 1000\n[rules]\nmax_load_percent = {limit_percent}\n")
    problem = problem_for(line, DesignSettings(headroom=False), ALL)
    load = bounds_of(problem.limits, problem.demand_factor).load
    assert 0.95 * most <= load.min() <= load.max() < most
