"""A line and its promises as the tables that the search reads."""

import numpy as np

from metroopt.evaluate.operations.calls import first_and_last_s, hour_of
from metroopt.evaluate.operations.places import places
from metroopt.evaluate.passengers.crowding import Crowding
from metroopt.evaluate.rules.limits import Limits
from metroopt.model.base import Floats, Ints, Numbers
from metroopt.model.journeys import Journeys
from metroopt.model.line import Line
from metroopt.optimize.design.kernel.inputs import STEP_S, Bounds, Passengers, TurningPlaces
from metroopt.runtime.cache import cached

UNLIMITED_FLEET = 100_000
_BEYOND_THE_DAY_S = 3600
_FULLEST = 0.96  # Of capacity. Chance alone moves the load of a full train by about half of what this leaves.
_HOUR_EDGE_S = 90


def has_turn_backs(line: Line) -> bool:
    """On a ring, and with trips one way only, every trip is designed over the whole line."""
    return not line.facts.ring and len(line.directions) == 2


def turning_places(limits: Limits, longest_dwell_s: Ints) -> TurningPlaces:
    line, sections = limits.line, limits.line.sections
    of_start, of_end = np.full((2, 2, sections + 1), -1)
    turn_s = np.maximum(line.rules.turnaround_s, longest_dwell_s[::-1, ::-1]) * 1.0
    km, most_standing, depot_km, empty_km_a_trip = np.zeros(2), np.full(2, np.inf), np.zeros(2), 0.0
    if has_turn_backs(line):
        found = places(line)
        rows = np.union1d([0, sections], np.flatnonzero(found.turn_back))
        place = np.where(np.isin(np.arange(sections + 1), rows), np.searchsorted(rows, np.arange(sections + 1)), -1)
        of_start, of_end = np.array([[place, place[::-1]]] * 2)
        of_start[:, -1] = of_end[:, 0] = -1
        km, most_standing, depot_km = (
            line.position_m[rows] / 1000,
            found.room[rows] * 1.0,
            found.to_depot_m[rows] / 1000,
        )
    elif line.facts.ring:
        of_start[:, 0] = of_end[:, -1] = [0, 1]
        turn_s[:, -1] = line.today.dwell_s[:, 0]
    else:
        of_start[:, 0] = of_end[:, -1] = 0
        turn_s[:, -1] = line.today.scheduled_s[::-1].sum(axis=1) + np.maximum(
            line.rules.turnaround_s, line.today.dwell_s[:, 0]
        )
        empty_km_a_trip = line.length_m[0].sum() / 1000
    fleet = limits.fleet or UNLIMITED_FLEET
    return TurningPlaces(
        of_start,
        of_end,
        turn_s,
        km,
        most_standing,
        depot_km,
        float(empty_km_a_trip),
        float(limits.empty_km),
        int(fleet),
    )


@cached(1)
def clock_s(line: Line) -> Floats:
    """The steps of the tables, from before the first trip and passenger until after the last."""
    start_s = min(line.journeys.start_s.min(), line.today.trips.slot_s.min()) - _BEYOND_THE_DAY_S
    end_s = max(line.journeys.end_s.max(), line.today.departure_s.max()) + _BEYOND_THE_DAY_S
    return np.arange(start_s // 300 * 300, end_s + STEP_S, STEP_S) * 1.0


def _per_step(line: Line, rows: Journeys, early_s: Numbers, cell: Ints, cells: int) -> Floats:
    """`[cell, step]`: each row's passengers in its cell, by when they come less `early_s`."""
    steps_s, per_s = clock_s(line), rows.passengers / (rows.end_s - rows.start_s)
    changes = np.zeros(cells * (len(steps_s) + 1))
    for time_s, change in ((rows.start_s, per_s), (rows.end_s, -per_s)):
        step, part = np.divmod(((time_s - early_s - steps_s[0]) / STEP_S).clip(0, len(steps_s) - 1), 1)
        for later, share in ((0, 1 - part), (1, part)):
            changes += np.bincount(
                cell * (len(steps_s) + 1) + step.astype(np.int64) + later, STEP_S * change * share, len(changes)
            )
    return changes.reshape(cells, -1).cumsum(axis=1)[:, :-1].clip(0)


def _within_one_lap(line: Line) -> Journeys:
    """Those who ride on round a ring make a second journey from its first stop."""
    rows, sections, offset_s = line.journeys, line.sections, line.today.departure_offset_s
    onward = rows.take(rows.last > sections)
    later_s = offset_s[onward.direction, -1] - offset_s[onward.direction, onward.first]
    again = onward.replace(
        first=0 * onward.first,
        last=onward.last - sections,
        start_s=onward.start_s + later_s,
        end_s=onward.end_s + later_s,
    )
    parts = rows.replace(last=rows.last.clip(max=sections)), again
    return Journeys(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in Journeys.model_fields})


