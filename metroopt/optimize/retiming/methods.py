"""Retiming, so that braking trains feed others."""

from metroopt.model import Line, MethodId, Plan, Promises
from metroopt.optimize.method import Method, Proposal, fields_of
from metroopt.optimize.retiming import Retiming, RetimingSettings, retime


def _proposals(line: Line, plan: Plan, result: Retiming, promises: Promises) -> list[Proposal[Retiming]]:
    return [Proposal(MethodId.RETIMING, result.plan, result.settings.model_dump(), result, result.plan != plan)]


RETIMING = Method(
    MethodId.RETIMING,
    fields_of(RetimingSettings),
    retime,
    _proposals,
    nothing_found="No retiming within the promises gains anything now.",
    saved_as=Retiming,
)
