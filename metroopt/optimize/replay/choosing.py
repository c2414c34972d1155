"""Optimising again with the same settings, and picking from the new front in the same way."""

import numpy as np

from metroopt.errors import InfeasibleError, InputError
from metroopt.model.claims import claimed
from metroopt.model.front import Front
from metroopt.model.line import Line
from metroopt.model.named_plan import NO_WORSE, SAME_ENERGY
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.model.running import RunningSettings
from metroopt.model.study import Pick
from metroopt.optimize.design import solve
from metroopt.optimize.replay.records import Found, Settings, settings_of
from metroopt.runtime.progress import Progress


def repeat_choice(line: Line, plan: Plan, settings: Settings, promises: Promises, progress: Progress | None) -> Found:
    if "objectives" not in settings:
        raise InputError("It was chosen by a program, which left no settings.")
    wanted = settings_of(RunningSettings, settings)
    if promises != wanted.all_promises:
        wanted = wanted.replace(promises=promises, limits={})
    front = solve(line, wanted, progress)
    pick, index = _picked(front, settings)
    return Found(front.plans[index], (front, pick))


def _picked(front: Front, settings: Settings) -> tuple[Pick, int]:
    """By the same weights or claim. A plan that was picked by hand gives way to the one in its place on the front."""
    if "weights" in settings:
        weights = dict(zip(front.settings.objectives, settings["weights"], strict=True))
        return Pick(weights=weights), front.preferred_index(weights)
    if (name := settings.get("picked")) in (NO_WORSE, SAME_ENERGY):
        if (index := claimed(front, name)) is None:
            raise InfeasibleError(f"No plan on the new front is “{name}”.")
        return Pick(name=name), index
    if "place" in settings:
        index = int(np.linalg.norm(front.scaled - settings["place"], axis=1).argmin())
    elif "plans" in settings:
        index = round(settings["plan"] * (len(front) - 1) / max(settings["plans"] - 1, 1))
    else:
        raise InputError("The step does not say how its plan was picked.")
    return Pick(index=index, name=f"Plan {index + 1}"), index
