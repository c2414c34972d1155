"""What the public methods make of the arguments that they share."""

from collections.abc import Collection, Sequence

from metroopt.errors import InputError
from metroopt.model import Line, Plan, Promises, text


def plan_or_today(line: Line, plan: Plan | None) -> Plan:
    """A plan for another line is refused before any method stumbles on it."""
    if plan is None:
        return line.today
    line.check_fits(plan)
    return plan


def promises_or_all(promises: Promises | None) -> Promises:
    return Promises().by_default() if promises is None else promises


def check_choice(what: str, given: str, known: Collection[str]) -> None:
    if given not in known:
        raise InputError(f'There is no {what} "{given}". Choose from {text.listing(list(known), 60)}.')


def station_index(stations: Sequence[str], name: str) -> int:
    """Whatever its capitals."""
    same = [index for index, station in enumerate(stations) if station.casefold() == name.casefold()]
    if not same:
        check_choice("station", name, stations)
    return same[0]
