"""Today's run and dwell times, where the facts do not give them."""

import numpy as np

from metroopt.estimate.geometry import column
from metroopt.model import text
from metroopt.model.base import Floats, Ints
from metroopt.model.facts import Facts

ASSUMED_DWELL_S = 30
_ASSUMED_MARGIN = 0.10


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
