"""Bringing a step's settings up to date before it is repeated."""

import re
from typing import Any

from metroopt.errors import InputError
from metroopt.model.line import Line
from metroopt.model.named_plan import EDIT, Step
from metroopt.model.study import Study
from metroopt.optimize.carry.matching import matched_rows
from metroopt.optimize.transfers import TransferResult


def updated(step: Step, old: Line, new: Line) -> Step:
    """With stations as they are now named and numbered, and with how a plan was picked if only the summary says."""
    settings = dict(step.settings)
    if step.method == EDIT:
        names = {old.stations[was]: new.stations[now] for was, now in matched_rows(old, new).items()}
        settings = _renamed(settings, names)
    if step.method == "Transfers" and "link" in settings:
        row = settings["link"]["station"]
        if (now := matched_rows(old, new).get(row)) is None:
            raise InputError("The hub's station is no longer on the line.")
        settings["link"] = settings["link"] | {"station": now}
    if step.method == "Run times" and "plan" in settings and "picked" not in settings:
        if name := re.search("“(.+?)”", step.summary):
            settings["picked"] = name[1]
        if plans := re.search(r"(\d[\d,]*) [a-z -]*plans", step.summary):
            settings["plans"] = int(plans[1].replace(",", ""))
    return step.replace(settings=settings)


def _renamed(settings: dict[str, Any], names: dict[str, str]) -> dict[str, Any]:
    def now(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _renamed(value, names)
        return names.get(value, value) if key in ("station", "origin", "destination") else value

    return {key: now(key, value) for key, value in settings.items()}


def with_hub(step: Step, study: Study) -> Step:
    """Earlier releases kept the hub only in the study's latest result."""
    outcome = study.outcomes.get("transfers")
    result = outcome.result if outcome else None
    if step.method != "Transfers" or "hub" in step.settings or not (isinstance(result, TransferResult) and result.link):
        return step
    return step.replace(settings=step.settings | result.model_dump(mode="json", include={"hub", "link"}))
