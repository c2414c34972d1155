"""What repeating a step takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from metroopt.model.base import Frozen
from metroopt.model.line import Line
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.runtime.progress import Progress

Settings = dict[str, Any]
F = TypeVar("F", bound=Frozen)


def settings_of(kind: type[F], settings: Settings) -> F:
    """A method's own settings, out of all that its step holds."""
    return kind(**{key: value for key, value in settings.items() if key in kind.model_fields})


@dataclass(frozen=True)
class Found:
    """A plan that a search found again, with the result behind it, from which its step can be worded afresh."""

    plan: Plan
    result: Any


Repeat = Callable[[Line, Plan, Settings, Promises, Progress | None], Plan | Found]
"""Does a step again from its settings, or raises a `MetrooptError` that says why not.

It gives a bare plan where the step's summary says what was asked for, and so stays true.
"""


@dataclass(frozen=True)
class Repetition:
    """What became of one step. `skipped` is the reason why it was not repeated, and empty if it was."""

    step: Step
    skipped: str = ""
    found: Found | None = None


@dataclass(frozen=True)
class Replay:
    """The plan that the steps now lead to, the plan after each step on the way, and what became of every step."""

    plan: NamedPlan
    stages: tuple[NamedPlan, ...]
    steps: tuple[Repetition, ...]
