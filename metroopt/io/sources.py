"""Telling what the planner's files are, and reading a line from them."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from metroopt.estimate.line import complete
from metroopt.io.examples import example_path, examples
from metroopt.io.files import File, files_at, unpacked
from metroopt.io.interview import Interview
from metroopt.io.lines.assemble import assemble
from metroopt.io.lines.settings import settings_from_sheet, settings_from_toml
from metroopt.io.study_file import is_study, parse_study
from metroopt.io.tables import cells
from metroopt.io.tables.fields import TABLES
from metroopt.io.tables.sheets import TEXT_TABLES, WORKBOOKS, read_sheets
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Facts
from metroopt.model.line import Line
from metroopt.model.study import Study


def read_facts(files: list[File], name: str, interview: Interview) -> Facts:
    files = unpacked(files)
    settings: dict[str, Any] = {"name": name}
    sheets: dict[str, Any] = {}
    for file in files:
        if file.suffix == ".toml":
            settings |= settings_from_toml(file, interview)
        elif file.suffix in TEXT_TABLES + WORKBOOKS or len(files) == 1:
            found = read_sheets(file, interview)
            sheets |= {cells.key(sheet.title): sheet for sheet in found}
    if len(sheets) == 1:
        sheets = {"stations": next(iter(sheets.values()))}
    if "settings" in sheets:
        settings |= settings_from_sheet(sheets["settings"], interview)
    if "stations" not in sheets:
        raise InputError(Problem("there is no stations table. Add stations.csv.", name))
    return assemble({kind: sheets[kind] for kind in TABLES if kind in sheets}, settings, interview)


@cache
def example_line(name: str) -> Line:
    return complete(read_facts(files_at(Path(str(example_path(name)))), name, Interview()))


def read_study(source: str | Path, interview: Interview) -> Study:
    """The study at `source`, or a new one on the line there."""
    path = Path(source)
    if not path.exists():
        if example_path(str(source)):
            return Study(example_line(str(source)))
        known = ", ".join(examples())
        raise InputError(Problem(f"there is no such file, folder or example. The examples are {known}.", str(source)))
    files = files_at(path)
    if path.is_file() and is_study(files[0]):
        return parse_study(files[0])
    return Study(complete(read_facts(files, path.resolve().stem, interview)))


def read_line(source: str | Path, *, window: str | None = None, answers: Mapping[str, str] | None = None) -> Line:
    """Read a line from an example's name, or the path of line files or a study."""
    return read_study(source, Interview(answers or {})).line.cut(window)
