"""What is assumed about turn-backs and stabling."""

import numpy as np

from metroopt.evaluate.operations.places import USUAL_ROOM, places
from metroopt.model import Bools, Line, text

_MOST_NAMED = 12


def assumed_places(line: Line) -> list[str]:
    """One note, or none if the stations say it all."""
    found, turn_back, stabling = places(line), line.facts.said("turn_back"), line.facts.said("stabling")
    turn_is_blank, room_is_blank = (np.array([one is None for one in given]) for given in (turn_back, stabling))

    def named(rows: Bools) -> str:
        return text.listing([line.stations[row] for row in np.unique(line.station_of_row[rows])], _MOST_NAMED)

    parts = []
    if (turns := found.turn_back & turn_is_blank).any():
        parts.append(f"trains can turn where today's do, at {named(turns)}")
    if "depot" not in stabling:
        parts.append(f"the depots are at {named(found.is_depot)}")
    if (small := found.turn_back & room_is_blank & ~found.is_depot).any():
        parts.append(f"{USUAL_ROOM} trains can stand at {named(small)}")
    return [f"Turn-backs and stabling are estimated: {'; '.join(parts)}."] if parts else []
