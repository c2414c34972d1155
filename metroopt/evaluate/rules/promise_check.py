"""How a plan stands on one promise."""

from dataclasses import dataclass, replace
from typing import Self

from metroopt.evaluate.rules.breaches import Violation
from metroopt.model import Promise


@dataclass(frozen=True)
class PromiseCheck:
    """`today`, `plan` and `limit` are trains, boardings, seconds, km, rules broken, trips or percent.

    A plan `is_excused` where it misses the promise's plain figure, but no worse than today's timetable does.
    """

    name: Promise
    today: float
    plan: float
    limit: float
    violations: tuple[Violation, ...] = ()
    is_excused: bool = False

    @property
    def kept(self) -> bool:
        return not self.violations

    @property
    def how(self) -> str:
        return "; ".join(f"{one.limit}: {one.how}" for one in self.violations)

    def exceeded_by(self, excess: float, words: str, how: str) -> Self:
        """Broken, if there is an `excess`. `words` name the limit."""
        return replace(self, violations=(Violation(self.name, words, how, float(excess)),)) if excess > 1e-6 else self
