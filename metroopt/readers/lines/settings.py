"""line.toml, and the settings sheet that stands for it in a workbook."""

import re
import tomllib
from typing import Any

from metroopt.errors import InputError, Problem
from metroopt.model.parameters import PARAMETERS
from metroopt.readers.encoding import decoded
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.tables import Field, Sheet, cells, read_table

GENERAL = {
    "name": "The line's name.",
    "source": "Where the data comes from, and its terms.",
    "timezone": "Like Asia/Kolkata. A GTFS export needs it.",
    "ring": "true if trains run round; the last station row then repeats the first.",
}
ROUNDING = "rounding_s"
NOTES = ("assumptions", "warnings")
FIELDS = (
    Field("key", "text", "Like name, or train.mass_t.", "setting|parameter|name", required=True),
    Field("value", "text", "Blank for the default."),
    Field("table", "text", "train, rules, costs or supply, if the key does not say.", "section|group"),
    *(Field(name, "text", "For the reader.") for name in ("default", "unit", "meaning")),
)
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_OWNER = {key: table for table, model in PARAMETERS.items() for key in model.model_fields}


def read_toml(file: File, interview: Interview) -> dict[str, Any]:
    try:
        return tomllib.loads(
            decoded(file.read(1_000_000), file.name, interview).replace("\r\n", "\n").replace("\r", "\n")
        )
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        row = re.search(r"line (\d+)", str(error))
        message = f'{str(error).split(" (at")[0]}. Write each setting like mass_t = 200 or name = "Red Line".'
        raise InputError(Problem(message, file.name, int(row[1]) if row else None)) from None


def settings_from_toml(file: File, interview: Interview) -> dict[str, Any]:
    given = read_toml(file, interview)
    text = decoded(file.read(), file.name, interview).splitlines()
    rows = {found[1]: row for row, line in enumerate(text, 1) if (found := re.match(r"\s*\[?(\w+)\s*[=\]]", line))}
    return _checked(given, file.name, rows)


def settings_from_sheet(sheet: Sheet, interview: Interview) -> dict[str, Any]:
    table = read_table(sheet, "settings", FIELDS, interview)
    table.check()
    given: dict[str, Any] = {}
    rows = {}
    for row, name, value in zip(table.row_numbers, table["key"], table["value"], strict=True):
        key = re.sub(r"[ -]+", "_", name.lower().split(".")[-1])
        rows[key] = row
        if value is None:
            continue
        if key in NOTES:
            given.setdefault(key, []).append(value)
        elif key == ROUNDING:
            given[key] = _number(value)
        elif key in _OWNER:
            given.setdefault(_OWNER[key], {})[key] = value if key == "currency" else _number(value.lower())
        else:
            given[key] = _TRUTHS.get(value.lower(), value) if key == "ring" else value
    return _checked(given, sheet.name, rows)


def _number(value: str) -> float | str:
    mark = cells.decimal_mark(value)
    number = cells.or_none(cells.number, value, "," if mark == "," else ".")
    return value if number is None or (mark == "?" and "," in value) else number


def _checked(given: dict[str, Any], file: str, rows: dict[str, int]) -> dict[str, Any]:
    """The settings as arguments of `Facts`."""
    faults: list[tuple[str, str]] = []
    for key, value in given.items():
        if key in PARAMETERS and isinstance(value, dict):
            try:
                PARAMETERS[key](**value)
            except InputError as error:
                faults += [(problem.column or key, problem.message) for problem in error.problems]
        elif fault := _fault_of(key, value):
            faults.append((key, fault))
    if faults:
        raise InputError(Problem(message, file, rows.get(key), key) for key, message in faults)
    return {key: cells.tidy(value) if isinstance(value, str) else value for key, value in given.items()}


def _fault_of(key: str, value: Any) -> str | None:
    """Of a setting that stands outside the groups."""
    if key in NOTES:
        is_sentences = isinstance(value, list) and all(isinstance(note, str) for note in value)
        return None if is_sentences else 'it must be a list of sentences, like ["..."].'
    if key == ROUNDING:
        return None if value in range(61) else "it must be whole seconds from 0 to 60."
    if key == "ring":
        return None if isinstance(value, bool) else "it must be true or false."
    if key in GENERAL:
        return None if isinstance(value, str) else "it must be text, in quotes."
    if key in _OWNER:
        return f"put it under [{_OWNER[key]}]."
    known = f"Use one of {', '.join(GENERAL)}, or a key under [train], [rules], [costs] or [supply]."
    return f"there is no such setting. {known}"
