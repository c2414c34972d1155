"""What the evaluator finds for a plan. Every figure that people see is worked out from this."""

from dataclasses import dataclass

from metroopt.model.base import Floats
from metroopt.model.parameters import Costs

Amount = float | Floats
"""One plan's, or an array for many plans or for the parts of one."""


@dataclass(frozen=True)
class Totals:
    """For the whole service. Waiting, riding and what crowding adds to it are in passenger-seconds."""

    costs: Costs
    carried: Amount
    place_km: Amount = 1.0
    waiting_s: Amount = 0.0
    riding_s: Amount = 0.0
    felt_extra_s: Amount = 0.0
    passenger_km: Amount = 0.0
    peak_load_percent: Amount = 0.0
    refused_boardings: Amount = 0.0
    never_carried: Amount = 0.0
    longest_gap_s: Amount = 0.0
    traction_kwh: Amount = 0.0
    regenerated_kwh: Amount = 0.0
    auxiliary_kwh: Amount = 0.0
    train_hours: Amount = 0.0
    train_km: Amount = 0.0
    empty_km: Amount = 0.0
    trips: Amount = 0
    trains: Amount = 0

    @property
    def energy_kwh(self) -> Amount:
        return self.traction_kwh - self.regenerated_kwh + self.auxiliary_kwh

    @property
    def cost(self) -> Amount:
        costs = self.costs
        time_and_wear = costs.per_train_hour * self.train_hours + costs.per_train_km * self.train_km
        return costs.per_kwh * self.energy_kwh + time_and_wear

    @property
    def journey_s(self) -> Amount:
        """The mean wait plus ride."""
        return self.each(self.waiting_s + self.riding_s)

    def each(self, passenger_s: Amount) -> Amount:
        """Per passenger who is carried."""
        return passenger_s / (self.carried + 1e-300)
