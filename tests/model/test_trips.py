import json

import numpy as np
import pytest

from metroopt import InputError, Plan
from metroopt.evaluate.operations.calls import calls
from metroopt.model.trips import Trips
from tests.helpers import small_line

NAN = np.nan


def two_trips():
    """Usually 90, 100 and 80 s with dwells of 30 and 20. The second trip starts at Birch, ahead of the slow first."""
    arrival_s = np.array([[0, 200, 350, 450], [NAN, 190, 300, 400]]) + 25200
    departure_s = np.array([[0, 250, 370, 450], [NAN, 200, 320, 400]]) + 25200
    return Plan.from_times(np.array([0, 0]), arrival_s, departure_s, small_line().today), arrival_s, departure_s


def test_a_plan_gives_back_the_times_that_it_was_made_from():
    plan, arrival_s, departure_s = two_trips()
    calls = np.isfinite(arrival_s)
    assert (plan.arrival_s[calls] == arrival_s[calls]).all() and (plan.departure_s[calls] == departure_s[calls]).all()
    assert plan.run_s[0].tolist() == [90, 100, 80]
    assert plan.trips.extra_run_s.tolist() == [[110, 0, 0], [0, 0, 0]]


def test_trips_follow_each_other_in_order_of_time_not_of_slot():
    found = calls(small_line(), two_trips()[0].trips)
    assert (found.trip.tolist(), found.ahead.tolist()) == ([0, 1, 0, 1, 0], [-1, -1, 1, -1, 1])


def test_own_times_stay_with_their_trips_when_taken_joined_and_saved():
    trips = two_trips()[0].trips
    assert Trips.joined([trips.take([1]), trips.take([0])]) == trips
    assert Trips(**json.loads(trips.model_dump_json())) == trips


def test_no_difference_is_the_same_as_none():
    trips = small_line().today.trips
    assert trips.replace(extra_run_s=np.zeros((48, 3))) == trips


@pytest.mark.parametrize(("extra_s", "least_s"), [(-78, 2), (-79, 1), (-80, 1)])
def test_an_own_run_is_never_below_a_second(extra_s, least_s):
    today = small_line().today
    assert today.replace(trips=today.trips.replace(extra_run_s=np.full((48, 3), extra_s))).trip_run_s.min() == least_s


def test_own_times_must_fit_the_line():
    today = small_line().today
    with pytest.raises(InputError, match="a run per section"):
        today.replace(trips=today.trips.replace(extra_run_s=np.ones((48, 4))))
