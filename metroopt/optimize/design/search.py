"""One search: in turn, the best times for the trips, and better trips for the times.

The evaluator scores the plan after each round. It steers the prices, and only a plan that it passes is kept.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.fleet import plan_circulation
from metroopt.evaluate.rules.breaches import Rule
from metroopt.evaluate.rules.promise_check import PromiseCheck
from metroopt.evaluate.score import score, totals
from metroopt.model import Floats, Ints, Line, Plan
from metroopt.optimize.design import bands, construction
from metroopt.optimize.design.clock_face import clock_faces
from metroopt.optimize.design.clock_face.band_edges import with_edges_clear
from metroopt.optimize.design.kernel.annealing import Annealing, anneal, price_of
from metroopt.optimize.design.kernel.inputs import Bounds, CostModel, Prices, Times
from metroopt.optimize.design.kernel.moves import RNG_MODULUS
from metroopt.optimize.design.kernel.solution import TOO_SLOW, Solution
from metroopt.optimize.design.kernel.trains import MARGIN_S, TURNAROUND_SHARE
from metroopt.optimize.design.problem import Problem
from metroopt.optimize.design.short_turns import with_short_turns
from metroopt.optimize.design.tables import bounds_of, passengers_of, turning_places
from metroopt.optimize.design.weights import Targets, Weights

_OVERTIME = 0.4  # Further rounds, as a share of the usual ones, for a search that has no plan yet.
_COOLING_SHARE = 0.8  # Of the rounds. In the rest, progress is 1 and only improvements are kept.
_FIRST_TEMPERATURE = 0.01  # Of the price of a trip.
_LATE_PROGRESS = 0.7  # Before it, while the penalties are still rising, most broken promises mend by themselves.
_MOST_DEARER = 1000  # Times a penalty's usual weight.
_MOST_DEARER_IF_ROUND = 4  # Beyond that, a few seconds would be bought with a whole period of other trips.
_HURRY_FROM = 0.2  # The progress from which the first and last trains' bands are hurried if they are too slow.
_HURRY_STEP = 0.2  # Of the price of a second of the average trip, in one round.
_FULL_HURRY_S, _LEAST_HURRY = 60, 0.15  # A trip that is less late takes a share of that step, and at least this.
_SPARE_S = 0.3  # Each figure is steered to this much under its target.
_ELASTICITIES = Targets(0.11, 0.15, 0.1)  # Adding the price of riding to each one's takes about this share off it.
_MOST_CUT, _URGENT_RISE, _MOST_RISE = 0.3, 0.1, 0.4  # Of that price, in one round.
_LEAST_FOR_TIME = 0.1  # Of the price of riding, however dear crowding gets.
_MORE_ROOM = 0.96  # Times the load allowed, in one round.
_FIRST_PRICINGS = 4
_HOPELESS_SHARE = 0.2  # Of passengers, who are never carried today.
_MARGIN_STEP, _MARGIN_A_POINT = 0.005, 0.001  # Added to the runs' margin, and more for each point of punctuality.


@dataclass(frozen=True)
class Effort:
    """`tries` are changes to the trips in each round. Progress goes from `start_progress` to 1, as the search cools."""

    rounds: int
    tries: int
    start_progress: float = 0.0

    def progress_after(self, rounds: int) -> float:
        return self.start_progress + (1 - self.start_progress) * min(rounds / (_COOLING_SHARE * self.rounds), 1)


class Rank(NamedTuple):
    """Less is better: first by how much the targets are missed, and then the cost."""

    too_long_s: float
    cost: float


_UNRANKED = Rank(np.inf, np.inf)


@dataclass(frozen=True)
class SearchState:
    """Where a search stands, so that another can go on from it. `plan` is None unless it keeps the promises."""

    solution: Solution
    edges_s: Floats  # By direction and band.
    run_s: Ints
    dwell_s: Ints
    turnaround_price: Floats
    hurry_price: Floats
    weights: Weights
    plan: Plan | None = None
    rank: Rank = _UNRANKED

    @property
    def is_feasible(self) -> bool:
        """Whether it has a plan, which meets the targets."""
        return self.rank.too_long_s == 0


def _trip_price(line: Line, weights: Weights) -> float:
    """Of one of today's trips over the whole line."""
    today = totals(line, line.today)
    all_day = weights.kwh * (today.traction_kwh - today.regenerated_kwh) + weights.train_s * 3600 * today.train_hours
    return float((all_day / today.train_km + weights.km) * line.length_m[0].sum() / 1000)


