"""What trains use outside their trips: running empty, and standing in a turnaround."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.energy.curves import net_run_kwh
from metroopt.evaluate.operations.empty_runs import empty_runs
from metroopt.evaluate.operations.standing import standing
from metroopt.model import Floats, Line, Plan


class WithoutPassengers(NamedTuple):
    """`empty_kwh` is traction less regeneration, plus auxiliaries."""

    standing_hours: float
    standing_kwh: float
    empty_hours: float
    empty_kwh: float


def empty_run_kwh(line: Line, plan: Plan) -> Floats:
    """For each of the `empty_runs`. An empty train takes each section as one in service does, from rest to rest."""
    if not (runs := empty_runs(line, plan)):
        return np.zeros(0)
    section_kwh = net_run_kwh(line, plan.empty_run_s, np.zeros(plan.run_s.shape))
    driving_kwh = np.array([section_kwh[run.direction, run.sections].sum() for run in runs])
    return driving_kwh + line.train.auxiliary_kw / 3600 * np.array([run.arrives_s - run.leaves_s for run in runs])


def without_passengers(line: Line, plan: Plan) -> WithoutPassengers:
    turning = standing(line, plan).turning
    standing_hours = float((turning.until_s - turning.from_s).sum() / 3600)
    return WithoutPassengers(
        standing_hours=standing_hours,
        standing_kwh=standing_hours * line.train.auxiliary_kw,
        empty_hours=sum(run.arrives_s - run.leaves_s for run in empty_runs(line, plan)) / 3600,
        empty_kwh=float(empty_run_kwh(line, plan).sum()),
    )
