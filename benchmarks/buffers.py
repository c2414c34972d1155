"""Buffers on the Purple Line."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Row, amount, median_seconds
from benchmarks.running import fresh_purple
from metroopt.evaluate.delays import delay_model
from metroopt.optimize.buffers import BufferSettings, allocate
from metroopt.optimize.buffers.least_delay import lateness_s


def rows() -> Iterator[Row]:
    line, settings = fresh_purple(), BufferSettings()

    def taken_s(method: str, repeats: int) -> float:
        return median_seconds(lambda new: allocate(new, new.today, method, settings), fresh_purple, repeats)

    def late_s(method: str) -> str:
        delay_s = delay_model(line).sample(0, 20_000, np.random.default_rng(1))
        return amount(lateness_s(delay_s, allocate(line, line.today, method, settings)[0]).mean())

    baseline = f"by distance, at the same total: {late_s('per-km')} late"
    yield Row(
        f"Fuzzy buffers, leaving a train {late_s('fuzzy')} late", taken_s("fuzzy", 5), target=0.1, baseline=baseline
    )
    what = f"Least-delay over 1,000 scenarios, both directions, leaving it {late_s('least-delay')} late"
    yield Row(what, taken_s("least-delay", 3), target=5, baseline=baseline)
