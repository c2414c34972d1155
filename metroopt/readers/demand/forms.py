"""Telling the forms of demand apart."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from metroopt.model import Demand, Facts
from metroopt.readers.demand import periods, words
from metroopt.readers.demand.apart import one_days_records
from metroopt.readers.demand.counts import from_counts
from metroopt.readers.demand.dated import days_of
from metroopt.readers.demand.headings import with_one_header
from metroopt.readers.demand.layouts import Layout, layout_of, plain_layout, stations_across, tap_layout
from metroopt.readers.demand.matching import Matcher
from metroopt.readers.demand.matrix import find_matrix, read_matrices
from metroopt.readers.demand.records import JOURNEY, Records, joined
from metroopt.readers.demand.rows import read_records
from metroopt.readers.interview import Interview
from metroopt.readers.tables import Sheet, cells, read_table
from metroopt.readers.tables.fields import CODES

COUNTS_AT_STATIONS = ("counts", "taps")
_FORMS = {
    "table": "A row for each origin and destination",
    "matrix": "An origin-destination matrix",
    "counts": "Entries and exits at each station",
    "journeys": "A row for each passenger's journey",
    "taps": "A row for each tap at a gate",
}


def form_of(sheet: Sheet) -> str | None:
    sheet = with_one_header(sheet)
    if layout_of(sheet, "demand"):
        return "table"
    if layout_of(sheet, "counts"):
        return "counts"
    if find_matrix(sheet):
        return "matrix"
    if taps := tap_layout(sheet):
        return "journeys" if taps.kind == "demand" else "taps"
    return "counts" if stations_across(sheet) else None


def read_codes(sheets: list[Sheet], interview: Interview) -> dict[str, str]:
    codes: dict[str, str] = {}
    for sheet in sheets:
        table = read_table(sheet, "codes", CODES, interview)
        table.check()
        codes |= zip(map(cells.key, table["code"]), table["station"], strict=True)
    return codes


class Sifted(NamedTuple):
    """The `rows` of a file that add up to one day. See `Records` for `is_native`."""

    rows: pd.DataFrame
    form: str
    is_native: bool
    matcher: Matcher


def sifted(facts: Facts, sheets: list[Sheet], codes: Mapping[str, str], interview: Interview) -> Sifted:
    forms = [form_of(sheet) for sheet in sheets]
    form = next(filter(None, forms), "table")
    options = {key: label for key, label in _FORMS.items() if key != "matrix" or form == "matrix"}
    alike = [sheet for sheet, own in zip(sheets, forms, strict=True) if own == form] or sheets[:1]
    form = interview.ask("form", "In what form is the demand?", options, form, alike[0].name)
    matcher = Matcher(facts, alike[0].name, interview, codes)
    records = _records(alike, form, interview)
    return Sifted(one_days_records(records, matcher), form, records.is_native, matcher)


def with_demand(facts: Facts, sheets: list[Sheet], codes: Mapping[str, str], interview: Interview) -> Facts:
    """The other days go with the demand that they were of. A mean of several dates brings its own."""
    rows, form, is_native, matcher = sifted(facts, sheets, codes, interview)
    days = days_of(rows, matcher, form not in COUNTS_AT_STATIONS)
    if form in COUNTS_AT_STATIONS:
        rows = from_counts(rows, matcher)
    elif is_native:
        rows = matcher.journeys(rows)
    else:
        rows = matcher.journeys(rows).groupby(JOURNEY, sort=False).passengers.sum().reset_index()
    demand = periods.on_the_service_day(_demand_of(rows, facts, interview), facts, interview)
    account = matcher.account.replace(used=round(float(demand.passengers.sum()), 3))
    return facts.replace(
        demand=demand, demand_is_guessed=False, other_days=days, passenger_account=account if account.left_out else None
    )


def _records(sheets: list[Sheet], form: str, interview: Interview) -> Records:
    if form == "matrix":
        return read_matrices([matrix for sheet in sheets if (matrix := find_matrix(sheet))], interview)
    chosen = [with_one_header(sheet) for sheet in _one_kind_of_day(sheets, form, interview)]
    return joined([read_records(sheet, _layout(sheet, form), interview) for sheet in chosen])


def _layout(sheet: Sheet, form: str) -> Layout:
    kind = "counts" if form in COUNTS_AT_STATIONS else "demand"
    if form in ("journeys", "taps"):
        return plain_layout(sheet, kind, taps=True)
    return layout_of(sheet, kind) or (stations_across(sheet) if kind == "counts" else None) or plain_layout(sheet, kind)


def _one_kind_of_day(sheets: list[Sheet], form: str, interview: Interview) -> list[Sheet]:
    """Sheets of entries and of exits go together. Any other difference in their titles means other days."""
    at_gates = [sheet for sheet in sheets if not re.search("board|alight", sheet.title, re.IGNORECASE)]
    if len(at_gates) < len(sheets) and any(words.side_of(sheet.title) == words.ENTRY for sheet in at_gates):
        interview.assume("The sheets of entries and exits are used, and not those of boarding and alighting.")
        sheets = at_gates
    sides = {words.side_of(sheet.title) for sheet in sheets}
    kinds = [sheet.title for sheet in sheets]
    if form in COUNTS_AT_STATIONS:
        if len(sheets) == 2 and len(sides) == 2 and words.EXIT in sides:
            return sheets
        kinds = [(words.without_side(kind) or "Untitled") if words.side_of(kind) else kind for kind in kinds]
    if len(set(kinds)) == 1:
        return sheets
    chosen = periods.choose_day_type(list(dict.fromkeys(kinds)), interview)
    return [sheet for sheet, kind in zip(sheets, kinds, strict=True) if kind == chosen]


def _demand_of(rows: pd.DataFrame, facts: Facts, interview: Interview) -> Demand:
    (start_s, end_s, origin, destination), passengers = rows[JOURNEY].to_numpy().T, rows.passengers.to_numpy()
    if not end_s.any():
        return periods.spread_over_the_day(origin, destination, passengers, facts, interview)
    return Demand(start_s=start_s, end_s=end_s, origin=origin, destination=destination, passengers=passengers)
