"""The platforms at which trains turn and the room to stable them, and how much of each a plan uses."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.operations.blocks import usual_platforms
from metroopt.evaluate.operations.places import places, sizes_given
from metroopt.evaluate.operations.standing import Stays, standing
from metroopt.model import Ints, Line, Plan
from metroopt.runtime.cache import cached

SPARE_STABLING = 2  # Trains above today's fullest, where no size is given.


class Use(NamedTuple):
    """The stays that hold a platform, and those in a depot or siding."""

    platforms: Stays
    stabling: Stays


class Room(NamedTuple):
    """Trains at once, by station row."""

    platforms: Ints
    stabling: Ints


@cached(8)
def use_of(line: Line, plan: Plan) -> Use:
    """Where there is no siding, a train that is stabled by day stays at its platform."""
    turning, stabled = standing(line, plan)
    has_no_siding = (places(line).room[stabled.row] == 0) & np.isfinite(stabled.until_s - stabled.from_s)
    return Use(turning.joined(stabled.take(has_no_siding)), stabled.take(~has_no_siding))


@cached(8)
def room_used(line: Line, plan: Plan) -> Room:
    return Room(*(stays.most_at_once(line) for stays in use_of(line, plan)))


@cached(1)
def room_of(line: Line) -> Room:
    """As the stations give it, and otherwise from what today's timetable uses."""
    today = room_used(line.whole_day, line.whole_day.today)
    platforms = np.maximum(today.platforms, usual_platforms(line))

    def unless_given(assumed: Ints, given: list[int | None]) -> Ints:
        return np.array([usual if one is None else one for usual, one in zip(assumed, given, strict=True)])

    stabling = unless_given(today.stabling + SPARE_STABLING, sizes_given(line))
    return Room(unless_given(platforms, line.facts.said("platforms")), stabling)


def room_allowed(line: Line) -> Room:
    """The room that there is, or what today's timetable uses where that is more."""
    return Room(*np.maximum(room_of(line), room_used(line, line.today)))
