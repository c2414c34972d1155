"""The command `mend`."""

from pathlib import Path
from typing import Annotated

import typer

from metroopt.cli.common import AsJson, Out, print_json
from metroopt.cli.scorecard import adopt, print_scorecard
from metroopt.cli.source import on_a_line
from metroopt.estimate.line import complete
from metroopt.evaluate.operations.closures import stranded
from metroopt.model.study import Study
from metroopt.optimize.rescheduling import mend_timetable
from metroopt.present.scorecard.restrictions import mended_step, mending_summary
from metroopt.readers.interview import Interview
from metroopt.readers.sources import with_files


@on_a_line
def mend(
    study: Study,
    restrictions: Annotated[Path | None, typer.Option(help="A table of closures and speed restrictions.")] = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Lengthen the runs that the train cannot make, and cut trips at a closure."""
    if restrictions:
        line = complete(with_files(study.line.facts, "restrictions", restrictions, Interview()))
        study = study.with_same_times(line.cut(study.line.window))
    study, base = study.promised(), study.working
    line, plan = base.line, mend_timetable(base.line, base.plan, promises=study.promises)
    named = base if plan == base.plan else mended_step(base, plan)
    # A plan that can be run is worth more than one that cannot, so it is saved even if it costs a promise.
    step, summary = adopt(study, base.plan, named, out, may_break=True), mending_summary(line, base.plan, plan)
    if as_json:
        print_json({"summary": summary, "cannot_travel": stranded(line), **step}, line)
    else:
        print(summary)
        print_scorecard(study, line, plan, base.plan)
