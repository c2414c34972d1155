"""The planner's own standards of service. They are firm, and do not yield where today's timetable misses them."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from metroopt.model.base import Bools, Frozen


class Standard(Frozen):
    """Holds between two clock times, on the `stretch` between two station rows or else on the whole line.

    Nobody who comes to a platform within it waits longer than `longest_gap_s` between trains, and no train that leaves
    one is fuller than `max_load_percent`.
    """

    start_s: int = Field(ge=0)
    end_s: int
    longest_gap_s: int | None = Field(None, ge=1, le=86400)
    max_load_percent: float | None = Field(None, gt=0, le=1000)
    stretch: tuple[int, int] | None = None
    direction: Literal["out", "back", "both"] = "both"

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.end_s <= self.start_s:
            raise ValueError("a standard must end after it starts.")
        if self.longest_gap_s is None and self.max_load_percent is None:
            raise ValueError("a standard needs a longest gap, a load, or both.")
        return self

    def sections(self, count: int) -> Bools:
        """`[direction, section]`: where it holds, on a line of so many sections."""
        low, high = sorted(self.stretch or (0, count))
        inside = (low <= np.arange(count)) & (np.arange(count) < high)
        return np.array([inside & (self.direction != "back"), inside[::-1] & (self.direction != "out")])
