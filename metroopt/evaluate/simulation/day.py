"""One simulated day."""

from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.calls import in_turn
from metroopt.evaluate.delays import delay_model
from metroopt.evaluate.simulation.passengers import Crowd, arrivals, carry
from metroopt.evaluate.simulation.trains import lateness, moves
from metroopt.evaluate.timetable import timetable
from metroopt.model.base import Floats, Frozen, Ints, setting
from metroopt.model.line import Line
from metroopt.model.plan import Plan


class Delays(Frozen):
    run_percent: float = setting(100.0, "Run delays", "%", "Of the observed or assumed delays.", ge=0, le=2000)
    dwell_s: float = setting(1.0, "Dwell delay", "s", "Mean overrun of each dwell (exponential).", ge=0, le=120)
    on_time_s: int = setting(60, "On time within", "s", "An arrival later than this is not punctual.", ge=0, le=3600)


@dataclass(frozen=True)
class Day:
    """`load` is by `[trip, section]`, `late_s` by `[trip, stop]`, and `left_behind` by `[direction, stop]`."""

    figures: dict[str, float]
    load: Ints
    late_s: Floats
    left_behind: Ints


def stream(seed: int, replication: int, purpose: int, direction: int) -> np.random.Generator:
    """A generator for each purpose, so that plans under comparison meet the same passengers and the same delays."""
    return np.random.default_rng([seed, replication, purpose, direction])


def crowds(line: Line, plan: Plan, seed: int, replication: int) -> list[Crowd]:
    return [arrivals(line, plan, direction, stream(seed, replication, 0, direction)) for direction in (0, 1)]


def train_delays(
    line: Line, plan: Plan, delays: Delays, seed: int, replication: int
) -> tuple[Floats, Floats, dict[str, float]]:
    """Lateness on arrival and on departure by `[trip, stop]`, and the figures that sum it up."""
    model, counts = delay_model(line), np.bincount(plan.trips.direction, minlength=2)
    run_s = np.concatenate([model.sample(d, counts[d], stream(seed, replication, 1, d)) for d in (0, 1)])
    dwell_s = np.concatenate(
        [stream(seed, replication, 2, d).exponential(size=(counts[d], line.sections)) for d in (0, 1)]
    )
    primary = run_s * delays.run_percent / 100, dwell_s * delays.dwell_s
    (arrives, leaves), (alone, _) = (lateness(moves(line, plan), *primary, knock_on) for knock_on in (True, False))
    calls = plan.trips.covers(line.sections)
    late_s = arrives[:, 1:][calls]
    figures = {
        "punctual_percent": 100 * (late_s <= delays.on_time_s).mean(),
        "mean_late_s": late_s.mean(),
        "knock_on_s": late_s.mean() - alone[:, 1:][calls].mean(),
    }
    return arrives, leaves, figures


def simulate_day(line: Line, plan: Plan, seed: int, replication: int, delays: Delays | None = None) -> Day:
    times, trips = timetable(line, plan), plan.trips
    arrives = leaves = np.zeros(times.arrival_s.shape)
    running = {"punctual_percent": 100.0, "mean_late_s": 0.0, "knock_on_s": 0.0}
    if delays:
        arrives, leaves, running = train_delays(line, plan, delays, seed, replication)
    real_s = times.arrival_s + arrives, times.departure_s + leaves
    (trip, stop), carried = in_turn(line, trips, real_s[1]), []
    for direction, crowd in enumerate(crowds(line, plan, seed, replication)):
        mine = trips.direction[trip] == direction
        carried.append(carry(crowd, (trip[mine], stop[mine]), trips.last, *real_s, line.train.capacity))
    out, back = carried
    load, left_behind = out.load + back.load, np.array([out.left_behind, back.left_behind])
    length_m = line.length_m[trips.direction] * trips.covers(line.sections)
    figures = running | {
        "arrived": len(out.wait_s) + len(back.wait_s),
        "delivered": out.delivered + back.delivered,
        "unserved": out.unserved + back.unserved,
        "left_behind": left_behind.sum(),
        "fullness_percent": 100 * (load * length_m).sum() / (length_m.sum() * line.train.capacity),
    }
    for name, values in (("wait", np.r_[out.wait_s, back.wait_s]), ("travel", np.r_[out.travel_s, back.travel_s])):
        known = values[~np.isnan(values)] if figures["delivered"] else np.zeros(1)
        figures[f"mean_{name}_s"], rank = known.mean(), int(np.ceil(0.95 * len(known))) - 1
        known.partition(rank)
        figures[f"p95_{name}_s"] = known[rank]
    return Day({name: float(value) for name, value in figures.items()}, load, arrives, left_behind)
