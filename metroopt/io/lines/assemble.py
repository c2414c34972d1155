"""Putting a line's tables together."""

from collections.abc import Mapping
from typing import Any

from metroopt.io.demand.long_table import with_long_table
from metroopt.io.interview import Interview, UnansweredError
from metroopt.io.lines.observed import with_observed
from metroopt.io.lines.services import read_services
from metroopt.io.lines.stations import read_stations
from metroopt.io.lines.track import read_track
from metroopt.io.tables.fields import TABLES
from metroopt.io.tables.sheets import Sheet
from metroopt.io.tables.table import read_table
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Facts, Station


def with_table(facts: Facts, kind: str, sheet: Sheet, interview: Interview) -> Facts:
    """The facts with their services, demand, track or observed runs replaced by this sheet's."""
    table = read_table(sheet, kind, TABLES[kind], interview)
    if kind == "services":
        return facts.replace(services=read_services(table, facts))
    if kind == "track":
        return facts.replace(track=read_track(table, facts))
    return (with_long_table if kind == "demand" else with_observed)(facts, table, interview)


def assemble(sheets: Mapping[str, Sheet], settings: dict[str, Any], interview: Interview) -> Facts:
    """Facts from sheets by kind, of which `stations` is one. The problems of all the sheets are raised together."""
    problems: list[Problem] = []
    table = read_table(sheets["stations"], "stations", TABLES["stations"], interview)
    try:
        stations = read_stations(table, settings.get("ring", False))
    except InputError as error:
        # The other tables can still be checked against the names.
        problems += error.problems
        named = zip(table["station"], table["code"], table["local_name"], strict=True)
        stations = tuple(Station(name=n, code=code or "", local_name=local or "") for n, code, local in named if n)
    try:
        facts = Facts(**settings, stations=stations)
    except InputError as error:
        raise InputError(problems or error.problems) from None
    for kind in (kind for kind in TABLES if kind in sheets and kind != "stations"):
        try:
            facts = with_table(facts, kind, sheets[kind], interview)
        except InputError as error:
            if isinstance(error, UnansweredError) and not problems:
                raise
            problems += error.problems
    if problems:
        raise InputError(problems)
    return facts