def _priced_for_the_wait(line: Line, bounds: Bounds, weights: Weights) -> Weights:
    """With waiting made dear enough to meet its target, since a search adds trips only slowly."""
    target_s = max(weights.targets.wait_s, 1) if weights.targets else np.inf
    for _ in range(_FIRST_PRICINGS):
        too_long = construction.first_wait_s(line, bounds, _prices(line, weights, 0)) / target_s
        if too_long > 1:
            waiting_s = (weights.passenger_s + weights.more_for_waiting) * too_long**2  # By the square-root rule.
            weights = replace(weights, more_for_waiting=waiting_s - weights.passenger_s)
    return weights


def initial_state(problem: Problem, weights: Weights, more_trips: int = 0, turns_short: bool = False) -> SearchState:
    """From the demand alone: trips over the whole line, or with short turns where they are asked for and pay."""
    line = problem.limits.line
    run_s = np.repeat(line.today.run_s[None], len(problem.edges_s), axis=0)
    dwell_s = np.repeat(line.today.dwell_s[None], len(problem.edges_s), axis=0)
    places = turning_places(problem.limits, line.today.dwell_s)
    bounds = bounds_of(problem.limits, problem.demand_factor / weights.load_share)
    weights = _priced_for_the_wait(line, bounds, weights)
    day = construction.fluid_day(line, places, bounds, _prices(line, weights, 0))
    solution = with_short_turns(line, places, bounds, day) if turns_short else None
    return SearchState(
        solution or construction.whole_line_solution(line, day, more_trips),
        np.tile(problem.edges_s, (2, 1)),
        run_s,
        dwell_s,
        np.zeros(run_s.shape),
        np.zeros(run_s.shape),
        replace(weights, turns_short=turns_short),
    )


def _times(problem: Problem, state: SearchState, plan: Plan) -> Times:
    times = bands.times_for(problem.limits, plan, state.edges_s, state.run_s, state.dwell_s, state.weights)
    return times._replace(locked=problem.locked)


def warm_start(state: SearchState, is_round: bool) -> SearchState:
    """A start for a search with other headways, or within other limits, for which the plan so far does not count."""
    weights = replace(state.weights, keeps_count=False, is_round=is_round)
    return replace(state, weights=weights, plan=None, rank=_UNRANKED)


def in_round_headways(problem: Problem, free: SearchState, seed: int, turns_short: bool) -> SearchState:
    """Days are compared at the free design's times. A train without room is dear, since no later round mends that."""
    limits, line = problem.limits, problem.limits.line
    bounds, places = bounds_of(limits, problem.demand_factor), turning_places(limits, free.dwell_s.max(axis=0))
    plan, _ = construction.plan_of(limits, free.solution, _times(problem, free, line.today))
    start = warm_start(free, is_round=True)
    prices = _prices(line, start.weights, 0)._replace(no_room=_prices(line, start.weights, 1).no_room)
    model = CostModel(passengers_of(line), bounds, _times(problem, free, plan), prices)
    days = clock_faces(line, free.solution, places, bounds, seed, turns_short)
    solution = min(days, key=partial(price_of, model, places))
    return replace(start, solution=solution)


def in_todays_patterns(problem: Problem, state: SearchState) -> SearchState:
    """From today's own trips, short turns and all."""
    line = problem.limits.line
    solution = construction.solution_with(problem.limits, line.today.trips, state.solution)
    solution.at_start[0] = np.count_nonzero(plan_circulation(line, line.today).nights(line)[1] == 0)
    return replace(state, solution=solution, weights=replace(state.weights, turns_short=True))


