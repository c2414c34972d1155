"""The one place where a plan's figures are worked out. Arrays of many plans go through the same code."""

import numpy as np

from metroopt.evaluate import three_phase
from metroopt.evaluate.curves import run_energy_kwh
from metroopt.evaluate.fleet import fleet_needed
from metroopt.evaluate.service import Usage, service_figures
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line, per_line
from metroopt.model.objectives import Model
from metroopt.model.plan import Plan


def section_terms(line: Line, service: Usage, scheduled_s: Ints) -> dict[str, Floats]:
    """What each section's time adds to the figures, for `scheduled_s[..., direction, section]`."""
    drawn, returned = run_energy_kwh(line, scheduled_s, service.mean_load)
    return _terms(line, service, scheduled_s, service.trains, service.riders, drawn, returned)


def _terms(
    line: Line, service: Usage, time_s: Ints, trains: Floats, riders: Floats, drawn: Floats, returned: Floats
) -> dict[str, Floats]:
    hours = trains * time_s / 3600
    auxiliary = hours * line.train.auxiliary_kw
    energy = trains * (drawn - returned) + auxiliary
    return {
        "travel_time": riders * time_s / np.maximum(service.served, 1e-9)[..., None, None],
        "energy": energy,
        "operating_cost": energy * line.costs.per_kwh + hours * line.costs.per_train_hour,
        "traction_kwh": trains * drawn,
        "regenerated_kwh": trains * returned,
        "auxiliary_kwh": auxiliary,
        "train_hours": hours,
    }


def figures(line: Line, service: Usage, scheduled_s: Ints, dwell_s: Ints) -> dict[str, Floats]:
    """The realistic model's objectives and their parts, for any number of plans."""
    none = np.zeros(dwell_s.shape)
    moving = section_terms(line, service, scheduled_s)
    standing = _terms(line, service, dwell_s, service.trains_dwelling, service.riders_dwelling, none, none)
    total = {name: moving[name].sum(axis=(-2, -1)) + standing[name].sum(axis=(-2, -1)) for name in moving}
    each = np.ones_like(total["energy"])
    train_km = (service.trains * line.length_m).sum(axis=(-2, -1)) / 1000
    used = (service.riders * line.length_m).sum(axis=(-2, -1)) / 1000 / (train_km * line.train.capacity)
    wait_s = service.wait_s / np.maximum(service.served, 1e-9)
    return total | {
        "ride_s": total["travel_time"],
        "wait_s": each * wait_s,
        "travel_time": total["travel_time"] + wait_s,
        "operating_cost": total["operating_cost"] + train_km * line.costs.per_train_km,
        "empty_capacity": each * 100 * np.maximum(1 - used, 0),
        "peak_load": each * 100 * service.peak_load / line.train.capacity,
        "train_km": each * train_km,
    }


@per_line(64)
def _score(line: Line, plan: Plan, model: Model) -> dict[str, float]:
    service = service_figures(line, plan.trips)
    if model == "three-phase":
        phases = plan.phases or three_phase.phases_for(line, plan.scheduled_s)
        a, b, v = phases.acceleration_ms2, phases.braking_ms2, phases.speed_ms
        values = three_phase.figures(line, service, (a, b, v), plan.scheduled_s, plan.dwell_s)
    else:
        values = figures(line, service, plan.scheduled_s, plan.dwell_s)
    counts = {"trips": len(plan.trips), "fleet": fleet_needed(line, plan.trips, plan.scheduled_s, plan.dwell_s)}
    return {name: float(value) for name, value in values.items()} | counts


def score(line: Line, plan: Plan | None = None, model: Model = "realistic") -> dict[str, float]:
    """Every objective of `model` for `plan` (today's, unless given), with `trips`, `fleet` and energy by kind."""
    return dict(_score(line, plan or line.today, model))
