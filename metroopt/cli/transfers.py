"""The command `transfers`."""

from pathlib import Path
from typing import Annotated

import typer

from metroopt.cli.common import AsJson, Seed, print_json, print_table, progress_bar, warn
from metroopt.cli.source import Answers, interview_with
from metroopt.errors import InputError, Problem
from metroopt.optimize.transfers import TransferSettings, optimize_transfers
from metroopt.present.transfers import wording
from metroopt.present.transfers.tables import front_table, offsets_by_line
from metroopt.readers.hubs.tables import read_hub
from metroopt.readers.study_file import open_study


def transfers(
    hub: Annotated[str, typer.Argument(metavar="HUB", help="Hub files, a study that has a hub, or an example's name.")],
    counting: Annotated[str, typer.Option(metavar="cyclic|hour", help="hour counts as the paper does.")] = "cyclic",
    solver: Annotated[str, typer.Option(metavar="auto|nsga2", help="auto tries every offset if it can.")] = "auto",
    seed: Seed = 0,
    answer: Answers = None,
    as_json: AsJson = False,
) -> None:
    """Time the lines at an interchange against the vehicles that they need."""
    settings = TransferSettings(counting=counting, solver=solver, seed=seed)
    interview = interview_with(answer)
    found = open_study(hub).hub if Path(hub).suffix == ".json" else read_hub(hub, interview)
    interview.check_all_used()
    if found is None:
        raise InputError(Problem("the study has no hub. Add one on the Transfers page.", hub))
    with progress_bar() as progress:
        result = optimize_transfers(found, settings, progress)
    decision = "{}. {}".format(*wording.decision(result))
    if not as_json:
        print_table(f"{found.name}: {decision}", front_table(result))
        print(wording.alone(result), wording.assumptions(result), sep="\n")
        return
    warn(f"Note: {decision}")
    front = [timing.model_dump() | {"offsets_s": offsets_by_line(found, timing)} for timing in result.front]
    more = result.model_dump(include={"exact", "offsets_matter", "mean_wait_min_per_h"})
    print_json({"name": found.name, "front": front, **more, "assumptions": [wording.assumptions(result)]})
