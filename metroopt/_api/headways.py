"""How often trains run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from metroopt._api.arguments import plan_or_today, promises_or_all
from metroopt._api.results import Option, Proposals, proposals
from metroopt.errors import InputError
from metroopt.evaluate.service.even_headways import with_even_headways
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.named_plan import NamedPlan
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize import robust
from metroopt.optimize.headways import experiment
from metroopt.optimize.headways.goals import PUBLISHED_GOALS
from metroopt.optimize.headways.region import proposed_periods
from metroopt.optimize.headways.surfaces import MOST_FACTORS, fit, term_names
from metroopt.optimize.robust.settings import PUBLISHED, RobustSettings
from metroopt.present.headways import wording
from metroopt.present.robust import wording as robust_wording
from metroopt.readers.interview import Interview
from metroopt.readers.responses import read_responses, responses_file
from metroopt.runtime.progress import Progress


def optimize_headways(
    line: Line,
    plan: Plan | None = None,
    *,
    periods: int | None = None,
    replications: int = 3,
    published: bool = False,
    promises: Promises | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Proposals:
    """Propose a headway for each of so many periods, by simulating `replications` days at each point of a design.

    `published` takes the paper's bounds. The table's `headways_s` gives each period's mean headway.
    """
    plan, promises = plan_or_today(line, plan), promises_or_all(promises)
    if periods is not None and not 1 <= periods <= MOST_FACTORS:
        raise InputError(f"Give from 1 to {MOST_FACTORS} periods.")
    paper = {"goals": PUBLISHED_GOALS, "fullness": "trips"} if published else {}
    spans = proposed_periods(line, plan, periods)
    settings = experiment.HeadwaySettings(periods=spans, replications=replications, seed=seed, **paper)
    result = experiment.optimize_headways(line, plan, settings, progress, promises)

    def option(name: str, one: Plan, verdict: str = "") -> Option:
        running_s = zip(spans, wording.running_s(one, spans), strict=True)
        headways_s = {text.span(*period.span): round(headway_s) for period, headway_s in running_s}
        return one, {"name": name, "headways_s": headways_s, "verdict": verdict}

    options = [option("before", plan)]
    for method in wording.ranked(result):
        if proposed := wording.plan_of(result, method, NamedPlan("", line, plan)):
            options.append(option(method, proposed, wording.verdict(result.proposals[method])))
    return proposals(line, options, min(1, len(options) - 1), promises, [*result.notes, *result.refusals.values()])


def even_headways(line: Line, plan: Plan, headways_s: Mapping[str, int]) -> Plan:
    """The plan with your own headways, such as `{"07:00-09:00": 240}`. It is not held to any promise."""
    by_span = {text.parse_window(span): headway_s for span, headway_s in headways_s.items()}
    return with_even_headways(line, plan_or_today(line, plan), by_span)


def optimize_robust(
    line: Line,
    plan: Plan | None = None,
    *,
    period: str | None = None,
    scenarios: int = 200,
    published: bool = False,
    promises: Promises | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Proposals:
    """Propose one headway, and dwells, that hold up in `period` (the peak, unless given) when running times vary.

    `published` takes the paper's settings. The table's `within` is the share of trips in the window of trip times.
    """
    plan, promises = plan_or_today(line, plan), promises_or_all(promises)
    settings = (PUBLISHED if published else RobustSettings()).replace(
        period=None if period is None else text.parse_window(period),
        use_observed=line.facts.observed is not None,
        scenarios=scenarios,
        seed=seed,
    )
    result = robust.optimize_robust(line, plan, settings, progress, promises)
    both = {"before": (plan, result.present), "proposed": (robust.proposed_plan(line, plan, result), result.proposed)}
    options = [
        (one, {"name": name, "period": text.span(*result.period), "headway_s": does.headway_s, "within": does.within})
        for name, (one, does) in both.items()
    ]
    easing = robust_wording.easing_note(result, NamedPlan("", line, plan), promises)
    return proposals(line, options, 1, promises, [*robust_wording.notes(line, result), easing])


def fit_surfaces(
    source: str | Path, responses: Sequence[str], *, answers: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Fit a quadratic to each of the `responses` in a table of another simulator's runs.

    A row for each term, with factors coded from −1 at their least to +1 at their most, and last `r2`.
    """
    interview = Interview(answers or {})
    data = read_responses(responses_file(source), list(responses), interview)
    interview.check_all_used()
    means, terms = fit(data).means, pd.Index([*term_names(data.factors), "r2"], name="term")
    return pd.DataFrame([*means.coefficients, means.r2], terms, data.responses).reset_index()
