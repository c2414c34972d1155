"""The adapter to pymoo's NSGA-II. Its `X`, `F`, `G` and `None` results stay in here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from metroopt.model.base import Floats, Ints
from metroopt.model.progress import Progress, report
from metroopt.model.running import Search

_SNAPSHOTS = 50


@dataclass(frozen=True)
class Space:
    """Rows of genes between `low` and `high`. `evaluate` gives their costs, and by how much each breaks a limit."""

    low: Floats
    high: Floats
    objectives: int
    repair: Callable[[Floats], Floats]
    evaluate: Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Evolved:
    """The feasible members of the last generation, and (generation, hypervolume) on the way."""

    genes: Floats
    costs: Floats
    history: tuple[tuple[int, float], ...]


class _Problem(Problem):
    def __init__(self, space: Space) -> None:
        super().__init__(n_var=len(space.low), n_obj=space.objectives, n_ieq_constr=1, xl=space.low, xu=space.high)
        self.space = space

    def _evaluate(self, genes: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], out["G"] = self.space.evaluate(genes)


class _Repair(Repair):
    def _do(self, problem: _Problem, genes: Floats, **kwargs: Any) -> Floats:
        return problem.space.repair(genes)


def _tournament(population: Any, pairs: Ints, **kwargs: Any) -> Ints:
    """Deb's crowded comparison for all pairs at once: feasibility, then rank, then crowding."""
    rank, crowding = (np.nan_to_num(population.get(key).astype(float)) for key in ("rank", "crowding"))
    standing = np.argsort(np.lexsort((-crowding, rank, population.get("CV")[:, 0])))
    return np.take_along_axis(pairs, standing[pairs].argmin(axis=1)[:, None], axis=1)


def evolve(space: Space, first: Floats, search: Search, seed: int, progress: Progress | None = None) -> Evolved:
    """NSGA-II from the generation `first`."""
    algorithm = NSGA2(
        pop_size=search.population,
        sampling=first,
        selection=TournamentSelection(func_comp=_tournament),
        crossover=SBX(prob=search.crossover, eta=15),
        mutation=PM(prob=1.0, prob_var=search.mutation, eta=10),
        survival=RankAndCrowding(),
        repair=_Repair(),
    )
    algorithm.setup(_Problem(space), termination=("n_gen", search.generations), seed=seed)
    snapshots, generation, every = {}, 0, max(search.generations // _SNAPSHOTS, 1)
    while algorithm.has_next():
        report(progress, generation / search.generations, f"Generation {generation + 1} of {search.generations}")
        algorithm.next()
        generation += 1
        if generation == 1 or generation % every == 0 or not algorithm.has_next():
            feasible = algorithm.pop.get("CV")[:, 0] <= 0
            snapshots[generation] = algorithm.pop.get("F")[feasible]
    return Evolved(algorithm.pop.get("X")[feasible], snapshots[generation], _history(snapshots))


def _history(snapshots: dict[int, Floats]) -> tuple[tuple[int, float], ...]:
    """Hypervolume with the last generation's range as the unit box, and a tenth beyond it as the reference."""
    last = snapshots[max(snapshots)]
    if not len(last):
        return ()
    low, spread = last.min(axis=0), np.where(np.ptp(last, axis=0) > 0, np.ptp(last, axis=0), 1)
    reference = np.full(last.shape[1], 1.1)
    return tuple(
        (generation, moocore.hypervolume((costs - low) / spread, ref=reference) / reference.prod() if len(costs) else 0)
        for generation, costs in snapshots.items()
    )
