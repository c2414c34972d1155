"""A plan with its name, its line and the steps that led to it."""

from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import Field

from metroopt.model.amendments import TripChanges
from metroopt.model.base import Frozen
from metroopt.model.line import Line
from metroopt.model.methods import MethodId
from metroopt.model.picks import Claim
from metroopt.model.plan import Plan

_CLAIMS = (*(claim.label for claim in Claim), "Same journey time, least energy")
"""Names that say something about a plan, which the next step may make untrue."""


class Step(Frozen):
    """One adoption on the way to a plan: what was done, and the settings that repeat it."""

    method_id: MethodId
    method: str = Field(default_factory=lambda given: given["method_id"].label)  # As people read it.
    summary: str
    settings: dict[str, Any] = Field(default_factory=dict)


class Amendment(Frozen):
    """The way to the plan one edit before or, with that edit's `step`, to the plan one edit after."""

    name: str
    changes: TripChanges
    step: Step | None = None


@dataclass(frozen=True)
class NamedPlan:
    """A plan with the line that it was made for.

    Edits in a row take one place in a study's history, however many they are. `earlier` leads back to the first of
    them, and `later` on to those that were undone; in both the last is the nearest.
    """

    name: str
    line: Line
    plan: Plan
    steps: tuple[Step, ...] = ()
    earlier: tuple[Amendment, ...] = field(default=(), compare=False, repr=False)
    later: tuple[Amendment, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def today(cls, line: Line) -> "NamedPlan":
        return cls("Assumed timetable" if line.facts.timetable_is_assumed else "Today", line, line.today)

    def stems_from(self, base: "NamedPlan") -> bool:
        return self.line == base.line and self.steps[: len(base.steps)] == base.steps

    def then(self, addition: str, plan: Plan, step: Step) -> "NamedPlan":
        """The plan that a method made of this one: "Today" becomes "Today + buffers"."""
        name = self.name
        for claim in _CLAIMS:
            name = name.replace(claim, "Optimised plan")
        name = name if f" + {addition}" in name else f"{name} + {addition}"
        return NamedPlan(name, self.line, plan, (*self.steps, step))

    @property
    def ends_with_an_edit(self) -> bool:
        return bool(self.steps) and self.steps[-1].method_id == MethodId.EDIT

    def edits_further(self, before: "NamedPlan") -> bool:
        """Whether this is `before` with one more edit, straight after another."""
        is_next = self.line == before.line and self.steps[:-1] == before.steps
        in_a_row = self.ends_with_an_edit and before.ends_with_an_edit
        return (
            is_next
            and in_a_row
            and self.plan.replace(trips=before.plan.trips, blocks=before.plan.blocks) == before.plan
        )

    def in_place_of(self, before: "NamedPlan") -> "NamedPlan":
        back = Amendment(name=before.name, changes=TripChanges.between(self.plan, before.plan))
        return replace(self, earlier=(*before.earlier, back))

    def one_edit_back(self) -> "NamedPlan":
        back = self.earlier[-1]
        plan = back.changes.made_to(self.plan)
        on = Amendment(name=self.name, changes=TripChanges.between(plan, self.plan), step=self.steps[-1])
        return NamedPlan(back.name, self.line, plan, self.steps[:-1], self.earlier[:-1], (*self.later, on))

    def one_edit_on(self) -> "NamedPlan":
        on = self.later[-1]
        steps = (*self.steps, *filter(None, [on.step]))
        edited = NamedPlan(on.name, self.line, on.changes.made_to(self.plan), steps, later=self.later[:-1])
        return edited.in_place_of(self)
