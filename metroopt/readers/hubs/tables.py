"""A hub from its tables, and back."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from metroopt.errors import InputError, Problem
from metroopt.model import DIRECTIONS, Hub, text
from metroopt.model.hub import MAX_HUB_LINES, HubLine, Transfer
from metroopt.readers.examples import example_path, examples
from metroopt.readers.files import File, unpacked
from metroopt.readers.interview import Interview
from metroopt.readers.lines.settings import read_toml
from metroopt.readers.sources import files_of
from metroopt.readers.tables import cells
from metroopt.readers.tables.fields import HUB_TABLES
from metroopt.readers.tables.sheets import TEXT_TABLES, WORKBOOKS, Sheet, read_sheets
from metroopt.readers.tables.table import Table, is_a, read_table

DEFAULT_HUB = "bengaluru-majestic"


def _check_lines(table: Table) -> None:
    if not 1 <= len(table) <= MAX_HUB_LINES:
        table.fault(None, "", f"it has {len(table)} lines, but a hub has from 1 to {MAX_HUB_LINES}.")
    names, groups = table["line"], table["group"]
    for index, (name, group, headway_s) in enumerate(zip(names, groups, table["headway_s"], strict=True)):
        if name and name in names[:index]:
            table.fault(
                index, "line", f'"{name}" is already in row {table.row_numbers[names.index(name)]}. Rename one.'
            )
        if group and group in names and groups.count(group) > 1:
            table.fault(index, "group", f'"{group}" is also the name of a line. Rename the group.')
        elif group and headway_s and headway_s != (first_s := table["headway_s"][groups.index(group)] or headway_s):
            table.fault(index, "headway_s", f"lines of a group are interleaved, so need one headway. Give {first_s:g}.")


def _transfers(table: Table, known: list[str]) -> list[dict[str, Any]]:
    by_key = {cells.key(name): name for name in known} | {name: name for name in known}
    rows = [{name: column[index] for name, column in table.columns.items()} for index in range(len(table))]
    for index, row in enumerate(rows):
        for end in ("from", "to"):
            name, way = row[f"{end}_line"], row[f"{end}_direction"]
            row[f"{end}_line"] = name and (by_key.get(name) or by_key.get(cells.key(name)))
            if known and name and not row[f"{end}_line"]:
                table.fault(
                    index,
                    f"{end}_line",
                    f'"{name}" is no line or group of the hub. Use one of {text.listing(known, 12)}.',
                )
            if way and cells.key(way) not in DIRECTIONS:
                table.fault(index, f"{end}_direction", f'"{way}" is not a direction. Write out or back.')
            row[f"{end}_direction"] = int(cells.key(way) == "back")
        row["walk_s"] = round(row["walk_s"] or 0)
    return rows


def hub_from(lines: Sheet, transfers: Sheet, settings: dict[str, Any], interview: Interview) -> Hub:
    first, second = (
        read_table(sheet, kind, HUB_TABLES[kind], interview)
        for sheet, kind in ((lines, "lines"), (transfers, "transfers"))
    )
    _check_lines(first)
    flows = _transfers(second, list(dict.fromkeys(filter(None, [*first["line"], *first["group"]]))))
    if problems := first.problems + second.problems:
        raise InputError(problems)
    seconds = [name for name in first.columns if name.endswith("_s")]
    found = [
        HubLine(
            name=name,
            group=first["group"][k] or "",
            **{c: None if first[c][k] is None else round(first[c][k]) for c in seconds},
        )
        for k, name in enumerate(first["line"])
    ]
    return Hub(**settings, lines=found, transfers=[Transfer(**row) for row in flows])


def read_hub_files(files: list[File], name: str, interview: Interview) -> Hub:
    settings: dict[str, Any] = {"name": name}
    sheets: list[Sheet] = []
    for file in unpacked(files):
        if file.suffix == ".toml":
            given = read_toml(file, interview)
            for key in given.keys() - {"name", "source", "step_s"}:
                raise InputError(Problem("there is no such setting. Use name, source or step_s.", file.name, None, key))
            settings |= {key: cells.tidy(value) if isinstance(value, str) else value for key, value in given.items()}
        elif file.suffix in TEXT_TABLES + WORKBOOKS:
            sheets += read_sheets(file, interview)
    found = []
    for kind, fields in HUB_TABLES.items():
        named = [sheet for sheet in sheets if cells.key(sheet.title) == kind] or [s for s in sheets if is_a(s, fields)]
        if not named:
            raise InputError(
                Problem(
                    f"a hub needs a {kind} table. Add {kind}.csv with "
                    f"{', '.join(f.name for f in fields if f.required)}.",
                    name,
                )
            )
        found.append(named[0])
    return hub_from(found[0], found[1], settings, interview)


@cache
def example_hub(name: str) -> Hub:
    return read_hub_files(files_of(str(example_path(name, "hubs"))), name, Interview())


def read_hub(source: str | Path, interview: Interview) -> Hub:
    if Path(source).exists():
        return read_hub_files(files_of(source), Path(source).resolve().stem, interview)
    if not example_path(str(source), "hubs"):
        raise InputError(
            Problem(f"there is no such folder or example. The examples are {', '.join(examples('hubs'))}.", str(source))
        )
    return example_hub(str(source))


def hub_rows(hub: Hub, kind: str) -> pd.DataFrame:
    fields = HUB_TABLES[kind]
    rows = pd.DataFrame([one.model_dump() for one in getattr(hub, kind)]).rename(columns={"name": "line"})
    rows = rows.reindex(columns=[field.name for field in fields])
    for name in rows.columns[rows.columns.str.endswith("direction")]:
        rows[name] = rows[name].map(dict(enumerate(DIRECTIONS)))
    return rows.astype({field.name: object if field.kind == "text" else float for field in fields})
