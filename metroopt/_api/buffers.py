"""Slack against delays."""

from dataclasses import replace
from typing import Literal

from metroopt._api.arguments import check_choice, plan_or_today, promises_or_all
from metroopt._api.results import Option, Proposals, proposals
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize.buffers import METHODS, BufferSettings, allocate, fuzzy_for, with_study_fleet
from metroopt.optimize.buffers.curve import buffer_curve
from metroopt.optimize.buffers.fitting import fitted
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
    settings = BufferSettings(confidence=confidence, total=total, keep_journey_time=keep_journey_time, seed=seed)
    if method == "recommended":
        return _curve(line, plan, promises, progress)

    settings = with_study_fleet(line, settings, promises)
    fit = fitted(line, plan, allocate(line, plan, method, settings, progress), keep_journey_time, promises)
    notes = [wording.held_back(line, fit), reliability_note(line, promises.delays)]
    if method == "fuzzy":
        fuzzy = fuzzy_for(line, plan, settings)
        notes += [*wording.fleet_note(line, settings, fuzzy, promises), *wording.critical_notes(line, fuzzy)]
    options = [_option(line, "before", plan, promises), _option(line, method, fit.plan, promises)]
    return _with_punctuality(proposals(line, options, 1, promises, notes))


def _curve(line: Line, plan: Plan, promises: Promises, progress: Progress | None) -> Proposals:
    curve = buffer_curve(line, plan, promises, progress)
    names = ["before", *trade.point_names(curve)[1:]]
    options = [_option(line, name, point.plan, promises) for name, point in zip(names, curve.points, strict=True)]
    notes = [*trade.beyond_the_promises(line, curve, promises), trade.RULE, reliability_note(line, promises.delays)]
    return _with_punctuality(proposals(line, options, curve.recommended, promises, notes))


def _with_punctuality(found: Proposals) -> Proposals:
    """The scorecard's headline gives the price of buffers, but not what they buy."""
    if not found.recommended:
        return found
    before, after = map(PUNCTUALITY.show, found.table.punctual_percent[[0, found.recommended]])
    return replace(found, summary=f"{after} of arrivals are on time, against {before}. {found.summary}")


def _option(line: Line, name: str, plan: Plan, promises: Promises) -> Option:
    return plan, {"name": name, **reliability_figures(line, plan, promises.delays)}
