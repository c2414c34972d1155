"""The two records that the public methods give back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from metroopt.evaluate.rules.promises import newly_broken
from metroopt.evaluate.score import score
from metroopt.model import Line, Plan, Promises
from metroopt.optimize.method import Answer
from metroopt.present.scorecard.headline import step_headline

Columns = Mapping[str, Any]
"""A method's own columns for one plan, its `name` first."""


@dataclass(frozen=True, eq=False)
class Finding:
    """An answer in a sentence, the table behind it, and what it assumes beyond the line's own assumptions."""

    summary: str
    table: pd.DataFrame
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Proposals(Finding):
    """The `table` has a row for each of `plans`, with its scorecard. The first is the plan that was started from."""

    plans: tuple[Plan, ...]
    recommended: int

    @property
    def plan(self) -> Plan:
        """The recommended one, which breaks no promise that the first keeps."""
        return self.plans[self.recommended]

    def __repr__(self) -> str:
        return f"<Proposals of {len(self.plans)} plans: {self.summary}>"


def proposals(
    line: Line,
    before: Plan,
    promises: Promises,
    answer: Answer[Any, Any],
    columns: Sequence[Columns],
    notes: Iterable[str],
) -> Proposals:
    """`columns` are those of the plan `before`, and then of each proposal.

    What the method recommends stands unless it breaks a promise. Then the plan as it was is recommended.
    """
    plans = before, *(one.plan for one in answer.proposals)
    breaks = [tuple(check.name for check in newly_broken(line, before, plan, promises)) for plan in plans]
    best = next((row for row, one in enumerate(answer.proposals, 1) if one.is_recommended and not breaks[row]), 0)
    scores = pd.DataFrame([score(line, plan) for plan in plans])
    return Proposals(
        summary=step_headline(line, before, plans[best], promises),
        table=pd.DataFrame(columns).assign(breaks=breaks).join(scores),
        notes=tuple(dict.fromkeys(filter(None, notes))),
        plans=plans,
        recommended=best,
    )
