"""The front of plans over run times, dwells and service level."""

from collections.abc import Mapping, Sequence
from threading import RLock

import moocore
import numpy as np

from metroopt.evaluate.limits import Limits
from metroopt.evaluate.score import score
from metroopt.model.front import Front
from metroopt.model.line import Line, per_line
from metroopt.model.objectives import Model, find_objectives
from metroopt.model.progress import Progress, report
from metroopt.model.running import RunningSettings, Search, Solver
from metroopt.optimize.running import exact
from metroopt.optimize.running.levels import service_levels

_PREPARING = RLock()


def optimize_running(
    line: Line,
    objectives: Sequence[str] = (),
    *,
    model: Model = "realistic",
    solver: Solver | None = None,
    frequency: tuple[float, float] = (0.7, 1.4),
    limits: Mapping[str, float] | None = None,
    search: Search | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Front:
    """The plans that trade the objectives best (the model's first three, unless given).

    `frequency` is the least and most service, as multiples of today's trips. `limits` takes the keys of the rules,
    and holds firmly. Raises `InfeasibleError`, naming the limit in the way, if no plan keeps them.
    """
    chosen = {"model": model, "solver": solver, "objectives": objectives, "frequency": frequency, "seed": seed}
    return solve(line, RunningSettings(**chosen, limits=limits or {}, search=search or Search()), progress)


@per_line(1)
def _prepared(line: Line) -> dict[RunningSettings, Front]:
    return {}


def prepare(line: Line, settings: RunningSettings) -> Front:
    """Solve ahead of being asked, so that `solve` answers at once for this line and these settings."""
    with _PREPARING:
        return _prepared(line).setdefault(settings, solve(line, settings))


def solve(line: Line, settings: RunningSettings, progress: Progress | None = None) -> Front:
    with _PREPARING:
        if settings in _prepared(line):
            return _prepared(line)[settings]
    report(progress, 0, "Checking each service level against the limits")
    limits = Limits(line, settings.limits)
    levels, notes = service_levels(limits, settings.frequency, progress)
    if settings.solver == "exact":
        found = exact.solve(limits, levels, settings.objectives, progress)
    else:
        # pymoo takes most of a second to import, which the default solver should not pay.
        from metroopt.optimize.running import genetic

        found = genetic.solve(limits, levels, settings, progress)
    signs = [objective.sign for objective in find_objectives(settings.model, settings.objectives)]
    costs = found.values * signs
    # Ten digits: sums that differ only by rounding are the same.
    rounded = (costs / np.maximum(np.abs(costs).max(axis=0), 1e-300)).round(10)
    best = np.flatnonzero(moocore.is_nondominated(rounded, keep_weakly=False))
    best = best[np.lexsort(rounded[best].T[::-1])]
    today = score(line, line.today, settings.model)
    report(progress, 1, "Done")
    return Front(
        line=line,
        settings=settings,
        plans=tuple(found.plan(int(index)) for index in best),
        values=found.values[best],
        today=np.array([today[name] for name in settings.objectives]),
        exact=found.exact,
        notes=(*notes, *found.notes),
        history=found.history,
    )
