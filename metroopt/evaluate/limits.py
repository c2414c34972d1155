"""The room that the rules leave a plan. Where today breaks a rule, that place and hour may stay as bad, no worse."""

from collections.abc import Mapping

import numpy as np

from metroopt.evaluate import resample
from metroopt.evaluate.curves import fastest_s
from metroopt.evaluate.fleet import fleet_needed
from metroopt.evaluate.service import ServiceFigures, service_figures
from metroopt.model import text
from metroopt.model.base import Floats, Ints
from metroopt.model.line import Line
from metroopt.model.trips import Trips

_TINY = 1e-6


def _up(seconds: Floats) -> Ints:
    return np.ceil(seconds - _TINY).astype(np.int64)


def _down(seconds: Floats) -> Ints:
    return np.floor(seconds + _TINY).astype(np.int64)


def place_and_hour(line: Line, cell: tuple[int, ...]) -> str:
    direction, section, hour = cell
    return f"{line.section_name(direction, section)}, {text.span(hour * 3600, hour * 3600 + 3600)}"


def worst(values: Floats) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(np.argmax(values), values.shape))


class Limits:
    """The line's rules, overridden by `firm` ones. A firm fleet, load or headway does not yield to today."""

    def __init__(self, line: Line, firm: Mapping[str, float] | None = None) -> None:
        self.line, self._firm = line, firm or {}
        self.rules = line.rules.replace(**self._firm)
        self._today = service_figures(line, line.today.trips)

    @property
    def fleet(self) -> int | None:
        if self.rules.fleet is None or "fleet" in self._firm:
            return self.rules.fleet
        today = self.line.today
        return max(self.rules.fleet, fleet_needed(self.line, today.trips, today.scheduled_s, today.dwell_s))

    def run_bounds(self) -> tuple[Ints, Ints]:
        today, rules = self.line.today.run_s, self.rules
        low = _up(fastest_s(self.line) * (1 + rules.run_margin_percent / 100))
        if all(point.speed_limit_kmh is None for point in self.line.facts.track):
            # A slow section today usually hides a restriction that the files do not show.
            low = np.maximum(low, _up(today * (1 - rules.max_run_cut_percent / 100)))
        high = _down(today * (1 + rules.max_run_added_percent / 100))
        used = self._today.trains > 0
        return np.where(used, np.minimum(low, today), today), np.where(used, high, today)

    def dwell_needed_s(self, service: ServiceFigures) -> Floats:
        return self.rules.door_s + service.exchange / self.rules.boarding_per_s

    def dwell_bounds(self, service: ServiceFigures) -> tuple[Ints, Ints]:
        """Terminal dwells stay as they are, and so do dwells of zero, which are hidden in the run times."""
        today, rules = self.line.today.dwell_s, self.rules
        shortfall = np.maximum(self.dwell_needed_s(self._today) - today, 0)
        low = _up(np.maximum(today * (1 - rules.max_dwell_cut_percent / 100), self.dwell_needed_s(service) - shortfall))
        high = _down(today * (1 + rules.max_dwell_added_percent / 100))
        free = (self._today.trains_dwelling > 0) & (today > 0)
        return np.where(free, low, today), np.where(free, high, today)

    def load_allowed(self) -> Floats:
        """Passengers on the mean train, by `[direction, section, hour]`."""
        limit = self.rules.max_load_percent / 100 * self.line.train.capacity
        return np.maximum(limit, self._today.hourly_load * ("max_load_percent" not in self._firm))

    def gaps_allowed_s(self) -> tuple[Floats, Floats]:
        """The shortest and the longest, by `[direction, section, hour]`."""
        shortest = self._today.shortest_gap_s + (np.inf if "min_headway_s" in self._firm else 0)
        longest = self._today.longest_gap_touching_s * ("max_headway_s" not in self._firm)
        return np.minimum(self.rules.min_headway_s, shortest), np.maximum(self.rules.max_headway_s, longest)

    def settled(self, trips: Trips) -> Trips | None:
        """Resampled trips with stray long gaps filled and the shortest headway kept. None if they do not fit."""
        if trips == self.line.today.trips:
            return trips
        # Spacing can lengthen a gap that filling had passed, so go round twice.
        for _ in range(2):
            full = resample.filled(trips, self.line.today.departure_offset_s, self.gaps_allowed_s()[1])
            if (apart := resample.spaced(full, self.rules.min_headway_s)) is None or apart == full:
                return apart
            trips = apart
        return trips

    def in_the_way(self, trips: Trips) -> tuple[str, str] | None:
        """The first limit that these trips break whatever their times, and how."""
        line, rules, service = self.line, self.rules, service_figures(self.line, trips)
        over = service.hourly_load - self.load_allowed()
        if over.max() > _TINY:
            load = 100 * service.hourly_load[worst(over)] / line.train.capacity
            how = f"trains would be {load:.0f}% full at {place_and_hour(line, worst(over))}"
            return f"the load limit of {rules.max_load_percent:g}%", how
        shortest, longest = self.gaps_allowed_s()
        for name, limit_s, gap_s, excess in (
            ("longest", rules.max_headway_s, service.longest_gap_s, service.longest_gap_s - longest),
            ("shortest", rules.min_headway_s, service.shortest_gap_s, shortest - service.shortest_gap_s),
        ):
            if excess.max() > 0:
                how = f"trains would be {text.duration(gap_s[worst(excess)])} apart"
                return f"the {name} headway of {limit_s} s", f"{how} at {place_and_hour(line, worst(excess))}"
        low, high = self.dwell_bounds(service)
        if (low > high).any():
            direction, stop = worst((low - high) * 1.0)
            how = f"{line.stops(direction)[stop]} would need {low[direction, stop]} s"
            return f"the limit of {rules.max_dwell_added_percent:g}% on added dwell", how
        return None
