"""Today's trips: from the services given, or a default service."""

import numpy as np

from metroopt.model import text
from metroopt.model.base import Ints
from metroopt.model.errors import InputError
from metroopt.model.facts import MAX_TRIPS, Facts
from metroopt.model.parameters import Rules
from metroopt.model.trips import BACK, Trips

_HEADWAY_S = 300
_DAY_S = (6 * 3600, 22 * 3600)


def todays_trips(facts: Facts, rules: Rules, offset_s: Ints, assumptions: list[str]) -> Trips:
    sections = len(facts.stations) - 1
    if not facts.services:
        return _default_service(facts, rules, offset_s, assumptions)
    rows: list[tuple[int, int, int, int]] = []
    for service in facts.services:
        way = service.direction
        first, last = (sections - row if way == BACK else row for row in (service.origin, service.destination))
        if first >= last and not facts.ring:
            raise InputError(f"A service from {facts.stations[service.origin].name} runs against its direction.")
        first, last = first % sections, last or sections
        for start_s in service.departures_s:
            slot_s = start_s - offset_s[way, first]
            if first < last:
                rows.append((way, first, last, slot_s))
            else:
                # On a ring, a trip through the first station is the end of one lap and the start of the next.
                rows += [(way, first, sections, slot_s), (way, 0, last, slot_s + offset_s[way, -1])]
        if len(rows) > MAX_TRIPS:
            raise InputError(f"The services make more than {MAX_TRIPS:,} trips. Check headway_s, or give one day only.")
    if not rows:
        raise InputError("The services hold no trip. Each band must end after it starts.")
    trips = Trips.ordered(*np.array(rows).T)
    if len(np.unique(trips.direction)) == 1 and not facts.ring:
        assumptions.append(
            "Trips are given in one direction only, and only those are costed. For the fleet, trains return empty."
        )
    return trips


def _default_service(facts: Facts, rules: Rules, offset_s: Ints, assumptions: list[str]) -> Trips:
    headway_s = int(np.clip(_HEADWAY_S, rules.min_headway_s, rules.max_headway_s))
    start_s, end_s = _DAY_S
    if facts.demand is not None and len(facts.demand):
        # Early enough that trains are already running along the whole line when the first passengers come.
        lead_s = int(offset_s[:, -2].max()) // headway_s * headway_s
        start_s, end_s = max(int(facts.demand.start_s.min()) - lead_s, 0), int(facts.demand.end_s.max()) + headway_s
    assumptions.append(
        f"No services are given: a train every {text.duration(headway_s)} each way, {text.span(start_s, end_s)}."
    )
    slot_s = np.tile(np.arange(start_s, end_s, headway_s), 2)
    direction = np.repeat([0, 1], len(slot_s) // 2)
    return Trips.ordered(direction, 0 * slot_s, np.full(len(slot_s), offset_s.shape[1] - 1), slot_s)
