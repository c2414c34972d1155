"""What a plan is judged by. Pages, charts, reports and the command line all read these definitions."""

from dataclasses import dataclass, replace
from typing import Literal

from metroopt.model.errors import InputError

Model = Literal["realistic", "three-phase"]


@dataclass(frozen=True)
class Objective:
    """Values are held in `unit`, and shown to people in `shown_unit`, which is `per_shown` of those."""

    name: str
    label: str
    unit: str
    sense: Literal["min", "max"]
    meaning: str
    shown_unit: str
    per_shown: float = 1.0
    decimals: int = 1
    words: tuple[str, str] = ("less", "more")

    @property
    def sign(self) -> int:
        """Multiply by this, and less is better."""
        return 1 if self.sense == "min" else -1

    @property
    def axis_title(self) -> str:
        return f"{self.label} ({self.shown_unit})"

    def show(self, value: float) -> str:
        gap = "" if self.shown_unit in ("%", "") else " "
        return f"{value / self.per_shown:,.{self.decimals}f}{gap}{self.shown_unit}"

    def change(self, value: float, today: float) -> float:
        """Against today: in points for a percentage, otherwise in percent."""
        if self.unit == "%":
            return value - today
        return 100 * (value - today) / abs(today) if today else 0.0

    @property
    def change_unit(self) -> str:
        return " points" if self.unit == "%" else "%"

    def show_change(self, value: float, today: float) -> str:
        return f"{round(self.change(value, today), 1) + 0:+.1f}{self.change_unit}"


_LEVEL, _LENGTH = ("lower", "higher"), ("shorter", "longer")

OBJECTIVES: dict[Model, tuple[Objective, ...]] = {
    "realistic": (
        Objective(
            "travel_time", "Journey time", "s", "min", "Mean wait plus ride per passenger.", "min", 60, 2, _LENGTH
        ),
        Objective("energy", "Energy", "kWh", "min", "Traction less regeneration, plus auxiliaries.", "MWh", 1000, 2),
        Objective("empty_capacity", "Empty capacity", "%", "min", "Share of place-km that nobody uses.", "%"),
        Objective(
            "operating_cost", "Operating cost", "money", "min", "Energy, train-hours and train-km.", "", 1, 0, _LEVEL
        ),
        Objective(
            "peak_load", "Peak load", "%", "min", "Mean load in the busiest section and hour.", "%", words=_LEVEL
        ),
    ),
    "three-phase": (
        Objective(
            "time", "Running time", "s", "min", "Runs and dwells of one train in each direction.", "min", 60, 2, _LENGTH
        ),
        Objective(
            "boarding",
            "Boarding time offered",
            "passenger-s",
            "max",
            "Passengers per train times dwell: the published stand-in for the cost of empty capacity.",
            "passenger-h",
            3600,
            2,
        ),
        Objective("energy", "Work", "kWh", "min", "Traction and brake work of one train in each direction.", "kWh"),
    ),
}


def find_objectives(model: Model, names: tuple[str, ...], currency: str = "") -> tuple[Objective, ...]:
    known = {objective.name: objective for objective in OBJECTIVES[model]}
    for name in names:
        if name not in known:
            raise InputError(f'The {model} model has no objective "{name}". Choose from {", ".join(known)}.')
    return tuple(
        replace(known[name], unit=currency, shown_unit=currency) if known[name].unit == "money" else known[name]
        for name in names
    )


def all_objectives(model: Model, currency: str) -> tuple[Objective, ...]:
    return find_objectives(model, tuple(objective.name for objective in OBJECTIVES[model]), currency)
