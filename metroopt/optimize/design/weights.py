"""What one search is after: the objectives' weights, as prices on what the search counts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from metroopt.evaluate.score import totals
from metroopt.model.line import Line
from metroopt.model.objectives import find_objectives
from metroopt.model.totals import Totals


@dataclass(frozen=True)
class Weights:
    """Prices of a kWh, a passenger's second, a second that crowding adds, a train's second and a train-km.

    With `journey_s` the price of passengers' time is steered until the mean journey is just that. Trains are filled to
    `load_share` of what is allowed. Every run keeps a `margin`, a share of its shortest time, to make up delay.
    """

    kwh: float
    passenger_s: float
    felt_s: float
    train_s: float
    km: float
    journey_s: float | None = None
    load_share: float = 1.0
    margin: float = 0.0
    is_round: bool = False
    keeps_count: bool = False


def _slope(line: Line, objective_weights: Mapping[str, float], **steps: float) -> float:
    """How much the weighted objectives grow when today's totals grow by these amounts."""
    today = totals(line, line.today)
    moved: Totals = replace(today, **{name: getattr(today, name) + step for name, step in steps.items()})
    objectives = find_objectives("realistic", tuple(objective_weights))
    return max(
        float(sum(objective_weights[one.name] * (one.measure(moved) - one.measure(today)) for one in objectives)), 0.0
    )


def weights_for(line: Line, objective_weights: Mapping[str, float]) -> Weights:
    """`weights` are on the objectives in their own units. The prices follow from how each objective is measured."""
    auxiliary_kwh = line.train.auxiliary_kw / 3600
    return Weights(
        kwh=_slope(line, objective_weights, traction_kwh=1000) / 1000,
        passenger_s=_slope(line, objective_weights, waiting_s=1e6) / 1e6,
        felt_s=_slope(line, objective_weights, felt_extra_s=1e6) / 1e6,
        train_s=_slope(line, objective_weights, train_hours=1, auxiliary_kwh=3600 * auxiliary_kwh) / 3600,
        km=_slope(line, objective_weights, train_km=1, place_km=line.train.capacity),
    )
