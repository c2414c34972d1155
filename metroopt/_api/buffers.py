"""Slack against delays."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from metroopt._api.arguments import check_choice, plan_or_today, promises_or_all
from metroopt._api.results import Columns, Proposals, proposals
from metroopt.model import Line, Plan, Promises
from metroopt.optimize.buffers import METHODS
from metroopt.optimize.buffers.methods import BUFFER_CURVE, BUFFER_SHARES, CurveSettings, ShareSettings
from metroopt.optimize.method import Answer, D, Proposal
from metroopt.present.buffers import trade, wording
from metroopt.present.scorecard.reliability import PUNCTUALITY, reliability_figures, reliability_note
from metroopt.runtime.progress import Progress


def optimize_buffers(
    line: Line,
    plan: Plan | None = None,
    *,
    method: Literal["recommended", "fuzzy", "per-km", "least-delay"] = "recommended",
    confidence: float = 0.95,
    total: Literal["per-km", "fuzzy"] = "per-km",
    keep_journey_time: bool = False,
    promises: Promises | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Proposals:
    """Add buffer time, and see what it buys under the delays of the `promises`.

    `recommended` gives a curve of plans, from no more buffer to much, and has no settings. The others give one plan.
    `confidence` is the fuzzy method's, and `total` says whose total `per-km` and `least-delay` share out.
    `keep_journey_time` takes the buffers out of the run times.
    """
    check_choice("method", method, ("recommended", *METHODS))
    plan, promises = plan_or_today(line, plan), promises_or_all(promises)
    settings = ShareSettings(
        method=method, confidence=confidence, total=total, keep_journey_time=keep_journey_time, seed=seed
    )
    if method == "recommended":
        return _curve(line, plan, promises, progress)
    answer = BUFFER_SHARES.propose(line, plan, settings, promises, progress)
    notes = [wording.held_back(line, answer.proposals[0].detail), reliability_note(line, promises.delays)]
    if method == "fuzzy":
        notes += wording.fuzzy_notes(line, plan, answer.result.settings, promises)
    return _with_punctuality(line, plan, promises, answer, lambda _: method, notes)


def _curve(line: Line, plan: Plan, promises: Promises, progress: Progress | None) -> Proposals:
    answer = BUFFER_CURVE.propose(line, plan, CurveSettings(), promises, progress)
    curve, names = answer.result, trade.point_names(answer.result)
    notes = [*trade.beyond_the_promises(line, curve, promises), trade.RULE, reliability_note(line, promises.delays)]
    return _with_punctuality(line, plan, promises, answer, lambda one: names[one.settings["point"]], notes)


def _with_punctuality(
    line: Line,
    plan: Plan,
    promises: Promises,
    answer: Answer[Any, D],
    name: Callable[[Proposal[D]], str],
    notes: list[str],
) -> Proposals:
    """The scorecard's headline gives the price of buffers, but not what they buy."""

    def columns(one: Proposal[D]) -> Columns:
        return {"name": name(one), **reliability_figures(line, one.plan, promises.delays)}

    found = proposals(line, plan, promises, answer, reliability_figures(line, plan, promises.delays), columns, notes)
    if not found.recommended:
        return found
    before, after = map(PUNCTUALITY.show, found.table.punctual_percent[[0, found.recommended]])
    return replace(found, summary=f"{after} of arrivals are on time, against {before}. {found.summary}")
