"""A few representative plans, by subtractive clustering (Chiu, 1994)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from metroopt.errors import InputError
from metroopt.model import Floats, Front
from metroopt.model.front import least_weighted, scale

RADIUS = 0.42
_SQUASH, _ACCEPT, _REJECT = 1.25, 0.5, 0.15


def subtractive(points: Floats, radius: float) -> list[int]:
    """The rows that are cluster centres, strongest first. Each column is scaled to [0, 1] beforehand."""
    if not 0 < radius < np.inf:
        raise InputError(f"The radius must be above 0; {RADIUS} is usual.")
    scaled = scale(points)
    squared = scipy.spatial.distance.cdist(scaled, scaled, "sqeuclidean")
    potential = np.exp(-4 * squared / radius**2).sum(axis=1)
    strongest = potential.max()
    centres: list[int] = []
    while (strength := potential.max() / strongest) > _REJECT:
        best = int(potential.argmax())
        if strength > _ACCEPT or np.sqrt(squared[best, centres].min()) / radius + strength >= 1:
            centres.append(best)
            potential -= potential[best] * np.exp(-4 * squared[best] / (_SQUASH * radius) ** 2)
        else:
            potential[best] = 0
    return centres


def candidates(front: Front, radius: float = RADIUS) -> list[int]:
    """Indices of the plans that stand for the front's regions. A smaller radius gives more of them."""
    return subtractive(front.scaled, radius)


def ends(front: Front) -> dict[int, int]:
    """For each objective on which the plans differ, by its place, the plan that is best on it."""
    alone = np.eye(len(front.objectives))
    return {
        k: least_weighted(front.scaled, alone[k]) for k, spread in enumerate(np.ptp(front.values, axis=0)) if spread
    }


@dataclass(frozen=True)
class Clusters:
    """`centres` index the front, best on its first objective first: the `candidates`, and the front's `ends`."""

    front: Front
    centres: list[int]

    @classmethod
    def of(cls, front: Front, radius: float = RADIUS) -> "Clusters":
        return cls(front, sorted({*candidates(front, radius), *ends(front).values()}))

    @cached_property
    def membership(self) -> Floats:
        """`[plan, centre]`, which sums to 1 for each plan."""
        from skfuzzy.cluster import cmeans_predict  # Slow to import, and only some charts need it.

        scaled = self.front.scaled
        even = np.full((len(self.centres), len(scaled)), 1 / len(self.centres))
        return cmeans_predict(scaled.T, scaled[self.centres], 2, 1e-9, 2, init=even)[0].T
