"""What became of the trips or the passengers in a file."""

from collections.abc import Mapping
from typing import Self

from pydantic import Field

from metroopt.model.base import Frozen


class Account(Frozen):
    """So many are `used`; `left_out` counts the rest by reason, each a phrase like "on other days"."""

    used: float = Field(ge=0)
    left_out: dict[str, float] = Field(default_factory=dict)

    @property
    def in_file(self) -> float:
        return self.used + sum(self.left_out.values())

    def less(self, reasons: Mapping[str, float]) -> Self:
        """With these taken from those used. A reason that costs none is not listed."""
        lost = {reason: float(count) for reason, count in reasons.items() if count > 1e-6}
        left_out = self.left_out | {reason: self.left_out.get(reason, 0) + count for reason, count in lost.items()}
        return self.replace(used=max(self.used - sum(lost.values()), 0), left_out=left_out)
