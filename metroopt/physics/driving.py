"""Least-energy driving of one section, as compiled kernels.

The state is e = v²/2, in which motion is nearly linear. Minimising energy + price × time is then a convex dynamic
program, and its policy is two thresholds at each position: power up to the lower, brake down to the upper, coast
between. One backward pass carries the *slope* of the cost-to-go for all prices at once and reads the thresholds off
it. Forward passes then drive the real dynamics, so every run returned is feasible, whatever the grid's error.
"""

from typing import NamedTuple

import numpy as np

from metroopt.model import Floats, Train
from metroopt.runtime.compiled import compiled

GRAVITY = 9.81
_SPEEDS = 64
_CRAWL = 0.02  # The least e between stops: 0.2 m/s.


class Vehicle(NamedTuple):
    """A loaded train in SI units."""

    mass: float
    inertia: float
    force: float
    power: float
    acceleration: float
    braking: float
    davis_a: float
    davis_b: float
    davis_c: float
    efficiency: float
    regeneration: float

    @classmethod
    def of(cls, train: Train, passengers: float) -> "Vehicle":
        mass = train.mass_t * 1000 + float(passengers) * train.passenger_kg
        return cls(
            mass,
            mass + train.mass_t * 10 * train.rotating_mass_percent,
            train.max_force_kn * 1000,
            train.max_power_kw * 1000,
            train.max_acceleration_ms2,
            train.max_braking_ms2,
            train.davis_a_kn * 1000,
            train.davis_b_kn_per_kmh * 3600,
            train.davis_c_kn_per_kmh2 * 12960,
            train.traction_efficiency,
            train.regeneration_efficiency,
        )


@compiled
def _reach(car: Vehicle, e: float, dx: float, slope_n: float) -> tuple[float, float]:
    """e after one step of coasting, and after one of full power."""
    v = np.sqrt(2 * e)
    # Drag and the power limit act at the step's mean speed, which depends on the outcome: iterate.
    coast = power = e
    for _ in range(2):
        mean = (v + np.sqrt(2 * max(coast, 0.0))) / 2
        coast = e - (car.davis_a + (car.davis_b + car.davis_c * mean) * mean + slope_n) * dx / car.inertia
    for _ in range(3):
        mean = max((v + np.sqrt(2 * max(power, 0.0))) / 2, 1e-3)
        push = min(car.force, car.power / mean) - car.davis_a - (car.davis_b + car.davis_c * mean) * mean
        power = e + min((push - slope_n) / car.inertia, car.acceleration) * dx
    return min(max(coast, e - car.braking * dx), power), power


@compiled
def fastest(car: Vehicle, dx: Floats, slope_n: Floats, limit: Floats) -> Floats:
    """e along the fastest run, which bounds every other. `limit` is the greatest e on each step."""
    steps = len(dx)
    e = np.zeros(steps + 1)
    for j in range(steps - 1, 0, -1):
        e[j] = min(limit[j - 1], limit[j], e[j + 1] + car.braking * dx[j])
    for j in range(steps - 1):
        e[j + 1] = min(e[j + 1], max(_reach(car, e[j], dx[j], slope_n[j])[1], _CRAWL))
    return e


@compiled
def _crossing(slopes: Floats, price: int, level: float, top: float) -> float:
    """The e at which the cost-to-go's slope first rises through `level`."""
    for i in range(_SPEEDS):
        if slopes[i, price] >= level:
            part = (slopes[i, price] - level) / (slopes[i, price] - slopes[i - 1, price]) if i else 0.0
            return top * ((i + 1 - part) / _SPEEDS) ** 2
    return top


@compiled
def thresholds(car: Vehicle, dx: Floats, slope_n: Floats, top: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """`[price, position]`: the e to power up to, and the e to brake down to. Prices are in joules per second."""
    steps, count = len(dx), len(prices)
    lower, upper = np.zeros((count, steps + 1)), np.zeros((count, steps + 1))
    ahead, here = np.zeros((_SPEEDS, count)), np.zeros((_SPEEDS, count))
    low, high = np.zeros(count), np.zeros(count)
    paid, recovered = -car.inertia / car.efficiency, -car.inertia * car.regeneration
    for j in range(steps - 1, 0, -1):
        # A step from or to rest takes 2 dx / v; any other is shared between its two ends.
        time_m = dx[j - 1] * (2.0 if j == 1 else 0.5) + dx[j] * (2.0 if j == steps - 1 else 0.5)
        for i in range(_SPEEDS):
            e = top[j] * ((i + 1) / _SPEEDS) ** 2
            v = np.sqrt(2 * e)
            coast, power = _reach(car, e, dx[j], slope_n[j])
            kept = 1 - (car.davis_b / v + 2 * car.davis_c) * dx[j] / car.inertia
            # At the power limit a faster train pushes less hard.
            fade = min(car.power / v**3 * dx[j] / car.inertia, 0.5) if car.power / v < car.force else 0.0
            haste = time_m / v**3
            at_coast = _SPEEDS * np.sqrt(max(coast, 0.0) / max(top[j + 1], 1e-12)) - 1
            at_power = _SPEEDS * np.sqrt(max(power, 0.0) / max(top[j + 1], 1e-12)) - 1
            c, p = int(min(max(at_coast, 0.0), _SPEEDS - 2.0)), int(min(max(at_power, 0.0), _SPEEDS - 2.0))
            c_part, p_part = max(at_coast - c, 0.0), max(at_power - p, 0.0)
            for k in range(count):
                if coast >= high[k]:
                    slope = recovered * kept
                elif coast >= low[k]:
                    slope = min(max(ahead[c, k] + c_part * (ahead[c + 1, k] - ahead[c, k]), paid), recovered) * kept
                elif power >= low[k]:
                    slope = paid * kept
                else:
                    slope = min(ahead[p, k] + p_part * (ahead[p + 1, k] - ahead[p, k]), paid)
                    slope = slope * (kept - fade) + paid * fade
                here[i, k] = slope - prices[k] * haste
        for k in range(count):
            lower[k, j] = low[k] = _crossing(here, k, paid, top[j])
            upper[k, j] = high[k] = _crossing(here, k, recovered, top[j])
        ahead, here = here, ahead
    return lower, upper


@compiled
def drive(car: Vehicle, dx: Floats, slope_n: Floats, top: Floats, lower: Floats, upper: Floats) -> Floats:
    """`[run, position]`: e along the run that each pair of thresholds gives."""
    steps = len(dx)
    e = np.zeros((len(lower), steps + 1))
    for k in range(len(lower)):
        for j in range(steps - 1):
            coast, power = _reach(car, e[k, j], dx[j], slope_n[j])
            wanted = min(max(coast, lower[k, j + 1]), upper[k, j + 1])
            possible = max(min(wanted, power), e[k, j] - car.braking * dx[j], _CRAWL)
            e[k, j + 1] = min(possible, top[j + 1])
    return e


def steepest_permille(train: Train) -> float:
    """The steepest gradient on which a full train still starts, with a twentieth of its force to spare."""
    car = Vehicle.of(train, train.capacity)
    return 1000 * (0.95 * car.force - car.davis_a) / (car.mass * GRAVITY)
