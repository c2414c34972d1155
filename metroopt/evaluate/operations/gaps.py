"""The gaps between trains at each platform. Their hours are taken at today's pace."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.calls import HOURS, Calls, at_todays_pace_s, calls, first_and_last_s, hour_at, hour_of
from metroopt.model import Bools, Floats, Ints, Line, Numbers, Trips
from metroopt.runtime.cache import cached
from metroopt.runtime.compiled import compiled


class Gaps(NamedTuple):
    """Between each `trip` and the one `ahead`, at a `platform` (`direction × sections + stop`).

    It lasts `gap_s` from `from_s`. One `is_beyond` if it begins before today's first train, or ends after its last.
    """

    trip: Ints
    ahead: Ints
    platform: Ints
    from_s: Floats
    gap_s: Floats
    hour: Ints
    is_beyond: Bools

    def look_up(self, by_hour: Floats) -> Floats:
        """Each gap's own value in `by_hour[direction, section, hour]`."""
        return by_hour.reshape(-1, HOURS)[self.platform, self.hour]

    def least_nearby(self, by_hour: Floats, within_s: int) -> Floats:
        """The same, but the least of the hours that the gap could fall in if it moved by so much."""
        middle_s = self.from_s + self.gap_s / 2
        earlier, later = (self._replace(hour=hour_of(middle_s + by_s)) for by_s in (-within_s, within_s))
        return np.minimum(earlier.look_up(by_hour), later.look_up(by_hour))

    def least_by_hour(self, line: Line, values: Numbers) -> Floats:
        """`[direction, section, hour]`, of a value for each gap. It is infinite where there is no gap."""
        least = np.full(2 * line.sections * HOURS, np.inf)
        np.minimum.at(least, self.platform * HOURS + self.hour, values.astype(float))
        return least.reshape(2, line.sections, HOURS)


@cached(4)
def gaps(line: Line, trips: Trips) -> Gaps:
    first_s, last_s = first_and_last_s(line, line.today)
    is_served = np.isfinite(first_s)
    served_s = np.where(is_served, first_s, -np.inf), np.where(is_served, last_s, np.inf)
    every = calls(line, trips)
    count = np.count_nonzero(every.ahead >= 0)
    found = Gaps(*(np.empty(count, kind) for kind in (np.int64,) * 3 + (float,) * 2 + (np.int64, bool)))
    _measure(every, at_todays_pace_s(line, trips)[1], *served_s, found)
    return found


@compiled
def _measure(every: Calls, departure_s: Floats, opens_s: Floats, closes_s: Floats, found: Gaps) -> None:
    row = 0
    for call in range(len(every.trip)):
        trip, stop, platform, ahead = every.trip[call], every.stop[call], every.platform[call], every.ahead[call]
        if ahead < 0:
            continue
        found.trip[row], found.ahead[row], found.platform[row] = trip, ahead, platform
        from_s, to_s = departure_s[ahead, stop], departure_s[trip, stop]
        found.is_beyond[row] = from_s < opens_s[platform] or to_s > closes_s[platform]
        found.from_s[row], found.gap_s[row] = from_s, max(np.rint(to_s - from_s), 0.0)
        found.hour[row] = hour_at((from_s + to_s) / 2)
        row += 1


@compiled
def _by_hour(found: Gaps, longest_s: Floats, touching_s: Floats) -> None:
    for row in range(len(found.trip)):
        platform, hour, from_s, gap_s = found.platform[row], found.hour[row], found.from_s[row], found.gap_s[row]
        longest_s[platform, hour] = max(longest_s[platform, hour], gap_s)
        for touched in range(hour_at(from_s), hour_at(from_s + gap_s) + 1):
            touching_s[platform, touched] = max(touching_s[platform, touched], gap_s)


def hourly_gaps_s(line: Line, trips: Trips) -> Floats:
    """`[(longest, longest touching), direction, section, hour]`."""
    hourly_s = np.zeros((2, 2 * line.sections, HOURS))
    _by_hour(gaps(line, trips), *hourly_s)
    return hourly_s.reshape(2, 2, line.sections, HOURS)
