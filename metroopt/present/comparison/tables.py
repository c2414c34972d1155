"""Plans beside today, figure by figure, for people to read."""

from collections.abc import Sequence

import pandas as pd

from metroopt.model import text
from metroopt.model.delays import Delays
from metroopt.model.study import NamedPlan
from metroopt.present.scorecard.headline import today_name
from metroopt.present.scorecard.tables import card, claimable, column, figures_of


def comparison_table(plans: Sequence[NamedPlan], delays: Delays | None = None) -> pd.DataFrame:
    """The full scorecards. Each plan stands after the today of its own line and hours."""
    columns: dict[str, list[str]] = {
        "": [figure.label for figure in figures_of(plans[0].line, in_full=True, delays=delays)]
    }
    for number, line in enumerate(dict.fromkeys(plan.line for plan in plans)):
        figures = figures_of(line, in_full=True, delays=delays)
        hours = f" {text.span(*line.window)}" if line.window else ""
        other = f" (earlier line {number})" if line.facts != plans[0].line.facts else ""
        columns[f"{today_name(line)}{hours}{other}"] = column(figures, card(line, line.today, delays), None)
        for plan in (plan for plan in plans if plan.line == line and plan.plan != line.today):
            title = plan.name
            while title in columns:
                title += " "
            columns[title] = column(figures, card(line, plan.plan, delays), claimable(line, delays))
    return pd.DataFrame(columns)
