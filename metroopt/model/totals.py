"""What the evaluator finds for a plan. Every figure that people see is worked out from this."""

from dataclasses import dataclass

from metroopt.model.base import Floats
from metroopt.model.parameters import Costs

Amount = float | Floats
"""One plan's, or an array for many plans or for the parts of one."""


@dataclass(frozen=True)
class Totals:
    """For the whole service. Waiting, riding and what crowding adds to it are in passenger-seconds.

    Traction, regeneration, auxiliaries, `train_hours` and `train_km` are of the passenger trips alone.
    """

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
    fewest_trains: Amount = 0
    standing_hours: Amount = 0.0
    standing_kwh: Amount = 0.0
    empty_hours: Amount = 0.0
    empty_kwh: Amount = 0.0

    @property
    def energy_kwh(self) -> Amount:
        return self.traction_kwh - self.regenerated_kwh + self.auxiliary_kwh + self.standing_kwh + self.empty_kwh

    @property
    def paid_hours(self) -> Amount:
        return self.train_hours + self.standing_hours + self.empty_hours

    @property
    def km_run(self) -> Amount:
        return self.train_km + self.empty_km

    @property
    def cost(self) -> Amount:
        costs = self.costs
        return (
            costs.per_kwh * self.energy_kwh + costs.per_train_hour * self.paid_hours + costs.per_train_km * self.km_run
        )

    @property
    def total_cost(self) -> Amount:
        return self.cost + self.costs.per_train_day * self.trains

    @property
    def felt_s(self) -> Amount:
        """The mean journey, with waiting weighed up and with what crowding adds."""
        return self.each(self.costs.wait_weight * self.waiting_s + self.riding_s + self.felt_extra_s)

    @property
    def journey_s(self) -> Amount:
        """The mean wait plus ride."""
        return self.each(self.waiting_s + self.riding_s)

    def each(self, passenger_s: Amount) -> Amount:
        """Per passenger who is carried."""
        return passenger_s / (self.carried + 1e-300)
