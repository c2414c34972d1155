"""Questions about the substations."""

import pandas as pd

from metroopt._api.arguments import plan_or_today
from metroopt._api.results import Finding
from metroopt.evaluate.power import power_flow, questions
from metroopt.model import Line, Plan
from metroopt.present.power import questions as answers
from metroopt.present.power.wording import rests_on
from metroopt.runtime.progress import Progress


def reversible_sites(line: Line, plan: Plan | None = None, *, progress: Progress | None = None) -> Finding:
    """The day's energy that each substation would save if it alone could feed the grid."""
    plan = plan_or_today(line, plan)
    sites = questions.reversible_sites(line, plan, progress)
    return Finding(
        summary=answers.reversible_verdict(line, power_flow(line, plan), sites),
        table=pd.DataFrame(answers.reversible_json(line, sites)["sites"]),
        notes=(answers.REVERSIBLE_NOTE, *rests_on(line)),
    )


def substation_outages(line: Line, plan: Plan | None = None, *, progress: Progress | None = None) -> Finding:
    """Whether the voltage `holds` all day with each substation `out` in turn."""
    plan = plan_or_today(line, plan)
    found = questions.outages(line, plan, progress)
    return Finding(
        summary=answers.outage_verdict(line, power_flow(line, plan), found),
        table=pd.DataFrame(answers.outage_rows(line, found)),
        notes=(answers.OUTAGE_NOTE, *rests_on(line)),
    )
