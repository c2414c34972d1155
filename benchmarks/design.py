"""Designing the day: energy saved against time, beside NSGA-II and the lower bound.

`BENCH_SEEDS` sets how many seeds normal effort is tried with.
"""

import os
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Literal, NamedTuple

import metroopt
from benchmarks import design_nsga2
from benchmarks.lower_bound import least_energy_kwh
from benchmarks.measure import Row, amount, peak_megabytes
from metroopt import Line, Plan, Promises, read_line, score
from metroopt.estimate.line import complete
from metroopt.evaluate.rules.promises import broken
from metroopt.model import Facts, Service
from metroopt.model.picks import best_keeping

Effort = Literal["quick", "normal"]


class Outcome(NamedTuple):
    saving_percent: float
    taken_s: float
    megabytes: float


def headline_plan(line: Line, effort: Effort, seed: int = 0, promises: Promises | None = None) -> Plan:
    """The designed plan with the least energy among those with journeys no longer than today's."""
    front = metroopt.design(line, effort=effort, promises=promises, seed=seed)
    index = best_keeping(front, "travel_time", "energy")
    return line.today if index is None else front.plans[index]


def _outcome(facts: Facts, effort: Effort, seed: int, promises: Promises) -> Outcome:
    """On a line that is new, so that nothing is found in its caches. The plan is scored and checked afresh."""
    line, start = complete(facts), time.perf_counter()
    plan = headline_plan(line, effort, seed, promises)
    taken_s = time.perf_counter() - start
    ours, today = score(line, plan), score(line)
    if broken(line, plan, promises) or ours["travel_time"] > today["travel_time"] + 1e-6:
        raise AssertionError(f"The {effort} plan of seed {seed} breaks a promise or lengthens journeys.")
    return Outcome(100 * (1 - ours["energy"] / today["energy"]), taken_s, peak_megabytes())


def _outcomes(facts: Facts, effort: Effort, seeds: int, promises: Promises) -> list[Outcome]:
    """After one run that compiles."""
    headline_plan(complete(facts), "quick", promises=promises)
    return [_outcome(facts, effort, seed, promises) for seed in range(seeds)]


def _in_own_process(facts: Facts, effort: Effort, seeds: int, promises: Promises) -> list[Outcome]:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(_outcomes, facts, effort, seeds, promises).result()


def with_more_trips(line: Line, times: int) -> Facts:
    """So many times the passengers, with each trip followed by copies that divide the gap behind it evenly."""
    facts, trips, services = line.facts, line.today.trips, []
    if facts.demand is None:
        raise ValueError("The line needs counted passengers.")
    for trip, (direction, first, last) in enumerate(zip(trips.direction, trips.first, trips.last, strict=True)):
        slots_s = trips.slot_s[(trips.direction == direction) & (trips.first < last) & (trips.last > first)]
        gap_s = min(slots_s[slots_s > trips.slot_s[trip]] - trips.slot_s[trip], default=300)
        start_s, (origin, destination) = int(line.today.departure_s[trip, first]), line.rows(direction)[[first, last]]
        services += [
            Service(origin=origin, destination=destination, direction=int(direction), start_s=start_s + later_s)
            for later_s in (int(copy * gap_s / times) for copy in range(times))
        ]
    headways = {"min_headway_s": line.rules.min_headway_s // times, "max_headway_s": line.rules.max_headway_s // times}
    return facts.replace(
        services=services,
        demand=facts.demand.replace(passengers=facts.demand.passengers * times),
        rules=facts.rules | headways | {"fleet": None},
    )


def _effort_rows(line: Line, effort: Effort, found: list[Outcome], target_s: float) -> Iterator[Row]:
    savings, slowest_s = [one.saving_percent for one in found], max(one.taken_s for one in found)
    stock = design_nsga2.saving_percent(line, slowest_s)
    yield Row(
        f"Design at {effort} effort, slowest of {len(found)} seeds: "
        f"saves {min(savings):.1f}% at worst, {statistics.mean(savings):.1f}% on average",
        slowest_s,
        target=target_s,
        baseline=f"stock pymoo NSGA-II for as long: saves {stock:.1f}%",
    )
    yield Row("Peak memory for that", found[-1].megabytes, "MB", 1000)


def rows(line: Line | None = None, quick_seeds: int = 10) -> Iterator[Row]:
    line, promises = line or read_line("bengaluru-purple"), Promises().by_default()
    # A new process inherits this one's peak memory, so the designer runs before the yardsticks.
    quick = _in_own_process(line.facts, "quick", quick_seeds, promises)
    normal = _in_own_process(line.facts, "normal", int(os.environ.get("BENCH_SEEDS", 3)), promises)
    shorter_gaps = promises.replace(longest_gap_s=promises.longest_gap_s // 10)
    (large,) = _in_own_process(with_more_trips(line, 10), "quick", 1, shorter_gaps)

    yield from _effort_rows(line, "quick", quick, 10)
    yield from _effort_rows(line, "normal", normal, 60)

    most_percent = 100 * (1 - least_energy_kwh(line) / score(line)["energy"])
    worst_percent = min(one.saving_percent for one in normal)
    yield Row(
        "Saving that normal effort may still miss, at most, in points of today's energy",
        most_percent - worst_percent,
        "points",
        baseline=f"the lower bound: no timetable saves more than {most_percent:.1f}%",
    )

    yield Row(
        f"Quick effort with ten times the trips and passengers: saves {large.saving_percent:.1f}% "
        f"({amount(large.megabytes, 'MB')})",
        large.taken_s,
        baseline=f"{large.taken_s / statistics.mean(one.taken_s for one in quick):.1f} times the time",
    )
