"""A last climb from the best plan of the genetic algorithm."""

import numpy as np

from metroopt.model import Floats
from metroopt.optimize.space import Space
from metroopt.runtime.progress import Progress, report

_MOST_CLIMBS = 150


def climb(space: Space, genes: Floats, progress: Progress | None) -> Floats:
    """Move any gene by a second, or all that gain at once, until nothing gains.

    A short search rarely ends at the top.
    """
    steps = np.r_[np.eye(len(genes)), -np.eye(len(genes))]

    def cost(rows: Floats) -> Floats:
        costs, excess = space.evaluate(rows)
        return np.where(excess > 0, np.inf, costs[:, 0])

    best = cost(genes[None])[0]
    for done in range(_MOST_CLIMBS):
        report(progress, done / _MOST_CLIMBS, "Refining the best")
        near = space.repair(genes + steps)
        costs = cost(near)
        together = space.repair(genes + steps[costs < best].sum(axis=0, keepdims=True))
        near, costs = np.r_[near, together], np.r_[costs, cost(together)]
        if not costs.min() < best - 1e-12:
            break
        genes, best = near[costs.argmin()], costs.min()
    return genes
