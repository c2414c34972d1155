import pytest

from metroopt.decide.causes import change_by_cause
from metroopt.evaluate.score import score
from tests.helpers import best_known, small_line, with_slow_second_hour


def hours_in_seconds(line, plan):
    return {cause: round(3600 * share["train_hours"], 6) for cause, share in change_by_cause(line, plan).items()}


def test_own_times_count_as_run_times_and_dwells():
    """Twelve trips run 20 s longer and stand 6 s longer."""
    line = small_line()
    assert hours_in_seconds(line, with_slow_second_hour(line.today)) == {"Run times": 240, "Dwells": 72, "Trips": 0}


def test_todays_own_times_stay_with_the_time_of_day():
    line = small_line(times="start,end,dwell_s\n08:00,10:00,50\n")
    assert line.today.trips.have_own_times
    fewer = line.today.replace(trips=line.today.trips.take(line.today.trips.slot_s % 1800 != 600))
    shares = hours_in_seconds(line, fewer)
    assert shares["Run times"] == shares["Dwells"] == 0 > shares["Trips"]


def test_the_causes_of_a_designed_plan_add_up(purple):
    plan = best_known(purple)
    causes = change_by_cause(purple, plan)
    for name, value in score(purple, plan).items():
        assert sum(cause[name] for cause in causes.values()) == pytest.approx(value - score(purple)[name], abs=1e-6)
    assert causes["Run times"]["energy"] < 0 and causes["Run times"]["train_km"] == 0
