"""An uploaded timetable as a step."""

from metroopt.model import NO_PROMISES, NamedPlan, Plan
from metroopt.optimize.method import Proposal
from metroopt.optimize.upload.methods import UPLOAD as METHOD
from metroopt.optimize.upload.methods import Upload
from metroopt.present.adoption import Presentation, with_recommended
from metroopt.present.comparison.uploaded import difference_in_words


def with_upload(base: NamedPlan, plan: Plan, file: str) -> NamedPlan:
    """The plan in hand itself, if the file changes nothing."""
    if plan == base.plan:
        return base
    upload = Upload(file=file, stations=base.line.stations, plan=plan)
    return with_recommended(base, METHOD.propose(base.line, base.plan, upload, NO_PROMISES))


def _summary(base: NamedPlan, proposal: Proposal[Upload]) -> str:
    return f"The times in {proposal.detail.file}. {difference_in_words(base.plan, proposal.plan)}"


UPLOAD = Presentation(_summary, "upload")
