"""The gaps between trains at each platform. Their hours are taken at today's pace."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.calls import HOURS, at_todays_pace_s, calls, first_and_last_s, hour_of
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line, per_line
from metroopt.model.trips import Trips


class Gaps(NamedTuple):
    """Between each `trip` and the one `ahead`, at a `platform` (`direction × sections + stop`).

    `closest_s` is the least distance on the way to the next stop. `gap_s` is what passengers meet, from `from_s`: a
    train before today's first, or after its last, takes nothing from them, so only the time between those counts.
    """

    trip: Ints
    ahead: Ints
    platform: Ints
    closest_s: Floats
    from_s: Floats
    gap_s: Floats
    hour: Ints


@per_line(4)
def gaps(line: Line, trips: Trips) -> Gaps:
    every, (arrival_s, departure_s) = calls(line, trips), at_todays_pace_s(line, trips)
    following = np.flatnonzero(every.ahead >= 0)
    trip, stop, platform, ahead = (column[following] for column in every)
    ours, theirs = trip * (line.sections + 1) + stop, ahead * (line.sections + 1) + stop
    from_s, to_s = departure_s.take(theirs), departure_s.take(ours)
    closest_s = np.rint(np.minimum(to_s - from_s, arrival_s.take(ours + 1) - arrival_s.take(theirs + 1)))
    first_s, last_s = first_and_last_s(line, line.today)
    is_served = np.isfinite(first_s)
    opens_s, closes_s = np.where(is_served, first_s, -np.inf)[platform], np.where(is_served, last_s, np.inf)[platform]
    from_s, to_s = np.maximum(from_s, opens_s), np.minimum(to_s, closes_s)
    gap_s = np.rint(to_s - from_s).clip(0)
    return Gaps(trip, ahead, platform, closest_s, from_s, gap_s, hour_of((from_s + to_s) / 2))


def hourly_gaps_s(line: Line, trips: Trips) -> Floats:
    """`[(longest, shortest, longest touching), direction, section, hour]`."""
    found, hourly_s = gaps(line, trips), np.zeros((3, 2 * line.sections * HOURS))
    row, hourly_s[1] = found.platform * HOURS, np.inf
    np.maximum.at(hourly_s[0], row + found.hour, found.gap_s)
    np.minimum.at(hourly_s[1], row + found.hour, found.closest_s)
    hour, last_hour = hour_of(found.from_s), hour_of(found.from_s + found.gap_s)
    for later in range((last_hour - hour).max(initial=0) + 1):
        np.maximum.at(hourly_s[2], row + np.minimum(hour + later, last_hour), found.gap_s)
    return hourly_s.reshape(3, 2, line.sections, HOURS)
