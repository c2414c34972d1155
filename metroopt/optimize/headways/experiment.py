"""Simulate a designed set of headways, fit surfaces, propose, and confirm each proposal by fresh simulation."""

from itertools import count
from typing import Literal

import numpy as np

from metroopt.evaluate.score import score
from metroopt.evaluate.simulation import check_size, in_parallel
from metroopt.evaluate.simulation.day import simulate_day
from metroopt.model import text
from metroopt.model.base import FloatArray, Floats, Frozen, IntArray, seed_setting, setting
from metroopt.model.errors import InfeasibleError
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.progress import Progress, part_of, report
from metroopt.optimize.headways.goals import METHODS, Goals, Search
from metroopt.optimize.headways.region import Period, Rulebook, check_periods, proposed_periods
from metroopt.optimize.headways.surfaces import Responses, central_composite, fit

TRUSTED_ERROR = 0.05
RESPONSES = ("Journey time (s)", "Fullness (%)")
_CONFIRMATIONS, _REFITS, _CHECKED, _BOUND_TOLERANCE = 4, 2, 40, 0.005


class HeadwaySettings(Frozen):
    """Fullness is passenger-km over place-km, or by `trips` passengers over trips times capacity, as in the paper."""

    periods: tuple[Period, ...] = ()
    goals: Goals = Goals()
    fullness: Literal["km", "trips"] = "km"
    fleet: int | None = setting(None, "Fleet", "trains", "Blank: the line's, or unlimited.", ge=1, le=10_000)
    replications: int = setting(3, "Replications", "days", "Simulated at each point of the design.", ge=2, le=30)
    seed: int = seed_setting()


class Proposal(Frozen):
    """`predicted` and `simulated` are journey time and fullness. `refits` counts how often the region was narrowed."""

    headways_s: IntArray
    predicted: FloatArray
    simulated: FloatArray | None = None
    fleet: int = 0
    operating_cost: float = 0.0
    refits: int = 0
    misses_bound: bool = False

    @property
    def error(self) -> float:
        if self.simulated is None:
            return 0.0
        return float((np.abs(self.predicted - self.simulated) / np.maximum(self.simulated, 1e-9)).max())

    @property
    def trusted(self) -> bool:
        return self.error <= TRUSTED_ERROR


class HeadwayResult(Frozen):
    """`today` and `present` are simulated responses: of today's plan, and of the plan that this started from."""

    settings: HeadwaySettings
    responses: Responses
    proposals: dict[str, Proposal]
    refusals: dict[str, str]
    today: FloatArray | None = None
    present: FloatArray | None = None
    notes: tuple[str, ...] = ()


