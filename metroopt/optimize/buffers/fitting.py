"""Fitting a method's buffers within the promises."""

from dataclasses import dataclass

from metroopt.evaluate.rules.promise_check import PromiseCheck
from metroopt.evaluate.rules.promises import newly_broken
from metroopt.model import NO_PROMISES, Floats, Line, Plan, Promises
from metroopt.optimize.buffers import with_buffers
from metroopt.optimize.repair import repaired

_HALVINGS = 6


@dataclass(frozen=True)
class Fit:
    """`asked` is the plan with the buffers as the method wanted them, and `held_by` the promises that it breaks."""

    plan: Plan
    buffer_s: Floats
    from_runs: bool
    asked: Plan
    held_by: tuple[PromiseCheck, ...] = ()


def fitted(
    line: Line, before: Plan, wanted_s: Floats, keep_journey_time: bool = False, promises: Promises = NO_PROMISES
) -> Fit:
    """As asked if that keeps the promises; else out of the run times; else as large a share as is found to fit."""

    def padded(share: float, from_runs: bool) -> Plan:
        return repaired(line, before, with_buffers(line, before, share * wanted_s, from_runs, promises), promises)

    def fits(share: float) -> bool:
        return not newly_broken(line, before, padded(share, True), promises)

    asked = padded(1, keep_journey_time)
    held_by = tuple(newly_broken(line, before, asked, promises))
    if not held_by:
        return Fit(asked, wanted_s, keep_journey_time, asked)
    share = 1.0
    if not fits(share):
        share = 0.0
        for halving in range(1, _HALVINGS + 1):
            if fits(share + 0.5**halving):
                share += 0.5**halving
    return Fit(padded(share, True), share * wanted_s, True, asked, held_by)
