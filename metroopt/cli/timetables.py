"""The commands `simulate` and `export`."""

from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from metroopt.cli.common import AsJson, Seed, print_json, print_table, progress_bar, warn
from metroopt.cli.source import on_a_line
from metroopt.evaluate import simulation
from metroopt.evaluate.delays import delay_model
from metroopt.evaluate.score import score
from metroopt.model.study import Study
from metroopt.present.comparison.wording import plan_name
from metroopt.present.scorecard.headline import breach_in_words
from metroopt.present.scorecard.tables import scorecard_json
from metroopt.present.simulation import crowding_note, simulated_figures, with_margin
from metroopt.writers import formats, gtfs


@on_a_line
def simulate(
    study: Study,
    replications: Annotated[int, typer.Option(help="Days to simulate.")] = 5,
    delays: Annotated[bool, typer.Option("--delays", help="Add random run and dwell delays.")] = False,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Test the chosen plan, or today's, with individual passengers."""
    line, plan = study.working.line, study.working.plan
    with progress_bar() as progress:
        result = simulation.simulate(line, plan, replications=replications, delays=delays, seed=seed, progress=progress)
    warn(*([f"Note: {delay_model(line).assumption()}"] if delays else []))
    if as_json:
        means = {name: result.mean(name) for name in result.days}
        counts = {name: round(means.pop(name)) for name in ("delivered", "unserved")}
        means.pop("arrived")
        print_json(
            {
                "passengers": {"arrived": sum(counts.values()), **counts},
                **means,
                "optimiser_travel_s": score(line, plan)["travel_time"],
                "margins": {name: result.margin(name) for name in result.days},
                "replications": replications,
            },
            line,
        )
        return
    rows = [(f.label, with_margin(f, result.mean(f.name), result.margin(f.name))) for f in simulated_figures(result)]
    title = f"{line.name}, {plan_name(study.working)}: {result.mean('arrived'):,.0f} passengers a day."
    title += f"\n{crowding_note(line, plan, result)}"
    print_table(title, pd.DataFrame(rows, columns=["Figure", "Mean, with 95% confidence"]), line)


@on_a_line
def export(
    study: Study,
    format: Annotated[str, typer.Option(metavar="gtfs|xlsx|csv|html")],
    out: Annotated[Path, typer.Option(metavar="PATH")],
    as_json: AsJson = False,
) -> None:
    """Write the chosen plan, or today's, to a file."""
    formats.export(study, format, out)
    warn(*([f"Note: {gtfs.caveats(study.line)}"] if format == "gtfs" else []))
    named = study.working
    if breach := breach_in_words(named.line, named.plan, study.promises):
        warn(f"Warning: {breach}.")
    if as_json:
        card = scorecard_json(named.line, named.plan, study.promises)
        print_json({"format": format, "out": str(out), "plan": named.name, "scorecard": card}, named.line)
    else:
        print(f"Wrote {plan_name(named)} to {out}")
