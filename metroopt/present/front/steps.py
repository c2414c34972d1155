"""The choice from a front as a step."""

from metroopt.model import NamedPlan
from metroopt.model.front import weight_shares
from metroopt.model.picks import Pick
from metroopt.optimize.design import can_design
from metroopt.optimize.front.methods import Picked
from metroopt.optimize.method import Proposal
from metroopt.present.adoption import Presentation
from metroopt.present.front.wording import front_claim


def _said(pick: Pick) -> str:
    """A claim goes by its words of today, whatever they were when the pick was saved."""
    return pick.claim.label if pick.claim else pick.name


def _summary(base: NamedPlan, proposal: Proposal[Picked]) -> str:
    front, pick = proposal.detail
    settings, how = front.settings, f"“{_said(pick)}”"
    if pick.named_index(front) is None:
        shares = zip(front.objectives, weight_shares(settings.objectives, pick.weights or None), strict=True)
        how = "by the weights " + ", ".join(f"{objective.label.lower()} {share:.0%}" for objective, share in shares)
    search = "section by section" if settings.solver == "exact" else "NSGA-II"
    if settings.design and can_design(front.line, settings):
        search = f"the whole day designed at {settings.design.effort} effort"
    return f"Picked {how} from {front_claim(front)} ({settings.model} model, {search})."


def _name(proposal: Proposal[Picked]) -> str:
    front, pick = proposal.detail
    return "Preferred plan" if pick.named_index(front) is None else _said(pick)


FRONT = Presentation(_summary, name=_name)
