"""Designing the day: energy saved against time, beside NSGA-II and the lower bound.

`BENCH_SEEDS` sets how many seeds normal effort is tried with.
"""

import gc
import os
import statistics
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Literal, NamedTuple

import numpy as np

import metroopt
from benchmarks import design_nsga2
from benchmarks.lower_bound import least_energy_kwh, trips_kwh
from benchmarks.measure import Row, amount, peak_megabytes
from benchmarks.unseen_days import refused_on_unseen_days
from metroopt import Line, Plan, Promises, read_line, score
from metroopt.estimate.line import complete
from metroopt.evaluate.no_worse import worse_than_today
from metroopt.evaluate.rules.promises import broken
from metroopt.model import Claim, DesignSettings, Facts, Front, RunningSettings, Service
from metroopt.model.running import DESIGN_OBJECTIVES
from metroopt.optimize.design import solve

Effort = Literal["quick", "normal"]


class Outcome(NamedTuple):
    """Savings are in percent of the energy of today's passenger trips, but for `in_all`. 0 where no plan was found."""

    saving: float
    in_all: float
    nothing_shortened: float
    clock_face: float
    short_turns: int
    refused_on_unseen_days: list[float]
    first_pick_s: float
    taken_s: float
    megabytes: float


def first_pick(front: Front) -> Plan:
    index = Claim.NO_WORSE.index_in(front)
    return front.line.today if index is None else front.plans[index]


def saving_percent(line: Line, plan: Plan | None, promises: Promises) -> float:
    """Of the passenger trips' energy. The plan is scored and checked afresh."""
    if plan is None:
        return 0.0
    if broken(line, plan, promises) or worse_than_today(line, plan):
        raise AssertionError("A plan that is offered as no worse than today is worse, or breaks a promise.")
    return 100 * (1 - trips_kwh(score(line, plan)) / trips_kwh(score(line)))


def _outcome(facts: Facts, effort: Effort, seed: int, promises: Promises) -> Outcome:
    """On a line that is new, so that nothing is found in its caches."""
    gc.collect()  # The last seed's line, with its caches.
    line, start, told_s = complete(facts), time.perf_counter(), []
    settings = RunningSettings(
        objectives=DESIGN_OBJECTIVES, design=DesignSettings(effort=effort), promises=promises, seed=seed
    )
    front = solve(line, settings, so_far=lambda _: told_s.append(time.perf_counter() - start))
    taken_s, plan = time.perf_counter() - start, first_pick(front)
    is_the_example = facts == read_line("bengaluru-purple").facts
    return Outcome(
        saving=saving_percent(line, plan, promises),
        in_all=100 * (1 - score(line, plan)["energy"] / score(line)["energy"]),
        nothing_shortened=saving_percent(line, front.asides.get("nothing_shortened"), promises),
        clock_face=saving_percent(line, front.asides.get("round_headways"), promises),
        short_turns=int((~plan.trips.covers(line.sections).all(axis=1)).sum()),
        refused_on_unseen_days=refused_on_unseen_days(plan) if is_the_example else [],
        first_pick_s=told_s[1],  # The first news is of the quick front.
        taken_s=taken_s,
        megabytes=peak_megabytes(),
    )


def _outcomes(facts: Facts, effort: Effort, seeds: int, promises: Promises) -> list[Outcome]:
    """After one run that compiles."""
    metroopt.design(complete(facts), effort="quick", promises=promises)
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


def _spread(values: Iterable[float]) -> str:
    found = list(values)
    return f"{min(found):.1f} to {max(found):.1f}, mean {statistics.mean(found):.1f}"


def _effort_rows(line: Line, effort: Effort, found: list[Outcome], target_s: float) -> Iterator[Row]:
    slowest_s = max(one.taken_s for one in found)
    stock = design_nsga2.saving_percent(line, slowest_s)
    yield Row(
        f"Design at {effort} effort, slowest of {len(found)} seeds. The pick saves "
        f"{_spread(one.saving for one in found)}% (of all energy: {_spread(one.in_all for one in found)}%), "
        f"with {_spread(one.short_turns for one in found)} short turns",
        slowest_s,
        target=target_s,
        baseline=f"stock pymoo NSGA-II for as long, at today's journey time: saves {stock:.1f}% of all",
    )
    yield Row("Until the first pick", max(one.first_pick_s for one in found))
    yield Row("Peak memory for that", found[-1].megabytes, "MB", 1000)
    yield Row(
        f"Least saving with nothing shortened ({_spread(one.nothing_shortened for one in found)})",
        min(one.nothing_shortened for one in found),
        "points",
    )
    prices = [one.saving - one.clock_face for one in found]
    yield Row(
        f"Highest price of a clock face ({_spread(prices)}; it saves {_spread(one.clock_face for one in found)}%)",
        max(prices),
        "points",
        4,
    )
    if found[0].refused_on_unseen_days:
        ours, todays = np.array([one.refused_on_unseen_days for one in found]), refused_on_unseen_days(line.today)
        yield Row(
            "Most that a pick refuses on any of the 11 weekdays that no search sees, against today's timetable on that "
            f"day (on the mean day: {ours.mean(axis=1).min():,.0f} to {ours.mean(axis=1).max():,.0f} boardings)",
            100 * (ours / todays).max(),
            "%",
            100,
            f"today's timetable: {statistics.mean(todays):,.0f} on the mean day",
        )


def rows(line: Line | None = None, quick_seeds: int = 10) -> Iterator[Row]:
    line, promises = line or read_line("bengaluru-purple"), Promises().by_default()
    # A new process inherits this one's peak memory, so the designer runs before the yardsticks.
    quick = _in_own_process(line.facts, "quick", quick_seeds, promises)
    normal = _in_own_process(line.facts, "normal", int(os.environ.get("BENCH_SEEDS", 3)), promises)
    shorter_gaps = promises.replace(longest_gap_s=promises.longest_gap_s // 10)
    (large,) = _in_own_process(with_more_trips(line, 10), "quick", 1, shorter_gaps)

    yield from _effort_rows(line, "quick", quick, 10)
    yield from _effort_rows(line, "normal", normal, 60)

    most_percent = 100 * (1 - least_energy_kwh(line) / trips_kwh(score(line)))
    worst_percent = min(one.saving for one in normal)
    yield Row(
        "Saving that normal effort may still miss, at most, in points",
        most_percent - worst_percent,
        "points",
        baseline=f"the lower bound: no timetable saves more than {most_percent:.1f}%",
    )

    yield Row(
        f"Quick effort with ten times the trips and passengers: saves {large.saving:.1f}% "
        f"({amount(large.megabytes, 'MB')})",
        large.taken_s,
        baseline=f"{large.taken_s / statistics.mean(one.taken_s for one in quick):.1f} times the time",
    )
