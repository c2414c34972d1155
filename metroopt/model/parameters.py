"""The train, the operating rules and the prices. Every default is an assumption."""

from collections.abc import Mapping
from typing import Self

from pydantic import model_validator

from metroopt.model.base import Frozen, Headway, describe, setting
from metroopt.model.supply import Supply


class Train(Frozen):
    """A typical six-car train, unless told otherwise."""

    mass_t: float = setting(200.0, "Empty mass", "t", "The train without passengers.", ge=5, le=3000)
    rotating_mass_percent: float = setting(
        8.0, "Rotating mass", "%", "Added inertia of wheels and motors, on the empty mass.", ge=0, le=50
    )
    passenger_kg: float = setting(65.0, "Passenger mass", "kg", "One passenger, with luggage.", ge=0, le=200)
    capacity: int = setting(1500, "Capacity", "passengers", "Seated and standing.", ge=1, le=1_000_000)
    seats: int | None = setting(None, "Seats", "", "For crowding. Blank: a sixth of the capacity.", ge=0, le=1_000_000)
    standing_m2: float | None = setting(
        None, "Standing room", "m²", "For crowding. Blank: a full train has 6 standing per m².", gt=0, le=1_000_000
    )
    cars: int = setting(6, "Cars", "", "Gives the energy per car-km.", ge=1, le=40)
    max_force_kn: float = setting(310.0, "Tractive force", "kN", "Greatest force at the wheels.", gt=0, le=10_000)
    max_power_kw: float = setting(3100.0, "Power", "kW", "Greatest power at the wheels.", ge=20, le=1_000_000)
    max_acceleration_ms2: float = setting(1.0, "Acceleration", "m/s²", "Comfort limit.", ge=0.1, le=3)
    max_braking_ms2: float = setting(1.0, "Braking", "m/s²", "Comfort limit in service.", ge=0.1, le=3)
    max_speed_kmh: float = setting(80.0, "Top speed", "km/h", "Applies beside the track's limits.", ge=10, le=400)
    davis_a_kn: float = setting(3.95, "Resistance A", "kN", "Constant term of the Davis formula.", ge=0, le=100)
    davis_b_kn_per_kmh: float = setting(0.0, "Resistance B", "kN per km/h", "Linear term.", ge=0, le=2)
    davis_c_kn_per_kmh2: float = setting(0.0022, "Resistance C", "kN per (km/h)²", "Air drag.", ge=0, le=0.1)
    traction_efficiency: float = setting(
        0.85, "Traction efficiency", "share", "Work at the wheels per unit of electricity.", ge=0.1, le=1
    )
    regeneration_efficiency: float = setting(
        0.4, "Regeneration", "share", "Brake work that is recovered and used.", ge=0, le=1
    )
    auxiliary_kw: float = setting(100.0, "Auxiliaries", "kW", "Cooling and lighting during a trip.", ge=0, le=5000)
    friction: float = setting(0.002, "Friction", "", "Rolling friction in the three-phase model.", ge=0, le=0.05)

    @property
    def seats_or_assumed(self) -> int:
        return round(self.capacity / 6) if self.seats is None else self.seats

    @property
    def standing_m2_or_assumed(self) -> float:
        return self.standing_m2 or max(self.capacity - self.seats_or_assumed, 1) / 6


class Rules(Frozen):
    """Limits on a plan. Where today breaks one, that breach is tolerated, and no worse."""

    min_headway_s: Headway = setting(90, "Shortest headway", "s", "Least gap between following trains.", ge=1, le=7200)
    max_headway_s: Headway = setting(1200, "Longest headway", "s", "Greatest gap between trains.", ge=1, le=86400)
    turnaround_s: int = setting(180, "Turnaround", "s", "Least time between a train's trips.", ge=0, le=7200)
    fleet: int | None = setting(None, "Fleet", "trains", "Trains available; blank is unlimited.", ge=1, le=10_000)
    max_load_percent: float = setting(
        100.0, "Load limit", "%", "Mean load of an hour's trains on any section, against capacity.", gt=0, le=10_000
    )
    door_s: float = setting(12.0, "Door time", "s", "The part of a dwell when nobody boards.", ge=0, le=120)
    min_dwell_s: int = setting(20, "Shortest dwell", "s", "Or today's, where that is less.", ge=0, le=600)
    service_margin_s: int = setting(
        600, "Service margin", "s", "How far outside today's hours trains may run.", ge=0, le=86400
    )
    boarding_per_s: float = setting(12.0, "Boarding rate", "passengers/s", "For the whole train.", gt=0, le=10_000)
    run_margin_percent: float = setting(3.0, "Run margin", "%", "Least margin over the fastest run.", ge=0, le=100)
    max_run_cut_percent: float = setting(
        10.0, "Run cut", "%", "Most cut from today's run, where the line gives no speed limits.", ge=0, le=100
    )
    max_recovery_percent: float = setting(
        10.0, "Recovery", "%", "Most that a late train gains on today's run, without speed limits.", ge=0, le=100
    )
    max_run_added_percent: float = setting(20.0, "Run added", "%", "Most added to today's run.", ge=0, le=200)
    max_dwell_cut_percent: float = setting(20.0, "Dwell cut", "%", "Most cut from today's dwell.", ge=0, le=100)
    max_dwell_added_percent: float = setting(50.0, "Dwell added", "%", "Most added to today's dwell.", ge=0, le=1000)

    @model_validator(mode="after")
    def _headways_in_order(self) -> Self:
        if self.min_headway_s > self.max_headway_s:
            raise ValueError(
                f"min_headway_s ({self.min_headway_s}) is above max_headway_s ({self.max_headway_s}). "
                "Lower the first or raise the second."
            )
        return self


def check_limits(limits: Mapping[str, float]) -> None:
    """That these could override any line's rules."""
    Rules(**{"min_headway_s": 1, "max_headway_s": 86400, **limits})


class Costs(Frozen):
    """Operating cost is the sum of each price times its quantity."""

    currency: str = setting("USD", "Currency", "", "Shown beside costs.", max_length=20)
    per_kwh: float = setting(0.12, "Energy price", "per kWh", "Net of regeneration.", ge=0, le=1e9)
    per_train_hour: float = setting(60.0, "Time price", "per train-hour", "Crew and other time costs.", ge=0, le=1e12)
    per_train_km: float = setting(3.0, "Distance price", "per train-km", "Wear and maintenance.", ge=0, le=1e12)
    per_train_day: float = setting(
        1500.0, "Price of a train", "per train-day", "Of owning one. Only the total cost counts it.", ge=0, le=1e12
    )
    wait_weight: float = setting(2.0, "Weight of waiting", "times", "Against riding, in felt time.", ge=1, le=10)
    per_peak_kw_month: float = setting(
        0.0, "Peak price", "per kW a month", "On the highest quarter hour. Only the power bill counts it.", ge=0, le=1e9
    )
    days_per_year: int = setting(300, "Days a year", "", "Days like this one, for yearly figures.", ge=1, le=366)


def default_prices(given: Mapping[str, object]) -> list[str]:
    """The note on prices that were not given, if any. The peak price is noted with the supply."""
    keys = [key for key in Costs.model_fields if key not in (*given, "per_peak_kw_month")]
    return [f"Default prices: {describe(Costs(), keys)}."] if keys else []


PARAMETERS: dict[str, type[Frozen]] = {"train": Train, "rules": Rules, "costs": Costs, "supply": Supply}
