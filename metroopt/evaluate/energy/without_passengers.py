"""What trains use outside their trips: running empty, and standing in a turnaround."""

from typing import NamedTuple

import numpy as np

from metroopt.evaluate.energy.curves import net_run_kwh
from metroopt.evaluate.operations.empty_runs import empty_runs
from metroopt.evaluate.operations.standing import standing
from metroopt.model import Line, Plan


class WithoutPassengers(NamedTuple):
    """`empty_kwh` is traction less regeneration, plus auxiliaries."""

    standing_hours: float
    standing_kwh: float
    empty_hours: float
    empty_kwh: float


def without_passengers(line: Line, plan: Plan) -> WithoutPassengers:
    """An empty train takes each section as a train in service does, from rest to rest."""
    turning, runs, auxiliary_kw = standing(line, plan).turning, empty_runs(line, plan), line.train.auxiliary_kw
    standing_hours = float((turning.until_s - turning.from_s).sum() / 3600)
    empty_hours = sum(run.arrives_s - run.leaves_s for run in runs) / 3600
    section_kwh = net_run_kwh(line, plan.scheduled_s, np.zeros(plan.run_s.shape))
    driving_kwh = float(sum(section_kwh[run.direction, run.sections].sum() for run in runs))
    return WithoutPassengers(
        standing_hours, standing_hours * auxiliary_kw, empty_hours, driving_kwh + empty_hours * auxiliary_kw
    )
