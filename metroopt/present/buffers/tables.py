"""Buffers, their trials and the observed runs as tables."""

import numpy as np
import pandas as pd

from metroopt.evaluate.simulation.delays import FEWEST_RUNS, runs_by_section
from metroopt.model import DIRECTIONS, Floats, Line
from metroopt.optimize.buffers.trials import BufferTrials, FleetOption, Trial
from metroopt.present.buffers.wording import NAMES
from metroopt.present.simulation import SIMULATED, with_margin
from metroopt.runtime.cache import cached


def buffer_table(line: Line, buffer_s: Floats) -> pd.DataFrame:
    rows = [
        (*line.stops(d)[k : k + 2], DIRECTIONS[d], buffer_s[d, k])
        for d in line.directions
        for k in range(line.sections)
    ]
    return pd.DataFrame(rows, columns=["from", "to", "direction", "buffer_s"])


def fleet_table(options: dict[int, FleetOption | None]) -> pd.DataFrame:
    def cells(one: FleetOption | None) -> list[str]:
        if one is None:
            return ["Too few for the timetable", *[""] * 4]
        running = [f"{one.punctual_percent:.1f}%", f"{one.mean_late_s:.1f} s", f"{one.commercial_kmh:.1f} km/h"]
        return [f"{one.buffer_s:.0f} s", *running, str(one.timetable_trains)]

    columns = [
        "Fleet",
        "Buffer each way",
        "On time",
        "Mean lateness",
        "Commercial speed",
        "Trains needed",
    ]
    return pd.DataFrame([[fleet, *cells(option)] for fleet, option in options.items()], columns=columns)


def _trial_figures(trial: Trial) -> dict[str, str]:
    if (fared := trial.faring) is None:
        # A study saved by an earlier version has only its own simulation.
        figures = [f for name in ("punctual_percent", "mean_late_s", "knock_on_s") for f in SIMULATED if f.name == name]
        days = trial.simulation
        return {f.label: with_margin(f, days.mean(f.name), days.margin(f.name)) for f in figures}
    return {
        "Arrivals on time": f"{fared.punctual_percent:.1f}%",
        "Mean lateness": f"{fared.late_s:.1f} s",
        "Minutes lost a day": f"{fared.lost_min:,.0f}",
        "Journey as felt": f"{fared.felt_s / 60:.2f} min",
        "Energy as driven": f"{fared.energy_kwh / 1000:.2f} MWh",
    }


def trial_table(line: Line, result: BufferTrials) -> pd.DataFrame:
    columns = {}
    for method, trial in result.trials.items():
        column = {"Buffer in all": f"{trial.buffer_s.sum():.0f} s", **_trial_figures(trial)}
        column["Trains needed"] = str(trial.timetable_trains)
        if trial.unseen_late_s is not None:
            column |= {
                f"Late on unseen days: {line.towards(d)}": f"{trial.unseen_late_s[d]:.1f} s" for d in line.directions
            }
        columns[NAMES[method]] = column
    return pd.DataFrame(columns).rename_axis("").reset_index()


@cached(2)
def spread_table(line: Line, direction: int) -> pd.DataFrame:
    """An outlier lies more than three interquartile ranges, and ten seconds, outside the middle half."""
    rows = []
    for k, runs in enumerate(runs_by_section(line, line.facts.observed)[direction]):
        low, lower, median, upper, high = np.percentile(runs, [5, 25, 50, 75, 95]) if len(runs) else [np.nan] * 5
        reach = max(3 * (upper - lower), 10)
        outliers = int(((runs < lower - reach) | (runs > upper + reach)).sum())
        note = "Has outliers" if outliers else ""
        if len(runs) < FEWEST_RUNS:
            note = "Too few runs" if len(runs) else "No data"
        rows.append((line.section_name(direction, k), len(runs), low, lower, median, upper, high, outliers, note))
    columns = ["Section", "Runs", "5% (s)", "25% (s)", "Median (s)", "75% (s)", "95% (s)", "Outliers", "Note"]
    return pd.DataFrame(rows, columns=columns).round(1)
