"""Facts as the tables that they are read from. Workbooks and the Line page's editor both start here."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from typing import Any

import pandas as pd

from metroopt.model import DIRECTIONS, Facts, Ints, text
from metroopt.model.facts import Columns
from metroopt.readers.lines.places import stabling_in_words
from metroopt.readers.lines.restrictions import restriction_rows
from metroopt.readers.lines.standards import standard_rows
from metroopt.readers.tables import OWN_TIMES, TABLES

_COLUMN_OF = {"start_s": "start", "end_s": "end", "time_s": "time"}
_FROM_AND_TO = {"origin": "from", "destination": "to"}
_OWN_COLUMN_OF = {"stations": {"name": "station"}, "services": _FROM_AND_TO, "observed": _FROM_AND_TO}
_OWN_ROWS = {"restrictions": restriction_rows, "standards": standard_rows}
_YES_OR_NO = {True: "yes", False: "no"}


def _clock(seconds: int) -> str:
    return text.clock(seconds, with_seconds=True)


def _moment(seconds: int) -> str:
    return _clock(seconds) if 0 <= seconds <= 2 * 86400 else f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M:%S}"


def spaced(extra_s: Ints) -> str:
    return " ".join(map(str, extra_s.tolist()))


def table_of(facts: Facts, kind: str) -> pd.DataFrame:
    """With the columns of `TABLES[kind]` that the facts hold. A blank is None or NaN."""
    unused = {"distance_m", "date", "day_type", "end_m"}
    if not facts.ring and kind not in _OWN_ROWS:
        unused.add("direction")
    if not any(service.has_own_times for service in facts.services):
        unused |= set(OWN_TIMES)
    if not any(service.block for service in facts.services):
        unused.add("block")
    fields = [field for field in TABLES[kind] if field.name not in unused]
    types = {field.name: object if field.kind in ("text", "clock", "moment") else float for field in fields}
    rows = _OWN_ROWS[kind](facts) if kind in _OWN_ROWS else _rows(facts, kind)
    return rows.reindex(columns=list(types)).astype(types)


def _rows(facts: Facts, kind: str) -> pd.DataFrame:
    """The records' fields, of which some are named or written otherwise in a table."""
    given = getattr(facts, kind)
    rows = pd.DataFrame(dict(given) if isinstance(given, Columns) else map(dict, given or ()), dtype=object)
    names = [station.name for station in facts.stations]
    written_by: dict[str, Callable[[Any], str]] = {
        **dict.fromkeys(("origin", "destination", "station"), names.__getitem__),
        **dict.fromkeys(("start_s", "end_s"), cache(_clock)),
        **dict.fromkeys(("turn_back", "reversible"), _YES_OR_NO.__getitem__),
        **dict.fromkeys(OWN_TIMES, spaced),
        "time_s": _moment,
        "direction": DIRECTIONS.__getitem__,
    }
    for name in written_by.keys() & set(rows):
        rows[name] = [None if value is None else written_by[name](value) for value in rows[name]]
    if kind == "stations":
        rows["stabling"] = [stabling_in_words(station) for station in facts.stations]
    return rows.rename(columns=_COLUMN_OF | _OWN_COLUMN_OF.get(kind, {}))
