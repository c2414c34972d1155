"""Rescheduling has no settings: the facts and the promises decide it."""

from metroopt.model import Frozen, Line, MethodId, Plan, Promises
from metroopt.optimize.method import Method, Proposal, fields_of, only_proposal
from metroopt.optimize.rescheduling import mend_timetable

NO_SETTINGS = Frozen()


def _reschedule(line: Line, plan: Plan, settings: Frozen, promises: Promises, *_: object) -> Proposal[None]:
    rescheduled = mend_timetable(line, plan, promises=promises)
    return Proposal(MethodId.RESCHEDULING, rescheduled, {}, None, rescheduled != plan)


RESCHEDULING = Method(
    MethodId.RESCHEDULING,
    fields_of(Frozen),
    _reschedule,
    only_proposal,
    nothing_found="Every run can be made, so there is nothing to mend.",
)
