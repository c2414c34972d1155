"""Reporting progress, and the points at which work stops or waits for its turn."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from metroopt.errors import CancelledError
from metroopt.runtime.scheduler import Worker

Progress = Callable[[float, str], bool | None]
"""Called with the share done (0 to 1) and what is under way. Returning False cancels."""

PATIENCE_S = 0.1
"""How often a thread that waits looks whether it should stop."""

_WORKER: ContextVar[Worker | None] = ContextVar("worker", default=None)
_IS_STOPPED: ContextVar[Callable[[], bool]] = ContextVar("is_stopped", default=lambda: False)


def report(progress: Progress | None, done: float, doing: str) -> None:
    if progress is not None and progress(min(done, 1.0), doing) is False:
        raise CancelledError("Cancelled.")
    checkpoint()


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """A callback for a step that fills the stretch from `start` to `end` of the whole."""
    return None if progress is None else lambda done, doing: progress(start + done * (end - start), doing)


@contextmanager
def stopping_when(is_stopped: Callable[[], bool]) -> Iterator[None]:
    """Let this thread's work be cancelled between its reports too, at any `checkpoint`."""
    token = _IS_STOPPED.set(is_stopped)
    try:
        yield
    finally:
        _IS_STOPPED.reset(token)


@contextmanager
def taking_turns(like: Worker | None) -> Iterator[None]:
    """Let this thread work only in the turns of that worker's visitor. Outside the dashboard there is none."""
    worker = like and Worker(like.scheduler, like.visitor)
    token = _WORKER.set(worker)
    try:
        checkpoint()
        yield
    finally:
        _WORKER.reset(token)
        if worker:
            worker.scheduler.leave(worker)


@contextmanager
def resting() -> Iterator[None]:
    """Give up this thread's turn while it only waits. It asks for another at the first `checkpoint` afterwards."""
    if worker := _WORKER.get():
        worker.scheduler.leave(worker)
    with taking_turns(None):
        yield


def current_worker() -> Worker | None:
    return _WORKER.get()


def checkpoint() -> None:
    """Stop here if the work is cancelled, and wait here while it is another's turn."""
    is_stopped, worker = _IS_STOPPED.get(), _WORKER.get()
    while not is_stopped():
        if worker is None or worker.scheduler.ask(worker) or worker.has_turn.wait(PATIENCE_S):
            return
    raise CancelledError("Cancelled.")
