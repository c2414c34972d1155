"""The times of demand: hours, ranges and timestamps."""

import re
from datetime import date, datetime
from typing import Any

import numpy as np

from metroopt.model import Ints
from metroopt.model.facts import LAST_CLOCK_S
from metroopt.readers.lines.services import end_after, not_after
from metroopt.readers.tables import Table, cells

Span = tuple[int, int | None]
TAP_STEP_S = 900
_DATED = re.compile(r"(\d{1,4}[/.-]\d{1,2}[/.-]\d{2,4}|\d{4}[/.-]\d\d?[/.-]\d),?(?:[ T](.+?)(?:Z|\+\d\d:?\d\d)?)?")
_BEFORE, _AFTER = r"before|until|이전|以前|まで|قبل از", r"after|이후|以降|以后|بعد از"


def date_and_time(cell: Any) -> tuple[str, Any]:
    """A timestamp's two parts. Any other cell has no date."""
    if isinstance(cell, date) and cell.year > 1900:
        return cell.isoformat()[:10], cell.time() if isinstance(cell, datetime) else ""
    found = _DATED.fullmatch(cells.plain(cell)) if isinstance(cell, str) else None
    return (found[1], found[2] or "") if found else ("", cell)


def span_of(cell: Any) -> Span | None:
    """Of 7, H07, 07:00, 0700-0715, 06시-07시, 7時台 or "before 06:00". The end is None if it is not given."""
    if isinstance(cell, str):
        cell = re.sub(r"^(h|hour|ساعت)[ _]?(?=\d)| ?hrs?\b|시간대|時台", "", cells.plain(cell).lower())
        cell = re.sub(r"[시時时点](\d\d)[분分]?", r":\1", cell)
        cell = re.sub("[~〜～至]|تا", "-", re.sub("[시時时点]", "", cell)).strip()
        for pattern, back_s in ((_BEFORE, 3600), (_AFTER, 0)):
            if re.search(pattern, cell) and (edge := span_of(re.sub(pattern, "", cell))):
                return max(edge[0] - back_s, 0), edge[0] - back_s + 3600
    if span := cells.or_none(cells.clock_range, cell):
        return span
    start_s = cells.or_none(cells.clock, cell)
    return None if start_s is None else (start_s, None)


def whole_end(start_s: int, end_s: int) -> int:
    """07:00 to 07:59 means the whole hour, and 07:00 to 07:14 the whole quarter."""
    short_s = -end_s % 900
    return end_s + short_s if short_s in (1, 60) and start_s % 900 == 0 else end_s


def intervals(table: Table, taps: bool = False) -> tuple[Ints, Ints, list[str]]:
    """Each row's start, end, and date if its time has one. Without an end, a row lasts as far as the next start."""
    parts = {cell: date_and_time(cell) for cell in set(table.cells["start"])}
    spans = {time: span_of(time) for time in {time for _, time in parts.values()}}
    step_s = min(np.diff(sorted({span[0] for span in spans.values() if span})).min(initial=3600), 3600)
    pairs = list(zip(table.cells["start"], table.cells.get("end", [""] * len(table)), strict=True))
    known = {(a, b): _interval(a, spans[parts[a][1]], b, int(step_s), taps) for a, b in set(pairs)}
    ends = np.tile([0, 1], (len(table), 1))
    for index, pair in enumerate(pairs):
        if isinstance((found := known[pair])[0], str):
            table.fault(index, *found)
        else:
            ends[index] = found
    return ends[:, 0], ends[:, 1], [parts[cell][0] for cell in table.cells["start"]]


def _interval(start: Any, span: Span | None, end: Any, step_s: int, taps: bool) -> tuple[Any, Any]:
    """The two times, or else the faulty field and what is wrong with it."""
    if cells.is_blank(start):
        return "start", "it is blank. Fill it in, or remove the row."
    if span is None or span[0] > LAST_CLOCK_S:
        return "start", _no_clock(start, span)
    start_s, end_s = span
    if taps:
        return start_s - start_s % TAP_STEP_S, start_s - start_s % TAP_STEP_S + TAP_STEP_S
    if not cells.is_blank(end):
        if (given := span_of(date_and_time(end)[1])) is None or given[0] > LAST_CLOCK_S:
            return "end", _no_clock(end, given)
        end_s = given[0]
    until = end_after(start_s, start_s + step_s if end_s is None else whole_end(start_s, end_s))
    return ("end", not_after(start_s)) if until is None else (start_s, until)


def _no_clock(cell: Any, span: Span | None) -> str:
    if span:
        return f'"{cells.as_text(cell)[:40]}" is out of range. Clock times run from 00:00 to 48:00.'
    return f'"{cells.as_text(cell)[:40]}" is not a clock time. Write it like 07:05 or 07:05:30.'
