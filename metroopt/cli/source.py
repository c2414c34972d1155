"""The LINE argument and the options that go with it, declared once for every command."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from metroopt.cli.common import warn
from metroopt.errors import InputError
from metroopt.model import Study
from metroopt.readers.interview import Interview
from metroopt.readers.sources import read_study

ALL_DAYS = "all"
Answers = Annotated[
    list[str] | None, typer.Option("--answer", metavar="KEY=CHOICE", help="Settle a question about a file. Repeatable.")
]


def interview_with(answers: list[str] | None, **more: str | None) -> Interview:
    for answer in answers or []:
        if "=" not in answer:
            raise InputError(f'--answer: "{answer}" cannot be used. Write KEY=CHOICE, like decimal=comma.')
    given = dict(answer.split("=", 1) for answer in answers or [])
    return Interview(given | {key: value for key, value in more.items() if value is not None})


def _study(
    line: Annotated[
        str, typer.Argument(metavar="LINE", help="Line files, a GTFS feed, a study, or an example's name.")
    ],
    window: Annotated[str | None, typer.Option(metavar="HH:MM-HH:MM", help="Only the trips in this window.")] = None,
    route: Annotated[str | None, typer.Option(metavar="ID", help="Of a GTFS feed. Default: the busiest metro.")] = None,
    date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="Default: a typical weekday.")] = None,
    demand: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add demand; repeat for its codes.")] = None,
    track: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add gradients and speed limits.")] = None,
    substations: Annotated[Path | None, typer.Option(metavar="FILE", help="Add substations.")] = None,
    observed: Annotated[Path | None, typer.Option(metavar="FILE", help="Add observed run times.")] = None,
    answer: Answers = None,
    day: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A study's service day. Of a feed or workbook, reads all its days."),
    ] = None,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="A study's scenario.")] = None,
) -> Study:
    interview = interview_with(answer, route=route, date=date)
    interview.offers_all_days, day = day is not None, None if day == ALL_DAYS else day
    added = {"demand": demand, "track": track, "substations": substations, "observed": observed}
    study = read_study(line, interview, day, scenario, **added)
    interview.check_all_used()
    if window:
        # A plan chosen for other hours does not apply to these.
        cut = study.line.cut(window)
        study = replace(study, line=cut, adopted=study.adopted if study.working.line == cut else ())
    warn(*(f"Note: {note}" for note in interview.notes), *(f"Warning: {note}" for note in study.line.warnings))
    return study


def on_a_line(command: Callable[..., None]) -> Callable[..., None]:
    """Make a command of a function whose first argument is a study."""
    shared = inspect.signature(_study).parameters
    own = list(inspect.signature(command).parameters.values())[1:]

    @wraps(command)
    def run(**given: Any) -> None:
        command(_study(**{name: given.pop(name) for name in shared}), **given)

    every = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in (*own, *shared.values())]
    run.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in every}
    return run
