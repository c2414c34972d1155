"""The search's own check that a train does not arrive before the one ahead has left."""

from dataclasses import replace

import numpy as np
import pytest

from metroopt import Locks, Promises
from metroopt.model.running import DesignSettings
from metroopt.model.trips import Trips
from metroopt.optimize.design.locked_trips import solution_of
from metroopt.optimize.design.problem import problem_for
from metroopt.optimize.design.search import initial_state, trips_that_miss
from metroopt.optimize.design.weights import least_energy_weights
from tests.helpers import random_line


def misses(line, plan):
    """For a plan whose trips all keep its usual run and dwell times."""
    problem = problem_for(line, DesignSettings(band_edges_s=()), Promises().by_default())
    state = initial_state(problem, least_energy_weights(line))
    solution = solution_of(problem.limits, plan, Locks(), state.solution)
    return trips_that_miss(
        problem, replace(state, solution=solution, run_s=plan.run_s[None], dwell_s=plan.dwell_s[None])
    )


def second_trip_misses(line, first, gap_s, dwell_s):
    """Of three trips that far apart, the second starts at stop `first`."""
    slot_s = line.today.trips.going(0).slot_s[0] + gap_s * np.arange(3)
    trips = Trips.ordered(*np.broadcast_arrays(0, [0, first, 0], line.sections, slot_s))
    return misses(line, line.today.replace(trips=trips, dwell_s=dwell_s))[1]


@pytest.mark.parametrize(("gap_s", "is_blocked"), [(299, True), (300, False)])
def test_a_trip_that_starts_mid_line_needs_the_platform_for_its_dwell(purple, gap_s, is_blocked):
    first = next(stop for stop in purple.today.trips.going(0).first if stop > 0)
    dwell_s = purple.today.dwell_s.copy()
    dwell_s[0, first] = 300
    assert second_trip_misses(purple, first, gap_s, dwell_s) == is_blocked


@pytest.mark.parametrize(
    ("is_ring", "gap_s", "is_blocked"), [(True, 299, True), (True, 300, False), (False, 299, False)]
)
def test_the_first_stop_of_a_ring_is_a_platform_like_any_other_but_a_terminus_is_not(is_ring, gap_s, is_blocked):
    line = next(line for line in map(random_line, range(40)) if line.facts.ring == is_ring)
    dwell_s = line.today.dwell_s.copy()
    dwell_s[0, 0] = 300
    line = replace(line, today=line.today.replace(dwell_s=dwell_s))
    assert second_trip_misses(line, 0, gap_s, dwell_s) == is_blocked
