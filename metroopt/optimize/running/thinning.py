"""An even selection from many plans."""

import numpy as np

from metroopt.model import Floats, Ints
from metroopt.model.front import scale
from metroopt.optimize.running.archive import unbeaten


def far_apart(points: Floats, chosen: list[int], count: int, alike: float = 0.0) -> list[int]:
    """`chosen`, and then again and again the point farthest from those so far."""
    distance = np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1)
    while len(chosen) < count and distance.max() > alike:
        chosen = [*chosen, int(distance.argmax())]
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen


def thinned(values: Floats, today: Floats, count: int, alike: float = 0.0) -> Ints:
    """An even selection, with each objective's best plan: overall, and with any other kept as good as today."""
    rows = unbeaten(values)
    scaled = scale(values[rows])
    allowed = np.c_[np.ones(len(rows), dtype=bool), values[rows] <= today + 1e-9].T
    ranks = scaled + 1e-9 * scaled.sum(axis=1, keepdims=True)
    landmarks = {int(best) for some in allowed for best in np.where(some[:, None], ranks, np.inf).argmin(axis=0)}
    return rows[far_apart(scaled, sorted(landmarks), count, alike)]
