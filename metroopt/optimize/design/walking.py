"""Filling the front: from a good plan, the prices change a little each round, and every round's plan is a candidate."""

from collections.abc import Callable
from dataclasses import replace

from metroopt.model import Plan
from metroopt.optimize.design.problem import Problem
from metroopt.optimize.design.search import Effort, LocalSearch, SearchState, warm_start
from metroopt.optimize.design.weights import Targets, Weights
from metroopt.optimize.repair import repaired

_PRICES = ("kwh", "passenger_s", "felt_s", "train_s", "km", "more_for_waiting")
_MOVING_SHARE = 0.8  # Of the rounds. In the rest, the prices stay at their goal.


def _between(start: Weights, goal: Weights, share: float) -> dict[str, float]:
    return {name: getattr(start, name) * (1 - share) + getattr(goal, name) * share for name in _PRICES}


def walk(
    problem: Problem, start: SearchState, goal: Weights, effort: Effort, seed: int, after_round: Callable[[], None]
) -> list[Plan]:
    """The plans on the way to the `goal`'s prices that keep the promises, once they are repaired."""
    line, promises = problem.limits.line, problem.limits.promises
    state = warm_start(start, start.weights.is_round)
    weights = replace(state.weights, targets=None, load_share=goal.load_share)
    search = LocalSearch(problem, replace(state, weights=weights), seed)
    plans = []
    for done in range(effort.rounds):
        prices = _between(start.weights, goal, min((done + 1) / (_MOVING_SHARE * effort.rounds), 1))
        search.state = replace(search.state, weights=replace(search.state.weights, **prices))  # type: ignore[arg-type]
        progress = effort.progress_after(done)
        plan = search.next_plan(progress, effort.tries)
        if broken := problem.broken_promises(plan, with_punctuality=True):
            search.raise_penalties(broken, progress, Targets.of(line, plan))
            if not state.weights.is_round:  # A repair would take trips off their minutes.
                plan = repaired(line, line.today, plan, promises)
        if problem.keeps_promises(plan):
            plans.append(plan)
        after_round()
    return plans
