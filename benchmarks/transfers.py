"""The example hubs, and a large one."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from benchmarks.measure import Row, amount, median_seconds
from metroopt.model import Hub
from metroopt.model.hub import HubLine, Transfer
from metroopt.optimize.transfers import TransferSettings, optimize_transfers
from metroopt.readers.examples import examples
from metroopt.readers.hubs.tables import example_hub


def random_hub(size: int, seed: int, headways_s: tuple[int, ...] = (300, 360, 480, 600, 720)) -> Hub:
    """Every line feeds every other, in one random pair of directions."""
    random = np.random.default_rng(seed)
    loops = random.integers(900, 5000, (size, 2)).tolist()
    lines = [
        HubLine(name=f"L{k}", headway_s=random.choice(headways_s), loop_out_s=a, loop_back_s=b)
        for k, (a, b) in enumerate(loops)
    ]
    transfers = [
        Transfer(
            from_line=a.name, from_direction=i, to_line=b.name, to_direction=j, passengers_per_h=flow, walk_s=walk_s
        )
        for a, b in permutations(lines, 2)
        for i, j, flow, walk_s in [random.integers([2, 2, 900, 240]).tolist()]
    ]
    return Hub(name="Random", step_s=30, lines=lines, transfers=transfers)


def _taken_s(hub: Hub, solver: str = "auto") -> float:
    return median_seconds(lambda _: optimize_transfers(hub, TransferSettings(solver=solver)), repeats=3)


def rows() -> Iterator[Row]:
    for hub in map(example_hub, examples("hubs")):
        yield Row(
            f"Hub “{hub.name}”, exact",
            _taken_s(hub),
            target=0.5,
            baseline=f"NSGA-II, 100 × 80: {amount(_taken_s(hub, 'nsga2'))}",
        )
    result = optimize_transfers(hub := random_hub(12, 0), TransferSettings())
    what = f"A hub of twelve lines, down to {result.front[-1].wait_min_per_h:,.0f} minutes of waiting an hour"
    yield Row(
        what, _taken_s(hub), target=10, baseline=f"offsets left to chance: {result.mean_wait_min_per_h:,.0f} minutes"
    )
