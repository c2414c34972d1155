"""A design around locks as a step."""

from metroopt.model import NamedPlan
from metroopt.optimize.around_locks import Redesign
from metroopt.optimize.method import Proposal
from metroopt.present.adoption import Presentation
from metroopt.present.around_locks.wording import what_is_locked


def _summary(base: NamedPlan, proposal: Proposal[Redesign]) -> str:
    return f"The least energy found with no longer journeys, and {what_is_locked(proposal.detail.locks)} locked."


AROUND_LOCKS = Presentation(_summary, "design around locks")
