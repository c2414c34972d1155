"""Bringing a study of an earlier format up to date. No plan's times change."""

from dataclasses import replace

import numpy as np

from metroopt.evaluate.score import score
from metroopt.model.front import Front
from metroopt.model.study import Study
from metroopt.optimize.running.exact import is_separable


def _scored_again(front: Front) -> Front:
    line, settings = front.line, front.settings
    scores = [score(line, plan) | score(line, plan, settings.model) for plan in (line.today, *front.plans)]
    today, *values = ([figures[name] for name in settings.objectives] for figures in scores)
    is_proven = front.exact and is_separable(line) and not any(figures["refused_boardings"] for figures in scores[1:])
    return replace(front, values=np.array(values, dtype=float), today=np.array(today, dtype=float), exact=is_proven)


def from_format_1(study: Study) -> Study:
    """Its fronts were scored as if everyone boards, and its limits bound only the search that they were typed for."""
    promises = study.promises.with_limits(study.settings.limits)
    return replace(study, fronts=tuple(map(_scored_again, study.fronts)), promises=promises)
