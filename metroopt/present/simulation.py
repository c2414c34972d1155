"""What simulated passengers met, for people to read."""

import pandas as pd

from metroopt.evaluate.score import score
from metroopt.evaluate.simulation import Comparison, Simulation
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.objectives import Objective
from metroopt.model.plan import Plan


def _figure(name: str, label: str, unit: str, per_shown: float = 1, decimals: int = 0) -> Objective:
    return Objective(name, label, unit, "min", "", unit, per_shown, decimals)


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


def crowding_note(line: Line, plan: Plan, simulated: Simulation) -> str:
    """The simulated journey time beside the optimiser's, and why they differ."""
    planned_s, met_s = score(line, plan)["travel_time"], simulated.mean("mean_travel_s")
    both = f"The optimiser's journey time is {planned_s / 60:.2f} min, and the simulated one {met_s / 60:.2f} min."
    causes = ["full trains leave people behind"] * (simulated.mean("left_behind") >= 1)
    causes += ["trains are delayed"] * (simulated.mean("mean_late_s") > 0)
    return f"{both} Here {text.listing(causes)}, which the optimiser leaves out." if causes else both
