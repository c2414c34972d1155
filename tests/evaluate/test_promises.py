"""Each promise on both sides of its boundary. The small line runs every 300 s from 07:00 to 08:55, with 4 trains."""

import numpy as np
import pytest

from metroopt import Promises, read_line
from metroopt.evaluate.rules.promises import broken, newly_broken, promise_checks
from metroopt.evaluate.rules.rule_check import breaches
from metroopt.model.delays import Delays
from metroopt.model.trips import Trips
from metroopt.optimize.repair import repaired
from metroopt.readers.examples import examples
from tests.helpers import SERVICES, STATIONS, line_of, small_line

ALL = Promises().by_default()


def names_broken(line, plan, promises=ALL):
    return [check.name for check in broken(line, plan, promises)]


def moved(plan, rows, seconds):
    slot_s = plan.trips.slot_s.copy()
    slot_s[rows] += seconds
    return plan.replace(trips=plan.trips.replace(slot_s=slot_s).in_order())


def without(plan, *rows):
    return plan.replace(trips=plan.trips.take(np.delete(np.arange(len(plan.trips)), rows)))


@pytest.mark.parametrize("name", examples())
def test_today_keeps_every_promise(name):
    line = read_line(name)
    assert len(promise_checks(line, line.today, ALL)) >= 5 and names_broken(line, line.today) == []


@pytest.mark.parametrize(("added_s", "faults"), [(100, []), (101, ["trains"])])
def test_trains(added_s, faults):
    """A trip of 320 s and the turnaround of 180 s leave 100 s before the second departure from the far end."""
    line = small_line()
    plan = line.today.replace(buffer_s=[[0, 0, added_s], [0, 0, 0]])
    assert names_broken(line, plan) == faults
    assert ("Fleet" in [breach.rule.label for breach in breaches(line, plan, ALL)]) == bool(faults)
    assert (
        names_broken(line, plan, ALL.with_limits({"fleet": 5})) == names_broken(line, plan, ALL.without("trains")) == []
    )


def test_a_typed_fleet_is_firm_but_the_lines_own_yields_to_today():
    line = small_line(toml="[rules]\nfleet = 3\n")
    assert names_broken(line, line.today) == []
    assert names_broken(line, line.today, ALL.with_limits({"fleet": 3})) == ["trains"]


@pytest.mark.parametrize(("late_s", "most", "faults"), [(30, None, []), (33, None, ["full_trains"]), (33, 1, [])])
def test_full_trains(late_s, most, faults):
    """A passenger comes every 3 s, so a train of 110 places is full after 330 s."""
    line = small_line(toml="[train]\ncapacity = 110\n")
    assert (
        names_broken(line, moved(line.today, 5, late_s), ALL.without("other_days").replace(most_refused=most)) == faults
    )


@pytest.mark.parametrize(("late_s", "faults"), [(0, []), (1, ["gaps"])])
def test_gaps(late_s, faults):
    line = small_line()
    plan = moved(without(line.today, 5, 31), 5, late_s)
    assert names_broken(line, plan) == faults
    assert names_broken(line, plan, ALL.replace(longest_gap_s=601)) == []


def test_a_long_gap_of_todays_is_tolerated_around_its_own_hour_only():
    line = small_line(services=SERVICES + "Ash,Dale,09:10,,\nDale,Ash,09:10,,\n")
    assert "gaps" not in names_broken(line, without(line.today, 16, 17))
    assert "gaps" in names_broken(line, without(line.today, 3, 4))


def test_the_wait_after_a_train_before_todays_first_is_a_gap():
    line = small_line()
    early = line.today.trips.take([0, 24]).replace(slot_s=[18000, 18000])
    assert names_broken(line, line.today.replace(trips=Trips.joined([line.today.trips, early]))) == [
        "gaps",
        "rules",
        "service_hours",
    ]


@pytest.mark.parametrize(
    ("row", "seconds", "faults"),
    [(0, 60, []), (0, 61, ["first_and_last"]), (23, -60, []), (23, -61, ["first_and_last"])],
)
def test_first_and_last_trains(row, seconds, faults):
    line = small_line()
    assert names_broken(line, moved(line.today, row, seconds)) == faults


@pytest.mark.parametrize(("most_km", "faults"), [(None, ["empty_running"]), (2.9, ["empty_running"]), (3, [])])
def test_empty_running(most_km, faults):
    """With one trip fewer out than back, a train has to go the 3 km empty."""
    line = small_line()
    assert names_broken(line, without(line.today, 22), ALL.replace(most_empty_km=most_km)) == faults


