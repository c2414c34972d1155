"""A price on passengers' time. Without it, full runs are eased and empty ones hurried, and journeys grow."""

from metroopt.evaluate.passengers.boarding import boarding
from metroopt.evaluate.score import totals
from metroopt.model import Floats, Ints, Line, Plan
from metroopt.optimize.retiming.slack import shifted

_STEP = 0.05  # For each second too long. At a price of 1, a mean trainload's second is worth one of full power.
_MARGIN_S = 0.2


class RidersPrice:
    """It rises while the mean journey is longer than the plan's own, and falls back to none while it is shorter."""

    def __init__(self, line: Line, plan: Plan) -> None:
        boarded = boarding(line, plan)
        mean_load = boarded.load[:, :-1][plan.trips.covers(line.sections)].mean()
        self._line, self._plan, self._price = line, plan, 0.0
        self._cost_kj = (boarded.alight - boarded.board) * line.train.max_power_kw / max(mean_load, 1.0)

    def per_second_kj(self, trip: int) -> Floats:
        """By stop: being a second later lengthens the rides that end there, and shortens those that begin."""
        return self._price * self._cost_kj[trip]

    def adjust(self, shift_s: Ints) -> None:
        line, plan = self._line, self._plan
        longer_s = float(totals(line, shifted(plan, shift_s)).journey_s - totals(line, plan).journey_s)
        self._price = max(self._price + _STEP * (longer_s + _MARGIN_S), 0.0)
