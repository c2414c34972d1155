"""Demand as it meets the trains: by direction, in running order."""

from typing import Self

import numpy as np

from metroopt.model.base import FloatArray, Floats, IntArray, Ints
from metroopt.model.facts import Columns
from metroopt.model.plan import Trips


class Journeys(Columns):
    """Passengers who reach stop `first` evenly between two clock times.

    On a ring, `last` is beyond the final stop for those who ride on through it.
    """

    direction: IntArray
    first: IntArray
    last: IntArray
    start_s: FloatArray
    end_s: FloatArray
    passengers: FloatArray

    def clipped(self, start_s: Floats, end_s: Floats) -> Self:
        """The part of each row that lies between its two given times."""
        start, end = np.maximum(self.start_s, start_s), np.minimum(self.end_s, end_s)
        kept = end > start
        rows = self.take(kept)
        share = (end[kept] - start[kept]) / (rows.end_s - rows.start_s)
        return rows.replace(start_s=start[kept], end_s=end[kept], passengers=rows.passengers * share)

    def served_between(self, trips: Trips, offset_s: Ints) -> tuple[Floats, Floats]:
        """For each row, when the first and the last of the trips that could carry it leave; ±inf if none could."""
        stops = offset_s.shape[1]
        times = []
        for pick, none in ((np.minimum, np.inf), (np.maximum, -np.inf)):
            slot = np.full((2, stops, stops), none)
            pick.at(slot, (trips.direction, trips.first, trips.last), trips.slot_s)
            slot = pick.accumulate(pick.accumulate(slot, axis=1)[:, :, ::-1], axis=2)[:, :, ::-1]
            last = np.minimum(self.last, stops - 1)
            times.append(slot[self.direction, self.first, last] + offset_s[self.direction, self.first])
        return times[0], times[1]
