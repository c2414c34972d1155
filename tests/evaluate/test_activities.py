"""The event-activity network, and that the rule check, the promise and repair all read the same one."""

from collections import Counter

import numpy as np
import pytest

from metroopt import Promises, check_promises, check_rules
from metroopt.evaluate.operations.activities import headways, turnarounds
from metroopt.evaluate.operations.timetable import timetable
from metroopt.evaluate.rules.breaches import Limit, Rule
from metroopt.evaluate.rules.limits import limits_of
from metroopt.evaluate.rules.rule_check import breaches, violations
from metroopt.evaluate.service.resample import spaced
from metroopt.optimize.repair import repaired
from metroopt.optimize.repair.shifts import shifted_within_bounds
from tests.helpers import STATIONS, random_line, shaken, small_line, too_close_by_hand

ALL = Promises().by_default()
LONG_DWELL = STATIONS.replace("Birch,1000,100,30", "Birch,1000,100,120")


def second_train_behind(line, seconds):
    slot_s = line.today.trips.slot_s.copy()
    slot_s[1] = slot_s[0] + seconds
    return line.today.replace(trips=line.today.trips.replace(slot_s=slot_s))


@pytest.mark.parametrize(("behind_s", "is_kept"), [(120, True), (119, False), (100, False)])
def test_a_train_cannot_arrive_before_the_one_ahead_has_left(behind_s, is_kept):
    line = small_line(stations=LONG_DWELL)
    plan = second_train_behind(line, behind_s)
    listed = check_rules(line, plan).query("rule == 'Shortest headway'")
    promise = check_promises(line, plan).set_index("name").loc["rules"]
    assert (listed.station.tolist(), promise.kept) == ([] if is_kept else ["Birch"], is_kept)
    assert is_kept or f"{120 - behind_s} s before the one ahead leaves, at Birch" in promise.breach


def test_a_terminus_has_room_for_the_next_train():
    line = small_line(stations=STATIONS.replace("Ash,0,90,", "Ash,0,90,120"))
    assert headways(line, second_train_behind(line, 100), line.rules).slack_s.min() == 10


@pytest.mark.parametrize(("behind_s", "is_tolerated"), [(110, True), (109, False)])
def test_a_platform_that_is_shared_today_may_stay_so_but_no_longer(behind_s, is_tolerated):
    line = small_line(stations=LONG_DWELL, services="from,to,start,end,headway_s\nAsh,Dale,07:00,07:30,110\n")
    found = [one.about for one in violations(limits_of(line, ALL), second_train_behind(line, behind_s))]
    assert found == ([] if is_tolerated else [Limit.PLATFORM_CLEARANCE])


def test_resampled_trips_are_spaced_by_the_platforms_too():
    line = small_line(stations=LONG_DWELL)
    apart = spaced(line, second_train_behind(line, 100).trips, line.rules)
    assert np.diff(apart.slot_s[:3]).tolist() == [120, 480]


def test_a_turnaround_runs_from_arrival_to_the_same_trains_next_departure():
    """Trips take 320 s and leave each end every 300 s, so a train turns in 280 s, of which it needs 180."""
    turns = turnarounds(timetable(line := small_line(), line.today))
    assert (len(turns.slack_s), set(turns.duration_s), set(turns.slack_s)) == (48 - 4, {280}, {100})


@pytest.mark.parametrize(("wait_s", "in_use"), [(900, [1, 1, 0]), (901, [1, 0, 1, 0])])
def test_a_train_is_stabled_after_a_quarter_of_an_hour(wait_s, in_use):
    line = small_line(services="from,to,start\nAsh,Dale,07:00\nDale,Ash,07:30\n")
    trips = line.today.trips
    plan = line.today.replace(trips=trips.replace(slot_s=trips.slot_s[0] + np.array([0, 320 + wait_s])))
    assert timetable(line, plan).trains_in_use()[1].tolist() == in_use


def pairs_too_close(line, plan):
    return sum(one.rule == Rule.SHORTEST_HEADWAY for one in breaches(line, plan, ALL))


@pytest.mark.parametrize("seed", range(60))
def test_the_rule_check_and_the_promise_agree_on_every_breach(seed):
    line = random_line(seed)
    plan = shaken(line, seed)
    assert pairs_too_close(line, plan) == len(too_close_by_hand(line, plan))

    listed, todays = ({one.rule for one in breaches(line, one, ALL)} for one in (plan, line.today))
    about = {one.about for one in violations(limits_of(line, ALL), plan)}
    violated = {Rule.SHORTEST_HEADWAY if one == Limit.PLATFORM_CLEARANCE else one for one in about} & set(Rule)
    with_own_promises = {Rule.CAPACITY, Rule.FLEET, Rule.TURNAROUND, Rule.PLATFORMS, Rule.STABLING, Rule.EMPTY_RUN}
    assert listed - todays - with_own_promises <= violated <= listed


def test_those_random_plans_break_each_kind_of_activity_alone_and_sometimes_none():
    kinds = Counter()
    for seed in range(60):
        line = random_line(seed)
        kinds[tuple(bool((part.slack_s < 0).any()) for part in headways(line, shaken(line, seed), line.rules))] += 1
    assert {(False, False, False), (False, True, False), (False, False, True)} <= set(kinds)
    assert any(leaving for leaving, _, _ in kinds)


@pytest.mark.parametrize("seed", range(60))
def test_a_repaired_plan_has_no_breach_that_is_new(seed):
    line = random_line(seed)
    plan = shaken(line, seed)
    shifted = shifted_within_bounds(limits_of(line, ALL), plan, plan, slack_s=seed)
    for after in filter(None, (repaired(line, line.today, plan, ALL), shifted)):
        assert too_close_by_hand(line, after) <= too_close_by_hand(line, plan)
        assert timetable(line, after).fleet <= timetable(line, plan).fleet
