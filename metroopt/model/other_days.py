"""Demand as it was counted on each of several dates."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from metroopt.model.base import FloatArray, Frozen, IntArray, Ints

MOST_DAYS_SCORED = 30


class OtherDays(Frozen):
    """`passengers[day, cell]`. A cell is an interval at an origin, and has a destination unless stations were counted.

    Only each day's ratio to the mean of the days is used, so the days follow whatever is done to the line's demand.
    """

    dates: tuple[str, ...] = Field(min_length=2)
    start_s: IntArray
    end_s: IntArray
    origin: IntArray
    destination: IntArray | None = None
    passengers: FloatArray

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        shapes = {column.shape for column in (self.start_s, self.end_s, *self.stations)}
        if shapes != {(self.origin.size,)} or self.passengers.shape != (len(self.dates), self.origin.size):
            raise ValueError("the other days need a count for each date and cell.")
        if len(set(self.dates)) < len(self.dates):
            raise ValueError("a date is given twice.")
        if not self.origin.size or (self.end_s <= self.start_s).any() or (self.passengers < 0).any():
            raise ValueError("the other days need intervals that end after they start, and counts of none or more.")
        return self

    @property
    def stations(self) -> tuple[Ints, ...]:
        """The columns that hold station rows: the origin, and the destination if there is one."""
        return (self.origin,) if self.destination is None else (self.origin, self.destination)

    @property
    def scored(self) -> Sequence[int]:
        """The days under which plans are scored. One on which nobody travelled says nothing of a plan."""
        travelled = np.flatnonzero(self.passengers.any(axis=1))
        return travelled[evenly_spread(len(travelled), MOST_DAYS_SCORED)].tolist()

    def moved(self, row_now: Ints) -> Self | None:
        """With each station in its new row, and without those whose row is -1. None if nothing is left."""
        stations = np.array([row_now[column] for column in self.stations])
        in_order = np.lexsort((self.end_s, self.start_s, *stations[::-1]))
        kept = in_order[(stations[:, in_order] >= 0).all(axis=0)]
        if not len(kept):
            return None
        return self.replace(
            start_s=self.start_s[kept],
            end_s=self.end_s[kept],
            origin=stations[0, kept],
            destination=None if self.destination is None else stations[1, kept],
            passengers=self.passengers[:, kept],
        )


def evenly_spread(count: int, most: int) -> Ints:
    """At most so many of `count` indices, with the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
