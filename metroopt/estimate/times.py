"""Today's run and dwell times as arrays, estimated where the facts do not give them."""

import numpy as np

from metroopt.estimate.geometry import column
from metroopt.model import BACK, OUT, Facts, Floats, Ints, text

ASSUMED_DWELL_S = 30
_ASSUMED_MARGIN = 0.10


def quickest_conceivable_s(length_m: Floats | float) -> Floats:
    """At 4 m/s² and 360 km/h, far beyond any train: a shorter time is an error, not a tight timetable."""
    return np.maximum(np.sqrt(length_m), length_m / 100)


def _both_ways(facts: Facts, name: str) -> Floats:
    """`[direction, row]`; either direction stands in for the other."""
    out, back = column(facts, f"{name}_s"), column(facts, f"{name}_back_s")
    return np.array([np.where(np.isnan(out), back, out), np.where(np.isnan(back), out, back)])


def run_times(facts: Facts, fastest_s: Floats, assumptions: list[str]) -> Ints:
    out, back = _both_ways(facts, "run")[:, :-1]
    run_s = np.array([out, back[::-1]])
    if missing := int(np.isnan(out).sum()):
        where = "" if missing == len(out) else f" on {text.count(missing, 'section')}"
        assumptions.append(f"Today's run times{where} are taken as {_ASSUMED_MARGIN:.0%} over the fastest run.")
    estimate = np.ceil(fastest_s * (1 + _ASSUMED_MARGIN))
    return np.maximum(np.where(np.isnan(run_s), estimate, run_s).round(), 1).astype(np.int64)


def dwell_times(facts: Facts, assumptions: list[str]) -> Ints:
    dwell_s = _both_ways(facts, "dwell")
    if facts.ring:
        seam = np.where(np.isnan(dwell_s[:, 0]), dwell_s[:, -1], dwell_s[:, 0])
        dwell_s[:, 0] = dwell_s[:, -1] = seam
    else:
        dwell_s[:, [0, -1]] = np.nan_to_num(dwell_s[:, [0, -1]])
    if missing := int(np.isnan(dwell_s[0, :-1]).sum()):
        assumptions.append(f"Today's dwell is taken as {ASSUMED_DWELL_S} s at {text.count(missing, 'station')}.")
    out, back = np.nan_to_num(dwell_s, nan=ASSUMED_DWELL_S).round().astype(np.int64)
    return np.array([out, back[::-1]])


def stated_times(facts: Facts) -> tuple[Floats, Ints]:
    """Runs and dwells by direction, both down the rows. A run is NaN where it is left to be estimated."""
    out, back = dwell_times(facts, [])
    return np.array([column(facts, "run_s"), column(facts, "run_back_s")])[:, :-1], np.array([out, back[::-1]])


def band_times(facts: Facts) -> tuple[Ints, Floats, Floats]:
    """The times table as `model.bands` takes it: edges, runs and dwells, with NaN where it states nothing."""
    edges_s = np.unique([edge_s for band in facts.times for edge_s in (band.start_s, band.end_s)])
    run_s, dwell_s = np.full((2, len(edges_s) - 1, 2, len(facts.stations)), np.nan)
    on_the_way = slice(0 if facts.ring else 1, -1)
    # A row for one station comes last, so that it overrides a row for all.
    for band in sorted(facts.times, key=lambda band: band.station is not None):
        during = slice(*np.searchsorted(edges_s, [band.start_s, band.end_s]))
        rows = on_the_way if band.station is None else band.station
        for table, both_ways in ((run_s, (band.run_s, band.run_back_s)), (dwell_s, (band.dwell_s, band.dwell_back_s))):
            for direction, time_s in enumerate(both_ways):
                if time_s is not None:
                    table[during, direction, rows] = round(time_s)
    if facts.ring:
        dwell_s[..., -1] = dwell_s[..., 0]
    return edges_s, _in_running_order(run_s[..., :-1]), _in_running_order(dwell_s)


def _in_running_order(by_row: Floats) -> Floats:
    return np.stack([by_row[:, OUT], by_row[:, BACK, ::-1]], axis=1)
