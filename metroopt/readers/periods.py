"""Periods as a table that the planner edits."""

from collections.abc import Mapping, Sequence

import pandas as pd

from metroopt.errors import InputError
from metroopt.evaluate.service.periods import Span
from metroopt.model import text
from metroopt.optimize.headways.region import Period
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import as_sheet
from metroopt.readers.tables import Field, read_table

PERIOD_FIELDS = (
    Field("From", "clock", "Start of the period, like 07:00.", required=True),
    Field("To", "clock", "Its end.", required=True),
    Field("Shortest headway (s)", "duration", "The least to try.", required=True, low=1, high=7200),
    Field("Longest headway (s)", "duration", "The most to try.", required=True, low=1, high=7200),
)


def period_rows(periods: Sequence[Period]) -> pd.DataFrame:
    rows = [(text.clock(period.start_s), text.clock(period.end_s), period.low_s, period.high_s) for period in periods]
    return pd.DataFrame(rows, columns=[field.name for field in PERIOD_FIELDS])


def read_periods(rows: pd.DataFrame) -> tuple[Period, ...]:
    table = read_table(as_sheet("Periods", rows), "periods", PERIOD_FIELDS, Interview())
    table.check()
    values = sorted(zip(*(table[field.name] for field in PERIOD_FIELDS), strict=True))
    return tuple(Period(**dict(zip(Period.model_fields, map(round, row), strict=True))) for row in values)


def read_own_headways(typed: Mapping[Span, str]) -> dict[Span, int]:
    """A blank is left out."""
    headways_s = {}
    for span, cell in typed.items():
        try:
            if cell.strip():
                headways_s[span] = text.parse_headway(cell)
        except InputError as error:
            raise InputError(f"{text.span(*span)}: {error}") from None
    return headways_s
