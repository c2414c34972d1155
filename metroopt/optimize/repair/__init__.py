"""Moving whole trips, by as little as will do, so that a plan keeps its promises.

First and last trains, gaps and turnarounds each bound one trip's shift, or the difference of two. Such a system is
solved by passing each bound on until none is broken (Bellman and Ford).
"""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.calls import HOURS, calls, first_and_last, first_and_last_s
from metroopt.evaluate.operations.gaps import gaps
from metroopt.evaluate.operations.timetable import Timetable, timetable
from metroopt.evaluate.passengers.hourly import if_everyone_boards
from metroopt.evaluate.rules.least_runs import lacking_s
from metroopt.evaluate.rules.limits import Limits, limits_of
from metroopt.evaluate.rules.promises import QUICK_TO_CHECK, newly_broken
from metroopt.model.base import Ints
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import Promise, Promises
from metroopt.optimize.repair.lengthening import lengthened
from metroopt.runtime.compiled import compiled

_MOST_SHIFT_S = 900
_MOST_ROUNDS = 5
_REPAIRABLE: tuple[Promise, ...] = ("trains", "gaps", "first_and_last", "empty_running")
_BUSY = 0.7  # Of capacity. The gap before a fuller train is lengthened only if nothing else will do.
Links = tuple[Ints, Ints, Ints]
"""Trips `a` and `b`, and the least that b's shift may be above a's."""


@compiled
def raised(shift_s: Ints, a: Ints, b: Ints, least_s: Ints, most_s: Ints) -> bool:
    """Raise shifts as little as keeps every link. False if one would pass `most_s`."""
    changed = True
    while changed:
        changed = False
        for link in range(len(a)):
            if shift_s[b[link]] < shift_s[a[link]] + least_s[link]:
                shift_s[b[link]], changed = shift_s[a[link]] + least_s[link], True
                if shift_s[b[link]] > most_s[b[link]]:
                    return False
    return True


def _gap_links(limits: Limits, plan: Plan, spare_busy_trains: bool) -> list[Links]:
    """No gap may grow too long, or fall below the shortest headway, or below itself if it is that short already."""
    found = gaps(limits.line, plan.trips)
    too_close_s = np.minimum(limits.rules.min_headway_s - found.closest_s, 0).astype(np.int64)
    too_long_s = (found.gap_s - limits.longest_gaps_s().reshape(-1, HOURS)[found.platform, found.hour]).astype(np.int64)
    if spare_busy_trains:
        is_busy = if_everyone_boards(limits.line, plan.trips).load.max(axis=1) > _BUSY * limits.line.train.capacity
        too_long_s = np.where(is_busy[found.trip], too_long_s.clip(0), too_long_s)
    return [(found.ahead, found.trip, too_close_s), (found.trip, found.ahead, too_long_s)]


def _turnaround_links(times: Timetable, workings: Timetable, slack_s: Ints | int) -> Links:
    trip = np.flatnonzero(workings.next_trip >= 0)
    following = workings.next_trip[trip]
    ready_s = times.end_s + workings.change_s + slack_s
    return trip, following, (ready_s[trip] - times.start_s[following]).astype(np.int64)


def _shift_bounds_s(limits: Limits, plan: Plan) -> tuple[Ints, Ints]:
    line, promises, today_s = limits.line, limits.promises, first_and_last_s(limits.line, limits.line.today)
    start_s = plan.departure_s[np.arange(len(plan.trips)), plan.trips.first]
    least_s, most_s = np.maximum(-_MOST_SHIFT_S, -start_s.clip(0)) * 1.0, np.full(len(plan.trips), 1.0 * _MOST_SHIFT_S)
    if promises.holds("first_and_last"):
        (trip, stop, platform, _), leeway_s = calls(line, plan.trips), promises.first_and_last_s
        firsts, lasts = first_and_last(line, plan.trips)
        first_s, last_s = (plan.departure_s[trip[call], stop[call]] for call in (firsts, lasts))
        np.minimum.at(most_s, trip[firsts], today_s[0][platform[firsts]] + leeway_s - first_s)
        np.maximum.at(least_s, trip[lasts], today_s[1][platform[lasts]] - leeway_s - last_s)
    return least_s.astype(np.int64), most_s.astype(np.int64)


