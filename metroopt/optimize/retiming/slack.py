"""How far each departure may move. Shifts are by `[trip, stop]`; a stop's arrival and departure move together."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.energy.restricted import regimes
from metroopt.evaluate.operations.calls import HOURS, calls, first_and_last, first_and_last_s, hour_of
from metroopt.evaluate.operations.gaps import gaps
from metroopt.evaluate.operations.timetable import timetable
from metroopt.evaluate.passengers.boarding import boarding
from metroopt.evaluate.rules.limits import Limits
from metroopt.model.base import Bools, Ints
from metroopt.model.plan import Plan
from metroopt.optimize.retiming.settings import RetimingSettings
from metroopt.runtime.compiled import compiled

_OF_SPARE_PLACES = 0.8  # Passengers do not come quite evenly, so a longer gap may not count on every spare place.


class Links(NamedTuple):
    """The shift of `trip` at `stop` may be at most `slack_s` above that of `other` at `other_stop`."""

    trip: Ints
    stop: Ints
    other: Ints
    other_stop: Ints
    slack_s: Ints


class Slack(NamedTuple):
    """Bounds on shifts by `[trip, stop]`, and on changes of run by `[trip, section]`.

    Trip t's links are rows `edges[t]` to `edges[t + 1]` of `links`: its stop, the other trip, that one's stop, the
    slack, and 1 if the link holds the trip from being later or -1 if from being earlier.
    """

    earliest_s: Ints
    latest_s: Ints
    most_cut_s: Ints
    most_added_s: Ints
    edges: Ints
    links: Ints


def slack_of(limits: Limits, plan: Plan, settings: RetimingSettings) -> Slack:
    parts = [*_headway_links(limits, plan, settings.most_shift_s), _turnaround_links(limits, plan), _order_links(plan)]
    trip, stop, other, other_stop, slack_s = (np.concatenate(column) for column in zip(*parts, strict=True))
    slack_s, ones = np.floor(slack_s.clip(0, 2 * settings.most_shift_s)), np.ones(len(trip))
    both_ways = np.r_[
        np.c_[trip, stop, other, other_stop, slack_s, ones], np.c_[other, other_stop, trip, stop, slack_s, -ones]
    ].astype(np.int64)
    binding = both_ways[both_ways[:, 4] < 2 * settings.most_shift_s]
    binding = binding[np.argsort(binding[:, 0], kind="stable")]
    return Slack(
        *_shift_bounds_s(limits, plan, settings.most_shift_s),
        *_run_bounds_s(limits, plan, settings.most_run_change_s),
        np.searchsorted(binding[:, 0], np.arange(len(plan.trips) + 1)),
        np.ascontiguousarray(binding[:, 1:]),
    )


@compiled
def bounds_now_s(slack: Slack, shift_s: Ints, trip: int) -> tuple[Ints, Ints]:
    """A trip's earliest and latest shift at each stop, with the others where they are."""
    earliest_s, latest_s = slack.earliest_s[trip].copy(), slack.latest_s[trip].copy()
    for row in range(slack.edges[trip], slack.edges[trip + 1]):
        stop, other, other_stop, slack_s, side = slack.links[row]
        if side > 0:
            latest_s[stop] = min(latest_s[stop], shift_s[other, other_stop] + slack_s)
        else:
            earliest_s[stop] = max(earliest_s[stop], shift_s[other, other_stop] - slack_s)
    return earliest_s, latest_s


def with_dependants(slack: Slack, shift_s: Ints, trips: Bools) -> Bools:
    """`trips`, and those whose shifts would break a link if these were put back as they were."""
    trip, trips = np.repeat(np.arange(len(shift_s)), np.diff(slack.edges)), trips.copy()
    stop, other, _, slack_s, side = slack.links.T
    leans = side * shift_s[trip, stop] > slack_s
    trip, other = trip[leans], other[leans]
    while (falls := trips[other] & ~trips[trip]).any():
        trips[trip[falls]] = True
    return trips


def shifted(plan: Plan, shift_s: Ints) -> Plan:
    trips = plan.trips
    return plan.replace(
        trips=trips.replace(
            slot_s=trips.slot_s + shift_s[np.arange(len(trips)), trips.first],
            extra_run_s=trips.extras(plan.sections)[0] + np.diff(shift_s, axis=1),
        )
    )


