"""Picking a plan from a front: by weights, by a claim such as "No worse than today", or by hand."""

from enum import StrEnum
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from metroopt.model.base import Frozen
from metroopt.model.front import Front


class Claim(StrEnum):
    NO_WORSE = "no-worse"
    LEANEST = "leanest"
    SAME_ENERGY = "same-energy"

    @property
    def label(self) -> str:
        return {
            Claim.NO_WORSE: "No worse than today, least energy",
            Claim.LEANEST: "Leanest at today's journey time",
            Claim.SAME_ENERGY: "Same energy, fastest",
        }[self]

    def index_in(self, front: Front) -> int | None:
        """The plan for which the claim is made; None if the front has no such plan."""
        if (pair := time_and_energy(front)) is None:
            return None
        if self is Claim.NO_WORSE:
            energy = front.values[:, front.settings.objectives.index("energy")]
            return min(front.no_worse, key=energy.__getitem__, default=None)
        return best_keeping(front, *(pair if self is Claim.LEANEST else pair[::-1]))


class Pick(Frozen):
    """How the planner is looking at the latest front.

    An `index` picks, or else a `claim`, or else the weights. The first two give the plan its `name`.
    """

    weights: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)
    radius: float = Field(0.42, gt=0)
    index: int | None = Field(None, ge=0)
    claim: Claim | None = None
    name: str = ""

    @classmethod
    def first(cls, front: Front) -> Self:
        if not front.settings.design:
            return cls()
        has_only_leanest = front.is_finished and not front.no_worse
        return cls().by_claim(Claim.LEANEST if has_only_leanest else Claim.NO_WORSE)

    def by_weights(self, weights: dict[str, float]) -> Self:
        return self.replace(weights=weights, index=None, claim=None, name="")

    def by_claim(self, claim: Claim) -> Self:
        return self.replace(index=None, claim=claim, name=claim.label)

    def by_hand(self, index: int, name: str = "") -> Self:
        return self.replace(index=index, claim=None, name=name or f"Plan {index + 1}")

    def named_index(self, front: Front) -> int | None:
        """The plan that was picked by hand or by a claim. None where the weights are in charge."""
        if self.index is not None and self.index < len(front):
            return self.index
        return self.claim.index_in(front) if self.claim else None

    def index_in(self, front: Front) -> int:
        index = self.named_index(front)
        return front.preferred_index(self.weights or None) if index is None else index


def best_keeping(front: Front, keep: str, improve: str) -> int | None:
    """The plan that is best on one objective among those no worse than today on another; None if there is none."""
    kept, improved = (front.settings.objectives.index(name) for name in (keep, improve))
    allowed = np.flatnonzero(front.objectives[kept].sign * (front.values[:, kept] - front.today[kept]) <= 1e-9)
    return int(allowed[front.scaled[allowed, improved].argmin()]) if len(allowed) else None


def time_and_energy(front: Front) -> tuple[str, str] | None:
    """The names of the front's time and energy objectives, if it has both."""
    time = "travel_time" if front.settings.model == "realistic" else "time"
    return (time, "energy") if {time, "energy"} <= set(front.settings.objectives) else None
