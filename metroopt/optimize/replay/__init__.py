"""Doing a plan's steps again, under new facts or from another first plan."""

from collections.abc import Callable

from metroopt.errors import CancelledError, InputError, MetrooptError
from metroopt.model.line import Line
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize.replay.records import Found, Repetition, Replay
from metroopt.optimize.replay.registry import CHOICE, REPEATS
from metroopt.optimize.replay.updating import updated
from metroopt.runtime.progress import Progress, part_of, report

Adoption = Callable[[NamedPlan, Step, Plan | Found], NamedPlan]
"""Names a repeated step's plan, and words its step."""


def later_steps(named: NamedPlan) -> tuple[Step, ...]:
    """Those after the choice from a front."""
    return tuple(step for step in named.steps if step.method != CHOICE)


def _unworded(base: NamedPlan, step: Step, done: Plan | Found) -> NamedPlan:
    if isinstance(done, Found):
        return base.then(step.method.lower(), done.plan, step.replace(summary="Repeated with the same settings."))
    return base.then(step.method.lower(), done, step)


def replay(
    named: NamedPlan,
    onto: Line | NamedPlan,
    promises: Promises,
    progress: Progress | None = None,
    adoption: Adoption = _unworded,
) -> Replay:
    """Every step again from a line's today, or the steps after the choice again from another plan."""
    if isinstance(onto, Line):
        now, steps = NamedPlan.today(onto.cut(named.line.window or onto.window)), named.steps
    else:
        now, steps = onto, later_steps(named)
    stages, repetitions = [], []
    for number, step in enumerate(steps):
        share = _captioned(part_of(progress, number / len(steps), (number + 1) / len(steps)), step, number, len(steps))
        report(share, 0, "Starting")
        try:
            step = updated(step, named.line, now.line)
            done = _repeated(now, step, promises, share)
        except CancelledError:
            raise
        except MetrooptError as error:
            repetitions.append(Repetition(step, " ".join(str(error).splitlines())))
            continue
        now = adoption(now, step, done)
        stages.append(now)
        repetitions.append(Repetition(now.steps[-1], found=done if isinstance(done, Found) else None))
    return Replay(now, tuple(stages), tuple(repetitions))


def _repeated(base: NamedPlan, step: Step, promises: Promises, progress: Progress | None) -> Plan | Found:
    if step.method not in REPEATS:
        raise InputError("This release does not know how to repeat such a step.")
    try:
        return REPEATS[step.method](base.line, base.plan, step.settings, promises, progress)
    except KeyError as error:
        if error.args and isinstance(error.args[0], str) and error.args[0] not in step.settings:
            raise InputError(f'It was saved without its setting "{error.args[0]}".') from None
        raise


def _captioned(progress: Progress | None, step: Step, number: int, steps: int) -> Progress | None:
    caption = f"Step {number + 1} of {steps}, {step.method.lower()}"
    return None if progress is None else lambda done, doing: progress(done, f"{caption}. {doing}")
