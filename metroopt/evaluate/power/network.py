"""A line's supply as the circuit solver takes it."""

from typing import NamedTuple

import numpy as np

from metroopt.model import Bools, Floats, Line, Supply
from metroopt.model.supply import Substation

OPEN_M = 1e12
"""A line that is no ring is solved as one whose ends are joined by a wire too long to carry any current."""


class Network(NamedTuple):
    """The arrays have a value for each substation, down the line. `round_m` is the way once round."""

    position_m: Floats
    no_load_v: Floats
    internal_ohm: Floats
    reversible: Bools
    in_service: Bools
    round_m: float
    ohm_per_m: float
    taper_v: float
    max_v: float

    @classmethod
    def built(cls, supply: Supply, substations: tuple[Substation, ...], round_m: float = OPEN_M) -> "Network":
        return cls(
            np.array([one.position_m for one in substations], dtype=float),
            np.array([one.no_load_v or supply.no_load_v for one in substations], dtype=float),
            np.array([one.internal_ohm or supply.internal_ohm for one in substations], dtype=float),
            np.array([one.reversible or supply.kind == "ac" for one in substations]),
            np.ones(len(substations), dtype=bool),
            float(round_m),
            supply.ohm_per_km / 1000,
            float(supply.taper_v),
            float(supply.max_v),
        )

    @classmethod
    def of(cls, line: Line) -> "Network":
        length_m = line.position_m[-1] - line.position_m[0]
        return cls.built(line.supply, line.substations, length_m if line.facts.ring else OPEN_M)

    def with_reversible(self, substations: int | slice) -> "Network":
        reversible = self.reversible.copy()
        reversible[substations] = True
        return self._replace(reversible=reversible)

    def without(self, substation: int) -> "Network":
        """Its rectifiers are off, and its busbar still joins the tracks."""
        return self._replace(in_service=np.arange(len(self.position_m)) != substation)
