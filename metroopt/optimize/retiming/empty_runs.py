"""The empty runs' power in the zones. One that leaves as its trip ends, or arrives as it begins, moves with it."""

from collections import defaultdict

import numpy as np

from metroopt.evaluate.operations.empty_runs import EmptyKind, EmptyRun, empty_runs
from metroopt.model import Floats, Ints, Line, Plan
from metroopt.optimize.retiming.loading import empty_runs_of, lay, run_costs
from metroopt.optimize.retiming.zones import Tariff


def _moves_with_its_trip(plan: Plan, run: EmptyRun) -> bool:
    if run.kind == EmptyKind.PULL_OUT:
        return bool(run.arrives_s == plan.arrival_s[run.trip, plan.trips.first[run.trip]])
    return bool(run.leaves_s == plan.ending_s[run.trip])


class EmptyRunning:
    """A trip's whole time stays as it is, so its empty runs all take the shift with which it sets out."""

    def __init__(self, line: Line, plan: Plan, start_s: int) -> None:
        found = empty_runs(line, plan)
        self._count = len(found)
        self._of_trip: dict[int, list[int]] = defaultdict(list)
        if found:
            self._runs = empty_runs_of(line, plan, found, start_s)
        for k, run in enumerate(found):
            if _moves_with_its_trip(plan, run):
                self._of_trip[run.trip].append(k)

    def lay_all(self, net_kw: Floats, zones: Ints) -> None:
        for run in range(self._count):
            self._lay(net_kw, zones, run, 0, 1)

    def lay(self, net_kw: Floats, zones: Ints, trip: int, shift_s: int, sign: int) -> None:
        """Add those that move with a trip or, with a `sign` of -1, take them out."""
        for run in self._of_trip[trip]:
            self._lay(net_kw, zones, run, shift_s, sign)

    def _lay(self, net_kw: Floats, zones: Ints, run: int, shift_s: int, sign: int) -> None:
        lay(net_kw, zones, self._runs, run, np.full(self._runs.row.shape[1], shift_s), sign)

    def costs(self, net_kw: Floats, zones: Ints, tariff: Tariff, price: Floats, trip: int, most_shift_s: int) -> Floats:
        """By the shift with which a trip sets out, in kJ."""
        costs = np.zeros(2 * most_shift_s + 1)
        for run in self._of_trip[trip]:
            costs += run_costs(net_kw, zones, tariff, price, self._runs, run, most_shift_s).sum(axis=0)[0]
        return costs
