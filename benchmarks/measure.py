"""Timing, and the rows of the table."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Row:
    """`target` is an upper bound on `value`."""

    what: str
    value: float
    unit: str = "s"
    target: float | None = None
    baseline: str = ""

    def __str__(self) -> str:
        met = "" if self.target is None or self.value <= self.target else " **missed**"
        target = "" if self.target is None else f"{self.target:,g} {self.unit}{met}"
        return f"| {self.what} | {amount(self.value, self.unit)} | {target} | {self.baseline} |"


def amount(value: float, unit: str = "s") -> str:
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.{3 if value >= 10 else 2}g} {unit}"


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[Any], Any], prepare: Callable[[], Any] = lambda: None, repeats: int = 5) -> float:
    """After one run that warms up. Each run gets what `prepare` makes, so that none finds another's results cached."""
    times = []
    for _ in range(repeats + 1):
        prepared = prepare()
        start = time.perf_counter()
        work(prepared)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def peak_megabytes() -> float:
    """Of this process. Each group of benchmarks runs in one of its own."""
    import resource  # Not on Windows.
    import sys

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
