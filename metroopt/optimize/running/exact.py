"""Exactly optimal plans, by decomposition.

At one service level each objective is a sum over sections, so the plan with the least weighted sum takes each
section's best second on its own, and the shortest dwells. A sweep of weights gives the level's convex hull.
"""

from itertools import product

import numpy as np

from metroopt.evaluate.fleet import fleet_needed
from metroopt.evaluate.limits import Limits
from metroopt.evaluate.score import figures, score, section_terms
from metroopt.model.base import Bools, Floats, Ints
from metroopt.model.front import scale
from metroopt.model.plan import Plan
from metroopt.model.progress import Progress, report
from metroopt.optimize.running.levels import Found, Level
from metroopt.physics.compiled import compiled

_TIMED = ("travel_time", "energy", "operating_cost")  # The others depend on the service level alone.
_SWEPT, _FEWEST_PER_LEVEL, _MOST_PLANS = 5000, 45, 600
_TRACE = 1e-7  # No weight is quite zero, so that no optimum is beaten on an objective that it ignores.


@compiled
def _best_rows(terms: Floats, weights: Floats) -> Ints:
    """`[weights, section]`: the row of `terms[section, row, objective]` with the least weighted sum."""
    best = np.zeros((len(weights), len(terms)), np.int64)
    for section in range(len(terms)):
        for w in range(len(weights)):
            least = np.inf
            for row in range(terms.shape[1]):
                total = 0.0
                for objective in range(terms.shape[2]):
                    total += weights[w, objective] * terms[section, row, objective]
                if total < least:
                    least, best[w, section] = total, row
    return best


class _Sweep:
    """The best run times of one level for any weights on the timed objectives."""

    def __init__(self, limits: Limits, level: Level, timed: list[str]) -> None:
        self.line, self.level, self.timed, self._fleet = limits.line, level, timed, limits.fleet
        self._low, self._high = limits.run_bounds()
        seconds = np.minimum(self._low + np.arange((self._high - self._low).max() + 1)[:, None, None], self._high)
        terms = section_terms(self.line, level.service, seconds)
        # The last column is loop time, which is priced only when the fleet binds.
        stacked = np.stack([*(terms[name] for name in timed), seconds * 1.0], axis=-1)
        self._terms = np.ascontiguousarray(stacked.reshape(len(seconds), -1, len(timed) + 1).transpose(1, 0, 2))
        self.fleet_bound = False

    def runs(self, weights: Floats, loop_price: Floats | float = 0.0) -> Ints:
        rows = _best_rows(self._terms, np.c_[weights, loop_price + np.zeros(len(weights))])
        return self._low + rows.reshape(-1, *self._low.shape)

    def values(self, run_s: Ints, names: list[str]) -> Floats:
        found = figures(self.line, self.level.service, run_s, self.level.dwell_low_s)
        return np.stack([found[name] for name in names], axis=-1)

    def within_fleet(self, weights: Floats) -> Ints:
        """The best runs, with loop time priced just high enough for the fleet to suffice."""
        run_s = self.runs(weights)
        over = np.flatnonzero(~self._fits(run_s))
        if len(over):
            self.fleet_bound = True
            steepest = (np.abs(np.diff(self._terms[:, :, :-1], axis=1)).max(axis=(0, 1)) * weights[over]).sum(axis=1)
            low, high = np.log(steepest * 1e-5 + 1e-300), np.log(steepest * 2 + 1e-300)
            run_s[over] = self._low
            for _ in range(11):
                middle = (low + high) / 2
                tried = self.runs(weights[over], np.exp(middle))
                fits = self._fits(tried)
                run_s[over[fits]] = tried[fits]
                low, high = np.where(fits, low, middle), np.where(fits, middle, high)
        return run_s

    def _fits(self, run_s: Ints) -> Bools:
        if self._fleet is None:
            return np.ones(len(run_s), dtype=bool)
        trips, dwell_s = self.level.trips, self.level.dwell_low_s
        distinct, which = np.unique(run_s, axis=0, return_inverse=True)
        return np.array([fleet_needed(self.line, trips, run, dwell_s) <= self._fleet for run in distinct])[which]

    def matching_today(self, corners: Floats, today: Floats) -> Floats:
        """Weights between the first two corners whose plans just keep today's value of either objective."""
        if len(self.timed) < 2:
            return corners[:0]
        ends = np.array([[0.0, 1.0], [1.0, 0.0]])  # For each objective: a share that keeps it, and one that does not.
        for _ in range(16):
            middle = ends.mean(axis=1)
            values = self.values(self.runs(_between(corners, middle)), self.timed[:2])
            ends[[0, 1], (values.diagonal() > today[:2]) * 1] = middle
        return _between(corners, ends[:, 0])


def _between(corners: Floats, share: Floats) -> Floats:
    return corners[0] + share[:, None] * (corners[1] - corners[0])


