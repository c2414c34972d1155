"""Columns of counts whose headers say an hour, entries or exits, a kind of day, or several of these."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from metroopt.readers.demand import words
from metroopt.readers.demand.clocks import Span, date_and_time, span_of, whole_end
from metroopt.readers.tables import HEADER_WITHIN, TABLES, Sheet, cells
from metroopt.readers.tables.fields import COUNTS

_JOIN = " | "
_YEAR = re.compile(r"(19|20)\d\d")
_LABELS = tuple(spec for spec in COUNTS if spec.name in ("station", "start"))
_PAIRS = tuple(spec for spec in TABLES["demand"] if spec.name in ("origin", "destination"))


@dataclass(frozen=True)
class Heading:
    """`rest` is whatever the header says besides its hours and its side."""

    span: Span | None = None
    side: str = ""
    rest: str = ""


def heading_of(cell: Any) -> Heading:
    if not isinstance(cell, str):
        day = date_and_time(cell)[0]
        return Heading(rest=day) if day else Heading(span_of(cell))
    side = words.side_of(cell)
    span = None
    rest: list[str] = []
    for part in cell.split(_JOIN):
        part = words.without_side(part) if side else part
        is_year = (side or _JOIN in cell) and _YEAR.fullmatch(part)
        first, _, others = part.partition(" ")
        if not is_year and (own := span_of(part)):
            span = own
        elif words.weekdays_of(first) and (own := span_of(others)):
            span, rest = own, [*rest, first]
        elif part:
            rest.append(part)
    return Heading(span, side, " ".join(rest))


def hour_columns(row: list[Any]) -> dict[int, Heading]:
    """Those of a header that has a column, or several, for each interval."""
    timed = {c: one for c, cell in enumerate(row[:800]) if (one := heading_of(cell)).span and one.span[0] < 30 * 3600}
    spans = list(dict.fromkeys(one.span for one in timed.values() if one.span))
    starts = [start for start, _ in spans]
    steps = min(np.diff(starts) % 86400, np.diff(sorted(starts)), key=lambda gaps: len(set(gaps)))
    is_even = len(set(steps)) == 1 and 300 <= steps[0] <= 3 * 3600
    is_spelled_out = all(end is not None for _, end in spans) and len(timed) > 1
    if not is_even and not is_spelled_out:
        return {}

    def closed(start: int, end: int | None) -> Span:
        if end is None:
            return start, start + int(steps[0])
        return start, whole_end(start, end) + 86400 * (end <= start)

    return {c: replace(one, span=closed(*one.span)) for c, one in timed.items() if one.span}


def kind_columns(row: list[Any]) -> dict[int, Heading]:
    """Those of a header such as "Weekday entries, Sunday entries", or with a column for each day."""
    headings = {c: heading_of(cell) for c, cell in enumerate(row[:800]) if cell != ""}
    sided = {c: one for c, one in headings.items() if one.side}
    if sided:
        names_days = all(one.rest for one in sided.values()) and any(_is_period(one.rest) for one in sided.values())
        is_stacked = all(_JOIN in row[c] for c in sided)
        return sided if names_days or is_stacked else {}
    days = {c: one for c, one in headings.items() if _is_period(one.rest)}
    return days if len(days) > 1 else {}


def _is_period(label: str) -> bool:
    return bool(words.weekdays_of(label) or date_and_time(label)[0] or _YEAR.fullmatch(label))


def _says_something(row: list[Any]) -> bool:
    headings = [heading_of(cell) for cell in row[:800] if cell != ""]
    return sum(bool(one.span or one.side or _is_period(one.rest)) for one in headings) >= 2


def with_one_header(sheet: Sheet) -> Sheet:
    """With a header of two rows as one. A blank in the upper row continues the cell to its left."""
    rows = sheet.rows
    at, named = words.header_of(rows[:HEADER_WITHIN], _LABELS)
    if not named:
        at, named = words.header_of(rows[:HEADER_WITHIN], _PAIRS)
    if not named:
        return sheet
    anchor = named.get("station", min(named.values()))
    for top, other in ((at, at + 1), (at - 1, at - 1)):
        if not 0 <= top < len(rows) - 2 or rows[other][anchor] not in ("", rows[at][anchor]):
            continue
        upper, lower = rows[top], rows[top + 1]
        below = [cell for cell in lower[anchor + 1 :] if cell != ""]
        repeats = len(set(below)) < len(below)
        is_worded = any(isinstance(cell, str) and re.search(r"[^\d.,]", cell) for cell in below)
        if other > at:
            is_header = _says_something(below) and (is_worded or bool(hour_columns(below)))
        else:
            is_header = repeats and len(set(upper[anchor + 1 :]) - {""}) > 1
        if is_header:
            joined = [[""] * len(upper), _joined(upper, lower)]
            return replace(sheet, rows=[*rows[:top], *joined, *rows[top + 2 :]])
    return sheet


def _joined(upper: list[Any], lower: list[Any]) -> list[str]:
    header, above = [], ""
    for high, low in zip(upper, lower, strict=True):
        high, low = (date_and_time(cell)[0] or cells.as_text(cell) for cell in (high, low))
        if high and low in ("", high):
            header.append(high)
            above = ""
        else:
            above = high or above
            header.append(_JOIN.join(filter(None, [above, low])) if low else "")
    return header
