"""A study as one JSON file. It holds facts and plans; whatever can be estimated from them is worked out on opening."""

import json
import os
import secrets
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from metroopt.estimate.line import complete
from metroopt.evaluate.simulation import Comparison
from metroopt.io.files import File, files_at
from metroopt.model.base import FloatArray, Frozen, IntArray
from metroopt.model.errors import InputError, Problem
from metroopt.model.facts import Facts
from metroopt.model.front import Front
from metroopt.model.hub import Hub
from metroopt.model.line import Line
from metroopt.model.plan import Phases, Plan, Trips
from metroopt.model.running import RunningSettings
from metroopt.model.study import NamedPlan, Outcome, Pick, Step, Study
from metroopt.optimize.buffers.trials import BufferTrials
from metroopt.optimize.headways.experiment import HeadwayResult
from metroopt.optimize.robust import RobustResult
from metroopt.optimize.running.stability import Stability
from metroopt.optimize.transfers import TransferResult
from metroopt.optimize.what_if import WhatIf

FORMAT, VERSION = "metroopt-study", 1
# The fields of these results, like those of the facts and settings, are part of the format.
_RESULTS: dict[str, type[Frozen]] = {
    "simulation": Comparison,
    "buffers": BufferTrials,
    "headways": HeadwayResult,
    "robust": RobustResult,
    "transfers": TransferResult,
    "what-if": WhatIf,
    "stability": Stability,
}


class _LineRef(Frozen):
    facts: int
    window: tuple[int, int] | None = None


class _Plan(Frozen):
    run_s: IntArray
    buffer_s: IntArray
    dwell_s: IntArray
    trips: int
    phases: Phases | None = None


class _Front(Frozen):
    line: _LineRef
    settings: RunningSettings
    plans: tuple[_Plan, ...]
    values: FloatArray
    today: FloatArray
    exact: bool
    notes: tuple[str, ...]
    history: tuple[tuple[int, float], ...]


class _NamedPlan(Frozen):
    name: str
    line: _LineRef
    plan: _Plan
    steps: tuple[Step, ...]


class _Outcome(Frozen):
    base: _NamedPlan
    result: Any


class _Study(Frozen):
    """Facts and trips are shared by many records, which refer to them by index."""

    format: str
    version: int
    line: _LineRef
    settings: RunningSettings
    pick: Pick
    hub: Hub | None
    adopted: tuple[_NamedPlan, ...]
    kept: tuple[_NamedPlan, ...]
    fronts: tuple[_Front, ...]
    outcomes: dict[str, _Outcome]
    facts: tuple[Facts, ...]
    trips: tuple[Trips, ...]


def study_bytes(study: Study) -> bytes:
    facts: dict[Facts, int] = {}
    trips: dict[Trips, int] = {}

    def line(line: Line) -> _LineRef:
        return _LineRef(facts=facts.setdefault(line.facts, len(facts)), window=line.window)

    def plan(plan: Plan) -> _Plan:
        return _Plan.model_construct(**{**dict(plan), "trips": trips.setdefault(plan.trips, len(trips))})

    def named(one: NamedPlan) -> _NamedPlan:
        return _NamedPlan(name=one.name, line=line(one.line), plan=plan(one.plan), steps=one.steps)

    def front(front: Front) -> _Front:
        same = {name: getattr(front, name) for name in _Front.model_fields}
        return _Front(**{**same, "line": line(front.line), "plans": tuple(map(plan, front.plans))})

    record = _Study(
        format=FORMAT,
        version=VERSION,
        line=line(study.line),
        settings=study.settings,
        pick=study.pick,
        hub=study.hub,
        adopted=tuple(map(named, study.adopted)),
        kept=tuple(map(named, study.kept)),
        fronts=tuple(map(front, study.fronts)),
        outcomes={kind: _Outcome(base=named(one.base), result=one.result) for kind, one in study.outcomes.items()},
        facts=tuple(facts),
        trips=tuple(trips),
    )
    return record.model_dump_json().encode()


def is_study(file: File) -> bool:
    return file.suffix == ".json" or file.head(64).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def parse_study(file: File) -> Study:
    content, damaged = file.read(), "it is damaged, and was left as it is ({}). Open an earlier copy."
    try:
        data = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise file.error(damaged.format(f"not whole JSON: {str(error)[:80]}")) from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise file.error("it is not a metroopt study. Choose a file that metroopt saved.")
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise file.error(
            f"it was saved by a newer metroopt (format version {data['version']}; this one reads up to {VERSION}), "
            "and was left as it is. Upgrade metroopt to open it."
        )
    try:
        return _restored(_Study(**data))
    except (InputError, ValidationError, LookupError, TypeError, ValueError) as error:
        raise file.error(damaged.format(str(error).splitlines()[0].rstrip(".")[:160])) from None


def _restored(record: _Study) -> Study:
    if record.version != VERSION:
        raise ValueError(f"there is no format version {record.version}")
    lines = [complete(facts) for facts in record.facts]

    def line(ref: _LineRef) -> Line:
        return lines[ref.facts].cut(ref.window)

    def plan(saved: _Plan, ref: _LineRef) -> Plan:
        if saved.run_s.shape != lines[ref.facts].today.run_s.shape:
            raise ValueError("a plan does not fit its line")
        return Plan(**{**dict(saved), "trips": record.trips[saved.trips]})

    def named(saved: _NamedPlan) -> NamedPlan:
        return NamedPlan(saved.name, line(saved.line), plan(saved.plan, saved.line), saved.steps)

    def front(saved: _Front) -> Front:
        size = len(saved.settings.objectives)
        if saved.values.shape != (len(saved.plans), size) or saved.today.shape != (size,):
            raise ValueError("a front's values do not fit its plans")
        parts: dict[str, Any] = {"line": line(saved.line), "plans": tuple(plan(p, saved.line) for p in saved.plans)}
        return Front(**{**dict(saved), **parts})

    return Study(
        line=line(record.line),
        settings=record.settings,
        fronts=tuple(map(front, record.fronts)),
        pick=record.pick,
        hub=record.hub,
        adopted=tuple(map(named, record.adopted)),
        kept=tuple(map(named, record.kept)),
        outcomes={
            kind: Outcome(named(one.base), _RESULTS[kind](**one.result)) for kind, one in record.outcomes.items()
        },
    )


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens midway, `path` holds either its old content or all of the new."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        if draft.is_file():
            draft.unlink()
        raise InputError(
            Problem(f"it cannot be written ({error.strerror}). Choose another place.", str(path))
        ) from None


def save_study(study: Study, path: str | Path) -> None:
    """Write the study to one JSON file, atomically."""
    write_atomically(Path(path), study_bytes(study))


def open_study(path: str | Path) -> Study:
    """Read a study saved by this or any earlier release."""
    if not Path(path).is_file():
        raise InputError(Problem("there is no such file. Check the path.", str(path)))
    return parse_study(files_at(Path(path))[0])
