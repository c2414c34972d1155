"""Run and dwell times for each time band, for given trips.

A band's run times follow from its loads and the prices, section by section. Its dwells cover its busiest hour.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from metroopt.evaluate.energy.curves import run_energy_kwh
from metroopt.evaluate.operations.calls import HOURS, at_todays_pace_s, behind_today_s, calls, demand_shift_s, hour_of
from metroopt.evaluate.passengers.boarding import boarding
from metroopt.evaluate.passengers.crowding import Crowding, felt_extra
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.evaluate.rules.limits import Limits
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.optimize.design.kernel.inputs import Times
from metroopt.optimize.design.weights import Weights


@dataclass(frozen=True)
class BandedRuns:
    """A plan's runs, as in `calls`, each with its `cell`: band × platforms + platform."""

    line: Line
    plan: Plan
    edges_s: Floats
    trip: Ints
    stop: Ints
    cell: Ints

    @classmethod
    def of(cls, line: Line, plan: Plan, edges_s: Floats) -> "BandedRuns":
        trip, stop, platform, _ = calls(line, plan.trips)
        band = np.searchsorted(edges_s, plan.departure_s[trip, stop], side="right")
        return cls(line, plan, edges_s, trip, stop, band * 2 * line.sections + platform)

    def mean(self, values: Floats) -> Floats:
        """`[band, direction, section]`, of a value for each run. A band in which none is made takes the day's mean."""
        shape = len(self.edges_s), 2, self.line.sections
        total, trains = (np.bincount(self.cell, weights, np.prod(shape)).reshape(shape) for weights in (values, None))
        return np.where(
            trains > 0, total / np.maximum(trains, 1), total.sum(axis=0) / np.maximum(trains.sum(axis=0), 1)
        )


def best_runs_s(limits: Limits, runs: BandedRuns, weights: Weights, turnaround_price: Floats) -> Ints:
    """`loop_price[band, direction, section]` is what a second is worth to the trains that are short."""
    line, (low, high) = limits.line, limits.band_run_bounds()
    low = np.minimum(np.rint(low * (1 + weights.margin)).astype(np.int64), high)
    load = boarding(line, runs.plan).load[runs.trip, runs.stop]
    mean_load, felt = runs.mean(load), runs.mean(felt_extra(Crowding.of(line.train), load))
    per_s = weights.passenger_s * mean_load + weights.felt_s * felt + weights.train_s + turnaround_price
    seconds = np.minimum(low + np.arange((high - low).max() + 1)[:, None, None, None], high)
    cost = weights.kwh * np.subtract(*run_energy_kwh(line, seconds, mean_load)) + per_s * seconds
    return np.maximum(low + cost.argmin(axis=0), _restricted_runs_s(limits, runs.edges_s))


def _restricted_runs_s(limits: Limits, edges_s: Floats) -> Ints:
    """`[band, direction, section]`. A run that begins within a band may meet a restriction that begins after it."""
    longest_s = limits.restricted_run_s().max()
    return np.array([limits.restricted_run_s((start, end + longest_s)) for start, end in pairwise([-np.inf, *edges_s])])


def needed_dwells_s(limits: Limits, runs: BandedRuns) -> Ints:
    """`[band, direction, stop]`. An hour that two bands share is covered by the one with more of its trains."""
    line, plan, bands, stops = limits.line, runs.plan, len(runs.edges_s), limits.line.sections + 1
    dwelling = runs.stop > plan.trips.first[runs.trip]
    trip, stop = runs.trip[dwelling], runs.stop[dwelling]
    band = np.searchsorted(runs.edges_s, plan.arrival_s[trip, stop], side="right")
    cell = ((band * 2 + plan.trips.direction[trip]) * stops + stop) * HOURS + hour_of(
        at_todays_pace_s(line, plan.trips)[1][trip, stop]
    )
    trains = np.bincount(cell, minlength=bands * 2 * stops * HOURS).reshape(bands, 2, stops, HOURS)
    share, is_main = (
        trains / np.maximum(trains.sum(axis=0), 1),
        np.arange(bands)[:, None, None, None] == trains.argmax(axis=0),
    )
    service, (low, high) = service_figures(line, plan.trips), limits.dwell_range_s()
    least_s = limits.least_dwell_s(service)
    dwell_s = np.maximum(low, np.ceil((least_s * is_main).max(axis=3) - 1e-6))
    lack_s = least_s - (share * dwell_s[..., None]).sum(axis=0)
    dwell_s += np.ceil((lack_s * is_main / np.maximum(share, 0.1)).max(axis=3).clip(0) - 0.3)
    most_s = np.maximum(high, np.ceil(limits.dwell_needed_s(service).max(axis=2) - 0.5))
    return np.where(limits.free_dwells, np.minimum(dwell_s, most_s), low).astype(np.int64)


def times_for(limits: Limits, plan: Plan, edges_s: Floats, run_s: Ints, dwell_s: Ints, weights: Weights) -> Times:
    """These times with their prices. `plan` is the one that they were worked out from."""
    line, full = limits.line, np.full(run_s.shape, float(limits.line.train.capacity))
    empty_kwh, full_kwh = (np.subtract(*run_energy_kwh(line, run_s, load)) for load in (0 * full, full))
    return Times(
        edges_s=edges_s,
        run_s=run_s * 1.0,
        dwell_s=dwell_s * 1.0,
        run_price=weights.kwh * empty_kwh + weights.train_s * run_s + weights.km * line.length_m / 1000,
        rider_price=weights.kwh * (full_kwh - empty_kwh) / full + weights.passenger_s * run_s,
        boarding_s=(dwell_s > limits.dwell_range_s()[0]) / limits.rules.boarding_per_s,
        behind_s=behind_today_s(line, plan),
        demand_shift_s=demand_shift_s(line, plan),
    )
