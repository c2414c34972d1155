"""Running more or fewer trains than today, in today's rhythm."""

import numpy as np

from metroopt.evaluate.service import hour_of
from metroopt.model.base import Floats, Ints
from metroopt.model.trips import Trips

_MOST_SHIFT_S = 900
_MOST_ADDED = 0.05


def at_level(trips: Trips, level: float) -> Trips:
    """`level` times as many trips, with the same first and last."""
    parts = []
    for direction in np.unique(trips.direction):
        way = trips.going(direction)
        wanted = max(round(len(way) * level), min(len(way), 2)) if len(way) > 1 else 1
        parts.append(way if wanted == len(way) else at_positions(way, np.linspace(0, len(way) - 1, wanted)))
    return Trips.joined(parts)


def at_positions(way: Trips, positions: Floats) -> Trips:
    """Trips at fractional places in one direction's order. Slots are interpolated; each pattern keeps its share."""
    patterns, kind = np.unique(np.c_[way.first, way.last], axis=0, return_inverse=True)
    # Each new trip stands for the old ones around it. It takes the pattern that is owed the most so far.
    edges = np.r_[-0.5, (positions[1:] + positions[:-1]) / 2, len(way) - 0.5]
    so_far = np.r_[np.zeros((1, len(patterns))), np.cumsum(np.eye(len(patterns))[kind], axis=0)]
    covered = np.diff([np.interp(edges + 0.5, np.arange(len(way) + 1), column) for column in so_far.T]).T
    shares = covered / np.maximum(np.diff(edges), 1e-12)[:, None]
    owed, chosen = np.zeros(len(patterns)), np.zeros(len(positions), dtype=np.int64)
    for k, share in enumerate(shares):
        owed += share
        at_end = positions[k] in (0, len(way) - 1) or (share.max() > 1 - 1e-9 and positions[k].is_integer())
        chosen[k] = kind[int(positions[k])] if at_end else np.argmax(owed + 0.25 * share)
        owed[chosen[k]] -= 1
    slot_s = np.interp(positions, np.arange(len(way)), way.slot_s).round()
    direction = np.full(len(positions), way.direction[0])
    return Trips(direction=direction, first=patterns[chosen, 0], last=patterns[chosen, 1], slot_s=slot_s)


def filled(trips: Trips, offset_s: Ints, longest_s: Floats) -> Trips:
    """With a trip added in each gap above `longest_s[direction, section, hour]`, if a few are enough.

    Thinning stretches the sparse ends of the day past the limit long before the rest of it.
    """
    parts = []
    for direction in np.unique(trips.direction):
        way = trips.going(direction)
        for _ in range(int(len(way) * _MOST_ADDED) + 1):
            section, ahead, behind = way.followers(longest_s.shape[1])
            gap_s = way.slot_s[behind] - way.slot_s[ahead]
            hour = hour_of(way.slot_s[ahead] + gap_s / 2 + offset_s[direction, section])
            over = np.flatnonzero(gap_s > longest_s[direction, section, hour])
            if not len(over):
                break
            added = way.take(behind[over[:1]])
            way = Trips.joined([way, added.replace(slot_s=added.slot_s - gap_s[over[0]] // 2)])
        else:
            return trips
        parts.append(way)
    return Trips.joined(parts)


def spaced(trips: Trips, min_headway_s: int) -> Trips | None:
    """Trips on the same track moved apart, within the span of the service. None if there is no room."""
    slot_s = trips.slot_s.copy()
    for direction in np.unique(trips.direction):
        rows = np.flatnonzero(trips.direction == direction)
        first, last, wanted = trips.first[rows], trips.last[rows], trips.slot_s[rows]
        if np.diff(wanted).min(initial=min_headway_s) >= min_headway_s:
            continue
        later = np.minimum(_pushed(wanted, first, last, min_headway_s), wanted[-1])
        slot_s[rows] = -_pushed(-later[::-1], first[::-1], last[::-1], min_headway_s)[::-1]
        if slot_s[rows].min() < wanted[0] or np.abs(slot_s[rows] - wanted).max() > _MOST_SHIFT_S:
            return None
    return Trips.ordered(trips.direction, trips.first, trips.last, slot_s)


def _pushed(slot_s: Ints, first: Ints, last: Ints, gap_s: int) -> Ints:
    free_from, pushed = np.full(last.max(), -(1 << 40)), slot_s.copy()
    for k in range(len(slot_s)):
        pushed[k] = max(slot_s[k], free_from[first[k] : last[k]].max())
        free_from[first[k] : last[k]] = pushed[k] + gap_s
    return pushed
