"""What the public methods make of the arguments that they share."""

from collections.abc import Sequence

from metroopt.model import Line, Plan, Promises
from metroopt.model.text import check_choice


def plan_or_today(line: Line, plan: Plan | None) -> Plan:
    """A plan for another line is refused before any method stumbles on it."""
    if plan is None:
        return line.today
    line.check_fits(plan)
    return plan


def promises_or_all(promises: Promises | None) -> Promises:
    return Promises().by_default() if promises is None else promises


def station_index(stations: Sequence[str], name: str) -> int:
    """Whatever its capitals."""
    same = [index for index, station in enumerate(stations) if station.casefold() == name.casefold()]
    if not same:
        check_choice("station", name, stations)
    return same[0]
