"""A line as a workbook that reads back equal, and the documented template."""

import pandas as pd

from metroopt.model import Facts, Service, Station
from metroopt.model.base import about
from metroopt.model.parameters import PARAMETERS
from metroopt.readers.lines.other_days import OTHER_DAYS, other_day_rows
from metroopt.readers.lines.rows import table_of
from metroopt.readers.lines.settings import GENERAL, NOTES, ROUNDING
from metroopt.readers.lines.sorting import HELP_SHEET
from metroopt.readers.tables import OWN_TIMES, TABLES, Field
from metroopt.writers.workbook import workbook_bytes

_AS_TEXT = dict.fromkeys(
    (
        "station",
        "name",
        "code",
        "local_name",
        "from",
        "to",
        "origin",
        "destination",
        "start",
        "end",
        "block",
        *OWN_TIMES,
    ),
    "@",
)


def field_table(tables: dict[str, tuple[Field, ...]]) -> pd.DataFrame:
    """Every column of every table."""
    rows = [
        (kind, field.name, field.unit, "yes" if field.required else "", field.meaning, field.also.replace("|", ", "))
        for kind, fields in tables.items()
        for field in fields
    ]
    return pd.DataFrame(rows, columns=["table", "column", "unit", "required", "meaning", "also known as"])


def settings_table(facts: Facts | None = None) -> pd.DataFrame:
    """Every setting, with the value that the facts give it."""
    rows: list[tuple[object, ...]] = [
        (key, getattr(facts, key, None), None, "", meaning) for key, meaning in GENERAL.items()
    ]
    for table, model in PARAMETERS.items():
        for key, default in model():
            label, unit, meaning = about(model, key)
            rows.append((f"{table}.{key}", getattr(facts, table, {}).get(key), default, unit, f"{label}. {meaning}"))
    if facts and facts.rounding_s:
        rows.append(
            (ROUNDING, facts.rounding_s, 0, "s", "The doubt in each rounded time. Clear it if times are exact.")
        )
    rows += [
        (key, note, None, "", "Noted when the data was read.") for key in NOTES for note in getattr(facts, key, ())
    ]
    return pd.DataFrame(rows, columns=["key", "value", "default", "unit", "meaning"], dtype=object)


def line_workbook(facts: Facts) -> bytes:
    """Only what was given is written: whatever was estimated stays blank, and is estimated again."""
    sheets = {kind: table_of(facts, kind) for kind in TABLES}
    if facts.other_days is not None:
        sheets[OTHER_DAYS] = other_day_rows(facts)
    hints = {kind: {field.name: field.meaning for field in fields} for kind, fields in TABLES.items()}
    return workbook_bytes(
        {**sheets, "settings": settings_table(facts), HELP_SHEET: field_table(TABLES)}, hints, _AS_TEXT
    )


def template_workbook() -> bytes:
    stations = [
        Station(name="North", position_m=0, run_s=95),
        Station(name="Central", position_m=1200, run_s=85, dwell_s=30),
        Station(name="South", position_m=2200),
    ]
    band = {"start_s": 6 * 3600, "end_s": 22 * 3600, "headway_s": 300}
    services = [Service(origin=2 * way, destination=2 - 2 * way, direction=way, **band) for way in (0, 1)]
    return line_workbook(Facts(name="My line", stations=stations, services=services))
