"""Headway proposals in a planner's words."""

from collections.abc import Sequence

from metroopt.evaluate.score import score
from metroopt.model import text
from metroopt.model.study import NamedPlan, Step
from metroopt.optimize.headways.experiment import TRUSTED_ERROR, HeadwayResult, Proposal
from metroopt.optimize.headways.goals import METHODS
from metroopt.optimize.headways.region import Period
from metroopt.optimize.headways.surfaces import fit

STEP = "Headways"
NAMES = {
    "determinant": "Steadiest (determinant)",
    "trace": "Steadiest (trace)",
    "root-trace": "Steadiest (root trace)",
    "eigen-range": "Steadiest (eigen range)",
    "desirability": "Most desirable",
}
METHOD_NOTES = (
    "“Steadiest” varies least from day to day within the bounds. Journey time and fullness vary together along a "
    "main axis and across it: the determinant multiplies the two variances, the trace adds them, the root trace "
    "counts the larger for more, and the eigen range is their difference. Variances from a few replications are "
    "rough, so the four may disagree.",
    "“Most desirable” balances short journeys against the target fullness, whatever the variance.",
)


def verdict(proposal: Proposal) -> str:
    if proposal.simulated is None:
        return "Not confirmed: run it in the simulator that made the table"
    refitted = ", refitted" * bool(proposal.refits)
    if not proposal.trusted:
        return f"Not to be trusted: the surface is off by more than {TRUSTED_ERROR:.0%}{refitted}"
    return ("Slower than the bound when simulated" if proposal.misses_bound else "Confirmed") + refitted


def leading_method(result: HeadwayResult) -> str:
    """The cheapest proposal that was borne out and is no slower than today; failing that, the nearest to it."""

    def standing(method: str) -> tuple[bool, bool, float]:
        one = result.proposals[method]
        slower = result.today is not None and one.simulated is not None and one.simulated[0] > result.today[0]
        return not one.trusted or one.misses_bound, slower, one.operating_cost

    return min((method for method in METHODS if method in result.proposals), key=standing, default=next(iter(METHODS)))


def summary(result: HeadwayResult, method: str, base: NamedPlan) -> tuple[str, str]:
    proposal = result.proposals[method]
    every = f"A train every {text.listing([str(headway_s) for headway_s in proposal.headways_s], 9)} s"
    time_s, fullness = proposal.predicted if proposal.simulated is None else proposal.simulated
    figures = f"{time_s / 60:.2f} min a journey, with trains {fullness:.1f}% full"
    if result.today is None:
        return f"{every} is predicted to give {figures}", f"{verdict(proposal)}."
    change = 100 * (time_s / result.today[0] - 1)
    fleet = score(base.line)["fleet"]
    needed = text.count(proposal.fleet, "train")
    trains = f"the same {needed}" if proposal.fleet == fleet else f"{needed} against {fleet}"
    pace = f"{abs(change):.1f}% {'longer' if change > 0 else 'shorter'}" if round(change, 1) else "no longer"
    opening = f"Journeys {pace} than today, with {trains}"
    today = f"{result.today[0] / 60:.2f} min and {result.today[1]:.1f}%"
    return opening, f"{every}, period by period, gives {figures}; today {today}. {verdict(proposal)}."


def surface_note(result: HeadwayResult) -> str:
    """How far the surfaces over the whole ranges are from the simulator, at the proposals."""
    surfaces = fit(result.responses)
    errors = [
        one.replace(predicted=surfaces.predict(one.headways_s)[0]).error
        for one in result.proposals.values()
        if one.simulated is not None
    ]
    if not errors:
        return "These surfaces have not been checked by fresh simulation."
    use = "They are not to be trusted for more than the trend." if max(errors) > TRUSTED_ERROR else ""
    return f"These surfaces span the whole ranges, and at the proposals are up to {max(errors):.1%} off. {use}".strip()


def adoption_step(result: HeadwayResult, method: str, periods: Sequence[Period]) -> Step:
    headways_s = result.proposals[method].headways_s
    listed = ", ".join(f"{s} s in {text.span(*period.span)}" for period, s in zip(periods, headways_s, strict=True))
    settings = {"method": method, **result.settings.model_dump(mode="json", exclude_none=True)}
    return Step(
        method=STEP, summary=f"{listed}. {NAMES[method]}. {verdict(result.proposals[method])}.", settings=settings
    )
