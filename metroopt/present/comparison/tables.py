"""Plans beside today, figure by figure, for people to read."""

from collections.abc import Sequence

import pandas as pd

from metroopt.evaluate.score import score
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.objectives import Objective, all_objectives
from metroopt.model.study import NamedPlan


def shown_as(name: str, label: str, unit: str, per_shown: float = 1, decimals: int = 0) -> Objective:
    return Objective(name, label, unit, "min", "", unit, per_shown, decimals)


ENERGY_KINDS = (
    shown_as("traction_kwh", "Traction", "MWh", 1000, 2),
    shown_as("regenerated_kwh", "Regenerated", "MWh", 1000, 2),
    shown_as("auxiliary_kwh", "Auxiliaries", "MWh", 1000, 2),
)


def figures_of(line: Line) -> list[Objective]:
    time, energy, *others = all_objectives("realistic", line.costs.currency)
    parts = [shown_as("wait_s", "Wait", "min", 60, 2), shown_as("ride_s", "Ride", "min", 60, 2)]
    counts = [
        shown_as("trips", "Trips", ""),
        shown_as("fleet", "Trains needed", ""),
        shown_as("train_km", "Train-km", ""),
    ]
    return [time, *parts, energy, *ENERGY_KINDS, *others, *counts]


def comparison_table(plans: Sequence[NamedPlan]) -> pd.DataFrame:
    """Each plan stands after the today of its own line and hours."""
    columns: dict[str, list[str]] = {"": [figure.label for figure in figures_of(plans[0].line)]}
    for number, line in enumerate(dict.fromkeys(plan.line for plan in plans)):
        today, figures = score(line), figures_of(line)
        hours = f" {text.span(*line.window)}" if line.window else ""
        other = f" (earlier line {number})" if line.facts != plans[0].line.facts else ""
        columns[f"Today{hours}{other}"] = [figure.show(today[figure.name]) for figure in figures]
        for plan in (plan for plan in plans if plan.line == line and plan.plan != line.today):
            ours, title = score(line, plan.plan), plan.name
            while title in columns:
                title += " "
            columns[title] = [f"{f.show(ours[f.name])} ({f.show_change(ours[f.name], today[f.name])})" for f in figures]
    return pd.DataFrame(columns)
