"""A robust headway and its dwells as a step."""

from metroopt.model import NamedPlan, text
from metroopt.optimize.method import Proposal
from metroopt.optimize.robust import RobustResult
from metroopt.present.adoption import Presentation
from metroopt.present.robust.wording import with_dwells


def _summary(base: NamedPlan, proposal: Proposal[RobustResult]) -> str:
    result = proposal.detail
    return f"{text.duration(result.proposed.headway_s)} in {text.span(*result.period)}{with_dwells(result)}."


ROBUST = Presentation(_summary, "dwells")
