"""How much the front that NSGA-II finds depends on its seed."""

import moocore
import numpy as np

from metroopt.model import FloatArray, Floats, Frozen, Line, RunningSettings
from metroopt.model.front import scale
from metroopt.model.objectives import find_objectives
from metroopt.optimize.running import solve
from metroopt.runtime.progress import Progress, part_of

SEEDS = 5


class Stability(Frozen):
    """`best` is the exact front where the model has one, and otherwise the best of all the seeds together."""

    settings: RunningSettings
    fronts: tuple[FloatArray, ...]
    best: FloatArray
    shares: tuple[float, ...]


def hypervolume_share(costs: Floats, best: Floats) -> float:
    """With the best front's range as the unit box, and a tenth beyond it as the reference point."""
    ours, most = (moocore.hypervolume(scale(front, best), ref=np.full(best.shape[1], 1.1)) for front in (costs, best))
    return ours / most


def across_seeds(line: Line, settings: RunningSettings, progress: Progress | None = None) -> Stability:
    signs = np.array([objective.sign for objective in find_objectives(settings.model, settings.objectives)])
    each = [settings.replace(solver="nsga2", seed=(settings.seed + k) % 2**31) for k in range(SEEDS)]
    fronts = [solve(line, one, part_of(progress, k / SEEDS, (k + 1) / SEEDS)).values for k, one in enumerate(each)]
    is_solvable = settings.model == "realistic"
    best = solve(line, settings.replace(solver="exact")).values if is_solvable else np.concatenate(fronts)
    best = best[moocore.is_nondominated(best * signs)]
    return Stability(
        settings=settings, fronts=fronts, best=best, shares=[hypervolume_share(f * signs, best * signs) for f in fronts]
    )
