"""What a timetable published to the minute, or the half minute, tells of the seconds."""

from collections import Counter

import numpy as np

from metroopt.estimate.times import ASSUMED_DWELL_S
from metroopt.model import Floats
from metroopt.readers.timetables.patterns import Laid

_NEARLY_ALL = 0.99
_ODD_S = 300  # So far from the median, a time is a hold or a slip, not rounding.
_LEAST_REAL_DWELL_S = 10


def rounded_to_s(trips: list[Laid], is_exact: bool) -> int:
    """60, 30, or 0 if the times are meant to the second."""
    every_s = np.concatenate([np.r_[trip.calls.arrival_s, trip.calls.departure_s] for trip in trips])
    every_s = every_s[np.isfinite(every_s)]
    dwell_s = np.concatenate([(trip.calls.departure_s - trip.calls.arrival_s)[1:-1] for trip in trips])
    dwelling = (dwell_s > 0).mean() if len(dwell_s) else 0.0
    if (every_s % 60 == 0).mean() >= _NEARLY_ALL:
        # An export of ours that was rounded afterwards shows it by dwells that come and go along a line.
        was_rounded = 0.1 < dwelling < 0.9 and max(len(trip.rows) for trip in trips) > 5
        return 60 if was_rounded or not is_exact else 0
    # Working timetables are often planned in half minutes, but they give their dwells.
    return 30 if not is_exact and (every_s % 30 == 0).mean() >= _NEARLY_ALL and dwelling < 0.5 else 0


def unknown_s(trips: list[Laid], rounding_s: int) -> int:
    """The width of the window in which a mean time lies. Trips that are all rounded alike leave it whole.

    Each different sequence of times counts as one independent rounding, weighted by its share of the trips.
    """
    by_ends: dict[tuple[int, int], Counter[bytes]] = {}
    for trip in trips:
        sequence = np.nan_to_num(np.diff(trip.calls.departure_s)).tobytes()
        by_ends.setdefault((trip.rows[0], trip.rows[-1]), Counter())[sequence] += trip.calls.trips
    widest = 0.0
    for is_back in (False, True):
        groups = [group for (first, last), group in by_ends.items() if (last < first) == is_back]
        if commonest := max(groups, key=Counter.total, default=None):
            widest = max(widest, float(np.linalg.norm(list(commonest.values()))) / commonest.total())
    return int(np.ceil(rounding_s * widest))


def means(samples: list[list[float]]) -> Floats:
    def mean(values: Floats) -> float:
        return values[np.abs(values - np.quantile(values, 0.5, method="lower")) <= _ODD_S].mean()

    known = (np.array([x for x in values if x == x]) for values in samples)
    return np.array([mean(values) if len(values) else np.nan for values in known])


def likely_dwells(dwell_s: Floats, window_s: int) -> Floats:
    """Of the mean dwells on the way, the nearest in each one's window to the line's. Zero where none is given.

    Rounding makes a dwell of 25 s either none or a minute, and a plan would "save" most of that minute.
    """
    known_s = dwell_s[np.isfinite(dwell_s)]
    if not len(known_s) or known_s.mean() < _LEAST_REAL_DWELL_S:
        return np.where(dwell_s - window_s > ASSUMED_DWELL_S, dwell_s - window_s, 0 * dwell_s).round()
    # The line's mean is in doubt too, and a shorter dwell is in today's favour.
    usual_s = max(known_s.mean() - window_s / np.sqrt(len(known_s)), _LEAST_REAL_DWELL_S)
    return np.clip(usual_s, dwell_s - window_s, dwell_s + window_s).round()


def adding_up(run_s: Floats, least_s: Floats, rounding_s: int) -> Floats:
    """One direction's runs in whole seconds with the same sum. One that rounding made impossible borrows next door."""
    run_s = np.diff(np.r_[0, np.nancumsum(run_s)].round()) + 0 * run_s
    for k in np.flatnonzero((run_s < least_s) & (run_s + rounding_s >= least_s)):
        for beside in sorted({k - 1, k + 1} & set(range(len(run_s))), key=lambda j: least_s[j] - run_s[j]):
            lent_s = np.nan_to_num(np.clip(run_s[beside] - least_s[beside], 0, least_s[k] - run_s[k]))
            run_s[k], run_s[beside] = run_s[k] + lent_s, run_s[beside] - lent_s
    return run_s
