"""What a method is. The command, the API, the pages and replay all call it through this record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, TypeVar

from metroopt.errors import InfeasibleError
from metroopt.model import Frozen, Line, MethodId, Plan, Promises
from metroopt.runtime.progress import Progress

S = TypeVar("S", bound=Frozen)  # A method's settings.
R = TypeVar("R")  # What its search finds.
D = TypeVar("D")  # What it knows of one proposal.
StepSettings = dict[str, Any]
"""As a step saves them: a method's settings, and which of its proposals was taken."""


@dataclass(frozen=True)
class Proposal(Generic[D]):
    """A plan on offer, with all the `settings` that would find it again."""

    method: MethodId
    plan: Plan
    settings: StepSettings
    detail: D
    is_recommended: bool = True


@dataclass(frozen=True)
class Answer(Generic[R, D]):
    result: R
    proposals: Sequence[Proposal[D]]

    @property
    def recommended(self) -> Proposal[D] | None:
        """None if the plan is best left as it is."""
        return next((one for one in self.proposals if one.is_recommended), None)


@dataclass(frozen=True)
class Method(Generic[S, R, D]):
    """`search` does the long work. `proposals` is quick, so a study need keep only the result, of type `saved_as`.

    To repeat a step, `read_settings` takes what the step saved, with the line that it was made on and the line in
    hand. Then `choose_again` finds the like of the proposal that was taken. Without it, the recommended one is taken.
    """

    id: MethodId
    read_settings: Callable[[StepSettings, Line, Line], S]
    search: Callable[[Line, Plan, S, Promises, Progress | None], R]
    proposals: Callable[[Line, Plan, R, Promises], Sequence[Proposal[D]]]
    choose_again: Callable[[Answer[R, D], StepSettings], Proposal[D]] | None = None
    nothing_found: str = "Nothing is gained now."
    saved_as: type[R] | None = None

    def propose(
        self, line: Line, plan: Plan, settings: S, promises: Promises, progress: Progress | None = None
    ) -> Answer[R, D]:
        return self.answer(line, plan, self.search(line, plan, settings, promises, progress), promises)

    def answer(self, line: Line, plan: Plan, result: R, promises: Promises) -> Answer[R, D]:
        return Answer(result, self.proposals(line, plan, result, promises))

    def repeat(
        self, made_on: Line, saved: StepSettings, line: Line, plan: Plan, promises: Promises, progress: Progress | None
    ) -> Proposal[D]:
        """A step again, on another line or plan. If it cannot be done, a `MetrooptError` says why."""
        answer = self.propose(line, plan, self.read_settings(saved, made_on, line), promises, progress)
        if self.choose_again:
            return self.choose_again(answer, saved)
        if answer.recommended is None:
            raise InfeasibleError(self.nothing_found)
        return answer.recommended


def method_of(method_id: MethodId) -> Method[Any, Any, Any]:
    return getattr(import_module(f"metroopt.optimize.{method_id.package}.methods"), method_id.name)


def fields_of(kind: type[S]) -> Callable[..., S]:
    """The `read_settings` of a method whose steps hold its settings field by field."""
    return lambda saved, *_: kind(**{key: value for key, value in saved.items() if key in kind.model_fields})


def only_proposal(line: Line, plan: Plan, result: Proposal[D], promises: Promises) -> list[Proposal[D]]:
    """The `proposals` of a method whose search gives just one."""
    return [result]
