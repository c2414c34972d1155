"""A timing at the hub as a step."""

from metroopt.model import NamedPlan, text
from metroopt.optimize.method import Proposal
from metroopt.optimize.transfers.methods import Timed
from metroopt.present.adoption import Presentation
from metroopt.present.transfers.offers import headway_name


def _summary(base: NamedPlan, proposal: Proposal[Timed]) -> str:
    result, _, offer = proposal.detail
    assert result.link
    return (
        f"Trips in {text.span(*result.link.period)} timed at {result.hub.name}, every {headway_name(result)}: "
        f"{offer.waiting:,.0f} minutes of waiting an hour. The other lines must keep their offsets too."
    )


TRANSFERS = Presentation(_summary, "transfers")
