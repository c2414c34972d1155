"""Reading a line from the planner's files, whatever they are."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from threading import Lock

from metroopt.errors import InputError, Problem
from metroopt.estimate.line import complete
from metroopt.model import Facts, Line, Study, text
from metroopt.model.cases import select
from metroopt.model.side_facts import differ_only_aside
from metroopt.readers.examples import example_path, examples
from metroopt.readers.files import File, files_at
from metroopt.readers.gtfs.line import read_feed
from metroopt.readers.interview import Interview
from metroopt.readers.lines.assemble import added_to, new_line
from metroopt.readers.lines.editing import with_station_details
from metroopt.readers.lines.sorting import KINDS, Sorted, sort_files
from metroopt.readers.service_days import day_of, days_of, study_of_days
from metroopt.readers.study_file import is_study, parse_study
from metroopt.readers.timetables.workbook import read_timetable

Paths = str | Path | Sequence[str | Path] | None
_EXAMPLE_LOCK = Lock()


@dataclass(frozen=True)
class Reading:
    """`kinds` are the tables that the files gave. Unless `is_new`, the facts are the old line's with those added.

    A new line can be read `again`, for another of its days.
    """

    facts: Facts
    kinds: tuple[str, ...]
    is_new: bool
    again: Callable[[Interview], Facts] | None = field(default=None, compare=False)


def _line_from(found: Sorted, name: str, interview: Interview) -> Facts:
    if found.feed:
        return added_to(read_feed(found.feed, interview).replace(**found.settings), found.sheets, interview)
    if "stations" in found.sheets:
        return new_line(found.sheets, {"name": name} | found.settings, interview)
    if "timetable" in found.sheets:
        facts = read_timetable(found.sheets["timetable"], None, interview, name).replace(**found.settings)
        return added_to(facts, {k: sheets for k, sheets in found.sheets.items() if k != "timetable"}, interview)
    holds = text.listing([KINDS[kind].lower() for kind in found.sheets]) or "no table"
    remedy = "Add stations.csv, a timetable or a GTFS feed, or name the columns, like stations.station=HEADER."
    raise InputError(Problem(f"it holds {holds}, but no stations. {remedy}", name))


def read_facts(files: list[File], name: str, interview: Interview) -> Facts:
    return _line_from(sort_files(files, interview, "stations"), name, interview)


def read_upload(files: list[File], present: Facts, interview: Interview, all_days: bool = False) -> Reading:
    """Files that make a line start a new one; any others add to the line in hand."""
    found = sort_files(files, interview, None)
    kinds = (*(["stations", "services"] if found.feed else []), *found.sheets)
    if not found.feed and found.sheets.keys() in ({"stations"}, {"timetable"}) and not found.settings:
        uses = {"new": "Start a new line", "add": f"Add to {present.name}"}
        if interview.ask("use", "What should this file do?", uses, "new") == "add":
            if "stations" in found.sheets:
                return Reading(with_station_details(present, found.sheets["stations"][0], interview), kinds, False)
            return Reading(added_to(present, found.sheets, interview), kinds, False)
    if found.feed or found.sheets.keys() & {"stations", "timetable"}:
        name = "My line" if files[0].stem.lower() in (*KINDS, "line") else files[0].stem
        interview.offers_all_days, interview.day, interview.days = all_days, None, []
        return Reading(_line_from(found, name, interview), kinds, True, partial(_line_from, found, name))
    if not found.settings and not found.sheets.keys() - {"codes"}:
        raise InputError(
            Problem("nothing here adds to the line. Upload station codes with their demand.", files[0].name)
        )
    return Reading(added_to(present.replace(**found.settings), found.sheets, interview), kinds, False)


def files_of(source: str | Path) -> list[File]:
    try:
        return files_at(Path(source))
    except OSError as error:
        raise InputError(Problem(f"it cannot be opened ({error.strerror}). Check the path.", str(source))) from None


def with_files(facts: Facts, kind: str, paths: Paths, interview: Interview) -> Facts:
    """The facts with one kind of table taken from these files."""
    listed = [paths] if isinstance(paths, str | Path) else paths or []
    if not listed:
        return facts
    sheets = sort_files([file for path in listed for file in files_of(path)], interview, kind).sheets
    if kind not in sheets:
        # The planner has said what it is, so its own reader should say what is wrong with it.
        sheets = {kind: next(iter(sheets.values()), [])}
    if not sheets[kind]:
        raise InputError(Problem(f"it holds no {kind} table. Check the file.", str(listed[0])))
    return added_to(facts, {key: sheets[key] for key in (kind, "codes") if key in sheets}, interview)


def example_line(name: str) -> Line:
    """One for the whole process, so that what is worked out for it serves every visitor."""
    with _EXAMPLE_LOCK:
        return _example_line(name)


@cache
def _example_line(name: str) -> Line:
    return complete(read_facts(files_of(str(example_path(name))), name, Interview()))


def read_study(
    source: str | Path, interview: Interview, day: str | None = None, scenario: str | None = None, **added: Paths
) -> Study:
    """The study at `source`, or a new one on the line there, with the files of any other tables added."""
    path, study = Path(source), None
    if path.exists():
        files = files_of(path)
        study = parse_study(files[0]) if path.is_file() and is_study(files[0]) else None
    elif example_path(str(source)):
        study = Study(example_line(str(source)))
    else:
        known = ", ".join(examples())
        raise InputError(Problem(f"there is no such file, folder or example. The examples are {known}.", str(source)))

    def with_added(facts: Facts, asking: Interview) -> Facts:
        for kind, paths in added.items():
            facts = with_files(facts, kind, paths, asking)
        return facts

    def read(asking: Interview) -> Facts:
        return with_added(read_facts(files, path.resolve().stem, asking), asking)

    if study is None:
        return select(study_of_days(read(interview), read, interview), day, scenario)
    study = select(study, day, scenario)
    interview.day, interview.days = day_of(study.case), days_of(study)
    facts = with_added(study.line.facts, interview)
    if facts == study.line.facts:
        return study
    return (
        study.with_side_facts(facts) if differ_only_aside(facts, study.line.facts) else study.with_line(complete(facts))
    )


def read_line(
    source: str | Path,
    *,
    route: str | None = None,
    date: str | None = None,
    window: str | None = None,
    demand: Paths = None,
    track: Paths = None,
    answers: Mapping[str, str] | None = None,
) -> Line:
    """Read a line from an example's name, or the path of line files, a GTFS feed, a timetable or a study.

    `route` and `date` (YYYY-MM-DD) choose from a feed, and `window` (HH:MM-HH:MM) cuts the day. `demand` and `track`
    add files. `answers` settles whatever an `InputError` says is ambiguous.
    """
    chosen = {key: str(value) for key, value in (("route", route), ("date", date)) if value is not None}
    return read_study(source, Interview({**(answers or {}), **chosen}), demand=demand, track=track).line.cut(window)


def read_days(
    source: str | Path,
    *,
    route: str | None = None,
    demand: Paths = None,
    track: Paths = None,
    answers: Mapping[str, str] | None = None,
) -> Study:
    """Read every service day of a feed or workbook into one study, with the commonest in hand. See `read_line`."""
    chosen = {} if route is None else {"route": str(route)}
    return read_study(
        source, Interview({**(answers or {}), **chosen}, offers_all_days=True), demand=demand, track=track
    )
