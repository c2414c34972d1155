"""Settings for the choice of one headway and the dwells when running times vary."""

from typing import Literal, Self

from pydantic import model_validator

from metroopt.model import Frozen, Search
from metroopt.model.base import Headway, seed_setting, setting

SHAPES = ("normal", "lognormal", "uniform", "triangular")


class Variation(Frozen):
    """How one phase of a run varies around its planned time."""

    shape: Literal["normal", "lognormal", "uniform", "triangular"] = "normal"
    spread_percent: float = setting(10.0, "Spread", "%", "Standard deviation against the phase's time.", ge=0, le=40)


def _bound(label: str, unit: str, meaning: str, most: int) -> int | None:
    return setting(None, label, unit, meaning, ge=0, le=most)


class RobustSettings(Frozen):
    """A blank bound comes from the line. `phases` are accelerating, holding and braking."""

    period: tuple[int, int] | None = None
    phases: tuple[Variation, Variation, Variation] = (Variation(),) * 3
    use_observed: bool = False
    count_riding: bool = True
    min_headway_s: Headway | None = _bound("Shortest headway", "s", "Blank: as the rules allow.", 7200)
    max_headway_s: Headway | None = _bound("Longest headway", "s", "Blank: as the rules allow.", 7200)
    min_dwell_s: int | None = _bound("Shortest dwell", "s", "Blank: the line's dwell rules.", 600)
    max_dwell_s: int | None = _bound("Longest dwell", "s", "Blank: the line's dwell rules.", 600)
    min_trip_s: int | None = _bound("Shortest trip", "s", "Blank: 10% under the plan's, or as its trips vary.", 86400)
    max_trip_s: int | None = _bound("Longest trip", "s", "Blank: 5% over the plan's, or as its trips vary.", 86400)
    fleet: int | None = _bound("Fleet", "trains", "Blank: the line's, or what the plan needs now.", 10_000)
    turnaround_s: int | None = _bound("Turnaround", "s", "Blank: the line's.", 7200)
    certainty: float = setting(0.95, "Certainty", "share", "Of trips that must lie in the window.", ge=0, le=1)
    risk_weight: float = setting(1.0, "Weight on variation", "", "On the mean deviation of waiting.", ge=0, le=100)
    left_behind_s: int | None = _bound("Cost of one left behind", "s", "Blank: one headway.", 86400)
    initial_queue: float = setting(0.0, "Starting queue", "passengers", "On each platform.", ge=0, le=10_000)
    scenarios: int = setting(200, "Scenarios", "", "Equally likely pairs of trains.", ge=1, le=5000)
    search: Search = Search(population=100, generations=60, crossover=0.9, mutation=0.5)
    seed: int = seed_setting()

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for name in ("headway", "dwell", "trip"):
            low, high = getattr(self, f"min_{name}_s"), getattr(self, f"max_{name}_s")
            if None not in (low, high) and low > high:
                raise ValueError(f"The shortest {name} is above the longest. Swap them.")
        return self


PUBLISHED = RobustSettings(
    count_riding=False,
    initial_queue=10,
    min_headway_s=100,
    max_headway_s=210,
    min_trip_s=1800,
    max_trip_s=2400,
    min_dwell_s=24,
    max_dwell_s=45,
    fleet=28,
    turnaround_s=0,
    search=Search(population=200, generations=30, crossover=0.8, mutation=0.5),
)
"""Tehran Line 2 as in Hajizamani, Ashnaei and Sahebi. The dwell window, fleet and turnaround are inferred."""
