"""A study across a change of facts: what is at stake, keeping its plans' times, and going back."""

from contextlib import suppress
from dataclasses import dataclass, replace

from metroopt.errors import InputError
from metroopt.model import Line, NamedPlan, Study
from metroopt.model.side_facts import differ_only_aside
from metroopt.model.study import Earlier
from metroopt.optimize.carry import carried

CHANGES_REMEMBERED = 3
_FOUND_BY_THEIR_PAGES = ("buffers", "buffer-curve", "transfers", "power")


@dataclass(frozen=True)
class Stake:
    """The work that rests on the study's facts. Results that a page finds again by itself are not counted."""

    chosen: NamedPlan | None
    kept: tuple[NamedPlan, ...]
    fronts: int
    results: tuple[str, ...]


def at_stake(study: Study, line: Line) -> Stake | None:
    """None if the study can take this line without anything going out of date."""
    if differ_only_aside(line.facts, study.line.facts):
        return None
    kept = tuple(named for named in study.kept if study.is_current(named.line))
    fronts = sum(study.is_current(front.line) for front in study.fronts)
    results = tuple(
        kind
        for kind, outcome in study.outcomes.items()
        if kind not in _FOUND_BY_THEIR_PAGES and study.is_current(outcome.base.line)
    )
    return Stake(study.chosen, kept, fronts, results) if study.chosen or kept or fronts or results else None


def left_behind(study: Study) -> NamedPlan | None:
    """The plan that was chosen last, if the facts have changed since."""
    return study.adopted[-1] if study.adopted and study.chosen is None else None


def remembered(study: Study, line: Line | None = None) -> Study:
    """With its plans as they are now to go back to, under the facts of `line` or else its own."""
    earlier = Earlier(line or study.line, study.adopted, study.kept)
    return replace(study, earlier=(*study.earlier, earlier)[-CHANGES_REMEMBERED:])


def with_times_kept(study: Study, line: Line) -> Study:
    """On `line`, with the plans that were current carried over. One that cannot be carried goes out of date."""
    return _carried_from(remembered(study), study.line, line)


def caught_up(study: Study) -> Study:
    """With the plan that was left behind carried over to the study's facts, and the others of its time too."""
    if (named := left_behind(study)) is None:
        return study
    return _carried_from(remembered(study, named.line.whole_day), named.line, study.line)


def _carried_from(study: Study, old: Line, new: Line) -> Study:
    def moved(named: NamedPlan) -> NamedPlan:
        with suppress(InputError):
            return carried(named, new.whole_day) if named.line.facts == old.facts else named
        return named

    adopted, kept, undone = (tuple(map(moved, plans)) for plans in (study.adopted, study.kept, study.undone))
    return replace(study, line=new, adopted=adopted, kept=kept, undone=undone)


def gone_back(study: Study) -> Study:
    """To the facts and plans before the last change. A plan that was made since is kept, with the facts of its time."""
    if not study.earlier:
        return study
    *older, earlier = study.earlier
    before = (*earlier.adopted, *earlier.kept)
    fronts = sorted(study.fronts, key=lambda front: front.line.facts == earlier.line.facts)
    pick = study.pick if fronts[-1:] == list(study.fronts[-1:]) else study.pick.replace(index=None)
    restored = replace(study, **vars(earlier), fronts=tuple(fronts), pick=pick, earlier=tuple(older))
    restored = replace(restored, undone=(), notice=None)
    for named in (*study.kept, *study.adopted[-1:]):
        if not any(_is_carried(named, one) for one in (*before, *restored.kept)):
            restored = restored.keep(named)
    return restored


def _is_carried(named: NamedPlan, source: NamedPlan) -> bool:
    with suppress(InputError):
        return named.steps == source.steps and named.plan == carried(source, named.line).plan
    return False
