"""One search: in turn, the best times for the trips, and better trips for the times.

The evaluator scores the plan after each round. It steers the prices, and only a plan that it passes is kept.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metroopt.evaluate.rules.limits import Limits
from metroopt.evaluate.rules.promises import PromiseCheck, first_broken, newly_broken
from metroopt.evaluate.score import totals
from metroopt.model.base import Floats, Ints
from metroopt.model.plan import Plan
from metroopt.optimize.design import bands, construction
from metroopt.optimize.design.kernel.annealing import anneal
from metroopt.optimize.design.kernel.inputs import NONE_LOCKED, LockedTrips, Prices, Solution, Times
from metroopt.optimize.design.kernel.trains import TURNAROUND_SHARE
from metroopt.optimize.design.tables import bounds_of, passengers_of, turning_places
from metroopt.optimize.design.weights import Weights

_OVERTIME = 10  # Further rounds, for a search that has not yet found a plan within the promises.
_FIRST_TEMPERATURE = 0.01  # Of the price of a trip.
_NEARLY_SETTLED, _MOST_DEARER = 0.7, 1000
_SPARE_S = 0.2  # The journey is steered to this much under its limit.


@dataclass(frozen=True)
class Problem:
    """What a search works within. `edges_s` are the bands' ends, the last of which is infinite.

    `stress[direction, step]` is how many times the given demand the trains must have room for. A promise that
    the `accepted` plan breaks may stay broken, but no worse.
    """

    limits: Limits
    edges_s: Floats
    demand_factor: Floats
    locked: LockedTrips = NONE_LOCKED
    accepted: Plan | None = None

    def times(self, plan: Plan, run_s: Ints, dwell_s: Ints, weights: Weights) -> Times:
        return bands.times_for(self.limits, plan, self.edges_s, run_s, dwell_s, weights)._replace(locked=self.locked)

    def broken_promise(self, plan: Plan, with_punctuality: bool) -> PromiseCheck | None:
        """The first promise that the plan breaks. Punctuality takes longest to check, and comes last."""
        line, promises = self.limits.line, self.limits.promises
        quick = promises.without("punctuality")
        if self.accepted is None:
            return first_broken(line, plan, promises if with_punctuality else quick)
        stages = (quick, promises) if with_punctuality else (quick,)
        return next((check for stage in stages for check in newly_broken(line, self.accepted, plan, stage)), None)


@dataclass(frozen=True)
class Effort:
    """`tries` are changes to the trips in each round. A search that goes on from another starts partly `settled`."""

    rounds: int
    tries: int
    start_progress: float = 0.0


@dataclass(frozen=True)
class SearchState:
    """Where a search stands, so that another can go on from it. `plan` is None unless it keeps the promises."""

    solution: Solution
    run_s: Ints
    dwell_s: Ints
    turnaround_price: Floats
    weights: Weights
    plan: Plan | None = None
    rank: tuple[float, float] = (np.inf, np.inf)


def _trip_price(problem: Problem, weights: Weights) -> float:
    """Of one of today's trips over the whole line."""
    line = problem.limits.line
    today = totals(line, line.today)
    all_day = weights.kwh * (today.traction_kwh - today.regenerated_kwh) + weights.train_s * 3600 * today.train_hours
    return float((all_day / today.train_km + weights.km) * line.length_m[0].sum() / 1000)


def initial_state(problem: Problem, weights: Weights, more_trips: int = 0) -> SearchState:
    limits, line, count = problem.limits, problem.limits.line, len(problem.edges_s)
    run_s, dwell_s = (np.repeat(usual_s[None], count, axis=0) for usual_s in (line.today.run_s, line.today.dwell_s))
    places, bounds = (
        turning_places(limits, line.today.dwell_s),
        bounds_of(limits, problem.demand_factor / weights.load_share),
    )
    solution = construction.initial_solution(
        line, places, bounds, _trip_price(problem, weights), weights.passenger_s + weights.felt_s / 4, more_trips
    )
    return SearchState(solution, run_s, dwell_s, np.zeros(run_s.shape), weights)


def warm_start(state: SearchState, is_round: bool) -> SearchState:
    """A start for a search with other headways, or within other limits, for which the plan so far does not count."""
    weights = replace(state.weights, keeps_count=False, is_round=is_round)
    return replace(state, weights=weights, plan=None, rank=(np.inf, np.inf))


def in_round_headways(problem: Problem, state: SearchState) -> SearchState:
    """A change of band lengthens a gap a little, so a headway right at the longest gap may prove too long."""
    solution = construction.rounded(
        state.solution, problem.limits.line.sections, float(problem.limits.longest_gaps_s().min())
    )
    return replace(warm_start(state, is_round=True), solution=solution)


def _prices(problem: Problem, weights: Weights, progress: float) -> Prices:
    """`settled` goes from 0 to 1. All are set against the price of a trip, so that they suit any line."""
    line, trip, firm = problem.limits.line, _trip_price(problem, weights), progress * progress * progress
    return Prices(
        passenger_s=weights.passenger_s,
        felt_s=weights.felt_s,
        train_s=weights.train_s,
        empty_km=0.7 * trip / (line.length_m[0].sum() / 1000),
        refusal=600 * weights.passenger_s,
        overload=trip * (15 + 30 * firm) / line.train.capacity**2,
        short_turn=0.02 * trip,
        unevenness=0.6 * trip,
        change_of_headway=0.4 * trip,
        penalty_weight=trip * (2e-6 + 6e-4 * firm),
        trip=trip,
    )


