"""What "no worse than today" means: each of five figures, on the counted day."""

from collections.abc import Mapping

from metroopt.evaluate.score import score
from metroopt.model import Line, Plan

FIGURES = ("travel_time", "wait_s", "crowding", "refused_boardings", "trains")
_ROUNDING = 1e-6


def worse_in(ours: Mapping[str, float], today: Mapping[str, float]) -> list[str]:
    """The figures of one scorecard that are worse than today's."""
    return [name for name in FIGURES if ours[name] > today[name] + _ROUNDING]


def worse_than_today(line: Line, plan: Plan) -> list[str]:
    return worse_in(score(line, plan), score(line))
