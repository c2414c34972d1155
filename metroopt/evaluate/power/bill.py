"""What a year of days like this one costs at the substations, and how far the model is from the meter."""

from typing import NamedTuple

from metroopt.evaluate.power import power_flow
from metroopt.model import Frozen, Line, Plan, PowerFlow
from metroopt.runtime.progress import Progress, report

_MONTHS = 12


class Flows(Frozen):
    """Today's timetable and a plan, driven equally well, so that the plan takes no credit for better driving."""

    today: PowerFlow
    plan: PowerFlow


class Bill(NamedTuple):
    """Money a year."""

    for_energy: float
    for_peak: float

    @property
    def total(self) -> float:
        return self.for_energy + self.for_peak


def today_and_plan(line: Line, plan: Plan, progress: Progress | None = None) -> Flows:
    report(progress, 0, "Today's timetable")
    today = power_flow(line, line.today)
    report(progress, 0.5, "This plan")
    return Flows(today=today, plan=power_flow(line, plan))


def as_driven_today(line: Line) -> PowerFlow:
    """Today's timetable, with or without coasting as the planner says."""
    return power_flow(line, line.today, coasting=line.supply.coasting_today)


def metered_ratio(line: Line) -> float | None:
    """The metered day over the modelled one, if there is a reading.

    The meter saw the whole day as it is really driven. Against a day with coasting, the ratio would hold the cost of
    not coasting, and the saving from better driving would then be counted twice.
    """
    if line.supply.metered_kwh is None:
        return None
    modelled_kwh = as_driven_today(line.whole_day).substation_kwh
    return line.supply.metered_kwh / modelled_kwh if modelled_kwh > 0 else None


def yearly_energy_cost(line: Line, daily_kwh: float) -> float:
    return (metered_ratio(line) or 1.0) * daily_kwh * line.costs.per_kwh * line.costs.days_per_year


def yearly_bill(line: Line, flow: PowerFlow) -> Bill:
    """Energy is paid for net of what goes back to the grid. Both parts are scaled to the meter."""
    billed_kw = (metered_ratio(line) or 1.0) * max(flow.peak_15min_kw, 0)
    return Bill(yearly_energy_cost(line, flow.substation_kwh), billed_kw * line.costs.per_peak_kw_month * _MONTHS)


def kwh_per_car_km(line: Line, flow: PowerFlow) -> float:
    return flow.substation_kwh / (flow.train_km * line.train.cars)
