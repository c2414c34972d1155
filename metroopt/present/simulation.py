"""What simulated passengers met, for people to read."""

import pandas as pd

from metroopt.evaluate.score import score
from metroopt.evaluate.simulation import Comparison, Simulation
from metroopt.evaluate.simulation.reliability import days_for, punctual_percent
from metroopt.model import Delays, Line, Objective, Plan, text
from metroopt.model.figures import all_figures
from metroopt.present.scorecard.headline import today_name
from metroopt.present.scorecard.reliability import PUNCTUALITY, holding_in_words


def _figure(name: str, label: str, unit: str, per_shown: float = 1, decimals: int = 0) -> Objective:
    return Objective(name, label, unit, "min", "", unit, per_shown, decimals)


SIMULATED = (
    _figure("mean_wait_s", "Simulated mean wait", "min", 60, 2),
    _figure("p95_wait_s", "Simulated 95th-percentile wait", "min", 60, 2),
    _figure("mean_travel_s", "Simulated mean journey time", "min", 60, 2),
    _figure("p95_travel_s", "Simulated 95th-percentile journey time", "min", 60, 2),
    _figure("left_behind", "Simulated refused boardings", ""),
    _figure("unserved", "Simulated passengers never carried", ""),
    _figure("punctual_percent", "Arrivals on time, on these days", "%", 1, 1),
    _figure("mean_late_s", "Mean lateness", "s", 1, 1),
    _figure("knock_on_s", "Lateness from other trains", "s", 1, 1),
)


def with_margin(figure: Objective, mean: float, margin: float, sign: str = "") -> str:
    return f"{mean / figure.per_shown:{sign},.{figure.decimals}f} ± {figure.show(margin)}"


def simulated_figures(simulation: Simulation) -> tuple[Objective, ...]:
    return SIMULATED if simulation.settings.delays else SIMULATED[:6]


def simulation_table(line: Line, result: Comparison, name: str) -> pd.DataFrame:
    """Means with their 95% confidence intervals."""
    figures = simulated_figures(result.plan)
    runs = {today_name(line): result.today} | ({} if result.plan == result.today else {f"{name} ": result.plan})
    columns = {
        title: [with_margin(f, run.mean(f.name), run.margin(f.name)) for f in figures] for title, run in runs.items()
    }
    if len(runs) > 1 and not line.facts.timetable_is_assumed:
        columns["Change"] = [with_margin(f, *result.difference(f.name), sign="+") for f in figures]
    return pd.DataFrame({"": [figure.label for figure in figures], **columns})


def crowding_note(line: Line, plan: Plan, simulated: Simulation) -> str:
    """The simulated journey time beside the scorecard's, and why they differ."""
    journey = all_figures(line.costs.currency)["travel_time"]
    met, planned = journey.show(simulated.mean("mean_travel_s")), journey.show(score(line, plan)["travel_time"])
    why = "passengers come at random, where the scorecard has them come evenly"
    if simulated.mean("mean_late_s") > 0:
        why = "passengers come at random and trains are delayed, which the scorecard's journey time leaves out"
    return f"The simulated journey time is {met}, and the scorecard's {planned}. Here {why}."


def punctuality_note(line: Line, plan: Plan, simulated: Simulation, delays: Delays) -> str:
    """Why simulated punctuality is not the scorecard's, which rests on `delays`. Empty if they read the same."""
    settings = simulated.settings
    if settings.delays is None:
        return ""
    met, scored = (
        PUNCTUALITY.show(one) for one in (simulated.mean(PUNCTUALITY.name), punctual_percent(line, plan, delays))
    )
    if met == scored:
        return ""
    own = f"its own {text.count(days_for(line), 'day')}"
    if settings.delays != delays:
        own += f" of other delays ({delays.level}, {holding_in_words(delays)})"
    return (
        f"{met} of arrivals are on time in this test of {text.count(settings.replications, 'day')}. "
        f"The scorecard's {scored}, by which plans are judged, is over {own}."
    )
