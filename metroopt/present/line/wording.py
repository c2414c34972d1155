"""The line in a planner's words."""

from metroopt.model import text
from metroopt.model.line import Line


def line_summary(line: Line) -> str:
    estimated = "" if line.facts.demand is not None else " (estimated)"
    return (
        f"{len(set(line.stations))} stations over {line.length_m[0].sum() / 1000:.1f} km · "
        f"{text.count(len(line.today.trips), 'trip')} · {text.count(line.passengers, 'journey')}{estimated}"
    )
