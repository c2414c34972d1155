"""Everything that a planner has done on one line."""

from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import Field

from metroopt.model.base import Frozen
from metroopt.model.front import Front
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.running import RunningSettings

_FRONTS_KEPT, _UNDO_STEPS = 4, 30


class Step(Frozen):
    """One adoption on the way to a plan: what was done, and the settings that repeat it."""

    method: str
    summary: str
    settings: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True)
class NamedPlan:
    """A plan with the line that it was made for."""

    name: str
    line: Line
    plan: Plan
    steps: tuple[Step, ...] = ()

    def then(self, name: str, plan: Plan, step: Step) -> "NamedPlan":
        return NamedPlan(name, self.line, plan, (*self.steps, step))


class Pick(Frozen):
    """How the planner is looking at the latest front. Without an `index`, the weights pick."""

    weights: dict[str, float] = Field(default_factory=dict)
    radius: float = Field(0.42, gt=0)
    index: int | None = Field(None, ge=0)
    name: str = ""


@dataclass(frozen=True)
class Study:
    """`fronts` and `adopted` run from oldest to latest. Each result keeps its own line, so none is lost by an edit."""

    line: Line
    settings: RunningSettings = field(default_factory=RunningSettings)
    fronts: tuple[Front, ...] = ()
    pick: Pick = field(default_factory=Pick)
    adopted: tuple[NamedPlan, ...] = ()
    kept: tuple[NamedPlan, ...] = ()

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
        return self.chosen or NamedPlan("Today", self.line, self.line.today)

    def is_current(self, line: Line) -> bool:
        return line.facts == self.line.facts

    def with_front(self, front: Front) -> "Study":
        weights = {name: self.pick.weights[name] for name in front.settings.objectives if name in self.pick.weights}
        same = len(weights) == len(front.settings.objectives) and any(weights.values())
        pick = Pick(weights=weights if same else {}, radius=self.pick.radius)
        return replace(self, fronts=(*self.fronts, front)[-_FRONTS_KEPT:], settings=front.settings, pick=pick)

    def adopt(self, plan: NamedPlan) -> "Study":
        if self.adopted and self.adopted[-1] == plan:
            return self
        return replace(self, adopted=(*self.adopted, plan)[-_UNDO_STEPS:])

    def undo(self) -> "Study":
        return replace(self, adopted=self.adopted[:-1])

    def keep(self, plan: NamedPlan) -> "Study":
        """Keep a plan under its name, numbered if another already has that name."""
        taken = {other.name for other in self.kept}
        names = (plan.name, *(f"{plan.name} ({number})" for number in range(2, len(taken) + 3)))
        return replace(self, kept=(*self.kept, replace(plan, name=next(n for n in names if n not in taken))))
