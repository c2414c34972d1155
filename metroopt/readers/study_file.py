"""A study as one JSON file. It holds facts and plans; whatever can be estimated from them is worked out on opening."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from metroopt.errors import InputError, Problem
from metroopt.estimate.line import complete
from metroopt.model import Front, Line, NamedPlan, Outcome, Plan, Study, Trips
from metroopt.model.case import StoredCase
from metroopt.model.study import Earlier
from metroopt.readers.files import File, files_at
from metroopt.readers.study_format import (
    FORMAT,
    RESULTS,
    SAVED_AS_THEY_ARE,
    VERSION,
    SavedFront,
    SavedLineRef,
    SavedNamedPlan,
    SavedPlan,
    SavedStudy,
)
from metroopt.readers.study_migration import (
    from_format_1,
    offer_the_newer_promises,
    put_ids_for_words,
    with_fronts_scored_again,
)

_DAMAGED = "it is damaged, and was left as it is ({}). Open an earlier copy."


def is_study(file: File) -> bool:
    return file.suffix == ".json" or file.head(64).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def parse_study(file: File) -> Study:
    content = file.read()
    try:
        data = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise file.error(_DAMAGED.format(f"not whole JSON: {str(error)[:80]}")) from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise file.error("it is not a metroopt study. Choose a file that metroopt saved.")
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise file.error(
            f"it was saved by a newer metroopt (format version {data['version']}; this one reads up to {VERSION}), "
            "and was left as it is. Upgrade metroopt to open it."
        )
    with _blaming(file.name):
        if data["version"] < 4:
            put_ids_for_words(data)
            offer_the_newer_promises(data)
        record = SavedStudy(**data)
        study = _with_cases(record, file.name)
        return from_format_1(study) if record.version == 1 else study


@contextmanager
def _blaming(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ValidationError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(Problem(_DAMAGED.format(str(error).splitlines()[0].rstrip(".")[:160]), file)) from None


def _with_cases(record: SavedStudy, file: str) -> Study:
    """Only the lines of the case in hand are completed now."""
    lines = cache(lambda index: complete(record.facts[index]))

    def shelved(saved: SavedStudy) -> StoredCase:
        whole = saved.model_copy(update={"facts": record.facts, "trips": record.trips})

        def opened() -> Study:
            with _blaming(file):
                return _restored(whole, lines)

        return StoredCase(saved.case, record.facts[saved.line.facts], opened, whole)

    every = [record.case, *(saved.case for saved in record.shelf)]
    days_with_a_base = {case.day for case in every if case.is_base}
    if len({case.number for case in every}) < len(every) or days_with_a_base != {case.day for case in every}:
        raise ValueError("its service days and scenarios do not fit together")
    return replace(_restored(record, lines), shelf=tuple(map(shelved, record.shelf)))


def _restored_plan(saved: SavedPlan, line: Line, trips: Sequence[Trips]) -> Plan:
    if saved.run_s.shape != line.today.run_s.shape:
        raise ValueError("a plan does not fit its line")
    return Plan(**{**dict(saved), "trips": trips[saved.trips]})


def restored_front(saved: SavedFront, line: Line, trips: Sequence[Trips]) -> Front:
    size = len(saved.settings.objectives)
    if saved.values.shape != (len(saved.plans), size) or saved.today.shape != (size,):
        raise ValueError("a front's values do not fit its plans")
    plans = tuple(_restored_plan(one, line, trips) for one in saved.plans)
    asides = {name: _restored_plan(one, line, trips) for name, one in saved.asides.items()}
    return Front(**{**dict(saved), "line": line, "plans": plans, "asides": asides})


def _restored(record: SavedStudy, lines: Callable[[int], Line]) -> Study:
    if not 1 <= record.version <= VERSION:
        raise ValueError(f"there is no format version {record.version}")

    def line(ref: SavedLineRef) -> Line:
        return lines(ref.facts).cut(ref.window)

    def named(saved: SavedNamedPlan) -> NamedPlan:
        plan = _restored_plan(saved.plan, line(saved.line), record.trips)
        return NamedPlan(saved.name, line(saved.line), plan, saved.steps, saved.earlier, saved.later)

    study = Study(
        **{name: getattr(record, name) for name in SAVED_AS_THEY_ARE},
        line=line(record.line),
        fronts=tuple(restored_front(saved, line(saved.line), record.trips) for saved in record.fronts),
        adopted=tuple(map(named, record.adopted)),
        kept=tuple(map(named, record.kept)),
        earlier=tuple(
            Earlier(line(one.line), tuple(map(named, one.adopted)), tuple(map(named, one.kept)))
            for one in record.earlier
        ),
        undone=tuple(map(named, record.undone)),
        outcomes={
            kind: Outcome(named(one.base), RESULTS[kind](**one.result), one.promises)
            for kind, one in record.outcomes.items()
        },
    )
    return with_fronts_scored_again(study) if record.version < 4 else study


def open_study(path: str | Path) -> Study:
    """Read a study saved by this or any earlier release."""
    if not Path(path).is_file():
        raise InputError(Problem("there is no such file. Check the path.", str(path)))
    return parse_study(files_at(Path(path))[0])