def _prices(line: Line, weights: Weights, progress: float) -> Prices:
    """Most are shares of the price of a trip, so that they suit any line. Penalties rise late in the search."""
    trip = _trip_price(line, weights)
    rise = progress * progress * progress
    # Where nearly every train is full whatever is done, a price on that would only be a tax on trips.
    can_be_carried = score(line)["never_carried"] < _HOPELESS_SHARE * line.passengers
    return Prices(
        passenger_s=weights.passenger_s,
        waiting_s=weights.passenger_s + weights.more_for_waiting,
        felt_s=weights.felt_s,
        train_s=weights.train_s,
        empty_km=0.85 * trip / (line.length_m[0].sum() / 1000),  # A km empty is cheaper than one in service.
        refusal=600 * weights.passenger_s if can_be_carried else 0.0,  # A refusal counts as ten minutes more.
        overload=trip * (45 + 90 * rise) / line.train.capacity**2 if can_be_carried else 0.0,
        short_turn=0.02 * trip,
        unevenness=0.6 * trip,
        change_of_headway=0.4 * trip,
        penalty_weight=trip * (2e-5 + 6e-4 * rise),  # A miss of 215 s costs a trip at first, and one of 35 s at last.
        no_room=trip * (0.5 + 3 * rise),
        too_far_empty=trip * (12 if weights.is_round else 2),  # A clock face may have to lay a period again.
        trip=trip,
    )


def _steered(weights: Weights, reached: Targets, is_urgent: bool) -> Weights:
    """With the prices of passengers' time moved towards those that just meet the targets.

    Where it `is_urgent`, a target that is only just missed gets a large rise too.
    """
    if (targets := weights.targets) is None:
        return weights

    def rise(ours_s: float, most_s: float, elasticity: float) -> float:
        if not 0 < most_s < np.inf:
            return 0.0
        least = _URGENT_RISE if is_urgent and ours_s > most_s else -_MOST_CUT
        return min(max((ours_s - most_s + _SPARE_S) / (elasticity * most_s), least), _MOST_RISE)

    on_time, on_waiting, on_crowding = map(rise, reached, targets, _ELASTICITIES)
    # Crowding adds to what a second of riding is worth. The price of time makes up for that, and so steers runs alone.
    felt_a_second = reached.crowding_s / max(reached.journey_s - reached.wait_s, 1)
    riding = weights.passenger_s + felt_a_second * weights.felt_s
    felt_s = max(weights.felt_s + riding * on_crowding, 0.0)
    passenger_s = max(riding * (1 + on_time) - felt_a_second * felt_s, _LEAST_FOR_TIME * riding)
    more_for_waiting = max(weights.more_for_waiting + riding * on_waiting, 0.0)
    return replace(weights, passenger_s=passenger_s, more_for_waiting=more_for_waiting, felt_s=felt_s)


