"""Saving a study as one JSON file."""

from pathlib import Path
from typing import Any

from metroopt.errors import InputError
from metroopt.model import Facts, Front, Line, NamedPlan, Plan, Study, Trips
from metroopt.model.case import StoredCase
from metroopt.readers.study_format import (
    FORMAT,
    SAVED_AS_THEY_ARE,
    VERSION,
    SavedEarlier,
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

    def shelved(one: StoredCase) -> SavedStudy:
        return _record(one.study, facts, trips) if one.saved is None else _pooled_anew(one.saved, facts, trips)

    in_hand, shelf = _record(study, facts, trips), tuple(map(shelved, study.shelf))
    # Every edit saves the study, so the facts are not validated again.
    whole = in_hand.model_copy(update={"shelf": shelf, "facts": tuple(facts), "trips": tuple(trips)})
    return whole.model_dump_json().encode()


def _pooled_anew(saved: SavedStudy, facts: dict[Facts, int], trips: dict[Trips, int]) -> SavedStudy:
    """A case as it was read, referring to the new file's facts and trips."""

    def moved(part: Any) -> Any:
        if isinstance(part, SavedLineRef):
            return part.replace(facts=facts.setdefault(saved.facts[part.facts], len(facts)))
        if isinstance(part, SavedPlan):
            return part.model_copy(update={"trips": trips.setdefault(saved.trips[part.trips], len(trips))})
        if isinstance(part, SavedStudy | SavedEarlier | SavedFront | SavedNamedPlan | SavedOutcome):
            return part.model_copy(update={name: moved(getattr(part, name)) for name in type(part).model_fields})
        if isinstance(part, dict):
            return {key: moved(value) for key, value in part.items()}
        return tuple(map(moved, part)) if isinstance(part, tuple) else part

    try:
        return moved(saved.model_copy(update={"facts": (), "trips": ()}))
    except IndexError:
        raise InputError(f'"{saved.case.label}" was damaged in the file. Delete it, or open an earlier copy.') from None


def _saved_plan(plan: Plan, trips: dict[Trips, int]) -> SavedPlan:
    return SavedPlan.model_construct(**{**dict(plan), "trips": trips.setdefault(plan.trips, len(trips))})


def saved_front(front: Front, line: SavedLineRef, trips: dict[Trips, int]) -> SavedFront:
    """Its plans' trips are added to those given."""
    same = {name: getattr(front, name) for name in SavedFront.model_fields}
    asides = {name: _saved_plan(one, trips) for name, one in front.asides.items()}
    plans = tuple(_saved_plan(one, trips) for one in front.plans)
    return SavedFront(**{**same, "line": line, "plans": plans, "asides": asides})


def _record(study: Study, facts: dict[Facts, int], trips: dict[Trips, int]) -> SavedStudy:
    """One case. Its facts and trips are added to those given."""

    def line(line: Line) -> SavedLineRef:
        return SavedLineRef(facts=facts.setdefault(line.facts, len(facts)), window=line.window)

    def named(one: NamedPlan) -> SavedNamedPlan:
        history = {"steps": one.steps, "earlier": one.earlier, "later": one.later}
        return SavedNamedPlan(name=one.name, line=line(one.line), plan=_saved_plan(one.plan, trips), **history)

    return SavedStudy(
        **{name: getattr(study, name) for name in SAVED_AS_THEY_ARE},
        format=FORMAT,
        version=VERSION,
        line=line(study.line),
        adopted=tuple(map(named, study.adopted)),
        kept=tuple(map(named, study.kept)),
        earlier=tuple(
            SavedEarlier(line=line(one.line), adopted=tuple(map(named, one.adopted)), kept=tuple(map(named, one.kept)))
            for one in study.earlier
        ),
        undone=tuple(map(named, study.undone)),
        fronts=tuple(saved_front(front, line(front.line), trips) for front in study.fronts),
        outcomes={
            kind: SavedOutcome(base=named(one.base), result=one.result, promises=one.promises)
            for kind, one in study.outcomes.items()
        },
        facts=(),
        trips=(),
    )


def save_study(study: Study, path: str | Path) -> None:
    """Write the study to one JSON file, atomically."""
    write_atomically(Path(path), study_bytes(study))
