"""Settling rounded run times in today's favour, so that no plan can "save" the rounding."""

import numpy as np

from metroopt.evaluate.energy.curves import runs_of
from metroopt.model import Facts, Floats, Ints, Train
from metroopt.physics.run import Run
from metroopt.physics.section import Section

_TOO_QUICK_KWH = 1000.0  # For each square second that the train lacks, which outweighs any energy.
_END_SHIFTS_TRIED = 13


def settled(
    facts: Facts, run_s: Ints, sections: list[list[Section]], train: Train, load: Floats, assumptions: list[str]
) -> Ints:
    """The runs that cost least energy, with each time inside its window and the same time from end to end."""
    if not facts.rounding_s:
        return run_s
    half_s = -(-facts.rounding_s // 2)
    changes_s = np.arange(-2 * half_s, 2 * half_s + 1)
    settled_s = run_s.copy()
    for direction, runs in enumerate(runs_of(sections, train, load)):
        cost = [_cost_kwh(run, train, usual_s + changes_s) for run, usual_s in zip(runs, run_s[direction], strict=True)]
        settled_s[direction] += np.diff(_cheapest_shifts(cost, 2 * half_s + 1))
    assumptions.append(
        f"Rounding leaves each of today's times unknown by {half_s} s either way. The runs that cost least energy are "
        f"taken, which changes them by up to {np.abs(settled_s - run_s).max()} s and keeps the time from end to end."
    )
    return settled_s


def _cost_kwh(run: Run, train: Train, run_s: Ints) -> Floats:
    traction, brake = run.work_kwh(np.maximum(run_s, run.fastest_s)).T
    net_kwh = traction / train.traction_efficiency - brake * train.regeneration_efficiency
    return np.where(run_s < 1, np.inf, net_kwh + _TOO_QUICK_KWH * np.maximum(run.fastest_s - run_s, 0) ** 2)


def _cheapest_shifts(cost: list[Floats], width: int) -> Ints:
    """Each stop's place in its window, the same at both ends, by dynamic programming.

    `cost[section]` is by the change of its run, from `1 - width` to `width - 1`.
    """
    places = np.arange(width)
    change = places[None, :] - places[:, None] + width - 1
    ends = np.unique(np.linspace(0, width - 1, _END_SHIFTS_TRIED).round().astype(int))
    least = np.where(ends[:, None] == places, 0.0, np.inf)
    came_from = []
    for section in cost:
        by_way = least[:, :, None] + section[change]
        came_from.append(by_way.argmin(axis=1))
        least = by_way.min(axis=1)
    best = int(least[np.arange(len(ends)), ends].argmin())
    shifts = [ends[best]]
    for before in reversed(came_from):
        shifts.append(before[best, shifts[-1]])
    return np.array(shifts[::-1])
