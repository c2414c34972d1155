"""The other days table: dated demand that gives the days alone, and leaves the line's own demand as it is."""

from collections.abc import Mapping

import pandas as pd

from metroopt.errors import InputError, Problem
from metroopt.model import Facts, text
from metroopt.readers.demand.clocks import date_and_time
from metroopt.readers.demand.dated import days_of
from metroopt.readers.demand.forms import COUNTS_AT_STATIONS, sifted
from metroopt.readers.interview import Interview
from metroopt.readers.tables import Sheet

OTHER_DAYS = "other_days"
_OWN_HEADERS = (["start", "end", "station"], ["start", "end", "origin", "destination"])


def with_other_days(facts: Facts, sheets: list[Sheet], codes: Mapping[str, str], interview: Interview) -> Facts:
    """Its questions are those of the demand, under keys of their own, as the two may be read together."""
    own = interview.about(OTHER_DAYS)
    own.takes_every_date = all(map(_is_as_written, sheets))
    found = sifted(facts, sheets, codes, own)
    file, dates = found.matcher.file, found.matcher.dates
    if own.demand_is_of_day is False and interview.day:
        interview.warn(f"{file} has no dates of {interview.day.name}, and is not used for that day.")
        return facts
    if len(dates) < 2 and own.demand_is_of_day:
        interview.warn(f"{file} has only one date of this kind of day, and is not used for it.")
        return facts
    if len(dates) < 2:
        remedy = "Give two or more dates of one kind of day, like 2025-09-01, or give the file as demand."
        raise InputError(Problem(f"other days need dates to compare. {remedy}", file, column="date"))
    found.matcher.on_the_line(found.rows)
    days = days_of(found.rows, found.matcher, found.form not in COUNTS_AT_STATIONS)
    if days is None:
        remedy = "Give entries at each station, or journeys between two stations."
        raise InputError(Problem(f"it counts nobody who sets out on the line. {remedy}", file))
    # No mean of these days becomes the line's demand, so the note that says so would mislead.
    interview.assumptions += [note for note in own.assumptions if note != found.matcher.note_on_dates]
    interview.warnings += own.warnings
    return facts.replace(other_days=days)


def _is_as_written(sheet: Sheet) -> bool:
    """Whether it is laid out by `other_day_rows`. Its dates were then chosen when they were first read."""
    return bool(sheet.rows) and [cell for cell in sheet.rows[0] if not date_and_time(cell)[0]] in _OWN_HEADERS


def other_day_rows(facts: Facts) -> pd.DataFrame:
    """A row for each interval and station, or pair of stations, and a column for each date."""
    days = facts.other_days
    if days is None:
        return pd.DataFrame()
    names = [station.name for station in facts.stations]
    clocks = [[text.clock(at_s, with_seconds=True) for at_s in column] for column in (days.start_s, days.end_s)]
    stations = [[names[row] for row in column] for column in days.stations]
    labels = dict(zip(_OWN_HEADERS[len(stations) - 1], [*clocks, *stations], strict=True))
    return pd.DataFrame(labels | dict(zip(days.dates, days.passengers, strict=True)))
