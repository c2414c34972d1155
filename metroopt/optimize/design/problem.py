"""What the searches are asked: the limits, the time bands, the headroom, and weights spread over the front."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from metroopt.evaluate.energy.restricted import with_hours
from metroopt.evaluate.passengers.other_days import SCENARIOS, other_days, under
from metroopt.evaluate.rules.limits import Limits, limits_of
from metroopt.evaluate.rules.promise_check import PromiseCheck
from metroopt.evaluate.rules.promises import SLOWEST_LAST, broken, newly_broken
from metroopt.evaluate.score import score
from metroopt.evaluate.service.periods import proposed_band_edges_s
from metroopt.model import DesignSettings, Floats, Line, Plan, Promise, Promises
from metroopt.optimize.design.kernel.inputs import NONE_LOCKED, LockedTrips
from metroopt.optimize.design.tables import clock_s, flows_per_s
from metroopt.optimize.design.weights import Weights, weights_for

_IRRATIONALS = np.sqrt([2, 3, 5, 7, 11, 13, 17])  # Their multiples' fractions spread evenly, however many are taken.
_SMOOTHED_STEPS = 5  # Demand on other days is compared over this long, so that a single step does not decide.
_MOST_DEMAND_FACTOR = 3  # Where hardly anyone travels, a moved peak would ask for any multiple.
# Along the front, an objective's weight goes between these multiples of its usual one.
_WEIGHT_RANGES = {"energy": (1, 1), "travel_time": (0.2, 10), "crowding": (0, 5)}
_OTHER_WEIGHT_RANGE = 0, 3
_TOKEN_ENERGY, _TOKEN_TIME = 0.1, 0.05  # Of their usual weights. Neither is free, even where it is no objective.
_FEWEST_TRAINS, _MOST_TRAINS = 0.75, 1.3  # Times the leanest plan's. The second holds where no fleet is given.
_LEAST_LOAD_SHARE = 0.5


@dataclass(frozen=True)
class Problem:
    """What a search works within. `edges_s` are the bands' ends, the last of which is infinite. Unless they
    `are_given` by the planner, a clock-face day may move them.

    `demand_factor[direction, step]` is how many times the given demand the trains must have room for. A promise that
    the `accepted` plan breaks may stay broken, but no worse.
    """

    limits: Limits
    edges_s: Floats
    demand_factor: Floats
    are_given: bool = False
    locked: LockedTrips = NONE_LOCKED
    accepted: Plan | None = None

    def broken_promises(self, plan: Plan, with_punctuality: bool) -> list[PromiseCheck]:
        """Punctuality takes longest, and is checked only if the rest are kept."""
        found = self._broken(plan, SLOWEST_LAST[:-1])
        return found or (self._broken(plan, SLOWEST_LAST[-1:]) if with_punctuality else [])

    def keeps_promises(self, plan: Plan) -> bool:
        return not any(self._broken(plan, (name,)) for name in SLOWEST_LAST)

    def _broken(self, plan: Plan, among: tuple[Promise, ...]) -> list[PromiseCheck]:
        line, promises = self.limits.line, self.limits.promises
        if self.accepted is None:
            return broken(line, plan, promises, among)
        return newly_broken(line, self.accepted, plan, promises, among)


def _busiest_per_s(line: Line) -> Floats:
    _, busiest = flows_per_s(line)
    return scipy.ndimage.uniform_filter1d(busiest, _SMOOTHED_STEPS)


def _demand_factor(line: Line, has_headroom: bool) -> Floats:
    usual = most = _busiest_per_s(line)
    if has_headroom:
        for other in {*(under(line, scenario) for scenario in SCENARIOS), *other_days(line).values()}:
            most = np.maximum(most, [np.interp(clock_s(line), clock_s(other), way) for way in _busiest_per_s(other)])
    return np.clip(most / np.maximum(usual, 1e-9), 1, _MOST_DEMAND_FACTOR)


def _restriction_edges_s(limits: Limits) -> list[int]:
    """A speed restriction gets a band of its own, from the minute in which a train could first run into it."""
    line = limits.line
    edges_s = []
    for one in with_hours(line).values():
        start_s, end_s = one.hours_s
        edges_s += [np.floor((start_s - limits.restricted_run_s().max()) / 60) * 60, end_s]
    return [int(edge_s) for edge_s in edges_s if line.today.departure_s.min() < edge_s < line.today.departure_s.max()]


def problem_for(line: Line, settings: DesignSettings, promises: Promises) -> Problem:
    limits = limits_of(line, promises)
    edges_s = settings.band_edges_s
    if edges_s is None:
        edges_s = tuple(sorted({*proposed_band_edges_s(line), *_restriction_edges_s(limits)}))
    return Problem(
        limits, np.r_[edges_s, np.inf], _demand_factor(line, settings.headroom), settings.band_edges_s is not None
    )


def with_fleet(problem: Problem, fleet: int) -> Problem:
    limits = problem.limits
    return replace(problem, limits=limits_of(limits.line, limits.promises.with_limits({"fleet": fleet})))


def with_nothing_shortened(problem: Problem) -> Problem:
    limits = problem.limits
    return replace(problem, limits=limits_of(limits.line, limits.promises.shortening_nothing()))


def _weights_at(line: Line, shares: dict[str, float], leanest: Weights) -> Weights:
    """`shares` say how far up its range each objective's weight is. They are cubed, to put most points low in it."""
    today = score(line)
    usual = {name: today["energy"] / max(today[name], 1e-9) for name in shares}
    usual["travel_time"] = usual["crowding"] = (leanest.passenger_s + leanest.felt_s / 2) * today["carried"]
    by_objective = {"energy": _TOKEN_ENERGY, "travel_time": _TOKEN_TIME * usual["travel_time"]}
    for name, share in shares.items():
        if name not in ("trains", "peak_load"):
            least, most = _WEIGHT_RANGES.get(name, _OTHER_WEIGHT_RANGE)
            by_objective[name] = usual[name] * (least + (most - least) * share * share * share)
    load_share = 1 - (1 - _LEAST_LOAD_SHARE) * shares.get("peak_load", 0)
    return replace(weights_for(line, by_objective), load_share=load_share)


def spread_weights(
    problem: Problem, names: tuple[str, ...], leanest: Weights, trains: int, count: int
) -> Iterator[tuple[Problem, Weights]]:
    """Around the `leanest` plan's prices. Trains and peak load are no sums, so they are spread by limits instead."""
    most_trains = problem.limits.fleet or round(_MOST_TRAINS * trains)
    for point in range(count):
        # The first objective's shares step evenly, so that its two ends are reached whatever the count.
        shares = dict(zip(names, np.r_[point / max(count - 1, 1), (point + 1) * _IRRATIONALS % 1], strict=False))
        weights = _weights_at(problem.limits.line, shares, leanest)
        if "trains" in shares:
            fewer = round(shares["trains"] * (most_trains - _FEWEST_TRAINS * trains))
            yield with_fleet(problem, max(most_trains - fewer, 1)), weights
        else:
            yield problem, weights
