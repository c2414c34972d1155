"""Sharing out buffers again."""

from metroopt.errors import InfeasibleError
from metroopt.model.delays import Delays
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import NO_PROMISES, Promises
from metroopt.optimize.buffers import METHODS, BufferSettings, allocate, with_study_fleet
from metroopt.optimize.buffers.curve import BufferCurve, buffer_curve
from metroopt.optimize.buffers.fitting import fitted
from metroopt.optimize.replay.records import Found, Settings, settings_of
from metroopt.runtime.progress import Progress


def repeat_buffers(line: Line, plan: Plan, settings: Settings, promises: Promises, progress: Progress | None) -> Found:
    if settings["method"] not in METHODS:
        curve = buffer_curve(line, plan, promises.replace(delays=Delays(**settings["delays"])), progress)
        index = _same_point(curve, settings)
        return Found(curve.points[index].plan, (curve, index))
    wanted = with_study_fleet(line, settings_of(BufferSettings, settings), promises)
    wanted_s = allocate(line, plan, settings["method"], wanted, progress)
    binding = NO_PROMISES if settings.get("break_promises") else promises
    fit = fitted(line, plan, wanted_s, wanted.keep_journey_time, binding)
    return Found(fit.plan, (fit, wanted))


def _same_point(curve: BufferCurve, settings: Settings) -> int:
    """The recommended one, or the one as far along the same search. Older steps give only its number."""
    if settings["method"] == "recommended":
        if not curve.recommended:
            raise InfeasibleError("No buffers within the promises now gain enough to be recommended.")
        return curve.recommended
    search = settings.get("search")
    alike = [index for index, point in enumerate(curve.points) if index and search in (None, point.search)]
    if not alike:
        raise InfeasibleError("The curve no longer has buffers of this kind.")
    return alike[min(settings.get("rank", settings["point"] - 1), len(alike) - 1)]
