"""The least energy around the locked trips."""

from metroopt.model import Frozen, Line, Locks, MethodId, Plan, Promises
from metroopt.optimize.around_locks import Redesign, design_around
from metroopt.optimize.around_locks.locking import found_again
from metroopt.optimize.editing import NEAR_ENOUGH_S
from metroopt.optimize.method import Method, Proposal, StepSettings
from metroopt.runtime.progress import Progress


class LockSettings(Frozen):
    """A locked trip may leave up to `within_s` from the time that its lock names."""

    locks: Locks
    seed: int = 0
    within_s: int = 0


def _read_settings(saved: StepSettings, *_: Line) -> LockSettings:
    return LockSettings(locks=saved["locks"], seed=saved["seed"], within_s=NEAR_ENOUGH_S)


def _search(line: Line, plan: Plan, settings: LockSettings, promises: Promises, progress: Progress | None) -> Redesign:
    locks = found_again(plan, settings.locks, settings.within_s)
    return design_around(line, plan, locks, promises, settings.seed, progress)


def _proposals(line: Line, plan: Plan, result: Redesign, promises: Promises) -> list[Proposal[Redesign]]:
    settings = result.model_dump(mode="json", exclude={"plan"})
    return [Proposal(MethodId.AROUND_LOCKS, result.plan, settings, result, result.plan != plan)]


AROUND_LOCKS = Method(
    MethodId.AROUND_LOCKS,
    _read_settings,
    _search,
    _proposals,
    nothing_found="Nothing leaner was found around the locks.",
    saved_as=Redesign,
)
