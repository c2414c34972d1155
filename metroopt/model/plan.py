"""A timetable as decisions: shared times, and the trips that run to them.

Arrays are indexed `[direction, k]`, with `k` in *running order*: stop 0 of direction `back` is the last station row.
"""

from typing import Self

import numpy as np
from pydantic import model_validator

from metroopt.model.base import Bools, FloatArray, Frozen, IntArray, Ints
from metroopt.model.facts import Columns

OUT, BACK = 0, 1
DIRECTIONS = ("out", "back")


class Trips(Columns):
    """Trips in order of direction and slot. A slot is when a trip leaves, or would leave, its direction's stop 0."""

    direction: IntArray
    first: IntArray
    last: IntArray
    slot_s: IntArray

    @classmethod
    def ordered(cls, direction: Ints, first: Ints, last: Ints, slot_s: Ints) -> Self:
        trips = cls(direction=direction, first=first, last=last, slot_s=slot_s)
        return trips.take(np.lexsort((trips.last, trips.first, trips.slot_s, trips.direction)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls.ordered(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.model_fields))

    def going(self, direction: int) -> Self:
        return self.take(self.direction == direction)

    def covers(self, sections: int) -> Bools:
        """`[trip, section]`: whether the trip runs over the section."""
        k = np.arange(sections)
        return (self.first[:, None] <= k) & (k < self.last[:, None])

    def followers(self, sections: int) -> tuple[Ints, Ints, Ints]:
        """For one direction's trips, every pair that follow each other on a section: (section, ahead, behind)."""
        section, trip = np.nonzero(self.covers(sections).T)
        pairs = np.flatnonzero(section[1:] == section[:-1])
        return section[pairs], trip[pairs], trip[pairs + 1]


class Phases(Frozen):
    """How the three-phase model drives each section."""

    acceleration_ms2: FloatArray
    braking_ms2: FloatArray
    speed_ms: FloatArray


class Plan(Frozen):
    """Whole seconds of running and buffer per section and of dwell per stop, and the trips."""

    run_s: IntArray
    buffer_s: IntArray
    dwell_s: IntArray
    trips: Trips
    phases: Phases | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        sections = self.run_s.shape[-1] if self.run_s.ndim else 0
        shapes = (self.run_s.shape, self.buffer_s.shape, self.dwell_s.shape)
        if shapes != ((2, sections), (2, sections), (2, sections + 1)):
            raise ValueError("a plan needs a run and a buffer per section and a dwell per stop, in both directions.")
        if self.run_s.min() < 1 or self.buffer_s.min() < 0 or self.dwell_s.min() < 0:
            raise ValueError("runs must be positive, and buffers and dwells not negative.")
        trips = self.trips
        inside = (trips.first >= 0) & (trips.first < trips.last) & (trips.last <= sections)
        if not len(trips) or not (inside & (trips.direction >= OUT) & (trips.direction <= BACK)).all():
            raise ValueError("a plan needs trips, each from one stop of the line to a later one.")
        return self

    @property
    def scheduled_s(self) -> Ints:
        """The time that the timetable allows for each section."""
        return self.run_s + self.buffer_s

    @property
    def departure_offset_s(self) -> Ints:
        """Departure from each stop, counted from the slot."""
        return departure_offsets(self.scheduled_s, self.dwell_s)

    @property
    def arrival_offset_s(self) -> Ints:
        return self.departure_offset_s - self.dwell_s


def departure_offsets(scheduled_s: Ints, dwell_s: Ints) -> Ints:
    offsets = np.zeros(dwell_s.shape, dtype=np.int64)
    offsets[..., 1:] = np.cumsum(scheduled_s + dwell_s[..., 1:], axis=-1)
    return offsets
