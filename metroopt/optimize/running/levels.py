"""The service levels that the limits allow, and what a solver hands back."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.fleet import fleet_needed
from metroopt.evaluate.limits import Limits
from metroopt.evaluate.resample import at_level
from metroopt.evaluate.service import ServiceFigures, service_figures
from metroopt.model.base import Floats, Ints
from metroopt.model.errors import InfeasibleError
from metroopt.model.plan import Plan
from metroopt.model.progress import Progress, report
from metroopt.model.trips import Trips

_STEP = 0.025
_MOST_LEVELS = 40


@dataclass(frozen=True)
class Level:
    trips: Trips
    service: ServiceFigures
    dwell_low_s: Ints
    dwell_high_s: Ints


@dataclass(frozen=True)
class Found:
    """Feasible plans, not yet sifted. A plan is only built if it reaches the front."""

    values: Floats
    plan: Callable[[int], Plan]
    exact: bool
    notes: tuple[str, ...] = ()
    history: tuple[tuple[int, float], ...] = ()


def multiples(least: float, most: float) -> Floats:
    """Both ends, and round steps between them, of which 1 is one."""
    step = _STEP * max(np.ceil((most - least) / _STEP / _MOST_LEVELS), 1)
    steps = 1 + step * np.arange(np.ceil((least - 1) / step), np.floor((most - 1) / step) + 1)
    return np.unique(np.r_[least, steps, most].round(6))


def service_levels(
    limits: Limits, frequency: tuple[float, float], progress: Progress | None
) -> tuple[list[Level], list[str]]:
    """The feasible levels, fewest trips first, and a note for each limit that ruled some out."""
    line, rules, fleet = limits.line, limits.rules, limits.fleet
    levels: dict[Trips, Level] = {}
    blocked: dict[str, list[tuple[float, str]]] = defaultdict(list)
    fastest_s, tried = limits.run_bounds()[0], multiples(*frequency)
    for done, multiple in enumerate(tried):
        report(progress, 0.2 * done / len(tried), "Checking each service level against the limits")
        trips = limits.settled(at_level(line.today.trips, multiple))
        if trips is None:
            blocked[f"the shortest headway of {rules.min_headway_s} s"].append((multiple, "the trains do not fit"))
            continue
        service = service_figures(line, trips)
        level, obstacle = Level(trips, service, *limits.dwell_bounds(service)), limits.in_the_way(trips)
        if not obstacle and fleet and (needed := fleet_needed(line, trips, fastest_s, level.dwell_low_s)) > fleet:
            obstacle = f"the fleet of {fleet}", f"even the fastest plan needs {needed} trains"
        if obstacle:
            blocked[obstacle[0]].append((multiple, obstacle[1]))
        else:
            levels[trips] = level
    notes = [_note(limit, cases) for limit, cases in blocked.items()]
    if not levels:
        raise InfeasibleError(" ".join(["No plan keeps all the limits.", *notes, "Ease one, or widen the frequency."]))
    return list(levels.values()), notes


def _note(limit: str, cases: list[tuple[float, str]]) -> str:
    nearest, how = min(cases, key=lambda case: abs(case[0] - 1))
    if len(cases) == 1:
        return f"{nearest:g} times today's trips is ruled out by {limit}: {how}."
    which = f"{len(cases)} service levels from {cases[0][0]:g} to {cases[-1][0]:g} times today's trips"
    return f"{which} are ruled out by {limit}: at {nearest:g}, {how}."