def _steered(weights: Weights, journey_s: float) -> Weights:
    """Doubling the price of passengers' time takes about a tenth off the journey."""
    if weights.journey_s is None:
        return weights
    too_long = (journey_s - weights.journey_s + _SPARE_S) / (0.12 * weights.journey_s)
    return replace(weights, passenger_s=weights.passenger_s * (1 + min(max(too_long, -0.3), 0.4)))


def _with_more_margin(weights: Weights, points_short: float) -> Weights:
    """It only grows, in steps that are larger the farther the plan is from the promise."""
    return replace(weights, margin=weights.margin + 0.005 + 0.001 * points_short)


def _progress(effort: Effort, done: int) -> float:
    """From where the search starts, to 1 for the last fifth of its rounds."""
    return effort.start_progress + (1 - effort.start_progress) * min(done / (0.8 * effort.rounds), 1)


class _Search:
    """The trips, times and prices that one search has reached."""

    def __init__(self, problem: Problem, start: SearchState, seed: int) -> None:
        limits, line = problem.limits, problem.limits.line
        self.problem, self.weights, self.solution, self.turnaround_price = (
            problem,
            start.weights,
            start.solution.copy(),
            start.turnaround_price,
        )
        self.run_s, self.dwell_s = start.run_s, start.dwell_s
        self._passengers, self._bounds = (
            passengers_of(line),
            bounds_of(limits, problem.demand_factor / start.weights.load_share),
        )
        self._rng = np.array([seed % 2147483646 + 1])
        self._firmer = self._roomier = 1.0  # Times the usual price of a missed promise, and of an overload.
        times = problem.times(line.today, start.run_s, start.dwell_s, start.weights)
        self._runs = bands.BandedRuns.of(line, construction.plan_of(limits, self.solution, times)[0], problem.edges_s)

    def next_plan(self, progress: float, tries: int) -> Plan:
        """One round: the best times for the trips, and then better trips for those times."""
        limits, weights = self.problem.limits, self.weights
        self.run_s = bands.best_runs_s(limits, self._runs, weights, self.turnaround_price)
        self.dwell_s = bands.needed_dwells_s(limits, self._runs)
        times = self.problem.times(self._runs.plan, self.run_s, self.dwell_s, weights)

        prices = _prices(self.problem, weights, progress)
        firm = prices._replace(
            penalty_weight=prices.penalty_weight * self._firmer, overload=prices.overload * self._roomier
        )
        model, places = (self._passengers, self._bounds, times, firm), turning_places(limits, self.dwell_s.max(axis=0))
        temperature = _FIRST_TEMPERATURE * prices.trip * (1 - progress) * (1 - progress)
        missed_s = anneal(
            model, places, self.solution, self._rng, tries, temperature, weights.is_round, weights.keeps_count
        )
        plan, rows = construction.plan_of(limits, self.solution, times)
        self._runs = bands.BandedRuns.of(limits.line, plan, self.problem.edges_s)

        # Where trains miss their next trips, a second less on the run is worth what the miss costs.
        pull = 2 * TURNAROUND_SHARE * prices.penalty_weight * missed_s[plan.trips.direction, rows]
        wanted, step = self._runs.mean(pull[self._runs.trip]), 0.4 * (1.1 - progress)
        self.turnaround_price = self.turnaround_price + step * (wanted - self.turnaround_price)
        return plan

    def raise_penalty(self, broken: PromiseCheck, progress: float) -> None:
        """Make a broken promise dearer. Early on, while the prices are still rising, most mend by themselves."""
        if broken.name == "punctuality":
            self.weights = _with_more_margin(self.weights, broken.limit - broken.plan)
        elif progress > _NEARLY_SETTLED and broken.name == "full_trains":
            self._roomier = min(2 * self._roomier, _MOST_DEARER)
        elif progress > _NEARLY_SETTLED:
            self._firmer = min(2 * self._firmer, _MOST_DEARER)

    def state(self) -> SearchState:
        return SearchState(self.solution.copy(), self.run_s, self.dwell_s, self.turnaround_price, self.weights)


def improve(
    problem: Problem, start: SearchState, effort: Effort, seed: int, after_round: Callable[[], None]
) -> SearchState:
    """The best draft on the way, `start` included. For a given journey time that is the one with the least energy."""
    search, best, limit_s = _Search(problem, start, seed), start, start.weights.journey_s
    for done in range(effort.rounds + _OVERTIME):
        if done >= effort.rounds and best.rank[0] == 0:
            break
        progress = _progress(effort, done)
        plan = search.next_plan(progress, effort.tries)
        found = totals(problem.limits.line, plan)
        journey_s = float(found.each(found.waiting_s + found.riding_s))
        # Without a journey time to meet, the latest plan is the best.
        rank = (max(journey_s - limit_s, 0), float(found.energy_kwh)) if limit_s else (0, -done)
        if broken := problem.broken_promise(plan, with_punctuality=rank < best.rank):
            search.raise_penalty(broken, progress)
        elif rank < best.rank:
            best = replace(search.state(), plan=plan, rank=rank)
        search.weights = _steered(search.weights, journey_s)
        after_round()
    return best if best.plan else search.state()
