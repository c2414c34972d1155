"""Telling the forms of demand apart."""

from collections.abc import Mapping

from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Facts
from metroopt.readers.demand import periods
from metroopt.readers.demand.counts import hour_columns, read_counts, station_columns
from metroopt.readers.demand.long_table import PAIRS, read_long_table, read_wide_table
from metroopt.readers.demand.matching import Matcher
from metroopt.readers.demand.matrix import find_matrix, read_matrices
from metroopt.readers.interview import Interview
from metroopt.readers.lines.notes import with_notes
from metroopt.readers.tables import cells
from metroopt.readers.tables.fields import CODES, COUNTS, TABLES
from metroopt.readers.tables.sheets import Sheet
from metroopt.readers.tables.table import NO_ROWS, find_header, is_a, read_table

_FORMS = {
    "table": "A row for each origin and destination",
    "matrix": "An origin-destination matrix",
    "counts": "Entries and exits at each station",
}


def form_of(sheet: Sheet) -> str | None:
    if is_a(sheet, TABLES["demand"]) or hour_columns(sheet, PAIRS):
        return "table"
    if hour_columns(sheet) or (is_a(sheet, COUNTS) and find_header(sheet, COUNTS)[1].keys() & {"entries", "exits"}):
        return "counts"
    return "matrix" if find_matrix(sheet) else "counts" if station_columns(sheet) else None


def read_codes(sheets: list[Sheet], interview: Interview) -> dict[str, str]:
    codes: dict[str, str] = {}
    for sheet in sheets:
        table = read_table(sheet, "codes", CODES, interview)
        table.check()
        codes |= zip(map(cells.key, table["code"]), table["station"], strict=True)
    return codes


def with_demand(facts: Facts, sheets: list[Sheet], codes: Mapping[str, str], interview: Interview) -> Facts:
    forms = [form_of(sheet) for sheet in sheets]
    form = next(filter(None, forms), "table")
    options = {key: label for key, label in _FORMS.items() if key != "matrix" or form == "matrix"}
    alike = [sheet for sheet, own in zip(sheets, forms, strict=True) if own == form] or sheets[:1]
    form = interview.ask("form", "In what form is the demand?", options, form, alike[0].name)
    matcher = Matcher(facts, alike[0].name, interview, codes)
    if form == "matrix":
        demand = read_matrices([matrix for sheet in alike if (matrix := find_matrix(sheet))], matcher)
    elif form == "counts":
        demand = read_counts(alike, matcher)
    else:
        titles = [sheet.title for sheet in alike]
        chosen = titles.index(periods.choose_day_type(titles, matcher)) if len(alike) > 1 else 0
        if wide := hour_columns(alike[chosen], PAIRS):
            demand = read_wide_table(alike[chosen], *wide, matcher)
        elif len(table := read_table(alike[chosen], "demand", TABLES["demand"], interview)):
            demand = read_long_table(table, matcher)
        else:
            raise InputError(Problem(NO_ROWS, table.name))
    placed = facts.replace(demand=periods.on_the_service_day(demand, facts))
    return with_notes(placed, "Demand", matcher.assumptions, matcher.warnings)
