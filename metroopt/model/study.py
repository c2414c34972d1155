"""Everything that a planner has done on one line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

from metroopt.errors import InputError
from metroopt.model import side_facts
from metroopt.model.base import Frozen
from metroopt.model.case import Case, StoredCase
from metroopt.model.facts import Facts
from metroopt.model.front import Front
from metroopt.model.hub import Hub
from metroopt.model.line import Line
from metroopt.model.locks import Locks
from metroopt.model.methods import MethodId
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.model.picks import Claim, Pick
from metroopt.model.plan import Plan
from metroopt.model.promises import NO_PROMISES, Promises
from metroopt.model.running import RunningSettings

_FRONTS_KEPT, _UNDO_STEPS = 4, 30


@dataclass(frozen=True)
class Outcome:
    """A method's latest result, with the plan that it started from and the promises that bound it."""

    base: NamedPlan
    result: Frozen
    promises: Promises = NO_PROMISES


@dataclass(frozen=True)
class Earlier:
    """The facts and plans as they were before a change, to go back to."""

    line: Line
    adopted: tuple[NamedPlan, ...]
    kept: tuple[NamedPlan, ...]


class Notice(Frozen):
    """What became of the plans when they were last carried over or replayed. It stands until the next adoption."""

    title: str
    lines: tuple[str, ...] = ()
    is_warning: bool = False
    can_go_back: bool = False


