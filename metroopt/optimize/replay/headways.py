"""Setting headways again."""

import numpy as np

from metroopt.errors import InfeasibleError, InputError
from metroopt.evaluate.service.even_headways import with_even_headways
from metroopt.evaluate.service.periods import Span
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize.headways.experiment import HeadwaySettings, optimize_headways
from metroopt.optimize.headways.region import Rulebook, planned
from metroopt.optimize.replay.records import Found, Settings, settings_of
from metroopt.optimize.robust import optimize_robust, proposed_plan
from metroopt.optimize.robust.settings import RobustSettings
from metroopt.runtime.progress import Progress


def repeat_headways(
    line: Line, plan: Plan, settings: Settings, promises: Promises, progress: Progress | None
) -> Plan | Found:
    if "even_headways_s" in settings:
        return with_even_headways(line, plan, _by_span(settings["even_headways_s"]))
    if "from_table_s" in settings:
        return _from_table(line, plan, _by_span(settings["from_table_s"]), promises)
    if not settings.get("periods"):
        raise InputError("Its headways came from another simulator's table, which the study does not hold.")
    result = optimize_headways(line, plan, settings_of(HeadwaySettings, settings), progress, promises)
    if (proposal := result.proposals.get(method := settings["method"])) is None:
        raise InfeasibleError(result.refusals.get(method, "The search no longer makes this kind of proposal."))
    spans = tuple(period.span for period in result.settings.periods)
    if (found := planned(line, plan, spans, tuple(proposal.headways_s.tolist()), promises)) is None:
        raise InfeasibleError("Trains do not fit at the proposed headways.")
    return Found(found, result)


def _by_span(headways_s: dict[str, int]) -> dict[Span, int]:
    return {text.parse_window(span): headway_s for span, headway_s in headways_s.items()}


def _from_table(line: Line, plan: Plan, by_span: dict[Span, int], promises: Promises) -> Plan:
    """Only the other simulator could propose afresh, so its headways are laid again as they were."""
    rules = Rulebook(line, plan, list(by_span), promises=promises, may_pass_fleet=True)
    headways_s = np.array(list(by_span.values()))
    if (obstacle := rules.obstacle(headways_s)) or (found := rules.plan_for(headways_s)) is None:
        raise InfeasibleError(f"These headways are now ruled out by {obstacle}.")
    return found


def repeat_robust(line: Line, plan: Plan, settings: Settings, promises: Promises, progress: Progress | None) -> Found:
    result = optimize_robust(line, plan, settings_of(RobustSettings, settings), progress, promises)
    if settings.get("beyond_promises") and result.beyond:
        result = result.replace(proposed=result.beyond)
    return Found(proposed_plan(line, plan, result), result)