def _spread_weights(sweep: _Sweep, count: int) -> Floats:
    """Weights whose plans lie evenly over the front. The first rows favour one objective each."""
    size = len(sweep.timed)
    if size < 2:
        return np.ones((1, size))
    corners = np.eye(size) + _TRACE
    spread = np.ptp(sweep.values(sweep.runs(corners), sweep.timed), axis=0)
    spread = np.where(spread > 1e-12, spread, 1)
    steps = 1500 if size == 2 else 60
    grid = np.array([(*w, steps - sum(w)) for w in product(range(steps + 1), repeat=size - 1) if sum(w) <= steps])
    weights = np.r_[corners, (grid / steps) ** 2 + _TRACE] / spread
    points = sweep.values(sweep.runs(weights), sweep.timed) / spread
    return weights[_far_apart(points, list(range(size)), count)]


def _far_apart(points: Floats, chosen: list[int], count: int) -> list[int]:
    """`chosen`, and then again and again the point farthest from those so far."""
    distance = np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1)
    while len(chosen) < count and distance.max() > 0:
        chosen = [*chosen, int(distance.argmax())]
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen


def solve(limits: Limits, levels: list[Level], names: tuple[str, ...], progress: Progress | None) -> Found:
    line = limits.line
    report(progress, 0.2, "Working out the least-energy curves")
    timed = [name for name in _TIMED if name in names] or ["travel_time"]
    usual = min(levels, key=lambda level: abs(len(level.trips) - len(line.today.trips)))
    # Each plan that the fleet holds back takes a search of its own, so fewer are tried.
    count = max((_SWEPT if limits.fleet is None else _SWEPT // 4) // len(levels), _FEWEST_PER_LEVEL)
    weights = _spread_weights(_Sweep(limits, usual, timed), min(count, _MOST_PLANS))
    today = score(line)
    runs, values, priced, fleet_bound = [], [], [weights], False
    for done, level in enumerate(levels):
        report(progress, 0.5 + 0.4 * done / len(levels), f"Solving service level {done + 1} of {len(levels)}")
        sweep = _Sweep(limits, level, timed)
        priced.append(sweep.matching_today(weights, np.array([today[name] for name in timed])))
        runs.append(sweep.within_fleet(np.r_[weights, priced[-1]]))
        values.append(sweep.values(runs[-1], [*names, *timed]))
        fleet_bound |= sweep.fleet_bound
    owner = np.repeat(np.arange(len(levels)), [len(part) for part in runs])
    run_s, (listed, swept) = np.concatenate(runs), np.split(np.concatenate(values), [len(names)], axis=1)
    kept = np.arange(len(owner))
    if timed[0] in names:
        # Each level's least weighted sums: its own plans give them, but for the weights found for other levels.
        extra = np.concatenate(priced[1:])
        sums = swept @ np.r_[weights, extra].T
        least = np.array([sums[owner == index].min(axis=0) for index in range(len(levels))])
        for index, level in enumerate(levels if len(extra) and not fleet_bound else ()):
            sweep = _Sweep(limits, level, timed)
            least[index, len(weights) :] = (sweep.values(sweep.runs(extra), timed) @ extra.T).min(axis=0)
        kept = np.flatnonzero(_unbeaten(sums, least, listed[:, [name not in _TIMED for name in names]], owner))
    kept = kept[_thinned(listed[kept], np.array([today[name] for name in names]))]

    def plan(index: int) -> Plan:
        level, times = levels[owner[kept[index]]], run_s[kept[index]]
        return Plan(run_s=times, buffer_s=0 * times, dwell_s=level.dwell_low_s, trips=level.trips)

    note = f"The fleet of {limits.fleet} limits how slowly trains may run; plans held back by it are near-optimal."
    return Found(listed[kept], plan, exact=not fleet_bound, notes=(note,) if fleet_bound else ())


def _unbeaten(sums: Floats, least: Floats, untimed: Floats, owner: Ints) -> Bools:
    """Which plans no plan of another level can beat, not even one between those that the sweep lists.

    A rival level cannot if it is worse on an untimed objective, or if under some weights its best is no better.
    """
    keep = np.ones(len(sums), dtype=bool)
    for level, best in enumerate(least):
        rivalled = keep & (owner != level) & (untimed[owner == level][0] <= untimed).all(axis=1)
        keep[rivalled] = (sums[rivalled] <= best).any(axis=1)
    return keep


def _thinned(values: Floats, today: Floats) -> list[int]:
    """An even selection, with each objective's best plan: overall, and with any other kept as good as today."""
    scaled = scale(values)
    allowed = np.c_[np.ones(len(values), dtype=bool), values <= today + 1e-9].T
    ranks = scaled + 1e-9 * scaled.sum(axis=1, keepdims=True)
    landmarks = {int(best) for rows in allowed for best in np.where(rows[:, None], ranks, np.inf).argmin(axis=0)}
    return _far_apart(scaled, sorted(landmarks), _MOST_PLANS)