class _Lab:
    """Runs the simulator. Every run has random numbers of its own, as analysis of variance assumes."""

    def __init__(self, line: Line, plan: Plan, settings: HeadwaySettings) -> None:
        self.line, self.settings, self._days = line, settings, count()
        self.rules = Rulebook(line, plan, [period.span for period in settings.periods], settings.fleet)
        self._experiments: dict[bytes, Responses] = {}

    def respond(self, plans: list[Plan], progress: Progress | None, doing: str) -> Floats:
        def one(run: tuple[Plan, int]) -> tuple[float, float]:
            figures = simulate_day(self.line, run[0], self.settings.seed, run[1]).figures
            per_trip = 100 * figures["delivered"] / (len(run[0].trips) * self.line.train.capacity)
            return figures["mean_travel_s"], figures["fullness_percent"] if self.settings.fullness == "km" else per_trip

        return np.array(in_parallel(one, [(plan, next(self._days)) for plan in plans], progress, doing))

    def mean_response(self, plan: Plan, progress: Progress | None) -> Floats:
        return self.respond([plan] * _CONFIRMATIONS, progress, "Confirming, day").mean(axis=0)

    def experiment(self, low: Floats, high: Floats, progress: Progress | None) -> Responses:
        if (key := np.r_[low, high].tobytes()) not in self._experiments:
            points = ((low + high + central_composite(len(low)) * (high - low)) / 2).round()
            built = in_parallel(self.rules.plan_for, list(points), part_of(progress, 0, 0.2), "Building timetable")
            plans = [plan for plan in built if plan is not None]
            if len(plans) < len(built):
                rule_s = self.line.rules.min_headway_s
                fitting_s = (max(self.rules.reach(k, low[k])[0], rule_s) + 1 for k in range(len(low)))
                raise InfeasibleError(
                    f"Trains do not fit at the shortest headways. The nearest that keep the rule of {rule_s} s are "
                    f"about {', '.join(f'{s:.0f}' for s in fitting_s)} s. Raise the ranges, or lower the line's rule."
                )
            repeats = self.settings.replications
            self._experiments[key] = Responses(
                factors=[text.span(*span) for span in self.rules.spans],
                responses=RESPONSES,
                settings=np.repeat(points, repeats, axis=0),
                values=self.respond(
                    [plan for plan in plans for _ in range(repeats)], part_of(progress, 0.2, 1), "Simulating run"
                ),
            )
        return self._experiments[key]

    def allowed(self, low: Floats, high: Floats) -> tuple[Floats, Floats, list[str]]:
        """The part of each range that the rules allow, and notes on what cut it."""
        ends, notes = np.array([low, high]), []
        for (side, period), wanted_s in np.ndenumerate(ends):
            if (wanted_s - self.rules.present_s[period]) * (2 * side - 1) > 0:
                ends[side, period], stopped_by = self.rules.reach(period, wanted_s)
                span, limit = (
                    text.span(*self.rules.spans[period]),
                    f"{('below', 'above')[side]} {ends[side, period]:.0f} s",
                )
                notes += [f"In {span}, headways {limit} are ruled out by {stopped_by}."] * bool(stopped_by)
        if (ends[0] > ends[1]).any():
            raise InfeasibleError(" ".join(["No headways in these ranges keep the rules.", *notes]))
        return ends[0], ends[1], notes

    def propose(self, search: Search, method: str, progress: Progress | None) -> Proposal:
        """The best point whose timetable keeps every rule, with its confirmation."""
        points, obstacle = search.best_first(method), None
        for _ in range(_CHECKED):
            if (obstacle := self.rules.obstacle(points[0])) is None:
                break
            report(progress, 0, "Checking the rules")
            # The neighbours of a point that fails mostly fail too.
            points = points[(np.abs(points - points[0]) > 0.04 * (search.high - search.low)).any(axis=1)]
            if not len(points):
                break
        if obstacle or (plan := self.rules.plan_for(points[0])) is None:
            raise InfeasibleError(f"The headways that meet the bounds are ruled out by {obstacle}. Ease the bounds.")
        simulated, goals = self.mean_response(plan, progress), search.goals
        slower = not goals.least_time and simulated[0] > (goals.travel_time_s or np.inf) * (1 + _BOUND_TOLERANCE)
        return Proposal(
            headways_s=points[0],
            predicted=search.surfaces.predict(points[0])[0],
            simulated=simulated,
            **{name: score(self.line, plan)[name] for name in ("fleet", "operating_cost")},
            misses_bound=bool(slower) and method != "desirability",
        )

    def refined(self, search: Search, method: str, progress: Progress | None) -> Proposal:
        """While the simulator contradicts the surface, halve the region around the proposal and fit again."""
        proposal, data = self.propose(search, method, progress), search.surfaces.data
        for refits in range(1, _REFITS + 1):
            width = ((data.high - data.low) / 2).round()
            if (proposal.trusted and not proposal.misses_bound) or width.min() < 4:
                break
            # On a coarse grid, so that proposals near each other share one experiment.
            low = data.low + (((proposal.headways_s - data.low) / width - 0.5).clip(0, 1) * 2).round() * width // 2
            data = self.experiment(low, np.minimum(low + width, data.high), progress)
            narrower = Search(
                fit(data), search.goals, np.maximum(data.low, search.low), np.minimum(data.high, search.high)
            )
            try:
                proposal = self.propose(narrower, method, progress).replace(refits=refits)
            except InfeasibleError:
                break
        return proposal


def optimize_headways(
    line: Line, plan: Plan, settings: HeadwaySettings, progress: Progress | None = None
) -> HeadwayResult:
    check_size(line)
    settings = settings.replace(periods=settings.periods or proposed_periods(line, plan))
    check_periods(line, plan, settings.periods)
    lab = _Lab(line, plan, settings)
    low, high = np.array([(period.low_s, period.high_s) for period in settings.periods], dtype=float).T
    report(progress, 0, "Checking the ranges against the rules")
    *allowed, notes = lab.allowed(low, high)
    today = lab.mean_response(line.today, None)
    responses = lab.experiment(low, high, part_of(progress, 0.1, 0.6))
    search, proposals, refusals = Search(fit(responses), settings.goals.filled(today), *allowed), {}, {}
    for done, method in enumerate(METHODS):
        try:
            proposals[method] = lab.refined(search, method, part_of(progress, 0.6 + 0.08 * done, 0.68 + 0.08 * done))
        except InfeasibleError as error:
            refusals[method] = str(error)
    present = today if plan == line.today else lab.mean_response(plan, None)
    found = {"proposals": proposals, "refusals": refusals, "today": today, "present": present, "notes": notes}
    return HeadwayResult(settings=settings, responses=responses, **found)


def from_responses(responses: Responses, goals: Goals) -> HeadwayResult:
    """Proposals from another simulator's table of journey time and fullness. Only that simulator can confirm them."""
    surfaces, proposals, refusals = fit(responses), {}, {}
    search = Search(surfaces, goals.filled(None), np.ceil(responses.low), np.floor(responses.high))
    for method in METHODS:
        try:
            if surfaces.spread is None and method != "desirability":
                raise InfeasibleError("Variances need at least two replications at each point.")
            best = search.best_first(method)[0]
            proposals[method] = Proposal(headways_s=best, predicted=surfaces.predict(best)[0])
        except InfeasibleError as error:
            refusals[method] = str(error)
    return HeadwayResult(
        settings=HeadwaySettings(goals=goals), responses=responses, proposals=proposals, refusals=refusals
    )
