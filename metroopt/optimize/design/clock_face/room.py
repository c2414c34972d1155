"""A quick count, for every pair of a series out and a series back, of the trains that would find no room."""

import numpy as np

from metroopt.model import Floats, Ints, Line
from metroopt.optimize.design.clock_face.periods import Series
from metroopt.optimize.design.construction import over_the_whole_line
from metroopt.optimize.design.fluid import Termini
from metroopt.optimize.design.kernel.solution import END, SLOT, START, Solution
from metroopt.optimize.design.tables import clock_s

_WITHOUT_RETURN = 0.2  # A trip without one is made up by an empty run, and counts as this much of a train.


def trains_without_room(
    line: Line, fits: list[list[Series]], free: Solution, termini: Termini, turn_s: Floats
) -> Floats:
    """`[fit out, fit back]`: the trains beyond the fleet and the termini's room, and the trips without a return."""
    moments_s = clock_s(line)[::2]

    def so_far(times_s: list[Floats]) -> Ints:
        return np.array([np.searchsorted(np.sort(one), moments_s, "right") for one in times_s], np.int16)

    left, ready = [], []
    for way in (0, 1):
        whole = over_the_whole_line(line, free.going(way))
        left.append(so_far([fit.slot_s for fit in fits[way]]))
        trip_s = whole[:, END] - whole[:, START] + turn_s[way]
        ready.append(so_far([fit.slot_s + np.interp(fit.slot_s, whole[:, SLOT], trip_s) for fit in fits[way]]))
    joined = termini.joining.cumsum(axis=1)[:, ::2].astype(np.int16)
    gained = ready[1][None] + joined[0] - left[0][:, None], ready[0][:, None] + joined[1] - left[1][None]

    too_many = _WITHOUT_RETURN * np.abs(left[0][:, None, -1] - left[1][None, :, -1])
    at_dawn = [-stock.min(axis=2) for stock in gained]
    for way, stock in enumerate(gained):
        is_open = moments_s <= fits[way][0].slot_s[-1]
        too_many += (at_dawn[way] + stock[:, :, is_open].max(axis=2) - termini.room[way]).clip(0)
    return too_many + (np.add(*at_dawn, dtype=np.int64) - termini.trains).clip(0)
