"""Who takes which train, and all that follows from the trips alone.

Passengers arrive evenly and take the first train that reaches their destination; trains never fill. They keep their
place among the trains when run times change, which is what makes every objective a sum over sections.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from metroopt.model.base import Floats, Ints
from metroopt.model.journeys import Journeys
from metroopt.model.line import Line, per_line
from metroopt.model.trips import Trips
from metroopt.physics.compiled import compiled

HOURS = 52


@dataclass(frozen=True)
class Usage:
    """Totals, or totals by `[direction, section or stop]`. Those of many plans can be stacked along a first axis."""

    served: Any
    wait_s: Any
    peak_load: Any
    trains: Floats
    riders: Floats
    trains_dwelling: Floats
    riders_dwelling: Floats
    boardings: Floats

    @property
    def mean_load(self) -> Floats:
        return self.riders / np.maximum(self.trains, 1)

    @staticmethod
    def stacked(usages: Sequence["Usage"], which: Ints) -> "Usage":
        return Usage(*(np.array([getattr(usage, field.name) for usage in usages])[which] for field in fields(Usage)))


@dataclass(frozen=True)
class ServiceFigures(Usage):
    """Adds figures by `[direction, section, clock hour]` at today's pace. A gap belongs to the hour of its middle."""

    fullest_train: Any
    exchange: Floats
    """Boarding plus alighting for the mean train of each stop's busiest hour."""
    busiest_hour: Ints
    hourly_trains: Floats
    hourly_riders: Floats
    longest_gap_s: Floats
    shortest_gap_s: Floats
    longest_gap_touching_s: Floats

    @property
    def hourly_load(self) -> Floats:
        return self.hourly_riders / np.maximum(self.hourly_trains, 1)


def hour_of(time_s: np.ndarray) -> Ints:
    return np.clip(time_s // 3600, 0, HOURS - 1).astype(np.int64)


@compiled
def _assign(
    trips: tuple[Ints, Ints, Ints], rows: tuple[Ints, Ints, Floats, Floats, Floats], sections: int, loop_s: int
) -> tuple[Floats, Floats, float, float]:
    """Boardings and alightings by `[trip, stop]`, passengers served, and their total wait. Times are slots."""
    slot, first, last = trips
    origin, destination, start, end, passengers = rows
    board, alight = np.zeros((len(slot), sections + 1)), np.zeros((len(slot), sections + 1))
    served = wait = 0.0
    for row in range(len(origin)):
        off, beyond = min(destination[row], sections), destination[row] - sections
        rate, since = passengers[row] / (end[row] - start[row]), start[row]
        i, above = 0, len(slot)
        while i < above:
            middle = (i + above) // 2
            i, above = (middle + 1, above) if slot[middle] <= since else (i, middle)
        while i < len(slot) and since < end[row]:
            if first[i] <= origin[row] and last[i] >= off:
                until = min(slot[i], end[row])
                taken = rate * (until - since)
                if beyond > 0:
                    j = i
                    while j < len(slot) and (slot[j] < slot[i] + loop_s or first[j] > 0 or last[j] < beyond):
                        j += 1
                    if j == len(slot):
                        break
                    board[j, 0] += taken
                    alight[j, beyond] += taken
                    wait += taken * (slot[j] - slot[i] - loop_s)
                board[i, origin[row]] += taken
                alight[i, off] += taken
                wait += taken * (slot[i] - (since + until) / 2)
                served += taken
                since = until
            i += 1
    return board, alight, served, wait


@per_line(2)
def _rows(line: Line, direction: int) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    rows: Journeys = line.journeys.take(line.journeys.direction == direction)
    offset_s = line.today.departure_offset_s[direction, rows.first]
    return rows.first, rows.last, rows.start_s - offset_s, rows.end_s - offset_s, rows.passengers


def assign(line: Line, trips: Trips, direction: int) -> tuple[Floats, Floats, float, float]:
    """For one direction's trips: boardings and alightings by `[trip, stop]`, passengers served, and their wait."""
    loop_s = int(line.today.arrival_offset_s[direction, -1])
    return _assign((trips.slot_s, trips.first, trips.last), _rows(line, direction), line.sections, loop_s)


@per_line(96)
def service_figures(line: Line, trips: Trips) -> ServiceFigures:
    out, back = (_one_direction(line, trips.going(direction), direction) for direction in (0, 1))
    totals = {name: out.pop(name) + back.pop(name) for name in ("served", "wait_s")}
    peaks = {name: max(out.pop(name), back.pop(name)) for name in ("peak_load", "fullest_train")}
    return ServiceFigures(**totals, **peaks, **{name: np.array([out[name], back[name]]) for name in out})


def _one_direction(line: Line, trips: Trips, direction: int) -> dict[str, Any]:
    board, alight, served, wait_s = assign(line, trips, direction)
    load = np.maximum(np.cumsum(board - alight, axis=1)[:, :-1], 0)
    runs = trips.covers(line.sections)
    arrives, leaves = np.pad(runs, ((0, 0), (1, 0))), np.pad(runs, ((0, 0), (0, 1)))
    passes_s = trips.slot_s[:, None] + line.today.departure_offset_s[direction]
    cell = np.arange(line.sections + 1) * HOURS + hour_of(passes_s)

    def hourly(values: np.ndarray) -> Floats:
        places = values.shape[1]
        return np.bincount(cell[:, :places].ravel(), values.ravel(), places * HOURS).reshape(places, HOURS) * 1.0

    section, ahead, behind = trips.followers(line.sections)
    gap_s = (trips.slot_s[behind] - trips.slot_s[ahead]) * 1.0

    def by_hour(pick: np.ufunc, none: float, *shares: float) -> Floats:
        picked = np.full(line.sections * HOURS, none)
        for share in shares:
            pick.at(picked, section * HOURS + hour_of(passes_s[ahead, section] + share * gap_s), gap_s)
        return picked.reshape(-1, HOURS)

    exchange = hourly(board + alight) / np.maximum(hourly(arrives | leaves), 1)
    riders, hourly_trains, hourly_riders = load.sum(axis=0), hourly(runs), hourly(load)
    return {
        "served": served,
        "wait_s": wait_s,
        "trains": runs.sum(axis=0) * 1.0,
        "riders": riders,
        "trains_dwelling": (arrives & leaves).sum(axis=0) * 1.0,
        "riders_dwelling": np.r_[0, np.maximum(riders - alight.sum(axis=0)[1:], 0)],
        "boardings": board.sum(axis=0),
        "exchange": exchange.max(axis=1),
        "busiest_hour": (exchange + 1e-9 * hourly(arrives | leaves)).argmax(axis=1),
        "hourly_trains": hourly_trains,
        "hourly_riders": hourly_riders,
        "peak_load": (hourly_riders / np.maximum(hourly_trains, 1)).max(),
        "fullest_train": load.max(initial=0),
        "longest_gap_s": by_hour(np.maximum, 0.0, 0.5),
        "shortest_gap_s": by_hour(np.minimum, np.inf, 0.5),
        "longest_gap_touching_s": by_hour(np.maximum, 0.0, 0, 0.25, 0.5, 0.75, 1),
    }
