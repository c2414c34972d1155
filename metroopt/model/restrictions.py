"""A stretch of the line that is closed, or must be run slowly, for part or all of the day."""

import math
from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from metroopt.model import text
from metroopt.model.base import Floats, Frozen

SLOWEST_KMH = 5
MOST_RESTRICTIONS = 60  # Each has a bit of a whole number in the evaluator.
_LAST_CLOCK_S = 48 * 3600


class Restriction(Frozen):
    """Between two positions, and two clock times (`end_s` excluded). Without a speed, the stretch is closed."""

    from_m: float
    to_m: float
    speed_kmh: float | None = Field(None, ge=SLOWEST_KMH, le=500)
    direction: Literal["out", "back", "both"] = "both"
    start_s: int | None = Field(None, ge=0, le=_LAST_CLOCK_S)
    end_s: int | None = Field(None, ge=0, le=_LAST_CLOCK_S)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.from_m < self.to_m:
            raise ValueError("a restriction must end further along the line than it begins.")
        if not self.hours_s[0] < self.hours_s[1]:
            raise ValueError("a restriction must end later than it starts.")
        return self

    @property
    def is_closure(self) -> bool:
        return self.speed_kmh is None

    @property
    def directions(self) -> tuple[int, ...]:
        return {"out": (0,), "back": (1,), "both": (0, 1)}[self.direction]

    @property
    def hours_s(self) -> tuple[float, float]:
        """Without bound where no time is given."""
        return -math.inf if self.start_s is None else self.start_s, math.inf if self.end_s is None else self.end_s

    @property
    def is_all_day(self) -> bool:
        return self.start_s is None and self.end_s is None

    def holds_within(self, start_s: float, end_s: float) -> bool:
        """Whether it is in force at some time between the two."""
        return self.hours_s[0] < end_s and start_s < self.hours_s[1]

    def in_words(self, stations: Sequence[str], position_m: Floats) -> str:
        """Like "25 km/h between Birch and km 1.8, towards Dale, 07:00–09:00"."""
        names = dict(zip(position_m.tolist(), stations, strict=True))
        ends = " and ".join(names.get(at_m, f"km {at_m / 1000:g}") for at_m in (self.from_m, self.to_m))
        is_ring = stations[0] == stations[-1]
        out, back = ("going out", "going back") if is_ring else (f"towards {stations[-1]}", f"towards {stations[0]}")
        way = {"out": out, "back": back, "both": "both ways"}[self.direction]
        return f"{'Closed' if self.is_closure else f'{self.speed_kmh:g} km/h'} between {ends}, {way}, {self._when}"

    @property
    def _when(self) -> str:
        if self.start_s is None:
            return "all day" if self.end_s is None else f"until {text.clock(self.end_s)}"
        return f"from {text.clock(self.start_s)}" if self.end_s is None else text.span(self.start_s, self.end_s)