class LocalSearch:
    def __init__(self, problem: Problem, start: SearchState, seed: int) -> None:
        limits, line = problem.limits, problem.limits.line
        self.problem = problem
        self.state = replace(start, plan=None, rank=_UNRANKED)
        self._bounds = bounds_of(limits, problem.demand_factor / start.weights.load_share)
        self._rng = np.array([seed % (RNG_MODULUS - 1) + 1])
        self._penalty_factor = self._overload_factor = 1.0
        plan, _ = construction.plan_of(limits, start.solution, _times(problem, start, line.today))
        self._runs = bands.BandedRuns.of(line, plan, start.edges_s)

    def next_plan(self, progress: float, tries: int) -> Plan:
        """One round: the best times for the trips, and then better trips for those times."""
        limits, line = self.problem.limits, self.problem.limits.line
        weights = self.state.weights
        run_s = bands.best_runs_s(limits, self._runs, weights, self.state.turnaround_price + self.state.hurry_price)
        dwell_s = bands.needed_dwells_s(limits, self._runs)
        state = replace(self.state, solution=self.state.solution.copy(), run_s=run_s, dwell_s=dwell_s)
        times = _times(self.problem, state, self._runs.plan)
        if weights.is_round and not self.problem.are_given:
            times = with_edges_clear(limits, times, state.solution)
            state = replace(state, edges_s=times.edges_s)
        prices = _prices(line, weights, progress)
        raised = prices._replace(
            penalty_weight=prices.penalty_weight * self._penalty_factor,
            no_room=prices.no_room * self._penalty_factor,
            overload=prices.overload * self._overload_factor,
        )
        model = CostModel(passengers_of(line), self._bounds, times, raised)
        temperature = _FIRST_TEMPERATURE * prices.trip * (1 - progress) * (1 - progress)
        annealing = Annealing(self._rng, tries, temperature, weights.is_round, weights.keeps_count, weights.turns_short)
        missed_s = anneal(model, turning_places(limits, dwell_s.max(axis=0)), state.solution, annealing)
        plan, rows = construction.plan_of(limits, state.solution, times)
        plan = construction.with_trains_for(limits, plan)
        self._runs = bands.BandedRuns.of(line, plan, state.edges_s)

        # Where trains miss their next trips, a second less on the run is worth the slope of that penalty.
        slope = 2 * TURNAROUND_SHARE * prices.penalty_weight * missed_s[plan.trips.direction, rows]
        wanted = self._runs.mean(slope[self._runs.trip])
        step = 0.4 * (1.1 - progress)  # The price moves only part of the way, and ever less, so that it converges.
        self.state = replace(state, turnaround_price=state.turnaround_price + step * (wanted - state.turnaround_price))
        if progress >= _HURRY_FROM:
            self._hurry(
                state.solution.trips[plan.trips.direction, rows, TOO_SLOW], missed_s[plan.trips.direction, rows], prices
            )
        return plan

    def _hurry(self, too_slow_s: Floats, missed_s: Floats, prices: Prices) -> None:
        """Put a lasting price on time in the bands of trips that no shift has brought in soon enough."""
        if self.state.weights.is_round:  # Trips on a clock face cannot wait for a train that is late.
            too_slow_s = np.maximum(too_slow_s, missed_s - MARGIN_S)
        worst_s = self._runs.most(too_slow_s[self._runs.trip])
        share = np.where(worst_s > 0, (worst_s / _FULL_HURRY_S).clip(_LEAST_HURRY, 1), 0)
        a_second = prices.trip / self.problem.limits.line.today.departure_offset_s[:, -1].mean()
        self.state = replace(self.state, hurry_price=self.state.hurry_price + _HURRY_STEP * a_second * share)

    def raise_penalties(self, broken: list[PromiseCheck], progress: float, reached: Targets) -> None:
        """Punctuality has no penalty, so it is met by a larger margin on every run."""
        names = {check.name for check in broken}
        is_overloaded = any(one.about == Rule.LOAD_LIMIT for check in broken for one in check.violations)
        for check in broken:
            if check.name == "punctuality":
                margin = self.state.weights.margin + _MARGIN_STEP + _MARGIN_A_POINT * (check.limit - check.plan)
                self.state = replace(self.state, weights=replace(self.state.weights, margin=margin))
            elif check.name == "other_days" and progress > _HURRY_FROM:
                self._allow_for_other_days(check, reached)
        if progress > _HURRY_FROM and (is_overloaded or names & {"full_trains", "other_days", "standards"}):
            self._overload_factor = min(2 * self._overload_factor, _MOST_DEARER)
        if progress > _LATE_PROGRESS and names - {"full_trains", "other_days", "punctuality"}:
            most = _MOST_DEARER_IF_ROUND if self.state.weights.is_round else _MOST_DEARER
            self._penalty_factor = min(2 * self._penalty_factor, most)

    def _allow_for_other_days(self, check: PromiseCheck, reached: Targets) -> None:
        """The search sees only the counted day. So it leaves more room in the trains, or aims for shorter journeys."""
        weights = self.state.weights
        if round(check.plan) > round(check.limit):
            self._bounds = self._bounds._replace(load=_MORE_ROOM * self._bounds.load)
        elif weights.targets:
            journey_s = min(weights.targets.journey_s, reached.journey_s - check.violations[0].excess)
            targets = weights.targets._replace(journey_s=journey_s)
            self.state = replace(self.state, weights=replace(weights, targets=targets))


def improve(
    problem: Problem, start: SearchState, effort: Effort, seed: int, after_round: Callable[[], None]
) -> SearchState:
    """The best state on the way, `start` included. With targets that is the one with the least energy."""
    search = LocalSearch(problem, start, seed)
    best = start
    line, targets = problem.limits.line, start.weights.targets
    for done in range(effort.rounds + round(_OVERTIME * effort.rounds)):
        if done >= effort.rounds and best.is_feasible:
            break
        progress = effort.progress_after(done)
        plan = search.next_plan(progress, effort.tries)
        reached = Targets.of(line, plan)
        # Without targets to meet, the latest plan is the best.
        rank = Rank(targets.missed_by_s(reached), float(totals(line, plan).energy_kwh)) if targets else Rank(0, -done)
        if broken := problem.broken_promises(plan, with_punctuality=rank < best.rank):
            search.raise_penalties(broken, progress, reached)
        elif rank < best.rank:
            best = replace(search.state, plan=plan, rank=rank)
        is_urgent = progress == 1 and not best.is_feasible
        search.state = replace(search.state, weights=_steered(search.state.weights, reached, is_urgent))
        after_round()
    return best if best.plan else search.state
