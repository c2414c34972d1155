"""A hub's front, and one timing of it, as tables."""

import numpy as np
import pandas as pd

from metroopt.model import DIRECTIONS, Hub, text
from metroopt.optimize.transfers import Timing, TransferResult
from metroopt.optimize.transfers.costs import ends, layovers_s, mean_wait_s, stream, vehicles


def front_table(result: TransferResult) -> pd.DataFrame:
    passengers = max(sum(transfer.passengers_per_h for transfer in result.hub.transfers), 1e-9)
    timings = [("Today", result.today)] if result.today else []
    timings += [("Best for this fleet", one) for one in result.front]
    rows = [
        (name, one.vehicles, round(one.wait_min_per_h), round(60 * one.wait_min_per_h / passengers))
        for name, one in timings
    ]
    return pd.DataFrame(rows, columns=["", "Vehicles", "Waiting (min an hour)", "Mean wait (s)"])


def wait_table(result: TransferResult, timing: Timing) -> pd.DataFrame:
    rows = []
    for transfer in (transfer for transfer in result.hub.transfers if transfer.passengers_per_h):
        offsets_s = (timing.offsets_s[end.variable] for end in ends(result.hub, transfer))
        wait_s = float(mean_wait_s(result.hub, transfer, *offsets_s, counting=result.settings.counting))  # type: ignore[misc]
        start = f"{transfer.from_line} {DIRECTIONS[transfer.from_direction]}"
        end = f"{transfer.to_line} {DIRECTIONS[transfer.to_direction]}"
        waiting_min = round(wait_s * transfer.passengers_per_h / 60)
        rows.append((start, end, transfer.passengers_per_h, transfer.walk_s, round(wait_s), waiting_min))
    return pd.DataFrame(
        rows, columns=["From", "To", "Passengers an hour", "Walk (s)", "Wait, with walk (s)", "Waiting (min an hour)"]
    )


def first_s(hub: Hub, timing: Timing, name: str, direction: int) -> float:
    """When a line is first at the hub, from the period's start."""
    own = stream(hub, name, direction)
    return float(timing.offsets_s[own.variable] + own.after_s) % float(own.every_s)


def offsets_by_line(hub: Hub, timing: Timing) -> dict[str, dict[str, float]]:
    return {
        line.name: {way: first_s(hub, timing, line.name, direction) for direction, way in enumerate(DIRECTIONS)}
        for line in hub.lines
    }


def line_table(hub: Hub, timing: Timing) -> pd.DataFrame:
    rows = []
    for line in hub.lines:
        both_s = [timing.offsets_s[stream(hub, line.name, direction).variable] for direction in (0, 1)]
        offsets_s = (round(first_s(hub, timing, line.name, direction)) for direction in (0, 1))
        rows.append(
            (line.name, text.duration(line.headway_s), *offsets_s, *layovers_s(line, *both_s), vehicles(line, *both_s))
        )
    columns = [
        "Line",
        "Headway",
        "Out at (s)",
        "Back at (s)",
        "Layover at the out end (s)",
        "Layover at the back end (s)",
        "Vehicles",
    ]
    return pd.DataFrame(rows, columns=columns)


def hub_timetable(hub: Hub, timing: Timing) -> pd.DataFrame:
    """Every call in the period, or in one hour from 00:00 if the hub has none."""
    start_s, end_s = hub.period or (0, 3600)
    calls = sorted(
        (time_s, line.name, DIRECTIONS[direction])
        for line in hub.lines
        for direction in (0, 1)
        for time_s in np.arange(start_s + first_s(hub, timing, line.name, direction), end_s, line.headway_s)
    )
    return pd.DataFrame(
        [(text.clock(time_s, True), *rest) for time_s, *rest in calls], columns=["time", "line", "direction"]
    )
