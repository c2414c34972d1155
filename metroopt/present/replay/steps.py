"""A replay whose plans are named, and whose steps are worded, as on the pages that first made them."""

from dataclasses import replace

from metroopt.model.delays import Delays
from metroopt.model.line import Line
from metroopt.model.named_plan import EDIT, NamedPlan, Step
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize import replay as replaying
from metroopt.optimize import rescheduling
from metroopt.optimize.buffers import METHODS
from metroopt.optimize.design import around
from metroopt.optimize.replay import uploaded
from metroopt.optimize.replay.records import Found, Replay
from metroopt.optimize.replay.registry import CHOICE
from metroopt.present.buffers import trade
from metroopt.present.buffers import wording as buffers
from metroopt.present.comparison.uploaded import uploaded_step
from metroopt.present.front.choice import picked_plan
from metroopt.present.headways import wording as headways
from metroopt.present.power import retiming
from metroopt.present.robust import wording as robust
from metroopt.present.scorecard.restrictions import mended_step
from metroopt.present.timetable import locks
from metroopt.present.transfers import wording as transfers
from metroopt.runtime.progress import Progress

_SUFFIXES = {robust.STEP: "dwells", EDIT: "edits", around.STEP: locks.SUFFIX}


def replay(
    named: NamedPlan, onto: Line | NamedPlan, promises: Promises | None = None, progress: Progress | None = None
) -> Replay:
    """Do a plan's steps again: all of them on another line, or those after its choice on another plan.

    Every promise holds unless `promises` are given. The result has the new `plan` and, for each of its `steps`, why it
    was `skipped` if it was.
    """
    return replaying.replay(named, onto, promises or Promises().by_default(), progress, _adoption)


def _adoption(base: NamedPlan, step: Step, done: Plan | Found) -> NamedPlan:
    suffix = _SUFFIXES.get(step.method, step.method.lower())
    if not isinstance(done, Found):
        if step.method == uploaded.STEP:
            return uploaded_step(base, done, step.settings["file"])
        return mended_step(base, done) if step.method == rescheduling.METHOD else base.then(suffix, done, step)
    if step.method == CHOICE:
        picked = picked_plan(*done.result)
        return replace(picked, steps=(*base.steps, *picked.steps))
    return base.then(suffix, done.plan, _reworded(step, done))


def _reworded(step: Step, found: Found) -> Step:
    settings, result = step.settings, found.result
    match step.method:
        case headways.STEP:
            return headways.adoption_step(result, settings["method"], result.settings.periods, found.plan)
        case robust.STEP:
            return robust.adoption_step(result)
        case buffers.STEP if settings["method"] in METHODS:
            fit, used = result
            return buffers.adoption_step(settings["method"], fit, used, settings.get("break_promises", False))
        case buffers.STEP:
            curve, index = result
            return trade.adoption_step(curve, index, Delays(**settings["delays"]))
        case transfers.STEP:
            return transfers.adoption_step(*result)
        case retiming.STEP:
            return retiming.adoption_step(result)
    return step.replace(summary="Repeated with the same settings.")
