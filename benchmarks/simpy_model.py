"""The passenger model written plainly in SimPy: the simulator's baseline for speed, and its check for correctness."""

from collections.abc import Generator, Sequence
from typing import Any

import simpy

Passenger = tuple[float, int, int]
"""Arrival time, origin stop, destination stop."""
Trip = Sequence[tuple[int, float, float]]
"""Its calls: stop, arrival, departure."""


def simulate(
    passengers: Sequence[Passenger], trips: Sequence[Trip], capacity: int
) -> tuple[list[float], list[float], int]:
    """One direction. Gives the waits, the journey times, and how many were ever left behind by a full train."""
    world = simpy.Environment(initial_time=-86400)
    queues: dict[int, list[int]] = {}
    waits: list[float] = []
    journeys: list[float] = []
    left_behind: set[int] = set()

    def come() -> Generator[Any, None, None]:
        for person in sorted(range(len(passengers)), key=passengers.__getitem__):
            yield world.timeout(max(passengers[person][0] - world.now, 0))
            queues.setdefault(passengers[person][1], []).append(person)

    def run(calls: Trip) -> Generator[Any, None, None]:
        aboard: list[int] = []
        for stop, arrival_s, departure_s in calls:
            journeys.extend(arrival_s - passengers[p][0] for p in aboard if passengers[p][2] == stop)
            aboard = [p for p in aboard if passengers[p][2] != stop]
            yield world.timeout(departure_s + 1e-6 - world.now)
            suited = [p for p in queues.get(stop, []) if passengers[p][2] <= calls[-1][0]]
            boarding = suited[: capacity - len(aboard)]
            left_behind.update(suited[len(boarding) :])
            waits.extend(departure_s - passengers[p][0] for p in boarding)
            gone = set(boarding)
            queues[stop] = [p for p in queues.get(stop, []) if p not in gone]
            aboard += boarding

    world.process(come())
    for calls in trips:
        world.process(run(calls))
    world.run()
    return waits, journeys, len(left_behind)
