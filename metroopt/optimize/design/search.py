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
from metroopt.optimize.design import bands, laying
from metroopt.optimize.design.aims import Aim
from metroopt.optimize.design.course import bounds_of, passengers_of, pools_of
from metroopt.optimize.design.kernel.annealing import anneal
from metroopt.optimize.design.kernel.sketch import NONE_HELD, Held, Prices, Sketch, Times
from metroopt.optimize.design.kernel.trains import TURNAROUND_SHARE

_OVERTIME = 10  # Further rounds, for a search that has not yet found a plan within the promises.
_FIRST_WARMTH = 0.01  # Of the price of a trip.
_NEARLY_SETTLED, _MOST_DEARER = 0.7, 1000
_SPARE_S = 0.2  # The journey is steered to this much under its limit.


@dataclass(frozen=True)
class Brief:
    """What a search works within. `edges_s` are the bands' ends, the last of which is infinite.

    `stress[direction, step]` is how many times the given demand the trains must have room for. A promise that
    the `accepted` plan breaks may stay broken, but no worse.
    """

    limits: Limits
    edges_s: Floats
    stress: Floats
    held: Held = NONE_HELD
    accepted: Plan | None = None

    def times(self, plan: Plan, run_s: Ints, dwell_s: Ints, aim: Aim) -> Times:
        return bands.times_for(self.limits, plan, self.edges_s, run_s, dwell_s, aim)._replace(held=self.held)

    def fault(self, plan: Plan, with_punctuality: bool) -> PromiseCheck | None:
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
    settled: float = 0.0


@dataclass(frozen=True)
class Draft:
    """Where a search stands, so that another can go on from it. `plan` is None unless it keeps the promises."""

    sketch: Sketch
    run_s: Ints
    dwell_s: Ints
    loop_price: Floats
    aim: Aim
    plan: Plan | None = None
    rank: tuple[float, float] = (np.inf, np.inf)


def _trip_price(brief: Brief, aim: Aim) -> float:
    """Of one of today's trips over the whole line."""
    line = brief.limits.line
    today = totals(line, line.today)
    all_day = aim.kwh * (today.traction_kwh - today.regenerated_kwh) + aim.train_s * 3600 * today.train_hours
    return float((all_day / today.train_km + aim.km) * line.length_m[0].sum() / 1000)


def first_draft(brief: Brief, aim: Aim, more_trips: int = 0) -> Draft:
    limits, line, count = brief.limits, brief.limits.line, len(brief.edges_s)
    run_s, dwell_s = (np.repeat(usual_s[None], count, axis=0) for usual_s in (line.today.run_s, line.today.dwell_s))
    pools, bounds = pools_of(limits, line.today.dwell_s), bounds_of(limits, brief.stress / aim.load_share)
    sketch = laying.first_sketch(
        line, pools, bounds, _trip_price(brief, aim), aim.passenger_s + aim.felt_s / 4, more_trips
    )
    return Draft(sketch, run_s, dwell_s, np.zeros(run_s.shape), aim)


def going_on(draft: Draft, **changes: object) -> Draft:
    """A start for a search with another aim, or within other limits, for which the plan so far does not count."""
    return replace(draft, aim=replace(draft.aim, keeps_count=False, **changes), plan=None, rank=(np.inf, np.inf))  # type: ignore[arg-type]


def in_round_headways(brief: Brief, draft: Draft) -> Draft:
    """A change of band lengthens a gap a little, so a headway right at the longest gap may prove too long."""
    sketch = laying.rounded(draft.sketch, brief.limits.line.sections, float(brief.limits.longest_gaps_s().min()))
    return replace(going_on(draft, is_round=True), sketch=sketch)


def _prices(brief: Brief, aim: Aim, settled: float) -> Prices:
    """`settled` goes from 0 to 1. All are set against the price of a trip, so that they suit any line."""
    line, trip, firm = brief.limits.line, _trip_price(brief, aim), settled * settled * settled
    return Prices(
        passenger_s=aim.passenger_s,
        felt_s=aim.felt_s,
        train_s=aim.train_s,
        empty_km=0.7 * trip / (line.length_m[0].sum() / 1000),
        refusal=600 * aim.passenger_s,
        overload=trip * (15 + 30 * firm) / line.train.capacity**2,
        short_turn=0.02 * trip,
        unevenness=0.6 * trip,
        change_of_headway=0.4 * trip,
        stiffness=trip * (2e-6 + 6e-4 * firm),
        trip=trip,
    )


def _steered(aim: Aim, journey_s: float) -> Aim:
    """Doubling the price of passengers' time takes about a tenth off the journey."""
    if aim.journey_s is None:
        return aim
    too_long = (journey_s - aim.journey_s + _SPARE_S) / (0.12 * aim.journey_s)
    return replace(aim, passenger_s=aim.passenger_s * (1 + min(max(too_long, -0.3), 0.4)))


