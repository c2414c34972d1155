"""Fronts and plans as tidy tables, which pages, files and the command line share."""

import numpy as np
import pandas as pd

from metroopt.evaluate.curves import run_energy_kwh
from metroopt.evaluate.profiles import profiles
from metroopt.evaluate.service import service_figures
from metroopt.model.line import Line, per_line
from metroopt.model.plan import Plan
from metroopt.model.trips import DIRECTIONS
from metroopt.physics.profile import PHASES


@per_line(16)
def section_table(line: Line, plan: Plan, direction: int) -> pd.DataFrame:
    """A row for each section: times against today, and how one train drives it. Dwell is at the section's start."""
    driven = profiles(line, plan, direction, plan.phases is not None)
    energy_kwh = [
        np.subtract(*run_energy_kwh(line, one.scheduled_s, service_figures(line, one.trips).mean_load))[direction]
        for one in (line.today, plan)
    ]
    return pd.DataFrame(
        {
            "direction": DIRECTIONS[direction],
            "from": line.stops(direction)[:-1],
            "to": line.stops(direction)[1:],
            "length_m": line.length_m[direction].round(1),
            "today_run_s": line.today.run_s[direction],
            "run_s": plan.run_s[direction],
            "buffer_s": plan.buffer_s[direction],
            "today_dwell_s": line.today.dwell_s[direction, :-1],
            "dwell_s": plan.dwell_s[direction, :-1],
            "top_speed_kmh": [round(3.6 * p.speed_ms.max(), 1) for p in driven],
            "acceleration_ms2": [round(p.acceleration_ms2.max(), 2) for p in driven],
            "braking_ms2": [round(-p.acceleration_ms2.min(), 2) for p in driven],
            "coasting_s": [round(np.diff(p.time_s)[p.phase == PHASES.index("Coast")].sum()) for p in driven],
            "today_energy_kwh": energy_kwh[0].round(2),
            "energy_kwh": energy_kwh[1].round(2),
        }
    )


def sections_table(line: Line, plan: Plan) -> pd.DataFrame:
    return pd.concat([section_table(line, plan, direction) for direction in line.directions], ignore_index=True)


def profile_table(line: Line, plan: Plan) -> pd.DataFrame:
    """Every step of every run, counted from the section's first station."""
    return pd.concat(
        pd.DataFrame(
            {
                "direction": DIRECTIONS[direction],
                "from": line.stops(direction)[k],
                "to": line.stops(direction)[k + 1],
                "distance_m": p.x_m.round(1),
                "time_s": p.time_s.round(2),
                "speed_kmh": (3.6 * p.speed_ms).round(2),
                "phase": [*np.array(PHASES)[p.phase], "Stop"],
            }
        )
        for direction in line.directions
        for k, p in enumerate(profiles(line, plan, direction, plan.phases is not None))
    )


LABELS = {
    "direction": "Direction",
    "from": "From",
    "to": "To",
    "length_m": "Length (m)",
    "today_run_s": "Run today (s)",
    "run_s": "Run (s)",
    "buffer_s": "Buffer (s)",
    "today_dwell_s": "Dwell today (s)",
    "dwell_s": "Dwell (s)",
    "top_speed_kmh": "Top speed (km/h)",
    "acceleration_ms2": "Acceleration (m/s²)",
    "braking_ms2": "Braking (m/s²)",
    "coasting_s": "Coasting (s)",
    "today_energy_kwh": "Energy today (kWh)",
    "energy_kwh": "Energy (kWh)",
}
"""What people read in place of the column names that programs get."""
