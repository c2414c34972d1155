"""Checking a plan against the study's promises."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from metroopt.evaluate.operations.calls import first_and_last_s
from metroopt.evaluate.operations.fleet import plan_circulation
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.evaluate.rules.breaches import Violation, place_and_hour, worst
from metroopt.evaluate.rules.limits import Limits, limits_of
from metroopt.evaluate.rules.rule_check import impossibilities, violations
from metroopt.evaluate.score import totals
from metroopt.evaluate.simulation.reliability import punctual_percent
from metroopt.model import Line, Plan, Promise, Promises, text
from metroopt.model.promises import PROMISES
from metroopt.runtime.cache import cached

_NEVER_S = 86400.0


@dataclass(frozen=True)
class PromiseCheck:
    """`today`, `plan` and `limit` are trains, boardings, seconds, km, rules broken, trips or percent."""

    name: Promise
    today: float
    plan: float
    limit: float
    violations: tuple[Violation, ...] = ()

    @property
    def kept(self) -> bool:
        return not self.violations

    @property
    def how(self) -> str:
        return "; ".join(f"{one.limit}: {one.how}" for one in self.violations)

    def exceeded_by(self, excess: float, words: str, how: str) -> Self:
        """Broken, if there is an `excess`. `words` name the limit."""
        return replace(self, violations=(Violation(self.name, words, how, float(excess)),)) if excess > 1e-6 else self


def _trains(limits: Limits, plan: Plan) -> PromiseCheck | None:
    if (fleet := limits.fleet) is None:
        return None
    today, ours = (plan_circulation(limits.line, one).trains for one in (limits.line.today, plan))
    check = PromiseCheck("trains", today, ours, fleet)
    return check.exceeded_by(ours - fleet, f"the fleet of {fleet}", f"it needs {ours} trains")


def _full_trains(limits: Limits, plan: Plan) -> PromiseCheck:
    today, ours = (float(totals(limits.line, one).refused_boardings) for one in (limits.line.today, plan))
    most = today if limits.promises.most_refused is None else limits.promises.most_refused
    limit, how = f"the promise to leave no more than {most:,.0f} behind", f"full trains would leave {ours:,.0f}"
    return PromiseCheck("full_trains", today, ours, most).exceeded_by(round(ours) - round(most), limit, how)


def _gaps(limits: Limits, plan: Plan) -> PromiseCheck:
    line = limits.line
    today_s, gap_s = (service_figures(line, one.trips).longest_gap_s for one in (line.today, plan))
    allowed_s = limits.gaps_promised_s()
    cell = worst(gap_s - allowed_s)
    limit = f"the promise of no gap above {text.duration(allowed_s[cell])}"
    how = f"trains would be {text.duration(gap_s[cell])} apart at {place_and_hour(line, cell)}"
    check = PromiseCheck("gaps", today_s.max(), gap_s.max(), limits.promises.longest_gap_s)
    return check.exceeded_by(gap_s[cell] - allowed_s[cell], limit, how)


def _first_and_last(limits: Limits, plan: Plan) -> PromiseCheck:
    line, leeway_s = limits.line, limits.promises.first_and_last_s
    (first_today_s, last_today_s), (first_s, last_s) = (first_and_last_s(line, one) for one in (line.today, plan))
    served = np.flatnonzero(np.isfinite(first_today_s))
    lost_s = np.clip([first_s[served] - first_today_s[served], last_today_s[served] - last_s[served]], 0, _NEVER_S)
    end, index = worst(lost_s)
    direction, stop = divmod(int(served[index]), line.sections)
    where, by = f"{line.stops(direction)[stop]} ({line.towards(direction)})", text.duration(lost_s.max())
    how = f"the {('first', 'last')[end]} train would leave {where} {by} {('later', 'earlier')[end]} than today"
    how = how if lost_s.max() < _NEVER_S else f"no train would leave {where}"
    check = PromiseCheck("first_and_last", 0, lost_s.max(), leeway_s)
    return check.exceeded_by(lost_s.max() - leeway_s, "the promise on first and last trains", how)


def _empty_running(limits: Limits, plan: Plan) -> PromiseCheck | None:
    if (most := limits.empty_km) == np.inf:
        return None
    today, ours = (float(plan_circulation(limits.line, one).empty_km) for one in (limits.line.today, plan))
    limit, how = f"the promise of no more than {most:,.1f} km empty", f"trains would run {ours:,.1f} km empty"
    return PromiseCheck("empty_running", today, ours, most).exceeded_by(ours - most, limit, how)


def _rules(limits: Limits, plan: Plan) -> PromiseCheck:
    line = limits.line
    ours = tuple(violations(limits, plan))
    todays = list(violations(limits, line.today)) if limits.promises.limits else impossibilities(line, line.today)
    return PromiseCheck("rules", len(todays), len(ours), 0, ours)


def _todays_trips(limits: Limits, plan: Plan) -> PromiseCheck | None:
    """Assumed passengers cannot tell which trips are needed."""
    line = limits.line
    if not line.facts.demand_is_assumed:
        return None
    patterns = 2 * (line.sections + 1) ** 2
    today, ours = (np.bincount(one.trips.pattern(line.sections), minlength=patterns) for one in (line.today, plan))
    how = "trips would turn elsewhere"
    if ours.sum() != today.sum():
        how = f"it has {text.count(ours.sum(), 'trip')} for {today.sum():,}"
    check = PromiseCheck("todays_trips", today.sum(), ours.sum(), today.sum())
    return check.exceeded_by(np.abs(ours - today).sum(), "the promise to keep the trips while demand is assumed", how)


def _punctuality(limits: Limits, plan: Plan) -> PromiseCheck | None:
    """An assumed timetable's punctuality is nobody's."""
    line, promises = limits.line, limits.promises
    if line.facts.timetable_is_assumed:
        return None
    today, ours = (punctual_percent(line, one, promises.delays) for one in (line.today, plan))
    least = max(today - promises.punctuality_points, 0)
    how = f"{ours:.1f}% of arrivals would be on time, against {today:.1f}%"
    check = PromiseCheck("punctuality", today, ours, least)
    return check.exceeded_by(least - ours, "the promise to be as punctual as today", how)


_CHECKS: dict[Promise, Callable[[Limits, Plan], PromiseCheck | None]] = {
    "trains": _trains,
    "full_trains": _full_trains,
    "gaps": _gaps,
    "first_and_last": _first_and_last,
    "empty_running": _empty_running,
    "rules": _rules,
    "todays_trips": _todays_trips,
    "punctuality": _punctuality,
}


QUICK_TO_CHECK = tuple(name for name in PROMISES if name != "punctuality")


@cached(512)
def _checked(line: Line, plan: Plan, promises: Promises, name: Promise) -> PromiseCheck | None:
    return _CHECKS[name](limits_of(line, promises), plan)


def _checking(line: Line, plan: Plan, promises: Promises, among: Iterable[Promise]) -> Iterator[PromiseCheck]:
    return filter(None, (_checked(line, plan, promises, name) for name in among if promises.holds(name)))


def promise_checks(line: Line, plan: Plan, promises: Promises) -> tuple[PromiseCheck, ...]:
    """One for each promise that is made and applies to this line."""
    return tuple(_checking(line, plan, promises, PROMISES))


def broken(line: Line, plan: Plan, promises: Promises, among: Iterable[Promise] = PROMISES) -> list[PromiseCheck]:
    return [check for check in _checking(line, plan, promises, among) if not check.kept]


def first_broken(
    line: Line, plan: Plan, promises: Promises, among: Iterable[Promise] = PROMISES
) -> PromiseCheck | None:
    """For searches: it stops there, and punctuality, which takes longest to check, comes last."""
    return next((check for check in _checking(line, plan, promises, among) if not check.kept), None)


def newly_broken(
    line: Line, before: Plan, plan: Plan, promises: Promises, among: Iterable[Promise] = PROMISES
) -> list[PromiseCheck]:
    """What a step from `before` is to blame for. A breach that was accepted earlier may stay, but no worse."""
    faults = broken(line, plan, promises, among)
    earlier = broken(line, before, promises, [check.name for check in faults])
    accepted = {one.about: one.excess for check in earlier for one in check.violations}
    return [check for check in faults if any(one.excess > accepted.get(one.about, 0) for one in check.violations)]