def _with_more_margin(aim: Aim, points_short: float) -> Aim:
    """It only grows, in steps that are larger the farther the plan is from the promise."""
    return replace(aim, margin=aim.margin + 0.005 + 0.001 * points_short)


def _settled(effort: Effort, done: int) -> float:
    """From where the search starts, to 1 for the last fifth of its rounds."""
    return effort.settled + (1 - effort.settled) * min(done / (0.8 * effort.rounds), 1)


class _Search:
    """The trips, times and prices that one search has reached."""

    def __init__(self, brief: Brief, start: Draft, seed: int) -> None:
        limits, line = brief.limits, brief.limits.line
        self.brief, self.aim, self.sketch, self.loop_price = brief, start.aim, start.sketch.copy(), start.loop_price
        self.run_s, self.dwell_s = start.run_s, start.dwell_s
        self._passengers, self._bounds = passengers_of(line), bounds_of(limits, brief.stress / start.aim.load_share)
        self._chances = np.array([seed % 2147483646 + 1])
        self._firmer = self._roomier = 1.0  # Times the usual price of a missed promise, and of an overload.
        times = brief.times(line.today, start.run_s, start.dwell_s, start.aim)
        self._banding = bands.Banding.of(line, laying.plan_of(limits, self.sketch, times)[0], brief.edges_s)

    def next_plan(self, settled: float, tries: int) -> Plan:
        """One round: the best times for the trips, and then better trips for those times."""
        limits, aim = self.brief.limits, self.aim
        self.run_s = bands.best_runs_s(limits, self._banding, aim, self.loop_price)
        self.dwell_s = bands.needed_dwells_s(limits, self._banding)
        times = self.brief.times(self._banding.plan, self.run_s, self.dwell_s, aim)

        prices = _prices(self.brief, aim, settled)
        firm = prices._replace(stiffness=prices.stiffness * self._firmer, overload=prices.overload * self._roomier)
        given, pools = (self._passengers, self._bounds, times, firm), pools_of(limits, self.dwell_s.max(axis=0))
        warmth = _FIRST_WARMTH * prices.trip * (1 - settled) * (1 - settled)
        missed_s = anneal(given, pools, self.sketch, self._chances, tries, warmth, aim.is_round, aim.keeps_count)
        plan, rows = laying.plan_of(limits, self.sketch, times)
        self._banding = bands.Banding.of(limits.line, plan, self.brief.edges_s)

        # Where trains miss their next trips, a second less on the run is worth what the miss costs.
        pull = 2 * TURNAROUND_SHARE * prices.stiffness * missed_s[plan.trips.direction, rows]
        wanted, step = self._banding.mean(pull[self._banding.trip]), 0.4 * (1.1 - settled)
        self.loop_price = self.loop_price + step * (wanted - self.loop_price)
        return plan

    def heed(self, broken: PromiseCheck, settled: float) -> None:
        """Make a broken promise dearer. Early on, while the prices are still rising, most mend by themselves."""
        if broken.name == "punctuality":
            self.aim = _with_more_margin(self.aim, broken.limit - broken.plan)
        elif settled > _NEARLY_SETTLED and broken.name == "full_trains":
            self._roomier = min(2 * self._roomier, _MOST_DEARER)
        elif settled > _NEARLY_SETTLED:
            self._firmer = min(2 * self._firmer, _MOST_DEARER)

    def draft(self) -> Draft:
        return Draft(self.sketch.copy(), self.run_s, self.dwell_s, self.loop_price, self.aim)


def improve(brief: Brief, start: Draft, effort: Effort, seed: int, after_round: Callable[[], None]) -> Draft:
    """The best draft on the way, `start` included. For a given journey time that is the one with the least energy."""
    search, best, limit_s = _Search(brief, start, seed), start, start.aim.journey_s
    for done in range(effort.rounds + _OVERTIME):
        if done >= effort.rounds and best.rank[0] == 0:
            break
        settled = _settled(effort, done)
        plan = search.next_plan(settled, effort.tries)
        found = totals(brief.limits.line, plan)
        journey_s = float(found.each(found.waiting_s + found.riding_s))
        # Without a journey time to meet, the latest plan is the best.
        rank = (max(journey_s - limit_s, 0), float(found.energy_kwh)) if limit_s else (0, -done)
        if broken := brief.fault(plan, with_punctuality=rank < best.rank):
            search.heed(broken, settled)
        elif rank < best.rank:
            best = replace(search.draft(), plan=plan, rank=rank)
        search.aim = _steered(search.aim, journey_s)
        after_round()
    return best if best.plan else search.draft()
