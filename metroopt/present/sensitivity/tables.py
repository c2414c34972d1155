"""A plan under other facts, as a table."""

import pandas as pd

from metroopt.model.line import Line
from metroopt.model.objectives import all_objectives
from metroopt.optimize.what_if import WhatIf


def what_if_table(line: Line, result: WhatIf) -> pd.DataFrame:
    figures = [one for one in all_objectives("realistic", line.costs.currency) if one.name in result.before.plan]
    columns = {
        title: [f"{f.show(one.plan[f.name])} ({f.show_change(one.plan[f.name], one.today[f.name])})" for f in figures]
        for title, one in (("As things are", result.before), ("With the changes", result.after))
    }
    return pd.DataFrame({"": [figure.label for figure in figures], **columns})
