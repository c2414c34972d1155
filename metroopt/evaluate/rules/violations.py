"""What stands in a plan's way, and above all what no train could do."""

from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.operations.closures import closed_empty_runs, closed_runs, closures
from metroopt.evaluate.rules.least_runs import lacking_s
from metroopt.model import text
from metroopt.model.line import Line
from metroopt.model.plan import Plan

FASTEST_RUN, CLOSURE, CLOSURE_EMPTY = "the fastest run", "the closure", "the closure, running empty"


@dataclass(frozen=True)
class Violation:
    """A limit that is broken, and how. `excess` is in the limit's own unit."""

    limit: str
    how: str
    excess: float


def impossibilities(line: Line, plan: Plan) -> list[Violation]:
    """Unlike other rules, these do not yield where today's timetable breaks them too."""
    found, lack_s = [], lacking_s(line, plan)
    if lack_s.any():
        trip, section = np.unravel_index(lack_s.argmax(), lack_s.shape)
        where = line.section_name(int(plan.trips.direction[trip]), int(section))
        runs = text.count(int(np.count_nonzero(lack_s)), "run")
        how = f"the train is too slow for {runs}, by up to {text.duration(lack_s.max())} ({where})"
        found.append(Violation(FASTEST_RUN, how, float(lack_s.sum())))
    if closures(line):
        if trips := int(closed_runs(line, plan).any(axis=1).sum()):
            found.append(Violation(CLOSURE, f"{text.count(trips, 'trip')} would cross a closed stretch", trips))
        if empty := len(closed_empty_runs(line, plan)):
            how = f"{text.count(empty, 'empty run')} would cross a closed stretch"
            found.append(Violation(CLOSURE_EMPTY, how, empty))
    return found


def can_be_mended(line: Line, plan: Plan) -> bool:
    """Empty runs follow from where trains are stabled, which mending does not change."""
    return any(one.limit != CLOSURE_EMPTY for one in impossibilities(line, plan))
