"""The step holds the whole plan, as the file may be gone when it is repeated."""

from metroopt.errors import InputError
from metroopt.model import Frozen, Line, MethodId, Plan
from metroopt.optimize.method import Method, Proposal, fields_of, only_proposal


class Upload(Frozen):
    file: str
    stations: tuple[str, ...]
    plan: Plan


def _take(line: Line, plan: Plan, upload: Upload, *_: object) -> Proposal[Upload]:
    """The file's times, whatever the plan in hand."""
    if upload.stations != line.stations:
        raise InputError(f"The stations are no longer those of {upload.file}. Export the plan and edit it again.")
    return Proposal(MethodId.UPLOAD, upload.plan, upload.model_dump(mode="json"), upload)


UPLOAD = Method(MethodId.UPLOAD, fields_of(Upload), _take, only_proposal)
