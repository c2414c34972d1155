"""What substations and places along the line are called, and how power is written."""

import numpy as np

from metroopt.model import Line


def substation_names(line: Line) -> list[str]:
    return [substation.name or f"km {substation.position_m / 1000:.1f}" for substation in line.substations]


def near(line: Line, position_m: float) -> str:
    """The name of the nearest station."""
    return line.stations[int(np.abs(line.position_m - position_m).argmin())]


def todays_timetable(line: Line) -> str:
    return "the assumed timetable" if line.facts.timetable_is_assumed else "today's timetable"


def mwh(kwh: float) -> str:
    return f"{kwh / 1000:,.2f} MWh"


def mw(kw: float) -> str:
    return f"{kw / 1000:,.2f} MW"


def money(line: Line, amount: float) -> str:
    return f"{amount:,.0f} {line.costs.currency}".strip()


def percent_saved(before: float, after: float) -> float:
    return 100 * (before - after) / before if before else 0.0


def less_or_more(before: float, after: float, noun: str, words: tuple[str, str] = ("less", "more")) -> str:
    """Like "4.3% less energy", or "the same energy"."""
    saved = round(percent_saved(before, after), 1)
    return f"{abs(saved):.1f}% {words[saved < 0]} {noun}" if saved else f"the same {noun}"
