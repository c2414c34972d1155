"""Saving a study as one JSON file."""

from pathlib import Path

from metroopt.model.facts import Facts
from metroopt.model.front import Front
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.study import NamedPlan, Study
from metroopt.model.trips import Trips
from metroopt.readers.study_format import (
    FORMAT,
    VERSION,
    SavedFront,
    SavedLineRef,
    SavedNamedPlan,
    SavedOutcome,
    SavedPlan,
    SavedStudy,
)
from metroopt.writers.atomic import write_atomically


def study_bytes(study: Study) -> bytes:
    facts: dict[Facts, int] = {}
    trips: dict[Trips, int] = {}

    def line(line: Line) -> SavedLineRef:
        return SavedLineRef(facts=facts.setdefault(line.facts, len(facts)), window=line.window)

    def plan(plan: Plan) -> SavedPlan:
        return SavedPlan.model_construct(**{**dict(plan), "trips": trips.setdefault(plan.trips, len(trips))})

    def named(one: NamedPlan) -> SavedNamedPlan:
        return SavedNamedPlan(name=one.name, line=line(one.line), plan=plan(one.plan), steps=one.steps)

    def front(front: Front) -> SavedFront:
        same = {name: getattr(front, name) for name in SavedFront.model_fields}
        same["asides"] = {name: plan(one) for name, one in front.asides.items()}
        return SavedFront(**{**same, "line": line(front.line), "plans": tuple(map(plan, front.plans))})

    record = SavedStudy(
        format=FORMAT,
        version=VERSION,
        line=line(study.line),
        settings=study.settings,
        pick=study.pick,
        hub=study.hub,
        promises=study.promises,
        adopted=tuple(map(named, study.adopted)),
        kept=tuple(map(named, study.kept)),
        fronts=tuple(map(front, study.fronts)),
        outcomes={
            kind: SavedOutcome(base=named(one.base), result=one.result, promises=one.promises)
            for kind, one in study.outcomes.items()
        },
        facts=tuple(facts),
        trips=tuple(trips),
    )
    return record.model_dump_json().encode()


def save_study(study: Study, path: str | Path) -> None:
    """Write the study to one JSON file, atomically."""
    write_atomically(Path(path), study_bytes(study))
