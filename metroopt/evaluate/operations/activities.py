"""The timetable as an event-activity network: the one statement of how close trains may come to each other.

An event is a trip's arrival at a stop, or its departure. An activity joins two events, and has a least and a greatest
duration. The rule check and the promises list those that are out of bounds, and the methods that move trains take
their constraints from the slack of the rest. A trip's own runs and dwells join its events too; their bounds go by
section and stop, and are in `rules.limits`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.calls import calls
from metroopt.evaluate.operations.timetable import Timetable
from metroopt.model import Ints, Line, Plan, Rules, Trips
from metroopt.runtime.compiled import compiled

UNBOUNDED_S = 10**6


class Activities(NamedTuple):
    """A row for each, from an event of one trip to an event of another. A bound may be one for all rows."""

    from_trip: Ints
    from_stop: Ints
    to_trip: Ints
    to_stop: Ints
    duration_s: Ints
    least_s: Ints | int
    most_s: Ints | int = UNBOUNDED_S

    @property
    def slack_s(self) -> Ints:
        """By how much each may get shorter. It is negative where a rule is broken."""
        return self.duration_s - self.least_s

    @classmethod
    def joined(cls, parts: Iterable["Activities"]) -> "Activities":
        columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))


class Headways(NamedTuple):
    """Between each train and the one ahead of it at each platform. Their rows go together, and with those of `gaps`.

    Two trains keep the shortest headway on `leaving` a platform and on `arriving` at the next. The `clearance` is from
    one's departure to the other's arrival, which cannot come first.
    """

    leaving: Activities
    arriving: Activities
    clearance: Activities

    @property
    def closest_s(self) -> Ints:
        """The least time between the two on the way to the next stop."""
        return np.minimum(self.leaving.duration_s, self.arriving.duration_s)

    @property
    def leaving_slack_s(self) -> Ints:
        """How much sooner after the train ahead the one behind could call at the platform."""
        return np.minimum(self.leaving.slack_s, self.clearance.slack_s)

    @property
    def slack_s(self) -> Ints:
        """How much closer it could follow from there to the next stop."""
        return np.minimum(self.leaving_slack_s, self.arriving.slack_s)


def headways(line: Line, plan: Plan, rules: Rules, in_order_of: Trips | None = None) -> Headways:
    """With `in_order_of`, trains follow each other as they do in those trips, which the plan has with other times."""
    every = calls(line, in_order_of or plan.trips)
    has_one_ahead = every.ahead >= 0
    trip, stop, ahead = every.trip[has_one_ahead], every.stop[has_one_ahead], every.ahead[has_one_ahead]
    departure_s = plan.departure_s
    arrival_s = departure_s - plan.trip_dwell_s
    ours = trip * (line.sections + 1) + stop
    theirs = ahead * (line.sections + 1) + stop

    leaving_s = departure_s.take(ours) - departure_s.take(theirs)
    arriving_s = arrival_s.take(ours + 1) - arrival_s.take(theirs + 1)
    clearance_s = arrival_s.take(ours) - departure_s.take(theirs)
    # A terminus has more than one platform, so a train may stand there before the one ahead has left.
    is_terminus = (stop == 0) & (not line.facts.ring)
    return Headways(
        leaving=Activities(ahead, stop, trip, stop, leaving_s, rules.min_headway_s, rules.max_headway_s),
        arriving=Activities(ahead, stop + 1, trip, stop + 1, arriving_s, rules.min_headway_s),
        clearance=Activities(ahead, stop, trip, stop, clearance_s, np.where(is_terminus, -UNBOUNDED_S, 0)),
    )


def turnarounds(times: Timetable, blocks: Timetable | None = None) -> Activities:
    """From the end of each trip to the start of its train's next, with any empty run between.

    With `blocks`, trains take the trips in the order of that timetable, which has the same trips at other times.
    """
    blocks = blocks or times
    trip = np.flatnonzero(blocks.next_trip >= 0)
    following = blocks.next_trip[trip]
    duration_s = (times.start_s[following] - times.end_s[trip]).astype(np.int64)
    trips = times.trips
    return Activities(trip, trips.last[trip], following, trips.first[following], duration_s, blocks.change_s[trip])


@compiled
def propagate(shift_s: Ints, before: Ints, after: Ints, least_s: Ints, most_s: Ints) -> bool:
    """Raise shifts as little as keeps each `after` at least `least_s` above its `before` (Bellman and Ford).

    False if one would pass `most_s`.
    """
    changed = True
    while changed:
        changed = False
        for row in range(len(before)):
            needed_s = shift_s[before[row]] + least_s[row]
            if shift_s[after[row]] < needed_s:
                shift_s[after[row]] = needed_s
                changed = True
                if needed_s > most_s[after[row]]:
                    return False
    return True
