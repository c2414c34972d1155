"""The trips of a file that are not used, and why."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import median_low

import numpy as np

from metroopt.errors import Problem
from metroopt.model import Account, text
from metroopt.model.facts import LAST_CLOCK_S
from metroopt.readers.interview import Interview
from metroopt.readers.timetables.patterns import Laid

FAULTY = "with a fault in their times or stops"
_MOST_NAMED = 5
_FAR_TOO_LONG_S = 1800


@dataclass
class LeftOut:
    """`trips` counts them by a reason that can follow "3 trips". `faults` names the faulty ones."""

    trips: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    def add_faulty(self, name: str, fault: Problem | str, trips: int = 1) -> None:
        self.trips[FAULTY] += trips
        self.faults.append(f'Trip "{name}" is left out: {fault}' if name else f"A trip is left out: {fault}")

    def account(self, used: list[Laid]) -> Account:
        reasons = {reason: trips for reason, trips in self.trips.items() if trips}
        return Account(used=sum(trip.calls.trips for trip in used), left_out=reasons)

    def warn(self, interview: Interview) -> None:
        for fault in self.faults[:_MOST_NAMED]:
            interview.warn(fault)
        if more := len(self.faults[_MOST_NAMED:]):
            interview.warn(f"Faults leave out {text.count(more, 'more trip')}.")


def without_strays(trips: list[Laid], names: list[str], left_out: LeftOut) -> list[Laid]:
    """Without any trip that is half an hour slower than most on one section, or leaves after the longest day."""
    steps = [_steps_s(trip, len(names) - 1) for trip in trips]
    by_section: dict[int, list[float]] = {}
    for step_s in steps:
        for section, seconds in step_s.items():
            by_section.setdefault(section, []).append(seconds)
    usual_s = {section: median_low(seconds) for section, seconds in by_section.items()}

    def fault(trip: Laid, step_s: dict[int, float]) -> str:
        # One mistyped time cancels out in the sum, and can be mended.
        excess_s = {section: seconds - usual_s[section] for section, seconds in step_s.items()}
        if min(sum(excess_s.values()), max(excess_s.values(), default=0)) > _FAR_TOO_LONG_S:
            k = max(excess_s, key=excess_s.__getitem__)
            return f"it takes {text.duration(step_s[k])} between {names[k]} and {names[k + 1]}. Check its times."
        is_late = not trip.calls.bands and trip.calls.departure_s[0] > LAST_CLOCK_S
        return "it leaves after 48:00. Check its times." if is_late else ""

    faults = list(map(fault, trips, steps))
    if all(faults):
        return trips
    for trip, found in zip(trips, faults, strict=True):
        if found:
            left_out.add_faulty(trip.calls.name or text.clock(trip.calls.origin_s), found, trip.calls.trips)
    return [trip for trip, found in zip(trips, faults, strict=True) if not found]


def _steps_s(trip: Laid, sections: int) -> dict[int, float]:
    """The run of each section that the trip times at both ends."""
    run_s = trip.calls.arrival_s[1:] - trip.calls.departure_s[:-1]
    timed = np.isfinite(run_s) & (np.abs(np.diff(trip.rows)) == 1)
    section = np.minimum(trip.rows[1:], trip.rows[:-1]) % sections
    return dict(zip(section[timed].tolist(), run_s[timed].tolist(), strict=True))
