"""The baseline for the exact solver: pymoo's NSGA-II as it comes, on run times alone."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from metroopt import Line, read_line, score
from metroopt.estimate.line import complete
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.evaluate.rules.limits import Limits
from metroopt.model import Floats
from metroopt.optimize.running.steering import estimated

RUN_TIMES_ONLY: dict[str, Any] = {
    "objectives": ["travel_time", "energy"],
    "frequency": (1, 1),
    "limits": {"max_dwell_cut_percent": 0, "max_dwell_added_percent": 0},
}


def purple_with_the_yizhuang_train() -> Line:
    purple = read_line("bengaluru-purple").facts
    return complete(purple.replace(train=purple.train | read_line("beijing-yizhuang").facts.train))


class _RunTimes(Problem):
    def __init__(self, line: Line) -> None:
        low, high = Limits(line).run_bounds()
        super().__init__(n_var=low.size, n_obj=2, xl=low.ravel(), xu=high.ravel())
        self.line, self.service = line, service_figures(line, line.today.trips)

    def _evaluate(self, genes: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        run_s = genes.round().astype(int).reshape(len(genes), 2, -1)
        found = estimated(self.line, self.service, run_s, self.line.today.dwell_s)
        out["F"] = np.c_[found.each(found.waiting_s + found.riding_s), found.energy_kwh]


def stock_front(line: Line, seed: int = 0) -> Floats:
    """Steered and scored as ours are."""
    genes = minimize(_RunTimes(line), NSGA2(pop_size=100), ("n_gen", 500), seed=seed).X
    scores = [score(line, line.today.replace(run_s=row.round().reshape(2, -1))) for row in genes]
    return np.array([[one["travel_time"], one["energy"]] for one in scores])
