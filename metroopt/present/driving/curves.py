"""Each section's least energy against its run time, for programs."""

from typing import Any

import numpy as np

from metroopt.evaluate.energy.curves import design_load, fastest_s, run_energy_kwh
from metroopt.evaluate.rules.limits import Limits
from metroopt.model import DIRECTIONS, Line


def curve_rows(line: Line) -> list[dict[str, Any]]:
    """For every second from the fastest run to the longest allowed, and at least half as long again."""
    fastest, load = fastest_s(line), design_load(line)
    first = np.ceil(fastest).astype(np.int64)
    last = np.maximum(Limits(line).run_bounds()[1], np.ceil(1.5 * fastest).astype(np.int64))
    energy_kwh = np.subtract(*run_energy_kwh(line, first + np.arange((last - first).max() + 1)[:, None, None], load))
    return [
        {
            "from": line.stops(d)[k],
            "to": line.stops(d)[k + 1],
            "direction": DIRECTIONS[d],
            "fastest_s": fastest[d, k],
            "run_s": np.arange(int(first[d, k]), int(last[d, k]) + 1),
            "energy_kwh": energy_kwh[: last[d, k] - first[d, k] + 1, d, k].round(5),
        }
        for d, k in np.ndindex(fastest.shape)
    ]
