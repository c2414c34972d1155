"""Origin-destination flows from counts at stations or on sections. Matrices are `[origin, destination]`."""

import numpy as np

from metroopt.model import Floats, Ints
from metroopt.model.base import sums_by


def from_counts(entries: Floats, exits: Floats | None, possible: Floats) -> Floats:
    """Flows that match the entries, and the exits as far as they can (iterative proportional fitting).

    `possible` weighs each pair beforehand; without exits it alone spreads the entries.
    """
    flows = possible * 1.0
    for _ in range(1 if exits is None else 60):
        if exits is not None:
            # The trace keeps a way out for passengers whose every destination counted no exits.
            flows *= (exits + 1e-9) / np.maximum(flows.sum(axis=0), 1e-300)
        flows *= (entries / np.maximum(flows.sum(axis=1), 1e-300))[:, None]
    return flows


def section_loads(first: Ints, last: Ints, passengers: Floats, sections: int) -> Floats:
    """Of one direction's rides, by their stops. On a ring they may go on into a second lap."""
    boarding, leaving = (sums_by(stops, passengers, 2 * sections + 1) for stops in (first, last))
    return np.cumsum(boarding - leaving)[:-1].reshape(2, sections).sum(axis=0)


def from_loads(load: Floats) -> Floats:
    """One direction's flows that give exactly these section loads, with riders leaving evenly along the way."""
    stops = len(load) + 1
    flows, aboard = np.zeros((stops, stops)), np.zeros(stops)
    for stop, onward in enumerate(np.r_[load, 0]):
        arriving = aboard.sum()
        leaving = max(1 / (stops - stop), 1 - onward / arriving) if arriving > 0 else 0.0
        flows[:, stop] = aboard * leaving
        aboard *= 1 - leaving
        aboard[stop] = max(onward - aboard.sum(), 0)
    return flows
