"""The two records that the public methods give back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from metroopt.evaluate.rules.promises import newly_broken
from metroopt.evaluate.score import score
from metroopt.model import Line, Plan, Promises
from metroopt.optimize.method import Answer, D, Proposal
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
    answer: Answer[Any, D],
    of_before: Columns,
    of_proposal: Callable[[Proposal[D]], Columns],
    notes: Iterable[str],
) -> Proposals:
    """What the method recommends stands unless it breaks a promise. Then the plan as it was is recommended."""
    options = [(before, {"name": "before", **of_before}), *((one.plan, of_proposal(one)) for one in answer.proposals)]
    best = next((row for row, one in enumerate(answer.proposals, 1) if one.is_recommended), 0)
    rows = [
        {
            **own,
            "breaks": tuple(check.name for check in newly_broken(line, before, plan, promises)),
            **score(line, plan),
        }
        for plan, own in options
    ]
    recommended = 0 if rows[best]["breaks"] else best
    own_columns = dict.fromkeys(name for _, own in options for name in own)
    return Proposals(
        summary=step_headline(line, before, options[recommended][0], promises),
        table=pd.DataFrame(rows, columns=list(own_columns | rows[0])),
        notes=tuple(dict.fromkeys(filter(None, notes))),
        plans=tuple(plan for plan, _ in options),
        recommended=recommended,
    )
