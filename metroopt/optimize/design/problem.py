"""What the searches are asked: the limits, the time bands, the headroom, and weights spread over the front."""

from dataclasses import replace

import numpy as np
import scipy

from metroopt.evaluate.energy.restricted import with_hours
from metroopt.evaluate.passengers.other_days import SCENARIOS, under
from metroopt.evaluate.rules.limits import Limits, limits_of
from metroopt.evaluate.score import score
from metroopt.evaluate.service.periods import proposed_band_edges_s
from metroopt.model.base import Floats
from metroopt.model.line import Line
from metroopt.model.promises import Promises
from metroopt.model.running import DesignSettings
from metroopt.optimize.design.search import Problem
from metroopt.optimize.design.tables import clock_s, flows_per_s
from metroopt.optimize.design.weights import Weights, weights_for

_IRRATIONALS = np.sqrt([2, 3, 5, 7, 11, 13, 17])  # Their multiples' fractions spread evenly, however many are taken.


def _demand_factor(line: Line, has_headroom: bool) -> Floats:
    busiest, steps_s = scipy.ndimage.uniform_filter1d(flows_per_s(line)[1], 5), clock_s(line)
    most = busiest
    for other in (under(line, scenario) for scenario in SCENARIOS) if has_headroom else ():
        theirs = scipy.ndimage.uniform_filter1d(flows_per_s(other)[1], 5)
        most = np.maximum(most, [np.interp(steps_s, clock_s(other), way) for way in theirs])
    return np.clip(most / np.maximum(busiest, 1e-9), 1, 3)


def _restriction_edges_s(limits: Limits) -> list[int]:
    """A speed restriction gets a band of its own, from the minute in which a train could first run into it."""
    line, edges_s = limits.line, []
    for one in with_hours(line).values():
        start_s, end_s = one.hours_s
        edges_s += [np.floor((start_s - limits.restricted_run_s().max()) / 60) * 60, end_s]
    return [int(edge_s) for edge_s in edges_s if line.today.departure_s.min() < edge_s < line.today.departure_s.max()]


def problem_for(line: Line, settings: DesignSettings, promises: Promises) -> Problem:
    limits, edges_s = limits_of(line, promises), settings.band_edges_s
    if edges_s is None:
        edges_s = tuple(sorted({*proposed_band_edges_s(line), *_restriction_edges_s(limits)}))
    return Problem(limits, np.r_[edges_s, np.inf], _demand_factor(line, settings.headroom))


def with_fleet(problem: Problem, fleet: int) -> Problem:
    limits = problem.limits
    return replace(problem, limits=limits_of(limits.line, limits.promises.with_limits({"fleet": fleet})))


def least_energy_weights(line: Line) -> Weights:
    """The least energy with journeys no longer than today's. The first price of time is a guess."""
    today = score(line)
    objective_weights = {"energy": 1, "travel_time": 0.4 * today["energy"] / max(today["wait_s"], 1)}
    return replace(weights_for(line, objective_weights), journey_s=today["travel_time"])


def spread_weights(
    problem: Problem, names: tuple[str, ...], leanest: Weights, trains: int, count: int
) -> list[tuple[Problem, Weights]]:
    """Around the `leanest` plan's prices. Trains and peak load are no sums, so they are spread by limits instead."""
    line, found = problem.limits.line, []
    today = score(line)
    usual = {name: today["energy"] / max(today[name], 1e-9) for name in names}
    usual |= dict.fromkeys(("travel_time", "crowding"), leanest.passenger_s * today["carried"])
    for point in range(count):
        # The first objective's shares step evenly, so that its two ends are reached whatever the count.
        shares = dict(zip(names, np.r_[point / max(count - 1, 1), (point + 1) * _IRRATIONALS % 1], strict=False))
        objective_weights = {"energy": 0.1, "travel_time": 0.05 * usual["travel_time"]}
        for name, share in shares.items():
            least, most = {"energy": (1, 1), "travel_time": (0.2, 10), "crowding": (0, 5)}.get(name, (0, 3))
            if name not in ("trains", "peak_load"):
                objective_weights[name] = usual[name] * (least + (most - least) * share * share * share)
        weights = replace(weights_for(line, objective_weights), load_share=1 - 0.5 * shares.get("peak_load", 0))
        most_trains = problem.limits.fleet or round(1.3 * trains)
        fewer = round(shares.get("trains", 0) * (most_trains - 0.75 * trains))
        found.append((with_fleet(problem, max(most_trains - fewer, 1)) if "trains" in names else problem, weights))
    return found
