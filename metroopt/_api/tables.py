"""A plan looked at closely, as tidy tables. Clock times are seconds from midnight."""

import numpy as np
import pandas as pd

from metroopt._api.arguments import plan_or_today, promises_or_all
from metroopt.decide import causes
from metroopt.evaluate.passengers.losers import losers
from metroopt.model import DIRECTIONS, Line, Plan, Promises, text
from metroopt.present.driving.tables import curve_rows, profile_table
from metroopt.present.scorecard.promises import promise_rows
from metroopt.present.timetable.rule_check import breach_table
from metroopt.present.timetable.tables import workings_table


def check_promises(line: Line, plan: Plan | None = None, *, promises: Promises | None = None) -> pd.DataFrame:
    """A row for each promise that is made and applies to the line, and whether the plan has `kept` it."""
    rows = promise_rows(line, plan_or_today(line, plan), promises_or_all(promises))
    return pd.DataFrame(rows, columns=["name", "kept", "today", "plan", "limit", "promise", "breach", "verdict"])


def check_rules(line: Line, plan: Plan | None = None, *, promises: Promises | None = None) -> pd.DataFrame:
    """A row for each breach of a rule and each broken promise. Those of the whole plan have no time or place."""
    table = breach_table(line, plan_or_today(line, plan), promises_or_all(promises))
    ways = {line.towards(direction): name for direction, name in enumerate(DIRECTIONS)}
    names = {"Rule": "rule", "Time": "time_s", "Station": "station", "Direction": "direction", "What": "what"}
    return _tidy(table.replace({"Direction": ways}), names)


def workings(line: Line, plan: Plan | None = None) -> pd.DataFrame:
    """Each train's day: a row for each trip, pull-out, empty run and pull-in."""
    names = {"Train": "train", "Kind": "kind", "Trip": "trip", "From": "from", "Leaves": "leaves_s"}
    names |= {"To": "to", "Arrives": "arrives_s", "Empty (km)": "empty_km"}
    return _tidy(workings_table(line, plan_or_today(line, plan)), names)


def speed_profiles(line: Line, plan: Plan | None = None, *, period: str | None = None) -> pd.DataFrame:
    """Every step of a typical train's least-energy runs, in the `period` or over the day."""
    span = None if period is None else text.parse_window(period)
    return profile_table(line, plan_or_today(line, plan), span).reset_index(drop=True)


def energy_curves(line: Line) -> pd.DataFrame:
    """The least energy of one train at today's mean load, without auxiliaries, for each section and run time."""
    table = pd.DataFrame(curve_rows(line)).explode(["run_s", "energy_kwh"], ignore_index=True)
    return table.astype({"run_s": int, "energy_kwh": float})


def who_loses(line: Line, plan: Plan) -> pd.DataFrame:
    """By platform and hour of setting out: the `passengers`, and those `losing` or `gaining` over two minutes."""
    found = losers(line, plan_or_today(line, plan))
    cells = np.nonzero(found.passengers)
    direction, stop, hour = cells
    return pd.DataFrame(
        {
            "direction": np.array(DIRECTIONS)[direction],
            "station": np.array(line.stations)[line.station_at(direction, stop)],
            "hour": hour,
            "passengers": found.passengers[cells],
            "losing": found.losing[cells],
            "gaining": found.gaining[cells],
        }
    )


def change_by_cause(line: Line, plan: Plan) -> pd.DataFrame:
    """How much of each figure's change against today is due to run times, to dwells and to the trips."""
    shares = causes.change_by_cause(line, plan_or_today(line, plan))
    return pd.DataFrame([{"cause": cause, **figures} for cause, figures in shares.items()])


def _tidy(table: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """The named columns, under the names that programs get, with times as seconds."""
    seconds = {name: column.dt.total_seconds() for name, column in table.items() if column.dtype.kind == "m"}
    return table.assign(**seconds)[list(names)].rename(columns=names)
