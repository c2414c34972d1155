"""Running searches side by side. Each has a seed of its own, so the number of cores changes only how long it takes."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from typing import TypeVar

from metroopt.model.errors import CancelledError
from metroopt.model.progress import Progress, report, stopping_when

R = TypeVar("R")
Task = Callable[[Callable[[], None]], R]
"""Is given a function to call after each round, which raises if the work is to stop."""

_PATIENCE_S = 0.1


def in_order(tasks: Sequence[Task[R]], rounds: int, progress: Progress | None, doing: str) -> Iterator[R]:
    """Each task's result, as soon as it and those before it are done. `rounds` is about how many they take in all."""
    stopped, done = Event(), [0]

    def after_round() -> None:
        done[0] += 1
        if stopped.is_set():
            raise CancelledError("Cancelled.")

    def until_stopped(task: Task[R]) -> R:
        with stopping_when(stopped.is_set):
            return task(after_round)

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4), thread_name_prefix="metroopt-design")
    try:
        for future in [pool.submit(until_stopped, task) for task in tasks]:
            report(progress, done[0] / rounds, doing)
            while not wait([future], _PATIENCE_S).done:
                report(progress, done[0] / rounds, doing)
            yield future.result()
    finally:
        stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)