class Wishes(NamedTuple):
    """By trip: the shift to come near to, and the least and the most allowed. With both at 0 a trip is fixed."""

    wanted_s: Ints | int
    least_s: Ints
    most_s: Ints


def shifted_within_bounds(
    limits: Limits,
    plan: Plan,
    worked_like: Plan,
    spare_busy_trains: bool = True,
    slack_s: Ints | int = 0,
    wishes: Wishes | None = None,
) -> Plan | None:
    """With the first and last trains and the gaps kept, and the trains' order of trips as in `worked_like`.

    The turnaround after each trip is left at least `slack_s` to spare.
    """
    line = limits.line
    links = [
        *_gap_links(limits, plan, spare_busy_trains),
        _turnaround_links(timetable(line, plan), timetable(line, worked_like), slack_s),
    ]
    a, b, least_s = (np.concatenate(column) for column in zip(*links, strict=True))
    lowest_s, highest_s = _shift_bounds_s(limits, plan)
    if wishes:
        # What fixed trips break among themselves cannot be mended, and must not stop the rest.
        is_free = wishes.least_s < wishes.most_s
        a, b, least_s = (column[is_free[a] | is_free[b]] for column in (a, b, least_s))
        lowest_s, highest_s = (bound_s.clip(wishes.least_s, wishes.most_s) for bound_s in (lowest_s, highest_s))
    # The latest that each trip can leave is found by running the links backwards.
    earliness_s = -highest_s
    if (lowest_s > highest_s).any() or not raised(earliness_s, b, a, least_s, -lowest_s):
        return shifted_within_bounds(limits, plan, worked_like, False, slack_s, wishes) if spare_busy_trains else None
    shift_s = np.maximum(np.minimum(-earliness_s, wishes.wanted_s if wishes else 0), lowest_s)
    raised(shift_s, a, b, least_s, highest_s)
    return plan.replace(trips=plan.trips.replace(slot_s=plan.trips.slot_s + shift_s).in_order())


def _shifted_under_restrictions(limits: Limits, plan: Plan, worked_like: Plan) -> Plan | None:
    """A trip that is moved into a restriction's hours needs longer, which may move others again."""
    moved = shifted_within_bounds(limits, plan, worked_like)
    for _ in range(_MOST_ROUNDS if limits.line.facts.restrictions else 0):
        if moved is None or (longer := lengthened(limits, moved)) is moved:
            break
        moved = shifted_within_bounds(limits, longer, worked_like)
    return lengthened(limits, moved) if moved and limits.line.facts.restrictions else moved


def repaired(line: Line, before: Plan, plan: Plan, promises: Promises) -> Plan:
    """`plan`, made from `before`, with trips moved if that keeps promises which it would break. Else as it is.

    Where restrictions hold, or today's runs cannot be made, runs are first given the time that they need.
    """
    if line.facts.restrictions or lacking_s(line, line.today).any():
        plan = lengthened(limits_of(line, promises), plan)
    repairable = {check.name for check in newly_broken(line, before, plan, promises, _REPAIRABLE)}
    if not repairable:
        return plan
    has_same_trips = np.array_equal(before.trips.pattern(line.sections), plan.trips.pattern(line.sections))
    has_more_trains = repairable & {"trains", "empty_running"}
    best = plan
    for worked_like in [before, plan] if has_same_trips and has_more_trains else [plan]:
        if moved := _shifted_under_restrictions(limits_of(line, promises), plan, worked_like):
            if not (left := newly_broken(line, before, moved, promises, QUICK_TO_CHECK)):
                return moved
            if len(left) < len(newly_broken(line, before, best, promises, QUICK_TO_CHECK)):
                best = moved
    return best