@dataclass(frozen=True)
class Study:
    """`fronts` and `adopted` run from oldest to latest. Each result keeps its own line, so none is lost by an edit."""

    line: Line
    settings: RunningSettings = field(default_factory=RunningSettings)
    fronts: tuple[Front, ...] = ()
    pick: Pick = field(default_factory=Pick)
    adopted: tuple[NamedPlan, ...] = ()
    kept: tuple[NamedPlan, ...] = ()
    hub: Hub | None = None
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    promises: Promises = NO_PROMISES
    locks: Locks = field(default_factory=Locks)
    undone: tuple[NamedPlan, ...] = ()  # What `redo` brings back, the last first.
    earlier: tuple[Earlier, ...] = ()
    notice: Notice | None = None
    case: Case = field(default_factory=Case)  # The service day and scenario that the other fields belong to.
    shelf: tuple[StoredCase, ...] = ()  # The other cases: see `model.cases`.

    def __repr__(self) -> str:
        return f"<Study of {self.line.name!r}: {self.working.name}>"

    @property
    def front(self) -> Front | None:
        return self.fronts[-1] if self.fronts else None

    @property
    def chosen(self) -> NamedPlan | None:
        """The latest adopted plan, unless the line has been edited since."""
        return self.adopted[-1] if self.adopted and self.is_current(self.adopted[-1].line) else None

    @property
    def working(self) -> NamedPlan:
        """What the next step starts from: the chosen plan, or else today's."""
        return self.chosen or NamedPlan.today(self.line)

    def is_current(self, line: Line) -> bool:
        return line.facts == self.line.facts

    def base_for(self, method: str) -> NamedPlan:
        """What a method starts from: the working plan, less that method's own adoption if it was the last."""
        working = self.working
        if not working.steps or not working.steps[-1].method_id.does_the_job_of(method):
            return working
        earlier = (p for p in reversed(self.adopted) if (p.line, p.steps) == (working.line, working.steps[:-1]))
        today = NamedPlan.today(working.line)
        return next(earlier, working) if working.steps[:-1] else today

    def starts_from(self, base: NamedPlan, method: str = "") -> bool:
        """Whether a result that `method` made from `base` still applies."""
        return any((base.line, base.plan) == (now.line, now.plan) for now in (self.working, self.base_for(method)))

    def promised(self) -> "Study":
        """With every promise made that has not been dropped."""
        return replace(self, promises=self.promises.by_default())

    def with_limits(self, **limits: float | None) -> "Study":
        """With firm limits, by the keys of the rules, that bind every later step. None leaves one as it is."""
        return replace(self, promises=self.promises.with_limits(limits))

    def with_outcome(self, kind: str, outcome: Outcome) -> "Study":
        return replace(self, outcomes={**self.outcomes, kind: outcome})

    def with_line(self, line: Line) -> "Study":
        """With the line as edited. Plans and fronts go out of date, unless only side facts have changed."""
        aside = side_facts.differ_only_aside(line.facts, self.line.facts)
        return self.with_side_facts(line.facts) if aside else replace(self, line=line)

    def with_side_facts(self, facts: Facts) -> "Study":
        """With facts that differ only in what no plan's times rest on.

        That is coordinates, timezone, observed runs, the supply and its substations, the peak price and days a year.
        Standards are too, but fronts and the methods' results were found within them, and go out of date.
        """
        same_standards = facts.standards == self.line.facts.standards
        moved_line = cache(partial(side_facts.with_side_facts, facts=facts))

        def moved(holder: Any) -> Any:
            return replace(holder, line=moved_line(holder.line)) if self.is_current(holder.line) else holder

        def stands(kind: str) -> bool:
            """Every method's result rests on observed runs, and those about power on the supply too."""
            fed_alike = not kind.startswith("power") or side_facts.fed_alike(self.line, moved_line(self.line))
            return same_standards and fed_alike and facts.observed == self.line.facts.observed

        return replace(
            moved(self),
            **{name: tuple(map(moved, getattr(self, name))) for name in ("adopted", "kept", "undone")},
            fronts=tuple(map(moved, self.fronts)) if same_standards else self.fronts,
            outcomes={
                kind: replace(outcome, base=moved(outcome.base)) if stands(kind) else outcome
                for kind, outcome in self.outcomes.items()
            },
        )

    def with_same_times(self, line: Line) -> "Study":
        """With a line of other facts and the same stations, on which the adopted and kept plans are scored from now on.

        They keep their exact times and their steps. Fronts and the methods' results were found for the old facts, and
        go out of date.
        """
        if line.stations != self.line.stations:
            raise InputError("The stations have changed, so the plans cannot keep their times.")

        def moved(named: NamedPlan) -> NamedPlan:
            return replace(named, line=line.cut(named.line.window)) if self.is_current(named.line) else named

        plans: dict[str, Any] = {name: tuple(map(moved, getattr(self, name))) for name in ("adopted", "kept", "undone")}
        return replace(self, line=line, **plans)

    def with_front(self, front: Front) -> "Study":
        weights = {name: self.pick.weights[name] for name in front.settings.objectives if name in self.pick.weights}
        same = len(weights) == len(front.settings.objectives) and any(weights.values())
        pick = Pick.first(front).replace(weights=weights if same else {}, radius=self.pick.radius)
        fronts, bound = (*self.fronts, front)[-_FRONTS_KEPT:], self.with_limits(**front.settings.limits)
        # Promises that were changed while the search ran stay as they now are.
        made = bound.promises if self.promises.made else front.settings.all_promises
        return replace(self, fronts=fronts, settings=front.settings, pick=pick, promises=made)

    def with_grown_front(self, front: Front) -> "Study":
        """In place of the latest, if that is the same design so far. A plan that was picked stays so if it can.

        It loses a name such as "Fastest", which the new plans may make untrue.
        """
        before = self.front
        if before is None or before.is_finished or (before.line, before.settings) != (front.line, front.settings):
            return self.with_front(front)
        pick = self.pick
        if pick.claim == Claim.NO_WORSE and front.is_finished and not front.no_worse:
            pick = pick.by_claim(Claim.LEANEST)
        if pick.index is not None:
            plan = before.plans[min(pick.index, len(before) - 1)]
            pick = pick.by_hand(front.plans.index(plan)) if plan in front.plans else pick.by_claim(Claim.NO_WORSE)
        return replace(self, fronts=(*self.fronts[:-1], front), pick=pick)

    def _with_history(self, **history: Any) -> "Study":
        """Locks follow their trips into the plan that is then in hand."""
        study = replace(self, **history)
        if not self.locks.trips:
            return study
        return replace(study, locks=self.locks.following(self.working.plan, study.working.plan))

    def adopt(self, plan: NamedPlan) -> "Study":
        if self.adopted and self.adopted[-1] == plan:
            return self
        if self.notice:
            return replace(self, notice=None).adopt(plan)
        plan = replace(plan, earlier=(), later=())
        if self.adopted and plan.edits_further(self.adopted[-1]):
            return self._with_history(adopted=(*self.adopted[:-1], plan.in_place_of(self.adopted[-1])), undone=())
        before = (*self.adopted[:-1], *(replace(last, later=()) for last in self.adopted[-1:]))
        return self._with_history(adopted=(*before, plan)[-_UNDO_STEPS:], undone=())

    def choose(self, plan: Plan, name: str = "Chosen plan") -> "Study":
        """Adopt a plan made for the latest front's hours or, without a front, for the study's line."""
        line = self.front.line if self.front and self.is_current(self.front.line) else self.line
        line.check_fits(plan)
        step = Step(method_id=MethodId.FRONT, summary="Chosen by a program.")
        return self.adopt(NamedPlan(name, line, plan, (step,)))

    def undo(self) -> "Study":
        """Without the last adoption or edit."""
        if self.notice:
            return replace(self, notice=None).undo()
        if self.adopted and self.adopted[-1].earlier:
            return self._with_history(adopted=(*self.adopted[:-1], self.adopted[-1].one_edit_back()))
        return self._with_history(adopted=self.adopted[:-1], undone=(*self.undone, *self.adopted[-1:]))

    @property
    def can_redo(self) -> bool:
        return bool(self.undone or (self.adopted and self.adopted[-1].later))

    def redo(self) -> "Study":
        """With what was last undone, unless something else has been adopted since."""
        if self.adopted and self.adopted[-1].later:
            return self._with_history(adopted=(*self.adopted[:-1], self.adopted[-1].one_edit_on()))
        return self._with_history(adopted=(*self.adopted, *self.undone[-1:]), undone=self.undone[:-1])

    def without(self, plan: NamedPlan) -> "Study":
        return replace(self, kept=tuple(other for other in self.kept if other != plan))

    def keep(self, plan: NamedPlan) -> "Study":
        """Keep a plan under its name, numbered if another already has that name."""
        taken = {other.name for other in self.kept}
        names = (plan.name, *(f"{plan.name} ({number})" for number in range(2, len(taken) + 3)))
        name = next(name for name in names if name not in taken)
        return replace(self, kept=(*self.kept, replace(plan, name=name, earlier=(), later=())))
