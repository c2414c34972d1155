"""A clock-face day laid over a free design: a few periods a direction, each at a headway that divides the hour.

Each direction is fitted alone, many times over under slightly different prices. Of all the pairs, the one is taken that
loses least against the free design and whose trains find room at the termini.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from metroopt.evaluate.operations.calls import hour_of
from metroopt.evaluate.rules.limits import Limits
from metroopt.model import Floats, Ints, Line
from metroopt.optimize.design.construction import ends_of_the_day, longest_headway_s, most_load, termini_of
from metroopt.optimize.design.fluid import Termini
from metroopt.optimize.design.kernel.annealing import time_trips
from metroopt.optimize.design.kernel.inputs import STEP_S, Bounds, Times, TurningPlaces
from metroopt.optimize.design.kernel.moves import MOST_PERIODS, ROUND_HEADWAYS_S
from metroopt.optimize.design.kernel.solution import END, FIRST, IS_ROUND, LAST, SLOT, START, Solution, trip_rows
from metroopt.optimize.design.tables import clock_s, flows_per_s

_EDGE_STEPS = 10  # The periods first change on these steps. The search then moves their ends.
_SMOOTHED_STEPS = 30
_TOO_LONG = 100  # The loss, in trips a step, of a headway above the longest allowed.
_TOO_FULL = 30  # The loss, in trips, of a train with twice the load allowed.
_FITS, _PRICE_SWING, _SWING_STEPS = 150, 0.25, 120  # The price of a trip swings by this share, about this slowly.
_NO_ROOM = 20  # The loss, in trips, of a train too many.
_EDGE_MOVES_S = [0, *(60 * sign * minutes for minutes in (*range(1, 8), *range(10, 100, 12)) for sign in (-1, 1))]
_EARLIER_S = 240  # The day opens this much before today's, since quiet trips run slower.


class _Fit(NamedTuple):
    loss: float
    slot_s: Floats


def _periods(losses: Floats) -> list[tuple[int, int]]:
    """For `losses[headway, step]`: the step at which each period ends, and its headway (by dynamic programming)."""
    steps = losses.shape[1]
    edges = np.r_[0:steps:_EDGE_STEPS, steps]
    so_far = np.pad(losses.cumsum(axis=1), ((0, 0), (1, 0)))[:, edges]
    between = so_far[:, None, :] - so_far[:, :, None]
    # An empty period costs nothing, so a day may have fewer.
    least = np.where(edges[:, None] <= edges, between.min(axis=0), np.inf)
    best, starts = least[0], [np.zeros(len(edges), np.int64)]
    for _ in range(MOST_PERIODS - 1):
        through = best[:, None] + least
        best = through.min(axis=0)
        starts.append(through.argmin(axis=0))
    periods, end = [], len(edges) - 1
    for start in reversed(starts):
        if start[end] < end:
            periods.append((int(edges[end]), int(between[:, start[end], end].argmin())))
        end = start[end]
    return periods[::-1]


def _beyond_the_limits(line: Line, bounds: Bounds) -> Floats:
    """`[direction, headway, step]`: the loss by gaps that are too long, and by trains that are too full."""
    headway_s = ROUND_HEADWAYS_S[:, None]
    busiest_per_s = scipy.ndimage.uniform_filter1d(flows_per_s(line)[1], _SMOOTHED_STEPS)
    too_full = (busiest_per_s[:, None] * headway_s / most_load(line, bounds, bounds.capacity)[:, None] - 1).clip(0)
    return (
        _TOO_LONG * (headway_s > longest_headway_s(line, bounds)[:, None]) + _TOO_FULL * too_full * STEP_S / headway_s
    )


def _fits(line: Line, free_s: Floats, span_s: Floats, beyond: Floats, rng: np.random.Generator) -> list[_Fit]:
    """Waiting and trips trade as in Newell's rule. Each fit runs from the whole minute before the span to its end."""
    is_within = (span_s[0] - STEP_S < clock_s(line)) & (clock_s(line) <= span_s[1])
    steps_s = clock_s(line)[is_within]
    so_far = np.interp(np.r_[steps_s, steps_s[-1] + STEP_S], free_s, np.arange(len(free_s)))
    free_trips = scipy.ndimage.uniform_filter1d(np.diff(so_far), _SMOOTHED_STEPS).clip(STEP_S / 3600)
    trips = STEP_S / ROUND_HEADWAYS_S[:, None]
    ratio = free_trips / trips
    losses = (ratio + 1 / ratio - 2) * free_trips
    beyond = beyond[:, is_within]
    losses += beyond
    fits = []
    for fit in range(_FITS):
        corners = rng.normal(0, _PRICE_SWING * fit / _FITS, 2 + len(steps_s) // _SWING_STEPS)
        swing = np.interp(np.arange(len(steps_s)) / _SWING_STEPS, np.arange(len(corners)), corners)
        # Some fits mind full trains less, in case the fleet cannot do better.
        slot_s, loss, start = [steps_s[0]], 0.0, 0
        for end, headway in _periods(losses + swing * trips - rng.random() * beyond.clip(max=_TOO_LONG / 2)):
            headway_s = ROUND_HEADWAYS_S[headway]
            until_s = span_s[1] if end == len(steps_s) else steps_s[end] - headway_s / 2
            slot_s.extend(slot_s[-1] + headway_s * np.arange(1, np.ceil((until_s - slot_s[-1]) / headway_s) + 1))
            loss, start = loss + losses[headway, start:end].sum(), end
        fits.append(_Fit(loss, np.array(slot_s)))
    return fits


def _trains_without_room(
    line: Line, fits: list[list[_Fit]], free: Solution, termini: Termini, turn_s: Floats
) -> Floats:
    """`[fit out, fit back]`: the trains beyond the fleet and the termini's room, and the trips without a return."""
    moments_s = clock_s(line)[::2]

    def so_far(times_s: list[Floats]) -> Ints:
        return np.array([np.searchsorted(np.sort(one), moments_s, "right") for one in times_s], np.int16)

    left, ready = [], []
    for way in (0, 1):
        whole = _over_the_whole_line(line, free.going(way))
        left.append(so_far([fit.slot_s for fit in fits[way]]))
        trip_s = whole[:, END] - whole[:, START] + turn_s[way]
        ready.append(so_far([fit.slot_s + np.interp(fit.slot_s, whole[:, SLOT], trip_s) for fit in fits[way]]))
    joined = termini.joining.cumsum(axis=1)[:, ::2].astype(np.int16)
    gained = ready[1][None] + joined[0] - left[0][:, None], ready[0][:, None] + joined[1] - left[1][None]

    too_many = np.abs(left[0][:, None, -1] - left[1][None, :, -1]).clip(1) - 1.0
    at_dawn = [-stock.min(axis=2) for stock in gained]
    for way, stock in enumerate(gained):
        is_open = moments_s <= fits[way][0].slot_s[-1]
        too_many += (at_dawn[way] + stock[:, :, is_open].max(axis=2) - termini.room[way]).clip(0)
    return too_many + (at_dawn[0] + at_dawn[1] - termini.trains).clip(0)


def _over_the_whole_line(line: Line, rows: Floats) -> Floats:
    return rows[rows[:, LAST] - rows[:, FIRST] == line.sections]


def clock_face(line: Line, free: Solution, places: TurningPlaces, bounds: Bounds, seed: int) -> Solution:
    """Trips over the whole line, between today's own short trips that open and close the day."""
    rng, beyond = np.random.default_rng(seed), _beyond_the_limits(line, bounds)
    outside, fits = [trip_rows(np.zeros(0), 0, 0)] * 2, [[_Fit(0, np.zeros(0))]] * 2
    for way in line.directions:
        first_s, last_s, outside[way] = ends_of_the_day(line, places, way)
        outside[way][outside[way][:, SLOT] < first_s, SLOT] -= _EARLIER_S
        span_s = np.array([first_s - _EARLIER_S, last_s])
        fits[way] = _fits(line, free.going(way)[:, SLOT], span_s, beyond[way], rng)
    loss = np.add.outer(*([fit.loss for fit in some] for some in fits))
    goes_both_ways = all(len(_over_the_whole_line(line, free.going(way))) for way in (0, 1)) and not line.facts.ring
    if goes_both_ways:
        loss += _NO_ROOM * _trains_without_room(
            line, fits, free, termini_of(line, places, outside), places.turn_s[:, -1]
        )

    by_direction = []
    for way, best in enumerate(np.unravel_index(loss.argmin(), loss.shape)):
        even = trip_rows(fits[way][best].slot_s, 0, line.sections)
        even[1:, IS_ROUND] = True
        is_clear = (outside[way][:, SLOT] < even[:, SLOT].min(initial=np.inf)) | (
            outside[way][:, SLOT] > even[:, SLOT].max(initial=0)
        )
        by_direction.append(np.r_[outside[way][is_clear], even])
    return free.with_rows(by_direction)


def with_edges_clear(limits: Limits, times: Times, solution: Solution) -> Times:
    """With each change of band moved, by as little as will do, to where it makes no gap too long.

    A change lengthens the gap between some trains on either side of it. A free design spaces them for that, and a clock
    face cannot.
    """
    edges_s, longest_s = times.edges_s.copy(), limits.longest_gaps_s()
    for way, band in product(limits.line.directions, range(edges_s.shape[1] - 1)):
        rows, at_s = solution.going(way), edges_s[way, band]
        earliest_s, latest_s = edges_s[way, band - 1] if band else 0, edges_s[way, band + 1]
        near = rows[np.abs(rows[:, SLOT] - at_s) < _EDGE_MOVES_S[-1] + limits.line.today.departure_offset_s.max() * 1.2]
        least_s, best_s = np.inf, at_s
        for tried_s in (at_s + by_s for by_s in _EDGE_MOVES_S if earliest_s <= at_s + by_s <= latest_s):
            edges_s[way, band] = tried_s
            excess_s = _too_long_s(longest_s, times._replace(edges_s=edges_s), way, near)
            if excess_s < least_s:
                least_s, best_s = excess_s, tried_s
            if not excess_s:
                break
        edges_s[way, band] = best_s
    return times._replace(edges_s=edges_s)


def _too_long_s(longest_s: Floats, times: Times, way: int, rows: Floats) -> float:
    """Summed over these trips' gaps, as far as it is the bands' doing."""
    leaves_s = time_trips(times, np.full(len(rows), way), rows).departure_s[:, :-1]
    gap_s = np.diff(leaves_s, axis=0)
    hour = hour_of(leaves_s[:-1] + gap_s / 2 - times.behind_s[way, :-1])
    allowed_s = np.maximum(longest_s[way, np.arange(gap_s.shape[1]), hour], gap_s[:, :1])
    return float((gap_s - allowed_s).clip(0).max(axis=1, initial=0).sum())
