"""The commands `headways`, `surface` and `robust`."""

from typing import Annotated, Any

import pandas as pd
import typer

from metroopt.cli.common import AsJson, Out, Seed, names, print_json, print_table, progress_bar, save_adopted, warn
from metroopt.cli.source import Answers, interview_with, on_a_line
from metroopt.evaluate.periods import headway_in, with_headways
from metroopt.evaluate.score import score
from metroopt.model import text
from metroopt.model.errors import InfeasibleError, InputError
from metroopt.model.study import Outcome, Study
from metroopt.optimize.headways.experiment import HeadwaySettings, optimize_headways
from metroopt.optimize.headways.goals import METHODS, PUBLISHED_GOALS, Goals
from metroopt.optimize.headways.region import proposed_periods
from metroopt.optimize.headways.surfaces import MOST_FACTORS, fit, term_names
from metroopt.optimize.robust import optimize_robust, proposed_plan
from metroopt.optimize.robust.settings import PUBLISHED, RobustSettings
from metroopt.present.headways import wording
from metroopt.present.headways.tables import proposal_table
from metroopt.present.robust import wording as robust_wording
from metroopt.present.robust.tables import robust_table
from metroopt.readers.responses import read_responses, responses_file

Published = Annotated[bool, typer.Option("--published", help="Use the paper's settings.")]


@on_a_line
def headways(
    study: Study,
    method: Annotated[
        str | None, typer.Option(metavar="|".join(METHODS), help="Default: the cheapest that is confirmed.")
    ] = None,
    periods: Annotated[
        int | None, typer.Option(min=1, max=MOST_FACTORS, help="How many. Default: 4 or 5, by the demand.")
    ] = None,
    fleet: Annotated[int | None, typer.Option(help="Default: the line's, or unlimited.")] = None,
    replications: Annotated[int, typer.Option(help="Days simulated at each point.")] = 3,
    published: Published = False,
    seed: Seed = 0,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Propose a headway for each period of the day."""
    if method and method not in METHODS:
        raise InputError(f'There is no method "{method}". Choose from {", ".join(METHODS)}.')
    base = study.base_for(wording.STEP)
    line, paper = base.line, {"goals": PUBLISHED_GOALS, "fullness": "trips"} if published else {"goals": Goals()}
    settings = HeadwaySettings(
        periods=proposed_periods(line, base.plan, periods), fleet=fleet, replications=replications, seed=seed, **paper
    )
    with progress_bar() as progress:
        result = optimize_headways(line, base.plan, settings, progress)
    method = method or wording.leading_method(result)
    if method not in result.proposals:
        raise InfeasibleError(result.refusals[method])
    warn(*(f"Note: {note}" for note in dict.fromkeys([*result.notes, *result.refusals.values()])))
    spans, proposal = [period.span for period in settings.periods], result.proposals[method]
    plan = with_headways(line, base.plan, spans, proposal.headways_s.tolist()) or base.plan
    adopted = base.then("headways", plan, wording.adoption_step(result, method, settings.periods))
    save_adopted(study.with_outcome("headways", Outcome(base, result)), adopted, out)
    if not as_json:
        print_table("{}. {}".format(*wording.summary(result, method, base)), proposal_table(result, base), line)
        return

    def described(one: Any, headways_s: Any, responses: Any) -> dict[str, Any]:
        counts = {name: score(line, one)[name] for name in ("trips", "fleet")}
        return {"headways_s": headways_s, "travel_time_s": responses[0], "fullness_percent": responses[1], **counts}

    check = {"method": method, "predicted": proposal.predicted, "error": proposal.error, "trusted": proposal.trusted}
    print_json(
        {
            "periods": [{"start": text.clock(start), "end": text.clock(end)} for start, end in spans],
            "today": described(line.today, [round(headway_in(line.today.trips, span)) for span in spans], result.today),
            "proposed": described(plan, proposal.headways_s, proposal.simulated) | check,
        },
        line,
    )


def surface(
    table: Annotated[str, typer.Argument(metavar="TABLE", help="A row for each run, or the example tehran-4.")],
    responses: Annotated[str, typer.Option(metavar="A,B", help="The columns to fit.")],
    answer: Answers = None,
    as_json: AsJson = False,
) -> None:
    """Fit quadratic surfaces, in coded units, to another simulator's runs."""
    data = read_responses(responses_file(table), names(responses), interview_with(answer))
    means, size, labels = fit(data).means, len(data.factors), term_names(data.factors)
    if not as_json:
        rows = pd.DataFrame([*means.coefficients, means.r2], [*labels, "R²"], data.responses).round(3)
        print_table(
            "Each factor is coded from −1 at its least to +1 at its most", rows.rename_axis("Term").reset_index()
        )
        return
    fits = {
        name: {
            "intercept": terms[0],
            "linear": terms[1 : size + 1],
            "interactions": terms[size + 1 : -size],
            "quadratic": terms[-size:],
            "r2": r2,
        }
        for name, terms, r2 in zip(data.responses, means.coefficients.T, means.r2, strict=True)
    }
    print_json({"factors": data.factors, "low": data.low, "high": data.high, "responses": fits})


@on_a_line
def robust(
    study: Study,
    period: Annotated[str | None, typer.Option(metavar="HH:MM-HH:MM", help="Default: the peak.")] = None,
    fleet: Annotated[int | None, typer.Option(help="Default: the line's, or what the period needs now.")] = None,
    scenarios: Annotated[int, typer.Option(help="Pairs of trains to search on.")] = 200,
    published: Published = False,
    seed: Seed = 0,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Propose one headway, and dwells, that hold up when running times vary."""
    base, start = study.base_for(robust_wording.STEP), PUBLISHED if published else RobustSettings()
    settings = start.replace(
        period=period and text.parse_window(period),
        fleet=start.fleet if fleet is None else fleet,
        use_observed=base.line.facts.observed is not None,
        scenarios=scenarios,
        seed=seed,
    )
    with progress_bar() as progress:
        result = optimize_robust(base.line, base.plan, settings, progress)
    warn(*(f"Note: {note}" for note in robust_wording.notes(base.line, result)))
    if out:
        adopted = base.then("dwells", proposed_plan(base.line, base.plan, result), robust_wording.adoption_step(result))
        save_adopted(study.with_outcome("robust", Outcome(base, result)), adopted, out)
    if not as_json:
        print_table("{}. {}".format(*robust_wording.summary(result)), robust_table(result), base.line)
        return
    today, proposed = (one.model_dump(exclude={"trip_s"}) for one in (result.present, result.proposed))
    limits = {"period": text.span(*result.period), "trip_window_s": result.window_s, "fleet": result.fleet}
    print_json({"today": today, "proposed": proposed, **limits}, base.line)
