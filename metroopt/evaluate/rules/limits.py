"""The room that the rules leave a plan. Where today breaks a rule, that place and hour may stay as bad, no worse."""

from collections.abc import Iterator

import numpy as np

from metroopt.evaluate.energy.curves import fastest_s
from metroopt.evaluate.energy.restricted import fastest_within_s, with_hours
from metroopt.evaluate.operations.fleet import todays_circulation
from metroopt.evaluate.operations.places import places
from metroopt.evaluate.operations.stabling import impossible_turns, trains_over
from metroopt.evaluate.passengers.hourly import ServiceFigures, service_figures
from metroopt.evaluate.rules.least_runs import needed_s, with_margin_s
from metroopt.evaluate.rules.least_runs import whole_up as _up
from metroopt.evaluate.rules.violations import Violation as Violation
from metroopt.evaluate.rules.violations import impossibilities
from metroopt.evaluate.service import resample
from metroopt.model import text
from metroopt.model.base import Floats, Ints, Numbers
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import NO_PROMISES, Promises
from metroopt.model.trips import Trips
from metroopt.runtime.cache import cached

_TINY = 1e-6


def _down(seconds: Floats) -> Ints:
    return np.floor(seconds + _TINY).astype(np.int64)


def place_and_hour(line: Line, cell: tuple[int, ...]) -> str:
    direction, section, hour = cell
    return f"{line.section_name(direction, section)}, {text.span(hour * 3600, hour * 3600 + 3600)}"


def worst(values: Numbers) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(np.argmax(values), values.shape))


def _run_extremes(trips: Trips, sections: int) -> tuple[Ints, Ints]:
    return _extremes(trips, trips.extras(sections)[0])


def _dwell_extremes(trips: Trips, sections: int) -> tuple[Ints, Ints]:
    """A dwell before a trip begins is not one of its stops."""
    return _extremes(trips, trips.extras(sections)[1] * (np.arange(sections + 1) > trips.first[:, None]))


def _extremes(trips: Trips, extra_s: Ints) -> tuple[Ints, Ints]:
    """`[direction, place]`: the least and the most that any trip adds to the usual time, with 0 between them."""
    ways = [extra_s[trips.direction == direction] for direction in (0, 1)]
    return np.array([way.min(axis=0, initial=0) for way in ways]), np.array(
        [way.max(axis=0, initial=0) for way in ways]
    )


