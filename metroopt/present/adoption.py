"""A method's proposal as the next step of a plan, in the same words wherever it is adopted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Generic

from metroopt.model import MethodId, NamedPlan, Step
from metroopt.optimize.method import Answer, D, Proposal


@dataclass(frozen=True)
class Presentation(Generic[D]):
    """`summary` says what the step did to its base. The plan's name gains the `suffix`, or gives way to a `name`."""

    summary: Callable[[NamedPlan, Proposal[D]], str]
    suffix: str = ""
    name: Callable[[Proposal[D]], str] | None = None


def presentation_of(method_id: MethodId) -> Presentation[Any]:
    return getattr(import_module(f"metroopt.present.{method_id.package}.steps"), method_id.name)


def adopted(base: NamedPlan, proposal: Proposal[Any]) -> NamedPlan:
    words = presentation_of(proposal.method)
    step = Step(method_id=proposal.method, summary=words.summary(base, proposal), settings=proposal.settings)
    named = base.then(words.suffix, proposal.plan, step)
    return replace(named, name=words.name(proposal)) if words.name else named


def with_recommended(base: NamedPlan, answer: Answer[Any, Any]) -> NamedPlan:
    """The base itself, if nothing is recommended."""
    return adopted(base, answer.recommended) if answer.recommended else base
