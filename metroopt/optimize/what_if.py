"""Whether a plan still stands when the facts it rests on change."""

from dataclasses import replace

import numpy as np

from metroopt.evaluate.curves import fastest_s
from metroopt.evaluate.limits import Limits
from metroopt.evaluate.score import score
from metroopt.evaluate.service import service_figures
from metroopt.model import text
from metroopt.model.base import Frozen, setting
from metroopt.model.errors import InfeasibleError
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.progress import Progress, part_of
from metroopt.model.running import RunningSettings
from metroopt.optimize.running import solve


class Changes(Frozen):
    demand: float = setting(0.0, "Demand", "% change", "Every journey alike.", ge=-90, le=300)
    energy_price: float = setting(0.0, "Energy price", "% change", "Per kWh.", ge=-100, le=1000)
    mass: float = setting(0.0, "Train mass", "% change", "Empty.", ge=-50, le=50)
    regeneration: float = setting(
        0.0, "Regeneration", "% change", "Of the share recovered, up to all.", ge=-100, le=300
    )


class Standing(Frozen):
    """A plan's figures and today's under one set of facts.

    `room_percent` is how much of the plan's energy and operating cost another plan could save with no longer journeys.
    """

    plan: dict[str, float]
    today: dict[str, float]
    room_percent: dict[str, float]
    obstacles: tuple[str, ...]


class WhatIf(Frozen):
    settings: Changes
    before: Standing
    after: Standing


def changed(line: Line, changes: Changes) -> Line:
    """The same timetable today, under other facts."""
    demand, price, mass, regeneration = (1 + percent / 100 for _, percent in changes)
    train = {
        "mass_t": line.train.mass_t * mass,
        "regeneration_efficiency": min(line.train.regeneration_efficiency * regeneration, 1),
    }
    return replace(
        line,
        journeys=line.journeys.replace(passengers=line.journeys.passengers * demand),
        train=line.train.replace(**train),
        costs=line.costs.replace(per_kwh=line.costs.per_kwh * price),
    )


def _obstacles(line: Line, plan: Plan, limits: Limits) -> list[str]:
    found = [f"It would break {one.limit}: {one.how}." for one in filter(None, [limits.in_the_way(plan.trips)])]
    if (too_fast := (plan.run_s < fastest_s(line)) & (plan.run_s < line.today.run_s)).any():
        found.append(f"The train could not keep its time on {text.count(too_fast.sum(), 'section')}.")
    if (too_short := plan.dwell_s + 1 < limits.dwell_bounds(service_figures(line, plan.trips))[0]).any():
        found.append(f"Its dwell would be more than a second too short at {text.count(too_short.sum(), 'platform')}.")
    return found


def _standing(line: Line, plan: Plan, settings: RunningSettings, progress: Progress | None) -> Standing:
    ours, names = score(line, plan), ("energy", "operating_cost")
    try:
        front = solve(
            line,
            RunningSettings(objectives=("travel_time", *names), frequency=settings.frequency, limits=settings.limits),
            progress,
        )
        rivals = front.values[front.values[:, 0] <= ours["travel_time"] + 1e-9, 1:]
    except InfeasibleError:
        rivals = np.zeros((0, 2))
    room = {
        name: 100 * (1 - rivals[:, k].min(initial=ours[name]) / ours[name]) if ours[name] else 0
        for k, name in enumerate(names)
    }
    return Standing(
        plan=ours,
        today=score(line),
        room_percent=room,
        obstacles=_obstacles(line, plan, Limits(line, settings.all_promises)),
    )


def what_if(
    line: Line, plan: Plan, changes: Changes, settings: RunningSettings, progress: Progress | None = None
) -> WhatIf:
    before = _standing(line, plan, settings, part_of(progress, 0, 0.4))
    return WhatIf(
        settings=changes,
        before=before,
        after=_standing(changed(line, changes), plan, settings, part_of(progress, 0.4, 1)),
    )
