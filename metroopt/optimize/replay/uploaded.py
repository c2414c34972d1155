"""A timetable from a file as a step. The step holds the whole plan, as the file may be gone when it is repeated."""

from metroopt.errors import InputError
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize.replay.records import Settings
from metroopt.runtime.progress import Progress

STEP = "Uploaded timetable"


def upload_settings(line: Line, plan: Plan, file: str) -> Settings:
    return {"file": file, "stations": list(line.stations), "plan": plan.model_dump(mode="json")}


def repeat_upload(line: Line, _: Plan, settings: Settings, __: Promises, ___: Progress | None = None) -> Plan:
    """The file's times, whatever the steps before it now lead to."""
    if tuple(settings["stations"]) != line.stations:
        raise InputError(f"The stations are no longer those of {settings['file']}. Export the plan and edit it again.")
    return Plan.model_validate(settings["plan"])
