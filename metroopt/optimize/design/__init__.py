"""Designing the whole day: the trips in each direction, and run and dwell times for a few time bands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice

import numpy as np

from metroopt.errors import InfeasibleError
from metroopt.evaluate.score import score
from metroopt.evaluate.shortening import shortenings
from metroopt.model import DesignSettings, Front, Line, Plan, Promises, RunningSettings
from metroopt.model.front import Aside
from metroopt.model.plan import Unshortened
from metroopt.model.running import DESIGN_OBJECTIVES
from metroopt.model.running import Effort as EffortName
from metroopt.model.text import parse_clocks
from metroopt.optimize import running
from metroopt.optimize.design.problem import Problem, problem_for, spread_weights, with_fleet, with_nothing_shortened
from metroopt.optimize.design.search import (
    Effort,
    SearchState,
    improve,
    in_round_headways,
    in_todays_patterns,
    initial_state,
    warm_start,
)
from metroopt.optimize.design.walking import walk
from metroopt.optimize.design.weights import Weights, least_energy_weights, no_worse_weights
from metroopt.optimize.rescheduling import refuse_closures
from metroopt.optimize.running.archive import Archive
from metroopt.optimize.running.levels import NoPlanError
from metroopt.optimize.running.thinning import thinned
from metroopt.runtime.parallel import Search, in_rounds
from metroopt.runtime.progress import Progress, part_of, report

Solve = Callable[[Line, RunningSettings, Progress | None], Front]

_ALIKE = 0.02  # Of the front's range. Of plans nearer to each other than this, one is enough.
_FEW_TRIPS = 24  # In one direction.
_USUAL_SIZE = 40 * 400  # Sections times trips.
_LARGE = 20  # Times the usual size. A larger line gets fewer tries, to keep time in bounds.
_FEWEST_TRIES = 20
_CLOCK_FACES = 3  # Laid over each free design.
_CLOCK_FACE_ROUNDS = 0.75  # Of the rounds of a free design.
_UNSHORTENED_STARTS = 2
_WALKING = 0.9  # The progress at which a walk starts. With lower penalties, few rounds keep the promises.
_REHEATED = 0.3  # The progress at which a search starts that goes on from another.


@dataclass(frozen=True)
class _Budget:
    """The leanest plan is sought from several `starts`, each of them `cycles` times over. `points` are walked to."""

    starts: int
    cycles: int
    leanest: Effort
    points: int
    point: Effort


_BUDGETS = {
    "quick": _Budget(3, 1, Effort(24, 900), 8, Effort(16, 250)),
    "normal": _Budget(5, 2, Effort(30, 2000), 16, Effort(24, 600)),
    "thorough": _Budget(6, 6, Effort(30, 3000), 40, Effort(30, 1500)),
}


def design(
    line: Line,
    objectives: Sequence[str] = (),
    *,
    effort: EffortName = "normal",
    promises: Promises | None = None,
    bands: Sequence[str] | None = None,
    round_headways: bool = False,
    headroom: bool = True,
    clock_face: bool = False,
    shorten_nothing: bool = False,
    seed: int = 0,
    progress: Progress | None = None,
) -> Front:
    """Whole-day plans that trade the objectives best (journey time, energy and crowding, unless given).

    Every promise holds that `promises` does not drop. `bands` are the clock times at which run and dwell times may
    change, like ["07:00", "11:00"]. `headroom` leaves room for 10% more demand and for peaks half an hour off.
    `clock_face`, or `round_headways`, holds headways that divide the hour, in up to six periods a direction. With
    `shorten_nothing` no run or dwell is shorter than today's.
    """
    edges_s = None if bands is None else parse_clocks(",".join(bands))
    wanted = DesignSettings(
        effort=effort, band_edges_s=edges_s, round_headways=round_headways or clock_face, headroom=headroom
    )
    promised = (promises or Promises()).by_default()
    promised = promised.shortening_nothing() if shorten_nothing else promised
    settings = RunningSettings(objectives=objectives or DESIGN_OBJECTIVES, design=wanted, promises=promised, seed=seed)
    return solve(line, settings, progress)


def can_design(line: Line, settings: RunningSettings) -> bool:
    keeps_trips = settings.promises.holds("todays_trips") and line.facts.demand_is_assumed
    return settings.design is not None and settings.model == "realistic" and not keeps_trips


def solve(
    line: Line,
    settings: RunningSettings,
    progress: Progress | None = None,
    so_far: Callable[[Front], None] | None = None,
    solve_quickly: Solve = running.solve,
) -> Front:
    """The quick front and, if the settings ask for a design, the designed plans. `so_far` is told as they are found."""
    refuse_closures(line)
    if not can_design(line, settings):
        return replace(solve_quickly(line, settings.replace(design=None), progress), settings=settings)
    return _Design(line, settings, so_far).run(solve_quickly, progress)


class _Design:
    def __init__(self, line: Line, settings: RunningSettings, so_far: Callable[[Front], None] | None) -> None:
        assert settings.design
        self.line, self.settings, self._so_far = line, settings, so_far
        self.wanted = settings.design
        self.problem = problem_for(line, self.wanted, settings.all_promises)
        self.archive = Archive(line, settings)
        self.asides: dict[Aside, Plan] = {}
        self.notes: list[str] = []
        self.budget = _BUDGETS[self.wanted.effort]

    def run(self, solve_quickly: Solve, progress: Progress | None) -> Front:
        self._add_the_quick_front(solve_quickly, part_of(progress, 0, 0.1))
        states = self._first_pick(part_of(progress, 0.1, 0.55))
        first = min(states, key=lambda state: state.rank)
        self._spread(first, part_of(progress, 0.55, 0.85))
        if first.is_feasible:
            self._asides(first, states[0], part_of(progress, 0.85, 1))
        if not self.archive.kept:
            raise InfeasibleError(f"No timetable was found that keeps every promise. {self._refusal}")
        report(progress, 1, "Done")
        return self._front(is_finished=True)

    def _front(self, is_finished: bool) -> Front:
        archive, names = self.archive, self.settings.objectives
        unbeaten, values = archive.best()
        todays_values = np.array([score(self.line)[name] for name in names], dtype=float)
        plans = [unbeaten[row] for row in sorted(thinned(values, todays_values, len(unbeaten), _ALIKE))]
        first = self._leanest_no_worse(list(archive.kept))
        if first and first not in plans:
            plans = sorted([*plans, first], key=lambda plan: archive.kept[plan][names[0]])
        return Front(
            self.line,
            self.settings,
            tuple(self._with_unshortened(plan) if plan == first else plan for plan in plans),
            np.array([[archive.kept[plan][name] for name in names] for plan in plans], dtype=float),
            todays_values,
            exact=False,
            notes=tuple(self.notes),
            asides=dict(self.asides),
            is_finished=is_finished,
            no_worse=archive.no_worse(plans),
        )

    def _leanest_no_worse(self, plans: list[Plan]) -> Plan | None:
        no_worse = [plans[k] for k in self.archive.no_worse(plans)]
        return min(no_worse, key=lambda plan: self.archive.kept[plan]["energy"], default=None)

    def _with_unshortened(self, plan: Plan) -> Plan:
        if (unshortened := self.asides.get("nothing_shortened")) is None or not shortenings(self.line, plan):
            return plan
        plan_kwh, least_kwh = (score(self.line, one)["energy"] for one in (plan, unshortened))
        return plan.replace(unshortened=Unshortened(plan_kwh=plan_kwh, least_kwh=least_kwh))

    def _add(self, *plans: Plan | None) -> None:
        self.archive.add([plan for plan in plans if plan is not None])
        if self._so_far and self.archive.kept:
            self._so_far(self._front(is_finished=False))

    def _add_the_quick_front(self, solve_quickly: Solve, progress: Progress | None) -> None:
        self._refusal = "Ease one of them."
        try:
            quick = solve_quickly(self.line, self.settings.replace(design=None), progress)
        except InfeasibleError as error:
            self._refusal = error.why if isinstance(error, NoPlanError) else str(error)
        else:
            self._add(*quick.plans)

    def _seed(self, *task: int) -> int:
        return int(np.random.SeedSequence([self.settings.seed, *task]).generate_state(1)[0])

    def _effort(self, effort: Effort, start_progress: float = 0.0) -> Effort:
        size = self.line.sections * len(self.line.today.trips) / _USUAL_SIZE
        return Effort(effort.rounds, max(int(effort.tries * min(_LARGE / size, 1)), _FEWEST_TRIES), start_progress)

    def _search(
        self, problem: Problem, state: SearchState, effort: Effort, cycles: int, task: int, tick: Callable[[], None]
    ) -> SearchState:
        """Each cycle after the first reheats the best state. Round headways are laid over a free design."""
        if state.weights.is_round:
            free = improve(problem, warm_start(state, is_round=False), effort, self._seed(task), tick)
            return self._on_a_clock_face(problem, free, effort, _CLOCK_FACES * cycles, task, tick)
        for again in range(cycles):
            state = improve(problem, state, effort, self._seed(task, again), tick)
            effort = replace(effort, start_progress=_REHEATED)
        return state

    def _on_a_clock_face(
        self, problem: Problem, free: SearchState, effort: Effort, count: int, task: int, tick: Callable[[], None]
    ) -> SearchState:
        """The best of several, or of twice as many if none will do. The periods that are first laid decide most."""
        effort = Effort(round(_CLOCK_FACE_ROUNDS * effort.rounds), max(effort.tries // 4, _FEWEST_TRIES), _REHEATED)
        found: list[SearchState] = []
        for attempt in range(2 * count):
            seed = self._seed(task, attempt)
            start = in_round_headways(problem, free, seed, turns_short=attempt % 3 > 0)  # One in three plays safe.
            found.append(improve(problem, start, effort, seed, tick))
            if len(found) >= count and any(state.is_feasible for state in found):
                break
        return min(found, key=lambda state: state.rank)

    def _starts(self, problem: Problem, weights: Weights, count: int) -> list[SearchState]:
        """Trips over the whole line, alternate short turns, and today's own patterns, in turn.

        On a small line one trip is a large step that prices cannot weigh, so each of some counts is tried too.
        """
        usual = initial_state(problem, weights)
        if weights.is_round:
            return [usual] * count
        kinds = [usual, initial_state(problem, weights, turns_short=True), in_todays_patterns(problem, usual)]
        counts = range(-4, 5) if usual.solution.counts.max() <= _FEW_TRIPS else ()
        fixed_counts = [initial_state(problem, replace(weights, keeps_count=True), more) for more in counts]
        return [*islice(cycle(kinds), count), *fixed_counts]

    def _first_pick(self, progress: Progress | None) -> list[SearchState]:
        """The least energy that is no worse than today, shortening or not; and at today's journey time.

        Gives where each search for the first of those ended, in the order of their starts.
        """
        line, problem, budget = self.line, self.problem, self.budget
        weights, leanest = (
            replace(one, is_round=self.wanted.round_headways)
            for one in (no_worse_weights(line, line.today), least_energy_weights(line))
        )
        fewer = int(weights.is_round)  # Each start of a clock face is several searches.
        starts = [(problem, state) for state in self._starts(problem, weights, budget.starts - fewer)]
        own = len(starts)
        as_counted = replace(problem, demand_factor=np.ones_like(problem.demand_factor))
        starts.append((as_counted, initial_state(as_counted, leanest)))
        if not problem.limits.promises.shortens_nothing:
            unshortened = with_nothing_shortened(problem)
            starts += [
                (unshortened, state) for state in self._starts(unshortened, weights, _UNSHORTENED_STARTS - fewer)
            ]
        effort = self._effort(budget.leanest)
        tasks = [partial(self._search, *start, effort, budget.cycles, k) for k, start in enumerate(starts)]
        searches = 1 + _CLOCK_FACES * budget.cycles if weights.is_round else budget.cycles
        rounds = len(tasks) * searches * effort.rounds
        states = list(in_rounds(tasks, rounds, progress, "Designing the day with the least energy"))

        if self.wanted.round_headways and any(state.plan for state in states):
            self.archive.kept.clear()  # The quick front has today's uneven gaps, which is not what was asked for.
        elif self.wanted.round_headways:
            self.notes.append("No clock-face timetable was found that keeps every promise, so these have other gaps.")
        self.archive.add([state.plan for state in states if state.plan])
        if not problem.limits.promises.shortens_nothing:
            found = [plan for plan in self.archive.kept if not shortenings(line, plan)]
            if best := self._leanest_no_worse(found):
                self.asides["nothing_shortened"] = best
        self._add()
        return states[:own]

    def _spread(self, first: SearchState, progress: Progress | None) -> None:
        """Each walk sets out from the first pick, which has found room for its trains."""
        budget = self.budget
        trains = int(score(self.line, first.plan)["trains"])
        points = spread_weights(self.problem, self.settings.objectives, first.weights, trains, budget.points)
        effort = self._effort(budget.point, _WALKING)
        tasks = [
            partial(walk, problem, first, weights, effort, self._seed(100 + point))
            for point, (problem, weights) in enumerate(points)
        ]
        for plans in in_rounds(tasks, budget.points * effort.rounds, progress, "Designing other trade-offs"):
            self._add(*plans)

    def _asides(self, first: SearchState, whole_line: SearchState, progress: Progress | None) -> None:
        """The first pick again: with a train more, a train fewer, and on a clock face or off it.

        The clock face is laid over the design without short turns, whose run times allow for a longer round trip.
        """
        problem, fleet = self.problem, self.problem.limits.fleet
        effort = self._effort(self.budget.leanest)
        reheated = replace(effort, start_progress=_REHEATED)
        tasks: dict[Aside, Search[SearchState]] = {}
        if first.weights.is_round:
            free = initial_state(problem, no_worse_weights(self.line, self.line.today))
            tasks["free_headways"] = partial(improve, problem, free, effort, self._seed(2, 0))
        else:
            tasks["round_headways"] = partial(self._on_a_clock_face, problem, whole_line, effort, _CLOCK_FACES, 200)
        trains = int(score(self.line, first.plan)["trains"])
        again = warm_start(first, first.weights.is_round)
        if trains == fleet:
            tasks["one_train_more"] = partial(
                improve, with_fleet(problem, trains + 1), again, reheated, self._seed(2, 1)
            )
        if fleet and trains > 1:
            tasks["one_train_fewer"] = partial(
                improve, with_fleet(problem, trains - 1), again, reheated, self._seed(2, 2)
            )
        rounds = (len(tasks) + _CLOCK_FACES - 1) * effort.rounds
        states = in_rounds(
            list(tasks.values()), rounds, progress, "Trying a clock face, a train more and a train fewer"
        )
        for name, state in zip(tasks, states, strict=True):
            if state.plan and state.is_feasible:
                self.asides[name] = state.plan
        self._add(self.asides.get("one_train_fewer"))
