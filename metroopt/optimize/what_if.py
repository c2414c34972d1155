"""Whether a plan still stands when the facts it rests on change."""

from dataclasses import replace

from metroopt.errors import InfeasibleError
from metroopt.evaluate.energy.curves import fastest_s
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.evaluate.rules.limits import limits_of
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.rules.rule_check import violation_by_trips
from metroopt.evaluate.score import score
from metroopt.evaluate.section_times import run_spread
from metroopt.model import NO_PROMISES, Frozen, Line, Plan, Promises, RunningSettings
from metroopt.model.base import setting
from metroopt.optimize.running import solve
from metroopt.runtime.progress import Progress, part_of

_SAVINGS = ("energy", "operating_cost")


class Changes(Frozen):
    demand: float = setting(0.0, "Demand", "% change", "Every journey alike.", ge=-90, le=300)
    energy_price: float = setting(0.0, "Energy price", "% change", "Per kWh.", ge=-100, le=1000)
    mass: float = setting(0.0, "Train mass", "% change", "Empty.", ge=-50, le=50)
    regeneration: float = setting(
        0.0, "Regeneration", "% change", "Of the share recovered, up to all.", ge=-100, le=300
    )


class Fault(Frozen):
    """A broken promise, or one broken rule. `about` is the same for the same one under any facts."""

    about: str
    limit: str
    how: str
    excess: float


class Standing(Frozen):
    """A plan's figures and today's under one set of facts.

    `room_percent` is how much of the plan's energy and operating cost another plan could save with no longer journeys.
    `too_fast` counts sections and `too_short` dwells. Older studies have only `obstacles`, as sentences.
    """

    plan: dict[str, float]
    today: dict[str, float]
    room_percent: dict[str, float]
    faults: tuple[Fault, ...] = ()
    too_fast: int = 0
    too_short: int = 0
    obstacles: tuple[str, ...] = ()


class WhatIf(Frozen):
    settings: Changes
    before: Standing
    after: Standing

    @property
    def new_faults(self) -> list[Fault]:
        """Those that the changes bring about or make worse."""
        accepted = {fault.about: fault.excess for fault in self.before.faults}
        return [fault for fault in self.after.faults if fault.excess > accepted.get(fault.about, 0)]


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


def _as_made(line: Line, promises: Promises) -> Promises:
    """To leave no more behind than today means the real today, so it does not grow with the demand."""
    if promises.most_refused is not None:
        return promises
    return promises.replace(most_refused=round(score(line)["refused_boardings"]))


def _faults(line: Line, plan: Plan, promises: Promises) -> list[Fault]:
    found = [one for check in broken(line, plan, promises) for one in check.violations]
    if not promises.holds("rules") and (violation := violation_by_trips(limits_of(line, promises), plan.trips)):
        found.append(violation)
    return [Fault(about=str(one.about), limit=one.limit, how=one.how, excess=one.excess) for one in found]


def _room_percent(line: Line, plan: Plan, settings: RunningSettings, progress: Progress | None) -> dict[str, float]:
    ours = score(line, plan)
    try:
        values = solve(line, settings, progress).values
    except InfeasibleError:
        return dict.fromkeys(_SAVINGS, 0.0)
    rivals = values[values[:, 0] <= ours["travel_time"] + 1e-9, 1:]
    return {
        name: 100 * (1 - rivals[:, k].min(initial=ours[name]) / ours[name]) if ours[name] else 0
        for k, name in enumerate(_SAVINGS)
    }


def _standing(line: Line, plan: Plan, settings: RunningSettings, progress: Progress | None) -> Standing:
    quickest_s, quickest_today_s = (run_spread(one).least for one in (plan, line.today))
    least_dwell_s = limits_of(line, settings.promises).dwell_bounds(service_figures(line, plan.trips))[0]
    return Standing(
        plan=score(line, plan),
        today=score(line),
        room_percent=_room_percent(line, plan, settings, progress),
        faults=_faults(line, plan, settings.promises),
        too_fast=int(((quickest_s < fastest_s(line)) & (quickest_s < quickest_today_s)).sum()),
        too_short=int((plan.dwell_s + 1 < least_dwell_s).sum()),
    )


def what_if(
    line: Line,
    plan: Plan,
    changes: Changes,
    settings: RunningSettings,
    progress: Progress | None = None,
    promises: Promises = NO_PROMISES,
) -> WhatIf:
    """Without `promises`, those of the settings hold."""
    promises = _as_made(line, settings.all_promises if promises == NO_PROMISES else promises)
    search = RunningSettings(objectives=("travel_time", *_SAVINGS), frequency=settings.frequency, promises=promises)
    return WhatIf(
        settings=changes,
        before=_standing(line, plan, search, part_of(progress, 0, 0.4)),
        after=_standing(changed(line, changes), plan, search, part_of(progress, 0.4, 1)),
    )
