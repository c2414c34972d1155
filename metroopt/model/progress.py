"""Progress reporting and cancellation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from metroopt.model.errors import CancelledError

Progress = Callable[[float, str], bool | None]
"""Called with the share done (0 to 1) and what is under way. Returning False cancels."""

_IS_STOPPED: ContextVar[Callable[[], bool]] = ContextVar("is_stopped", default=lambda: False)


def report(progress: Progress | None, done: float, doing: str) -> None:
    if progress is not None and progress(min(done, 1.0), doing) is False:
        raise CancelledError("Cancelled.")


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


def checkpoint() -> None:
    if _IS_STOPPED.get()():
        raise CancelledError("Cancelled.")
