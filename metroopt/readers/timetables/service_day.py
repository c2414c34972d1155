"""Trains after midnight end the service day, even where the file writes 00:10 for 24:10."""

import numpy as np

from metroopt.model import Service, text
from metroopt.readers.interview import Interview

_DAY_S, _LATEST_NIGHT_TRAIN_S, _SHORTEST_NIGHT_S = 86400, 4 * 3600, 3600


def with_night_last(services: list[Service], interview: Interview) -> list[Service]:
    """The day begins after the longest break round the clock, if that begins before 04:00 and lasts an hour."""
    leaves_s = np.sort([leaves_s for service in services for leaves_s in service.departures_s])
    break_s = np.diff(leaves_s) * (leaves_s[:-1] < _LATEST_NIGHT_TRAIN_S)
    if not len(break_s) or break_s.max() < max(_SHORTEST_NIGHT_S, leaves_s[0] + _DAY_S - leaves_s[-1] + 1):
        return services
    last_s = leaves_s[break_s.argmax()]
    night = [service for service in services if service.departures_s[-1] <= last_s]
    if moved := sum(len(service.departures_s) for service in night):
        interview.assume(
            f"The day is taken to end, not begin, with the {text.count(moved, 'trip')} up to {text.clock(last_s)}."
        )
    return [_a_day_later(service) if service.departures_s[-1] <= last_s else service for service in services]


def _a_day_later(service: Service) -> Service:
    return service.replace(start_s=service.start_s + _DAY_S, end_s=service.end_s and service.end_s + _DAY_S)
