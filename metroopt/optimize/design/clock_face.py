"""A clock-face day laid over a free design: a few periods a direction, each at a headway that divides the hour."""

from itertools import product

import numpy as np

from metroopt.model import Floats, Line
from metroopt.optimize.design.construction import longest_headway_s
from metroopt.optimize.design.kernel.inputs import STEP_S, Bounds
from metroopt.optimize.design.kernel.moves import MOST_PERIODS, ROUND_HEADWAYS_S
from metroopt.optimize.design.kernel.solution import FIRST, IS_ROUND, LAST, SLOT, Solution, trip_rows
from metroopt.optimize.design.tables import clock_s

_EDGE_STEPS = 15  # The first periods change on the quarter hour. The search then moves their ends.
_SPARSER = 2  # A headway above the free one loses so many times as much, as it also fills the trains.
_TOO_LONG = 100  # The loss, in trips a step, of a headway above the longest allowed.


def _losses(line: Line, slot_s: Floats, longest_s: Floats) -> Floats:
    """`[headway, step]`: what each round headway loses against the free one. Waiting and trips trade as in Newell."""
    steps_s = clock_s(line)
    free_per_s = np.gradient(np.interp(steps_s, slot_s, np.arange(len(slot_s))), steps_s).clip(1 / 3600)
    ratio = ROUND_HEADWAYS_S[:, None] * free_per_s
    loss = (ratio + 1 / ratio - 2) * np.where(ratio > 1, _SPARSER, 1) * free_per_s * STEP_S
    return loss + _TOO_LONG * (ROUND_HEADWAYS_S[:, None] > longest_s)


def _periods(losses: Floats) -> list[tuple[int, float]]:
    """The step at which each period ends, and its headway, for the least loss (by dynamic programming)."""
    steps = losses.shape[1]
    edges = [*range(0, steps, _EDGE_STEPS), steps]
    so_far = np.pad(losses.cumsum(axis=1), ((0, 0), (1, 0)))
    best: dict[int, tuple[float, list[tuple[int, float]]]] = {0: (0.0, [])}  # By the step at which the periods end.
    for _ in range(MOST_PERIODS):
        for end, (start, (loss, periods)) in product(edges, list(best.items())):
            if start < end:
                within = so_far[:, end] - so_far[:, start]
                if end not in best or loss + within.min() < best[end][0]:
                    best[end] = loss + within.min(), [*periods, (end, ROUND_HEADWAYS_S[within.argmin()])]
    return best[steps][1]


def _slots_s(line: Line, rows: Floats, span_s: tuple[float, float], longest_s: Floats) -> Floats:
    """From the whole minute before the span begins, until it is over."""
    steps_s = clock_s(line)
    within = np.flatnonzero((span_s[0] - STEP_S < steps_s) & (steps_s <= span_s[1]))
    slot_s = [span_s[0] // 60 * 60]
    for end, headway_s in _periods(_losses(line, rows[:, SLOT], longest_s)[:, within]):
        until_s = span_s[1] if end == len(within) else steps_s[within[end]] - headway_s / 2
        slot_s.extend(slot_s[-1] + headway_s * np.arange(1, np.ceil((until_s - slot_s[-1]) / headway_s) + 1))
    return np.array(slot_s)


def clock_face(line: Line, solution: Solution, bounds: Bounds) -> Solution:
    """With the trips from the first to the last over the whole line laid again. Those outside them stay."""
    longest_s, by_direction = longest_headway_s(line, bounds), []
    for way in (0, 1):
        rows = solution.going(way)
        whole_s = rows[rows[:, LAST] - rows[:, FIRST] == line.sections, SLOT]
        if len(whole_s) >= 2:
            slot_s = _slots_s(line, rows, (whole_s[0], whole_s[-1]), longest_s[way])
            even = trip_rows(slot_s, 0, line.sections)
            even[1:, IS_ROUND] = True
            rows = np.r_[rows[rows[:, SLOT] < slot_s[0]], even, rows[rows[:, SLOT] > slot_s[-1]]]
        by_direction.append(rows)
    return solution.with_rows(by_direction)
