"""How much longer a ride feels in a crowded train (Hörcher, Graham and Anderson, 2017)."""

from typing import NamedTuple, TypeVar

import numpy as np

from metroopt.model import Floats, Train
from metroopt.runtime.compiled import also_compiled

FOR_STANDING = 0.265
FOR_EACH_PER_M2 = 0.119

Load = TypeVar("Load", float, Floats)


class Crowding(NamedTuple):
    """A train's seats, and the share by which each passenger aboard makes a standing ride feel longer."""

    seats: float
    for_each_aboard: float

    @classmethod
    def of(cls, train: Train) -> "Crowding":
        return cls(float(train.seats_or_assumed), FOR_EACH_PER_M2 / train.standing_m2_or_assumed)


@also_compiled
def felt_extra(crowding: Crowding, load: Load) -> Load:
    """The passenger-seconds that each second with `load` aboard feels longer by. The density weighs on everyone."""
    standing = np.maximum(load - crowding.seats, 0.0)
    return standing * (FOR_STANDING + crowding.for_each_aboard * load)