@pytest.mark.parametrize(
    ("field", "place", "kept", "broken_by"),
    [("run_s", 0, 81, 80), ("run_s", 0, 108, 109), ("dwell_s", 1, 24, 23), ("dwell_s", 1, 45, 46)],
)
def test_the_rules_on_runs_and_dwells(field, place, kept, broken_by):
    """Today's are 90 s, which may fall 10% and rise 20%, and 30 s, which may fall 20% and rise 50%."""
    line = small_line()
    for seconds, faults in ((kept, []), (broken_by, ["rules"])):
        usual_s = getattr(line.today, field).copy()
        own_s = np.zeros((48, usual_s.shape[1]))
        own_s[7, place], usual_s[0, place] = seconds - usual_s[0, place], seconds
        one_trip = line.today.trips.replace(**{f"extra_{field}": own_s})
        assert names_broken(line, line.today.replace(**{field: usual_s})) == faults
        assert names_broken(line, line.today.replace(trips=one_trip)) == faults


@pytest.mark.parametrize(("early_s", "faults"), [(210, []), (211, ["rules"])])
def test_the_shortest_headway(early_s, faults):
    line = small_line()
    assert names_broken(line, moved(line.today, 5, -early_s), ALL.without("trains")) == faults


def test_assumed_demand_keeps_todays_trips_until_that_is_dropped():
    line = line_of(stations=STATIONS, services=SERVICES)
    thinner = without(line.today, 5, 31)
    assert names_broken(line, thinner, ALL.without("full_trains").without("rules").without("other_days")) == [
        "todays_trips"
    ]
    assert "todays_trips" not in names_broken(line, thinner, ALL.without("todays_trips"))
    assert "todays_trips" not in [check.name for check in promise_checks(small_line(), thinner, ALL)]


def test_a_step_is_not_blamed_for_a_breach_that_was_accepted_unless_it_adds_to_it():
    line = small_line()
    accepted = moved(line.today, 0, 70)
    assert newly_broken(line, accepted, moved(accepted, 5, 10), ALL) == []
    assert [check.name for check in newly_broken(line, accepted, moved(accepted, 0, 1), ALL)] == ["first_and_last"]


def test_mending_moves_the_first_train_by_just_what_slower_running_takes_from_it():
    line = small_line()
    slower = line.today.replace(buffer_s=[[40, 40, 0], [0, 0, 0]])
    assert names_broken(line, slower) == ["first_and_last"]
    plan = repaired(line, line.today, slower, ALL)
    assert names_broken(line, plan) == []
    assert (plan.trips.slot_s - slower.trips.slot_s).tolist() == [-20, *[0] * 47]


def test_mending_keeps_the_workings_where_the_other_end_has_time_to_spare():
    line = small_line()
    slower = line.today.replace(buffer_s=[[0, 0, 130], [0, 0, 0]])
    assert names_broken(line, slower) == ["trains"]
    assert names_broken(line, repaired(line, line.today, slower, ALL)) == []
    hopeless = line.today.replace(buffer_s=[[0, 0, 400], [0, 0, 400]])
    assert repaired(line, line.today, hopeless, ALL) == hopeless


@pytest.mark.parametrize(("late", "points", "is_kept"), [(3, 2, True), (4, 2, False), (0, 0, True), (1, 0, False)])
def test_punctuality(late, points, is_kept):
    """Of 150 arrivals, three are two points. With no delays, the late ones are those given 40 s for the last 800 m."""
    line = small_line(services=SERVICES.replace("09:00", "09:05"))
    extra_run_s = np.zeros((50, 3))
    extra_run_s[:late, 2] = -40
    plan = line.today.replace(trips=line.today.trips.replace(extra_run_s=extra_run_s))
    promises = ALL.replace(punctuality_points=points, delays=Delays(run_percent=0, dwell_s=0, on_time_s=5))
    (check,) = (one for one in promise_checks(line, plan, promises) if one.name == "punctuality")
    assert (check.today, check.plan) == pytest.approx((100, 100 - late / 1.5))
    assert check.kept == is_kept


@pytest.mark.parametrize(("early_s", "put_back_s"), [(60, 0), (61, 1), (100, 40)])
def test_mending_holds_a_last_train_that_leaves_too_early_by_just_what_it_lacks(early_s, put_back_s):
    line = small_line()
    early = moved(line.today, 23, -early_s)
    assert repaired(line, line.today, early, ALL) == moved(early, 23, put_back_s)
