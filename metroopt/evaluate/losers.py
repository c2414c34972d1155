"""Whose journey a plan makes longer.

Passengers come without looking at a timetable, so a journey is judged by its mean over each hour in which it can begin.
"""

from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.boarding import boarding, reach
from metroopt.evaluate.calls import HOURS, calls, demand_shift_s
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line, per_line
from metroopt.model.plan import Plan
from metroopt.physics.compiled import compiled

NOTICED_S = 120
Trains = tuple[Ints, Ints, Ints, Floats, Floats, Floats, Floats]


@dataclass(frozen=True)
class Losers:
    """Passengers by `[direction, stop, hour]` of setting out. Those whom only today carries lose."""

    passengers: Floats
    losing: Floats
    gaining: Floats

    @property
    def losing_percent(self) -> float:
        return float(100 * self.losing.sum() / self.passengers.sum())

    @property
    def gaining_percent(self) -> float:
        return float(100 * self.gaining.sum() / self.passengers.sum())


def _trains(line: Line, plan: Plan) -> Trains:
    """Each platform's trips in order; and for each trip its reach, its times, and the chance of finding room."""
    trip, _, platform, _ = calls(line, plan.trips)
    arrival_s, departure_s, boarded = plan.arrival_s * 1.0, plan.departure_s * 1.0, boarding(line, plan)
    room = 1 - boarded.refused / np.maximum(boarded.refused + boarded.board, 1e-9)
    edges, farthest = (
        np.searchsorted(platform, np.arange(2 * line.sections + 1)),
        reach(line, plan.trips, arrival_s, departure_s),
    )
    return edges, trip, farthest, arrival_s, departure_s, room, demand_shift_s(line, plan)


@compiled
def _offers(trains: Trains, way: int, stop: int, destination: int) -> tuple[Floats, Floats]:
    """When each train that serves a journey leaves, and when those who come just before it can expect to arrive."""
    edges, trips, farthest, arrival_s, departure_s, room, shift_s = trains
    sections = departure_s.shape[1] - 1
    begin, end = edges[way * sections + stop], edges[way * sections + stop + 1]
    leaves_s, arrives_s, at = np.empty(end - begin), np.empty(end - begin), end - begin
    for call in range(end - 1, begin - 1, -1):
        trip = trips[call]
        if farthest[trip] < destination:
            continue
        there_s = arrival_s[trip, min(destination, sections)]
        for onward in range(edges[way * sections], edges[way * sections + 1] if destination > sections else 0):
            if departure_s[trips[onward], 0] >= there_s and farthest[trips[onward]] >= destination - sections:
                there_s = arrival_s[trips[onward], destination - sections]
                break
        at, there_s = at - 1, there_s - shift_s[way, stop]
        if at + 1 < len(arrives_s):
            there_s = room[trip, stop] * there_s + (1 - room[trip, stop]) * arrives_s[at + 1]
        leaves_s[at], arrives_s[at] = departure_s[trip, stop] - shift_s[way, stop], there_s
    return leaves_s[at:], arrives_s[at:]


@compiled
def _compare(
    today: Trains, plan: Trains, journeys: tuple[Ints, Ints, Ints], rows: tuple[Floats, ...], edges: Ints
) -> Floats:
    """`[(all, losing, gaining), direction, stop, hour]`. One journey's rows are `edges[j]` to `edges[j + 1]`."""
    start_s, end_s, passengers = rows
    found = np.zeros((3, 2, today[3].shape[1], HOURS))
    for journey in range(len(edges) - 1):
        way, stop, destination = journeys[0][journey], journeys[1][journey], journeys[2][journey]
        old_s, old_arrives_s = _offers(today, way, stop, destination)
        new_s, new_arrives_s = _offers(plan, way, stop, destination)
        carried, longer_s = np.zeros(HOURS), np.zeros(HOURS)
        for row in range(edges[journey], edges[journey + 1]):
            now_s, per_s = start_s[row], passengers[row] / (end_s[row] - start_s[row])
            old, new = np.searchsorted(old_s, now_s), np.searchsorted(new_s, now_s)
            while now_s < end_s[row]:
                while old < len(old_s) and old_s[old] <= now_s:
                    old += 1
                while new < len(new_s) and new_s[new] <= now_s:
                    new += 1
                hour, until_s = min(max(int(now_s // 3600), 0), HOURS - 1), min(end_s[row], now_s // 3600 * 3600 + 3600)
                until_s = min(
                    until_s, old_s[old] if old < len(old_s) else np.inf, new_s[new] if new < len(new_s) else np.inf
                )
                come, now_s = per_s * (until_s - now_s), until_s
                found[0, way, stop, hour] += come
                if old < len(old_s) and new < len(new_s):
                    carried[hour] += come
                    longer_s[hour] += come * (new_arrives_s[new] - old_arrives_s[old])
                elif old < len(old_s) or new < len(new_s):
                    found[1 if old < len(old_s) else 2, way, stop, hour] += come
        for hour in range(HOURS):
            if abs(longer_s[hour]) > (NOTICED_S + 1e-6) * carried[hour]:
                found[1 if longer_s[hour] > 0 else 2, way, stop, hour] += carried[hour]
    return found


@per_line(1)
def _by_journey(line: Line) -> tuple[tuple[Ints, Ints, Ints], tuple[Floats, ...], Ints]:
    rows = line.journeys
    rows = rows.take(np.lexsort((rows.last, rows.first, rows.direction)))
    firsts = np.flatnonzero(np.r_[True, np.diff([rows.direction, rows.first, rows.last]).any(axis=0)])
    journeys = rows.direction[firsts], rows.first[firsts], rows.last[firsts]
    return journeys, (rows.start_s, rows.end_s, rows.passengers), np.r_[firsts, len(rows)]


@per_line(16)
def losers(line: Line, plan: Plan) -> Losers:
    """Against today."""
    return Losers(*_compare(_trains(line, line.today), _trains(line, plan), *_by_journey(line)))
