"""Restrictions, what they make impossible, and what mending did about it."""

import numpy as np

from metroopt.evaluate.operations.closures import closed_runs, cuts_the_service, stranded
from metroopt.evaluate.rules.least_runs import lacking_s
from metroopt.evaluate.rules.rule_check import impossibilities
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.model.plan import Plan
from metroopt.optimize.rescheduling import METHOD


def cannot_be_run(line: Line, plan: Plan) -> str:
    """Empty if it can."""
    found = [one.how for one in impossibilities(line, plan)]
    return f"Cannot be run: {text.listing(found)}" if found else ""


def cut_service(line: Line) -> str:
    """Empty unless a closure is in the way of today's trips."""
    if not cuts_the_service(line):
        return ""
    who = f"about {text.count(stranded(line), 'passenger')}{' (assumed)' * line.facts.demand_is_assumed}"
    return f"A cut service: {who} cannot travel while the line is closed, so no saving is claimed"


def mending_summary(line: Line, before: Plan, plan: Plan) -> str:
    """What was done to `before`, like "24 runs lengthened and 3 trips cut"."""
    done = []
    if short := int(np.count_nonzero(lacking_s(line, before))):
        done.append(f"{text.count(short, 'run')} lengthened")
    if crossing := closed_runs(line, before).any(axis=1).sum():
        done.append(f"{text.count(crossing, 'trip')} cut at the nearest turn-backs, or cancelled")
    elif len(plan.trips) == len(before.trips) and (moved_s := np.abs(_starts_s(plan) - _starts_s(before))).any():
        done.append(
            f"{text.count(int(np.count_nonzero(moved_s)), 'trip')} moved by up to {text.duration(moved_s.max())}"
        )
    return f"{text.listing(done)}." if done else "Nothing needed mending."


def mended_step(base: NamedPlan, plan: Plan) -> NamedPlan:
    """Mending has no settings: the facts and the promises decide it."""
    return base.then("mending", plan, Step(method=METHOD, summary=mending_summary(base.line, base.plan, plan)))


def _starts_s(plan: Plan) -> np.ndarray:
    """By pattern and then by time, an order that mending keeps."""
    start_s = plan.departure_s[np.arange(len(plan.trips)), plan.trips.first]
    return start_s[np.lexsort((start_s, plan.trips.pattern(plan.sections)))]


def restriction_list(line: Line) -> list[str]:
    return [one.in_words(line.stations, line.position_m) for one in line.facts.restrictions]