def _by_slot(line: Line, rows: Journeys, stop: Ints) -> Floats:
    """`[direction, stop, step]`: passengers by the slot of the trip that would take them, counted at the given stop."""
    stops, early_s = line.sections + 1, line.today.departure_offset_s[rows.direction, rows.first]
    return _per_step(line, rows, early_s, rows.direction * stops + stop, 2 * stops).reshape(2, stops, -1)


@cached(1)
def flows_per_s(line: Line) -> tuple[Floats, Floats]:
    """`[direction, step of the slot]`: all who set out, and those on the busiest section."""
    rows = _within_one_lap(line)
    on, off = _by_slot(line, rows, rows.first), _by_slot(line, rows, rows.last)
    return on.sum(axis=1) / STEP_S, (on - off).cumsum(axis=1).max(axis=1) / STEP_S


@cached(1)
def passengers_of(line: Line) -> Passengers:
    rows, sections = _within_one_lap(line), line.sections
    ends = turning_places(Limits(line), line.today.dwell_s).of_end >= 0
    zone: Ints = np.cumsum(ends, axis=1) - ends
    zones, bound_for = int(zone.max()) + 1, zone[rows.direction, rows.last]
    cell = (rows.direction * sections + rows.first) * zones + bound_for
    come = _per_step(line, rows, 0 * rows.start_s, cell, 2 * sections * zones).reshape(2, sections, zones, -1)
    come = np.cumsum(come, axis=3) - come

    # Those bound for a zone count as aboard for it from its first stop, or from where they board within it.
    zone_begins = np.array([np.searchsorted(zone[way], zone[way]) for way in (0, 1)])
    joining = _by_slot(line, rows, np.maximum(rows.first + 1, zone_begins[rows.direction, rows.last]))
    leaving = _by_slot(line, rows, rows.last)
    aboard = np.cumsum(joining - leaving, axis=1) + leaving
    alighting = np.where(ends[:, :, None], 1, (leaving / np.maximum(aboard, 1e-9)).clip(0, 1))

    through = line.journeys.take(line.journeys.last > sections)
    riding_on = _by_slot(line, through, 0 * through.first)[:, 0] / STEP_S if len(through) else np.zeros((2, 0))
    tables = (np.ascontiguousarray(table) for table in (come.swapaxes(2, 3), alighting.swapaxes(1, 2), riding_on))
    return Passengers(float(clock_s(line)[0]), zone, *tables)


def bounds_of(limits: Limits, demand_factor: Floats) -> Bounds:
    line, train, steps_s = limits.line, limits.line.train, clock_s(limits.line)
    first_s, last_s = (times_s.reshape(2, -1) for times_s in first_and_last_s(line, line.today))
    # The table is by five minutes, and near an hour's edge it holds the stricter of the two hours.
    hours = [hour_of(steps_s[::5] + later_s) for later_s in (-_HOUR_EDGE_S, 300 + _HOUR_EDGE_S)]
    longest_s = np.minimum(*(limits.longest_gaps_s()[:, :, hour] for hour in hours)).swapaxes(1, 2)
    most_load = min(limits.rules.max_load_percent / 100, 1) * train.capacity * _FULLEST
    return Bounds(
        first_s=np.where(np.isfinite(first_s), first_s, steps_s[-1]),
        last_s=np.where(np.isfinite(last_s), last_s, -2e9),
        leeway_s=float(
            limits.promises.first_and_last_s if limits.promises.holds("first_and_last") else _BEYOND_THE_DAY_S
        ),
        longest_gap_s=np.ascontiguousarray(longest_s),
        shortest_gap_s=float(limits.rules.min_headway_s),
        capacity=float(train.capacity),
        load=most_load / demand_factor,
        crowding=Crowding.of(train),
    )
