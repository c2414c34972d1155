"""What a search needs to know about a problem."""

from collections.abc import Callable
from dataclasses import dataclass

from metroopt.model import Floats


@dataclass(frozen=True)
class Space:
    """Rows of genes between `low` and `high`. `evaluate` gives their costs, and by how much each breaks a limit."""

    low: Floats
    high: Floats
    objectives: int
    repair: Callable[[Floats], Floats]
    evaluate: Callable[[Floats], tuple[Floats, Floats]]
