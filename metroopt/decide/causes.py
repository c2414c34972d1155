"""How much of a plan's change against today is due to run times, to dwells and to frequency."""

from itertools import permutations

from metroopt.evaluate.score import score
from metroopt.model.line import Line
from metroopt.model.objectives import Model
from metroopt.model.plan import Plan

CAUSES = {"Run times": ("run_s", "buffer_s", "phases"), "Dwells": ("dwell_s",), "Frequency": ("trips",)}


def change_by_cause(line: Line, plan: Plan, model: Model = "realistic") -> dict[str, dict[str, float]]:
    """`[cause][figure]`. Causes interact, so each gets its mean effect over every order (its Shapley value)."""
    orders = list(permutations(CAUSES))
    shares = {cause: dict.fromkeys(score(line, plan, model), 0.0) for cause in CAUSES}
    for order in orders:
        before = line.today
        for cause in order:
            after = before.replace(**{name: getattr(plan, name) for name in CAUSES[cause]})
            old, new = score(line, before, model), score(line, after, model)
            for figure in new:
                shares[cause][figure] += (new[figure] - old[figure]) / len(orders)
            before = after
    return shares
