"""What the searches steer by: everyone boards and keeps their train, so each figure is a sum over sections.

It takes arrays of many plans at once. No result is shown in these terms: fronts are scored again by the evaluator.
"""

import numpy as np

from metroopt.evaluate.energy.curves import run_energy_kwh
from metroopt.evaluate.passengers.hourly import Usage
from metroopt.evaluate.score import totals
from metroopt.model import Floats, Ints, Line
from metroopt.model.totals import Amount, Totals

_TIMED = ("riding_s", "felt_extra_s", "traction_kwh", "regenerated_kwh", "auxiliary_kwh", "train_hours", "trains")


def _trains_an_hour(line: Line) -> float:
    today = totals(line, line.today)
    return float(today.trains / today.train_hours)


def by_section(line: Line, service: Usage, scheduled_s: Ints) -> Totals:
    """What each section's time adds, for `scheduled_s[..., direction, section]`. Train-hours stand in for trains."""
    run_s = scheduled_s + service.extra_run_s
    drawn_kwh, returned_kwh = run_energy_kwh(line, run_s, service.mean_load)
    hours = service.trains * run_s / 3600
    return Totals(
        costs=line.costs,
        carried=np.asarray(service.served)[..., None, None],
        riding_s=service.riders * run_s,
        felt_extra_s=service.felt_extra * run_s,
        traction_kwh=service.trains * drawn_kwh,
        regenerated_kwh=service.trains * returned_kwh,
        auxiliary_kwh=hours * line.train.auxiliary_kw,
        train_hours=hours,
        trains=hours * _trains_an_hour(line),
    )


def _sum(by_place: Amount) -> Floats:
    return np.sum(by_place, axis=(-2, -1))


def estimated(line: Line, service: Usage, scheduled_s: Ints, dwell_s: Ints) -> Totals:
    moving = by_section(line, service, scheduled_s)
    each = np.ones(scheduled_s.shape[:-2])
    hours = _sum(service.trains_dwelling * dwell_s) / 3600
    standing = {
        "riding_s": _sum(service.riders_dwelling * dwell_s),
        "felt_extra_s": _sum(service.felt_extra * dwell_s[..., :-1]),
        "auxiliary_kwh": hours * line.train.auxiliary_kw,
        "train_hours": hours,
        "trains": hours * _trains_an_hour(line),
    }
    train_km = each * _sum(service.trains * line.length_m) / 1000
    return Totals(
        costs=line.costs,
        **{name: _sum(getattr(moving, name)) + standing.get(name, 0) for name in _TIMED},
        carried=service.served,
        waiting_s=service.wait_s,
        passenger_km=_sum(service.riders * line.length_m) / 1000,
        place_km=train_km * line.train.capacity,
        peak_load_percent=each * 100 * service.peak_load / line.train.capacity,
        train_km=train_km,
    )