class Limits:
    """The line's rules, overridden by the promises' `limits`. A firm fleet, load or headway does not yield to today."""

    def __init__(self, line: Line, promises: Promises = NO_PROMISES) -> None:
        self.line, self.promises, self._firm = line, promises, promises.limits
        self.rules = line.rules.replace(**self._firm)
        self._today = service_figures(line, line.today.trips)
        self._run_extras = _run_extremes(line.today.trips, line.sections)
        self._dwell_extras = _dwell_extremes(line.today.trips, line.sections)

    @property
    def fleet(self) -> int | None:
        """The most trains that a plan may use. An assumed timetable says nothing about how many there are."""
        if self.promises.is_dropped("trains"):
            return None
        if "fleet" in self._firm or not self.line.facts.services:
            return self.rules.fleet
        if self.rules.fleet is None and not self.promises.holds("trains"):
            return None
        return max(self.rules.fleet or 0, todays_circulation(self.line).trains)

    @property
    def empty_km(self) -> float:
        """Where trips are given one way only, the way back is empty only because it is not given."""
        is_one_way = len(self.line.directions) == 1 and not self.line.facts.ring
        if is_one_way or not self.promises.holds("empty_running"):
            return np.inf
        most_km = self.promises.most_empty_km
        return todays_circulation(self.line).empty_km if most_km is None else most_km

    def quickest_run_s(self) -> Ints:
        """The fastest run plus its margin, or today's quickest trip if that is less and can be made."""
        return self._with_margin_or(self.line.today.run_s + self._run_extras[0], fastest_s(self.line))

    def _with_margin_or(self, today_s: Ints, fastest: Floats) -> Ints:
        least_s = with_margin_s(fastest, self.rules.run_margin_percent)
        return np.where(today_s >= needed_s(self.line, fastest), np.minimum(least_s, today_s), least_s)

    def restricted_run_s(self, span: tuple[float, float] = (-np.inf, np.inf)) -> Ints:
        """The shortest run allowed under the restrictions with hours that hold within the span. 0 where none slows."""
        if not with_hours(self.line):
            return np.zeros(self.line.today.run_s.shape, dtype=np.int64)
        fastest = fastest_within_s(self.line, span)
        return with_margin_s(fastest, self.rules.run_margin_percent) * (fastest > fastest_s(self.line))

    def run_bounds(self) -> tuple[Ints, Ints]:
        """On the usual times of trips that differ from them as today's do."""
        today, rules = self.line.today.run_s, self.rules
        low = np.maximum(self.quickest_run_s() - self._run_extras[0], self._least_by_cut_s())
        high = np.maximum(_down(today * (1 + rules.max_run_added_percent / 100)), low)
        used = self._today.trains > 0
        return np.where(used, low, today), np.where(used, high, today)

    def trip_run_bounds(self) -> tuple[Ints, Ints]:
        """On any one trip's run, without its buffer."""
        (low, high), (today_least_s, today_most_s) = self.run_bounds(), self._run_extras
        return low + today_least_s, high + today_most_s

    def band_run_bounds(self) -> tuple[Ints, Ints]:
        """On runs that are set afresh. One quick trip of today's does not make its time usual."""
        (low, high), today = self.run_bounds(), self.line.today.run_s
        least_s = np.maximum(self._with_margin_or(today, fastest_s(self.line)), self._least_by_cut_s())
        return np.where(self._today.trains > 0, least_s, low), high

    def _least_by_cut_s(self) -> Ints:
        """Without speed limits, a slow section today usually hides a restriction that the files do not show."""
        is_bounded = all(point.speed_limit_kmh is None for point in self.line.facts.track)
        return np.maximum(is_bounded * _up(self.line.today.run_s * (1 - self.rules.max_run_cut_percent / 100)), 1)

    def dwell_needed_s(self, service: ServiceFigures) -> Floats:
        """`[direction, stop, hour]`, for the hour's mean train; 0 where none dwells."""
        needed_s = self.rules.door_s + service.hourly_exchange / self.rules.boarding_per_s
        return needed_s * (service.hourly_dwelling > 0)

    def dwell_shortfall_s(self) -> Floats:
        """`[direction, stop, hour]`: by how much today's dwell is too short."""
        today_s = self.line.today.dwell_s[:, :, None] + self._today.hourly_extra_dwell_s
        return np.maximum(self.dwell_needed_s(self._today) - today_s, 0)

    def least_dwell_s(self, service: ServiceFigures) -> Floats:
        """`[direction, stop, hour]`: what boarding needs, less today's shortfall at that platform."""
        shortfall_s = self.dwell_shortfall_s().max(axis=2, keepdims=True)
        return np.maximum(self.dwell_needed_s(service) - shortfall_s, 0) * self.free_dwells[:, :, None]

    @property
    def free_dwells(self) -> np.ndarray:
        """Terminal dwells stay as they are, and so do dwells of zero, which are hidden in the run times."""
        return (self._today.trains_dwelling > 0) & (self.line.today.dwell_s > 0)

    def dwell_range_s(self) -> tuple[Ints, Ints]:
        """What may be cut from today's usual dwell, and added to it."""
        today, rules = self.line.today.dwell_s, self.rules
        low = np.maximum(_up(today * (1 - rules.max_dwell_cut_percent / 100)), -self._dwell_extras[0])
        high = _down(today * (1 + rules.max_dwell_added_percent / 100))
        return np.where(self.free_dwells, low, today), np.where(self.free_dwells, high, today)

    def dwell_bounds(self, service: ServiceFigures) -> tuple[Ints, Ints]:
        """On the usual dwells of the trips that `service` is for."""
        low, high = self.dwell_range_s()
        needed_s = _up((self.least_dwell_s(service) - service.hourly_extra_dwell_s).max(axis=2))
        return np.where(self.free_dwells, np.maximum(low, needed_s), low), high

    def load_allowed(self) -> Floats:
        """Passengers on the mean train, by `[direction, section, hour]`."""
        limit = self.rules.max_load_percent / 100 * self.line.train.capacity
        return np.maximum(limit, self._today.hourly_load * ("max_load_percent" not in self._firm))

    def gaps_allowed_s(self) -> tuple[Floats, Floats]:
        """The shortest and the longest that the rules allow, by `[direction, section, hour]`."""
        shortest = self._today.shortest_gap_s + (np.inf if "min_headway_s" in self._firm else 0)
        longest = self._today.longest_gap_touching_s * ("max_headway_s" not in self._firm)
        return np.minimum(self.rules.min_headway_s, shortest), np.maximum(self.rules.max_headway_s, longest)

    def gaps_promised_s(self) -> Floats:
        promised_s = self.promises.longest_gap_s if self.promises.holds("gaps") else np.inf
        return np.maximum(promised_s, self._today.longest_gap_touching_s)

    def longest_gaps_s(self) -> Floats:
        """Within both the rule and the promise."""
        return np.minimum(self.gaps_allowed_s()[1], self.gaps_promised_s())

    def with_gaps_kept(self, trips: Trips) -> Trips | None:
        """Resampled trips with stray long gaps filled and the shortest headway kept. None if they do not fit."""
        if trips == self.line.today.trips:
            return trips
        # Spacing can lengthen a gap that filling had passed, so go round twice.
        for _ in range(2):
            full = resample.filled(self.line, trips, self.gaps_allowed_s()[1])
            full = resample.filled(self.line, full, self.longest_gaps_s()) if self.promises.holds("gaps") else full
            apart = resample.spaced(full, self.rules.min_headway_s, self.line.sections)
            if apart is None or apart == full:
                return apart
            trips = apart
        return trips

    def in_the_way(self, trips: Trips) -> Violation | None:
        """The first limit that these trips break, whatever one set of usual times they are given."""
        if self.promises.is_dropped("rules"):
            return None
        service = service_figures(self.line, trips)
        low, high = self.dwell_bounds(service)
        too_long = self._at_stop(
            low - high, f"the limit of {self.rules.max_dwell_added_percent:g}% on added dwell", low
        )
        return next(filter(None, (*self._broken_by_trips(service), *too_long)), None)

    def broken_by(self, plan: Plan) -> list[Violation]:
        """Every rule but the fleet that the plan breaks where today does not, or worse than today.

        What no train could do comes first, and counts even if today asks for it too.
        """
        service = service_figures(self.line, plan.trips)
        return [
            *impossibilities(self.line, plan),
            *self._broken_by_trips(service),
            *self._broken_by_runs(plan),
            *self._broken_by_dwells(plan, service),
            *self._broken_at_places(plan),
        ]

    def _broken_at_places(self, plan: Plan) -> Iterator[Violation]:
        line = self.line
        turns = impossible_turns(line, plan.trips)
        if (more := turns - impossible_turns(line, line.today.trips)).max() > 0:
            row = more.argmax()
            how = f"{text.count(turns[row], 'trip')} would begin or end at {line.stations[row]}, where none can turn"
            yield Violation("the turn-backs", how, more.max())
        over = trains_over(line, plan)
        if over.any() and (excess := over - trains_over(line, line.today)).max() > 0:
            row, room = excess.argmax(), places(line).room[excess.argmax()]
            standing = text.count(room + over[row], "train")
            how = f"{standing} would stand at {line.stations[row]}, which has room for {room:.0f}"
            yield Violation("the room for stabling", how, excess.max())

    def _broken_by_trips(self, service: ServiceFigures) -> Iterator[Violation]:
        line, rules = self.line, self.rules
        over = service.hourly_load - self.load_allowed()
        if over.max() > _TINY:
            load = 100 * service.hourly_load[worst(over)] / line.train.capacity
            how = f"trains would be {load:.0f}% full at {place_and_hour(line, worst(over))}"
            yield Violation(f"the load limit of {rules.max_load_percent:g}%", how, over.max())
        shortest, longest = self.gaps_allowed_s()
        for name, limit_s, gap_s, excess in (
            ("longest", rules.max_headway_s, service.longest_gap_s, service.longest_gap_s - longest),
            ("shortest", rules.min_headway_s, service.shortest_gap_s, shortest - service.shortest_gap_s),
        ):
            if excess.max() > 0:
                apart = text.duration(max(gap_s[worst(excess)], 0))
                how = f"trains would be {apart} apart at {place_and_hour(line, worst(excess))}"
                yield Violation(f"the {name} headway of {text.duration(limit_s)}", how, excess.max())

    def _broken_by_runs(self, plan: Plan) -> Iterator[Violation]:
        least_extra_s, most_extra_s = _run_extremes(plan.trips, plan.sections)
        low, high = self.trip_run_bounds()
        # A run of today's that cannot be made is a breach of its own, and a restriction's time is always allowed.
        low, high = (
            np.minimum(low, self.line.today.run_s + self._run_extras[0]),
            np.maximum(high, self.restricted_run_s()),
        )
        shortest_s, longest_s = plan.run_s + least_extra_s, plan.run_s + most_extra_s
        for limit, run_s, excess in (
            ("the shortest run allowed", shortest_s, low - shortest_s),
            ("the longest run allowed", longest_s, longest_s - high),
        ):
            if excess.max() > 0:
                place = worst(excess)
                how = f"{self.line.section_name(*place)} would take {run_s[place]} s, {excess.max()} s beyond it"
                yield Violation(limit, how, excess.max())

    def _broken_by_dwells(self, plan: Plan, service: ServiceFigures) -> Iterator[Violation]:
        """A dwell may pass the limit on added dwell where boarding needs it."""
        least_extra_s, most_extra_s = _dwell_extremes(plan.trips, plan.sections)
        (low, high), (today_least_s, today_most_s) = self.dwell_range_s(), self._dwell_extras
        least_s = self.least_dwell_s(service)
        lack_s = (least_s - plan.dwell_s[:, :, None] - service.hourly_extra_dwell_s).max(axis=2)
        yield from self._at_stop(_down(lack_s), "the dwell that boarding needs", _up(least_s.max(axis=2)))
        shortest_s, longest_s = plan.dwell_s + least_extra_s, plan.dwell_s + most_extra_s
        cut = f"the limit of {self.rules.max_dwell_cut_percent:g}% on dwell cuts"
        yield from self._at_stop((low + today_least_s - shortest_s) * self.free_dwells, cut, shortest_s, "have")
        high = np.maximum(high + today_most_s, _up(self.dwell_needed_s(service).max(axis=2)))
        added = f"the limit of {self.rules.max_dwell_added_percent:g}% on added dwell"
        yield from self._at_stop((longest_s - high) * self.free_dwells, added, longest_s, "have")

    def _at_stop(self, excess_s: Ints, limit: str, dwell_s: Ints, verb: str = "need") -> Iterator[Violation]:
        if excess_s.max() > 0:
            direction, stop = worst(excess_s)
            how = f"{self.line.stops(direction)[stop]} would {verb} {dwell_s[direction, stop]} s"
            yield Violation(limit, how, excess_s.max())


@cached(8)
def limits_of(line: Line, promises: Promises) -> Limits:
    return Limits(line, promises)
