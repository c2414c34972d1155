"""Where a table of demand keeps its stations and its counts."""

from dataclasses import dataclass, field, replace

from metroopt.readers.demand import words
from metroopt.readers.demand.clocks import date_and_time, span_of
from metroopt.readers.demand.headings import Heading, heading_of, hour_columns, kind_columns
from metroopt.readers.tables import HEADER_WITHIN, TABLES, Field, Sheet, cells
from metroopt.readers.tables.fields import COUNTS

COUNTED = ("passengers", "entries", "exits")
_FIELDS = {"demand": TABLES["demand"], "counts": COUNTS}


@dataclass(frozen=True)
class Layout:
    """`kind` is "demand" for journeys, "counts" for stations. `columns` hold counts, if no field does."""

    kind: str
    fields: tuple[Field, ...]
    columns: dict[int, Heading] = field(default_factory=dict)
    stations_across: bool = False
    are_taps: bool = False


def _header(sheet: Sheet, kind: str, without: tuple[str, ...] = ()) -> tuple[int, dict[str, int], Layout]:
    fields = tuple(spec for spec in _FIELDS[kind] if spec.name not in without)
    at, named = words.header_of(sheet.rows[:HEADER_WITHIN], fields)
    return at, named, Layout(kind, words.widened(fields, sheet.rows[at]) if sheet.rows else fields)


def _has_stations(layout: Layout, named: dict[str, int]) -> bool:
    return all(spec.name in named for spec in layout.fields if spec.required)


def plain_layout(sheet: Sheet, kind: str, taps: bool = False) -> Layout:
    """For a sheet whose headers are to be mapped by hand."""
    layout = _header(sheet, kind, (*COUNTED, "end") if taps else ())[2]
    if not taps:
        return layout
    fields = tuple(replace(spec, required=spec.required or spec.name == "start") for spec in layout.fields)
    return replace(layout, fields=fields, are_taps=True)


def layout_of(sheet: Sheet, kind: str) -> Layout | None:
    """Of a sheet with a row for each station, or pair of stations."""
    at, named, layout = _header(sheet, kind, (*COUNTED, "start", "end"))
    if not _has_stations(layout, named):
        return None
    if hours := hour_columns(sheet.rows[at]):
        return replace(layout, columns=hours)
    kinds = {c: one for c, one in kind_columns(sheet.rows[at]).items() if c not in named.values()}
    _, all_named, long = _header(sheet, kind)
    if kinds and (kind == "counts" or "passengers" not in all_named) and _holds_counts(sheet, at, list(kinds)):
        return replace(_header(sheet, kind, COUNTED)[2], columns=kinds)
    return long if all_named.keys() & COUNTED and _has_stations(long, all_named) else None


def _holds_counts(sheet: Sheet, at: int, columns: list[int]) -> bool:
    below = [row[column] for row in sheet.rows[at + 1 : at + 6] for column in columns]
    has_digits = any(cells.plain(cell)[-1:].isdigit() for cell in below)
    return has_digits and all(cells.spelled_duration(cell) is None for cell in below)


def stations_across(sheet: Sheet) -> Layout | None:
    """Of a sheet with a row an hour and a column a station."""
    if "station" in _header(sheet, "counts")[1]:
        return None
    at, named, layout = _header(sheet, "counts", (*COUNTED, "station"))
    below = sheet.rows[at + 1 :]
    if "start" not in named or not any(span_of(date_and_time(row[named["start"]])[1]) for row in below[:5]):
        return None
    columns = {
        column: _station_heading(name)
        for column, name in enumerate(map(cells.as_text, sheet.rows[at]))
        if name and not words.is_total(name) and not words.role_of(name) and column not in named.values()
        if any(cells.plain(row[column])[-1:].isdigit() for row in below)
    }
    if len(columns) < 2 or not _holds_counts(sheet, at, list(columns)):
        return None
    return replace(layout, columns=columns, stations_across=True)


def _station_heading(header: str) -> Heading:
    """As in "Ash exits". Elsewhere in a header such a word belongs to the name, as in "Stoke on Trent"."""
    name, _, last = header.replace("_", " ").rpartition(" ")
    side = heading_of(last).side if name else ""
    return Heading(side=side, rest=name.rstrip(" -|") if side else header)


def tap_layout(sheet: Sheet) -> Layout | None:
    """Of a sheet with a row for each passenger: it has no counts, and card numbers or dated times off the clock."""
    for kind in _FIELDS:
        at, named, layout = _header(sheet, kind, (*COUNTED, "end"))
        if "start" not in named or not _has_stations(layout, named):
            continue
        stamps = [date_and_time(row[named["start"]]) for row in sheet.rows[at + 1 : at + 200]]
        is_dated = "date" in named or any(day for day, _ in stamps)
        is_irregular = any(span[0] % 300 for _, time in stamps if (span := span_of(time)))
        roles = {words.role_of(cells.as_text(cell)) for cell in sheet.rows[at]}
        # A log of trains has stations and timestamps too.
        if "card" in roles or (is_dated and is_irregular and "train" not in roles):
            return plain_layout(sheet, kind, taps=True)
    return None
