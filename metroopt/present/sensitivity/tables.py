"""A plan under other facts, as a table."""

import pandas as pd

from metroopt.model import Line
from metroopt.optimize.what_if import WhatIf
from metroopt.present.scorecard.tables import column, figures_of, with_yearly_cost


def what_if_table(line: Line, result: WhatIf) -> pd.DataFrame:
    """The full scorecard, less any figure that an older study did not save."""
    before, after = with_yearly_cost(line, result.before.plan), with_yearly_cost(line, result.after.plan)
    today = with_yearly_cost(line, result.after.today)
    rows = [figure for figure in figures_of(line, in_full=True) if figure.name in before]
    columns = {
        "Figure": [figure.label for figure in rows],
        "As things are": column(rows, before, None),
        "With the changes": column(rows, after, before),
    }
    if today != after and not line.facts.timetable_is_assumed:
        columns["Today's timetable, with the changes"] = column(rows, today, None)
    return pd.DataFrame(columns)
