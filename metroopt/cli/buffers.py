"""The command `buffers`."""

from typing import Annotated, Any

import typer

from metroopt.cli.common import AsJson, Out, Seed, print_json, print_table, save_adopted, warn
from metroopt.cli.source import on_a_line
from metroopt.evaluate.delays import delay_model
from metroopt.model.errors import InputError
from metroopt.model.study import Study
from metroopt.optimize.buffers import METHODS, BufferSettings, allocate, fuzzy_for, with_buffers
from metroopt.present.buffers import wording
from metroopt.present.buffers.tables import buffer_table


@on_a_line
def buffers(
    study: Study,
    method: Annotated[str, typer.Option(metavar="fuzzy|per-km|least-delay")] = "fuzzy",
    fleet: Annotated[int | None, typer.Option(help="Default: the line's, or the least that leaves room.")] = None,
    confidence: Annotated[float, typer.Option(help="The share of observed delays that satisfies fully.")] = 0.95,
    total: Annotated[
        str, typer.Option(metavar="per-km|fuzzy", help="What per-km and least-delay share out.")
    ] = "per-km",
    keep_journey_time: Annotated[
        bool, typer.Option("--keep-journey-time", help="Take buffers out of the runs.")
    ] = False,
    seed: Seed = 0,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Share out buffer time along the line."""
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". Choose from {", ".join(METHODS)}.')
    settings = BufferSettings(
        fleet=fleet, confidence=confidence, total=total, keep_journey_time=keep_journey_time, seed=seed
    )
    base = study.base_for(wording.STEP)
    line, plan = base.line, base.plan
    buffer_s = allocate(line, plan, method, settings)
    notes = [delay_model(line).assumption()] if method != "per-km" else []
    result: dict[str, Any] = {"method": method, "total_s": buffer_s.sum()}
    title = f"{line.name}: {buffer_s.sum():.1f} s of buffer"
    if method == "fuzzy":
        fuzzy = fuzzy_for(line, plan, settings)
        notes += [
            *wording.fleet_note(line, settings, fuzzy),
            *wording.critical_notes(line, fuzzy),
            wording.load_note(line, fuzzy),
        ]
        result |= {name: getattr(fuzzy, name) for name in ("satisfaction", "fleet", "loop_s", "longest_loop_s")}
        title += f" with {fuzzy.fleet} trains, satisfaction {fuzzy.satisfaction:.4f}"
    warn(*(f"Note: {note}" for note in notes))
    padded = with_buffers(line, plan, buffer_s, keep_journey_time)
    save_adopted(study, base.then("buffers", padded, wording.adoption_step(method, buffer_s, settings)), out)
    rows = buffer_table(line, buffer_s)
    if as_json:
        print_json({**result, "sections": rows.to_dict("records"), "notes": notes}, line)
    else:
        print_table(title, rows.round(2), line)
