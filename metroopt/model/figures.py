"""The figures of a scorecard: the objectives, and their parts and prices."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter

from metroopt.model.objectives import LENGTH, LEVEL, NUMBER, Objective, all_objectives, figure


def _total(name: str, label: str, unit: str, meaning: str, words: tuple[str, str], material: float = 0) -> Objective:
    """The field of `Totals` that has this name."""
    return figure(name, label, unit, meaning, words=words, measure=attrgetter(name), material=material)


def _mean(name: str, label: str, meaning: str, total: str, material: float = 0) -> Objective:
    """The passenger-seconds in a field of `Totals`, for each passenger."""
    return figure(
        name,
        label,
        "s",
        meaning,
        words=LENGTH,
        measure=lambda totals: totals.each(getattr(totals, total)),
        material=material,
    )


_OTHERS = (
    _mean("wait_s", "Wait", "Mean time on the platform.", "waiting_s", 10),
    _mean("ride_s", "Ride", "Mean time on the train.", "riding_s"),
    _total(
        "refused_boardings",
        "Refused boardings",
        "boardings",
        "One for each full train that each person meets.",
        NUMBER,
        1,
    ),
    _total("never_carried", "Never carried", "passengers", "No later train takes them to their station.", NUMBER, 1),
    replace(_total("longest_gap_s", "Longest gap", "s", "Between trains at any platform.", LENGTH, 30), decimals=1),
    _total("traction_kwh", "Traction", "kWh", "Drawn for driving.", LEVEL),
    _total("regenerated_kwh", "Regenerated", "kWh", "Given back in braking.", LEVEL),
    _total("auxiliary_kwh", "Auxiliaries", "kWh", "Cooling and lighting during trips.", LEVEL),
    _total("standing_kwh", "In turnarounds", "kWh", "Auxiliaries of trains that stand and are not stabled.", LEVEL),
    _total("empty_kwh", "In empty runs", "kWh", "Driving and auxiliaries.", LEVEL),
    _total("fewest_trains", "Fewest trains possible", "trains", "However far they had to run empty.", NUMBER),
    _total("train_hours", "Train-hours", "h", "In passenger trips.", NUMBER),
    _total("train_km", "Distance in service", "km", "In passenger trips.", LENGTH),
    _total("empty_km", "Empty running", "km", "Between trips, and to put trains back overnight.", ("less", "more"), 1),
    _total("trips", "Trips", "trips", "With passengers, in both directions.", NUMBER),
    replace(_total("carried", "Passengers carried", "passengers", "To their station.", NUMBER), sense="max"),
)


@lru_cache(maxsize=16)
def all_figures(currency: str) -> Mapping[str, Objective]:
    return {one.name: one for one in (*all_objectives("realistic", currency), *_OTHERS)}
