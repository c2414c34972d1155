"""The gaps between trains at each platform. Their hours are taken at today's pace."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.calls import HOURS, Calls, at_todays_pace_s, calls, first_and_last_s, hour_at
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line
from metroopt.model.trips import Trips
from metroopt.runtime.cache import cached
from metroopt.runtime.compiled import compiled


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


@cached(4)
def gaps(line: Line, trips: Trips) -> Gaps:
    first_s, last_s = first_and_last_s(line, line.today)
    is_served = np.isfinite(first_s)
    served_s = np.where(is_served, first_s, -np.inf), np.where(is_served, last_s, np.inf)
    every = calls(line, trips)
    count = np.count_nonzero(every.ahead >= 0)
    found = Gaps(*(np.empty(count, kind) for kind in (np.int64,) * 3 + (float,) * 3 + (np.int64,)))
    _measure(every, *at_todays_pace_s(line, trips), *served_s, found)
    return found


@compiled
def _measure(
    every: Calls, arrival_s: Floats, departure_s: Floats, opens_s: Floats, closes_s: Floats, found: Gaps
) -> None:
    row = 0
    for call in range(len(every.trip)):
        trip, stop, platform, ahead = every.trip[call], every.stop[call], every.platform[call], every.ahead[call]
        if ahead < 0:
            continue
        found.trip[row], found.ahead[row], found.platform[row] = trip, ahead, platform
        from_s, to_s = departure_s[ahead, stop], departure_s[trip, stop]
        found.closest_s[row] = np.rint(min(to_s - from_s, arrival_s[trip, stop + 1] - arrival_s[ahead, stop + 1]))
        from_s, to_s = max(from_s, opens_s[platform]), min(to_s, closes_s[platform])
        found.from_s[row], found.gap_s[row] = from_s, max(np.rint(to_s - from_s), 0.0)
        found.hour[row] = hour_at((from_s + to_s) / 2)
        row += 1


@compiled
def _by_hour(found: Gaps, longest_s: Floats, shortest_s: Floats, touching_s: Floats) -> None:
    for row in range(len(found.trip)):
        platform, hour, from_s, gap_s = found.platform[row], found.hour[row], found.from_s[row], found.gap_s[row]
        longest_s[platform, hour] = max(longest_s[platform, hour], gap_s)
        shortest_s[platform, hour] = min(shortest_s[platform, hour], found.closest_s[row])
        for touched in range(hour_at(from_s), hour_at(from_s + gap_s) + 1):
            touching_s[platform, touched] = max(touching_s[platform, touched], gap_s)


def hourly_gaps_s(line: Line, trips: Trips) -> Floats:
    """`[(longest, shortest, longest touching), direction, section, hour]`."""
    hourly_s = np.zeros((3, 2 * line.sections, HOURS))
    hourly_s[1] = np.inf
    _by_hour(gaps(line, trips), *hourly_s)
    return hourly_s.reshape(3, 2, line.sections, HOURS)