def _headway_links(limits: Limits, plan: Plan, most_shift_s: int) -> list[Links]:
    """A gap that is too short or too long already gets no worse. Nor may a longer gap fill the train after it."""
    line, every = limits.line, calls(limits.line, plan.trips)
    trip, stop, platform, ahead = (column[every.ahead >= 0] for column in every)
    departure_s, arrival_s, closest_s = plan.departure_s, plan.arrival_s, limits.rules.min_headway_s
    leaving_s = departure_s[trip, stop] - departure_s[ahead, stop]
    arriving_s = arrival_s[trip, stop + 1] - arrival_s[ahead, stop + 1]

    found, promised_s = gaps(line, plan.trips), limits.gaps_promised_s().reshape(-1, HOURS)
    middle_s = found.from_s + found.gap_s / 2
    either_hour_s = [promised_s[platform, hour_of(middle_s + by_s)] for by_s in (-most_shift_s, most_shift_s)]
    longest_s = np.minimum(np.minimum(*either_hour_s), limits.rules.max_headway_s)

    fullest_ahead = np.maximum.accumulate(boarding(line, plan).load[:, ::-1], axis=1)[:, ::-1][trip, stop]
    until_full_s = _OF_SPARE_PLACES * leaving_s * (line.train.capacity / np.maximum(fullest_ahead, 1e-6) - 1)
    return [
        Links(ahead, stop, trip, stop, leaving_s - np.maximum(closest_s, plan.trip_dwell_s[trip, stop])),
        Links(ahead, stop + 1, trip, stop + 1, arriving_s - closest_s),
        Links(trip, stop, ahead, stop, np.minimum(longest_s - leaving_s, until_full_s)),
    ]


def _turnaround_links(limits: Limits, plan: Plan) -> Links:
    times, trips = timetable(limits.line, plan), plan.trips
    trip = np.flatnonzero(times.next_trip >= 0)
    following = times.next_trip[trip]
    spare_s = times.start_s[following] - times.end_s[trip] - times.change_s[trip]
    return Links(trip, trips.last[trip], following, trips.first[following], spare_s.astype(np.int64))


def _order_links(plan: Plan) -> Links:
    """Trips keep their rows, even those that share no platform, and so meet the same delays in a simulation."""
    trips = plan.trips
    trip = np.flatnonzero(np.diff(trips.direction) == 0)
    return Links(trip, trips.first[trip], trip + 1, trips.first[trip + 1], np.diff(trips.slot_s)[trip] - 1)


def _shift_bounds_s(limits: Limits, plan: Plan, most_shift_s: int) -> tuple[Ints, Ints]:
    """A departure stays in its hour, by which rules are set.

    First trains keep to what is promised. No last train leaves earlier at all, since that would strand someone.
    """
    into_hour_s = plan.departure_s % 3600
    earliest_s, latest_s = np.maximum(-most_shift_s, -into_hour_s), np.minimum(most_shift_s, 3599 - into_hour_s)
    trip, stop, platform, _ = calls(limits.line, plan.trips)
    firsts, lasts = first_and_last(limits.line, plan.trips)
    first = trip[firsts], stop[firsts]
    promised_s = (
        first_and_last_s(limits.line, limits.line.today)[0][platform[firsts]] + limits.promises.first_and_last_s
    )
    latest_s[first] = (promised_s - plan.departure_s[first]).clip(0, latest_s[first])
    earliest_s[trip[lasts], stop[lasts]] = 0
    return earliest_s, latest_s


def _run_bounds_s(limits: Limits, plan: Plan, most_change_s: int) -> tuple[Ints, Ints]:
    """The limits are on the run without its buffer, so a run that is cut keeps all of that."""
    direction = plan.trips.direction
    run_s = plan.trip_run_s - plan.buffer_s[direction]
    shortest_s, longest_s = limits.trip_run_bounds()
    shortest_s = np.maximum(shortest_s, limits.band_run_bounds()[0])
    is_restricted = regimes(limits.line, plan) > 0
    least_s = np.maximum(shortest_s[direction], limits.restricted_run_s()[direction] * is_restricted)
    return (run_s - least_s).clip(0, most_change_s), (longest_s[direction] - run_s).clip(0, most_change_s)
