"""A retiming as a step."""

from metroopt.model import NamedPlan
from metroopt.optimize.method import Proposal
from metroopt.optimize.retiming import Retiming
from metroopt.present.adoption import Presentation
from metroopt.present.retiming.wording import gain, under_delays


def _summary(base: NamedPlan, proposal: Proposal[Retiming]) -> str:
    return f"Retiming alone gives {gain(proposal.detail)}. {under_delays(proposal.detail)}"


RETIMING = Presentation(_summary, "retiming")
