"""Buffers as a step."""

from metroopt.model import NamedPlan
from metroopt.optimize.buffers.fitting import Fit
from metroopt.optimize.buffers.methods import OnCurve
from metroopt.optimize.method import Proposal
from metroopt.present.adoption import Presentation
from metroopt.present.buffers.trade import added_per_trip_s, gain
from metroopt.present.buffers.wording import NAMES


def _point(base: NamedPlan, proposal: Proposal[OnCurve]) -> str:
    curve, index = proposal.detail
    point = curve.points[index]
    return (
        f"{added_per_trip_s(curve, point):.0f} s added to the mean trip, by time band. "
        f"On {proposal.settings['delays']['level']} days, arrivals on time go {gain(curve.points[0], point)}."
    )


def _shares(base: NamedPlan, proposal: Proposal[Fit]) -> str:
    where = "taken out of the run times where they allow" if proposal.detail.from_runs else "on top of the run times"
    return f"{proposal.plan.buffer_s.sum()} s in all ({NAMES[proposal.settings['method']].lower()}), {where}."


BUFFER_CURVE = Presentation(_point, "buffers")
BUFFER_SHARES = Presentation(_shares, "buffers")
