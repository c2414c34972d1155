"""Plans beside today, figure by figure, for people to read."""

from collections.abc import Sequence

import pandas as pd

from metroopt.evaluate.score import score
from metroopt.evaluate.simulation import Comparison, Simulation
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.objectives import Objective, all_objectives
from metroopt.model.study import NamedPlan
from metroopt.optimize.what_if import WhatIf


def _figure(name: str, label: str, unit: str, per_shown: float = 1, decimals: int = 0) -> Objective:
    return Objective(name, label, unit, "min", "", unit, per_shown, decimals)


ENERGY_KINDS = (
    _figure("traction_kwh", "Traction", "MWh", 1000, 2),
    _figure("regenerated_kwh", "Regenerated", "MWh", 1000, 2),
    _figure("auxiliary_kwh", "Auxiliaries", "MWh", 1000, 2),
)
SIMULATED = (
    _figure("mean_wait_s", "Mean wait", "min", 60, 2),
    _figure("p95_wait_s", "95th-percentile wait", "min", 60, 2),
    _figure("mean_travel_s", "Mean journey time", "min", 60, 2),
    _figure("p95_travel_s", "95th-percentile journey time", "min", 60, 2),
    _figure("left_behind", "Left behind by a full train", "passengers"),
    _figure("unserved", "Never carried", "passengers"),
    _figure("punctual_percent", "Arrivals on time", "%", 1, 1),
    _figure("mean_late_s", "Mean lateness", "s", 1, 1),
    _figure("knock_on_s", "Lateness from other trains", "s", 1, 1),
)


def figures_of(line: Line) -> list[Objective]:
    time, energy, *others = all_objectives("realistic", line.costs.currency)
    parts = [_figure("wait_s", "Wait", "min", 60, 2), _figure("ride_s", "Ride", "min", 60, 2)]
    counts = [_figure("trips", "Trips", ""), _figure("fleet", "Trains needed", ""), _figure("train_km", "Train-km", "")]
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


def with_margin(figure: Objective, mean: float, margin: float, sign: str = "") -> str:
    return f"{mean / figure.per_shown:{sign},.{figure.decimals}f} ± {figure.show(margin)}"


def simulated_figures(simulation: Simulation) -> tuple[Objective, ...]:
    return SIMULATED if simulation.settings.delays else SIMULATED[:6]


def simulation_table(result: Comparison, name: str) -> pd.DataFrame:
    """Means with their 95% confidence intervals."""
    figures = simulated_figures(result.plan)
    runs = {"Today": result.today} | ({} if result.plan == result.today else {f"{name} ": result.plan})
    columns = {
        title: [with_margin(f, run.mean(f.name), run.margin(f.name)) for f in figures] for title, run in runs.items()
    }
    if len(runs) > 1:
        columns["Change"] = [with_margin(f, *result.difference(f.name), sign="+") for f in figures]
    return pd.DataFrame({"": [figure.label for figure in figures], **columns})


def what_if_table(line: Line, result: WhatIf) -> pd.DataFrame:
    figures = all_objectives("realistic", line.costs.currency)
    columns = {
        title: [f"{f.show(one.plan[f.name])} ({f.show_change(one.plan[f.name], one.today[f.name])})" for f in figures]
        for title, one in (("As things are", result.before), ("With the changes", result.after))
    }
    return pd.DataFrame({"": [figure.label for figure in figures], **columns})
