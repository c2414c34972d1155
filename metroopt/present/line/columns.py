"""The columns of a file as people read them on a page."""

import re

import pandas as pd

from metroopt.model import text
from metroopt.model.base import is_headway
from metroopt.readers.tables import Field

_UNIT = re.compile(r"_(s|m|v|ohm|kmh|permille)$| \(s\)$")
_HEADINGS = {
    "lat": "Latitude",
    "lon": "Longitude",
    "from_direction": "Going",
    "to_direction": "Onward",
    "turn_back": "Turn-back",
    "no_load_v": "Volts",
    "internal_ohm": "Ohms",
}


def holds_headways(field: Field) -> bool:
    return "headway" in field.name or is_headway(field.name)


def heading(field: Field) -> str:
    """Like "Dwell back (s)" for dwell_back_s. Headways carry their own units."""
    words = _UNIT.sub("", field.name).replace("_per_h", " an hour").replace("_", " ").capitalize()
    unit = f" ({field.unit})" if field.unit and not holds_headways(field) else ""
    return _HEADINGS.get(field.name, words + unit)


def headways_in_words(rows: pd.DataFrame, fields: tuple[Field, ...]) -> pd.DataFrame:
    """A headway with a fraction of a second keeps it, so that an edited table reads back the same."""

    def in_words(seconds: float) -> str:
        return text.duration(seconds) if seconds == round(seconds) else f"{seconds} s"

    names = [field.name for field in fields if holds_headways(field) and field.name in rows]
    return rows.assign(**{name: rows[name].map(in_words, na_action="ignore").astype("string") for name in names})


def as_read(rows: pd.DataFrame, fields: tuple[Field, ...]) -> pd.DataFrame:
    return headways_in_words(rows, fields).rename(columns={field.name: heading(field) for field in fields})
