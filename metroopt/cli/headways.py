"""The commands `headways`, `surface` and `robust`."""

from typing import Annotated, Any

import pandas as pd
import typer

from metroopt.cli.common import AsJson, Out, Seed, names, print_json, print_table, progress_bar, warn
from metroopt.cli.scorecard import BreakPromises, adopt, print_scorecard
from metroopt.cli.source import Answers, interview_with, on_a_line
from metroopt.errors import InfeasibleError, InputError
from metroopt.evaluate.score import score
from metroopt.evaluate.service.periods import headway_in
from metroopt.model import text
from metroopt.model.study import Outcome, Study
from metroopt.optimize.headways.experiment import HeadwaySettings, optimize_headways
from metroopt.optimize.headways.goals import PUBLISHED_GOALS, Goals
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
        str | None, typer.Option(metavar="|".join(wording.NAMES), help="Default: the cheapest that holds.")
    ] = None,
    periods: Annotated[
        int | None, typer.Option(min=1, max=MOST_FACTORS, help="How many. Default: 4 or 5, by the demand.")
    ] = None,
    fleet: Annotated[int | None, typer.Option(help="A firm limit. Default: the study's, or the line's.")] = None,
    replications: Annotated[int, typer.Option(help="Days simulated at each point.")] = 3,
    published: Published = False,
    seed: Seed = 0,
    out: Out = None,
    break_promises: BreakPromises = False,
    as_json: AsJson = False,
) -> None:
    """Propose a headway for each period of the day."""
    if method and method not in wording.NAMES:
        raise InputError(f'There is no method "{method}". Choose from {", ".join(wording.NAMES)}.')
    study = study.with_limits(fleet=fleet)
    base, promises = study.base_for(wording.STEP), study.promises
    line, paper = base.line, {"goals": PUBLISHED_GOALS, "fullness": "trips"} if published else {"goals": Goals()}
    settings = HeadwaySettings(
        periods=proposed_periods(line, base.plan, periods), replications=replications, seed=seed, **paper
    )
    with progress_bar() as progress:
        result = optimize_headways(line, base.plan, settings, progress, promises)
    method = method or wording.leading_method(result)
    if method not in result.proposals:
        raise InfeasibleError(result.refusals.get(method, f"There is no {method} proposal under these promises."))
    warn(*(f"Note: {note}" for note in dict.fromkeys([*result.notes, *result.refusals.values()])))
    spans, proposal = [period.span for period in settings.periods], result.proposals[method]
    plan = wording.plan_of(result, method, base) or base.plan
    adopted = base.then("headways", plan, wording.adoption_step(result, method, settings.periods, plan))
    scored = adopt(
        study.with_outcome("headways", Outcome(base, result, promises)), base.plan, adopted, out, break_promises
    )
    if not as_json:
        print_table(wording.summary(result, method, base, promises)[1], proposal_table(result, base))
        for note in wording.easing_notes(result, method, base, promises):
            print(note)
        print_scorecard(study, line, plan, base.plan)
        return

    def described(one: Any, headways_s: Any, responses: Any) -> dict[str, Any]:
        figures = score(line, one)
        simulated = {"simulated_travel_time_s": responses[0], "fullness_percent": responses[1]}
        counts = {name: figures[name] for name in ("trips", "fleet")}
        return {"headways_s": headways_s, "travel_time_s": figures["travel_time"], **simulated, **counts}

    check = {"method": method, "predicted": proposal.predicted, "error": proposal.error, "trusted": proposal.trusted}
    print_json(
        {
            "periods": [{"start": text.clock(start), "end": text.clock(end)} for start, end in spans],
            "today": described(line.today, [round(headway_in(line.today.trips, span)) for span in spans], result.today),
            "proposed": described(plan, proposal.headways_s, proposal.simulated) | check,
            **scored,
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
    fleet: Annotated[
        int | None, typer.Option(help="A firm limit. Default: the study's, the line's, or what the period needs now.")
    ] = None,
    scenarios: Annotated[int, typer.Option(help="Pairs of trains to search on.")] = 200,
    published: Published = False,
    seed: Seed = 0,
    out: Out = None,
    break_promises: BreakPromises = False,
    as_json: AsJson = False,
) -> None:
    """Propose one headway, and dwells, that hold up when running times vary."""
    study = study.with_limits(fleet=fleet)
    base, start = study.base_for(robust_wording.STEP), PUBLISHED if published else RobustSettings()
    settings = start.replace(
        period=period and text.parse_window(period),
        fleet=start.fleet if fleet is None else None,
        use_observed=base.line.facts.observed is not None,
        scenarios=scenarios,
        seed=seed,
    )
    with progress_bar() as progress:
        result = optimize_robust(base.line, base.plan, settings, progress, study.promises)
    warn(*(f"Note: {note}" for note in robust_wording.notes(base.line, result)))
    plan, outcome = proposed_plan(base.line, base.plan, result), Outcome(base, result, study.promises)
    adopted = base.then("dwells", plan, robust_wording.adoption_step(result))
    scored = adopt(study.with_outcome("robust", outcome), base.plan, adopted, out, break_promises)
    if not as_json:
        print_table(robust_wording.summary(result, base, study.promises)[1], robust_table(result))
        if note := robust_wording.easing_note(result, base, study.promises):
            print(note)
        print_scorecard(study, base.line, plan, base.plan)
        return
    today, proposed = (
        one.model_dump(exclude={"trip_s"})
        | {"loop_over_headway": one.trains, "trains": score(base.line, its)["trains"]}
        for one, its in ((result.present, base.plan), (result.proposed, plan))
    )
    limits = {"period": text.span(*result.period), "trip_window_s": result.window_s, "fleet": result.fleet}
    print_json({"today": today, "proposed": proposed, **limits, **scored}, base.line)
