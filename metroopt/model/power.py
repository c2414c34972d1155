"""What the power flow finds for a plan's day."""

from metroopt.model.base import FloatArray, Frozen, IntArray


class SubstationLoads(Frozen):
    """One value for each substation, down the line."""

    delivered_kwh: FloatArray
    returned_kwh: FloatArray
    peak_15min_kw: FloatArray
    peak_second_kw: FloatArray


class AlongTheLine(Frozen):
    """By `[direction, stretch]`. Stretch k lies between `edges_m[k]` and `edges_m[k + 1]`, whichever way trains run.

    `lowest_v` is zero where no train passes.
    """

    edges_m: FloatArray
    lowest_v: FloatArray
    burnt_kwh: FloatArray


class ThroughTheDay(Frozen):
    """The power of all substations together, for each minute from `start_s`, which is on a quarter hour."""

    start_s: int
    mean_kw: FloatArray
    most_kw: FloatArray


class PowerFlow(Frozen):
    """`substation_kwh` = `drawn_kwh` − `fed_back_kwh` + `losses_kwh`, and is net of what goes back to the grid.

    A train's braking first covers its own auxiliaries. What is left is fed back to the line, or else burnt.
    `unsolved_s` and `undervoltage_s` are the clock seconds that have no solution, or one below the least voltage.
    In an unsolved second the trains' power is counted as delivered without loss, and none as fed back.
    """

    substation_kwh: float
    drawn_kwh: float
    fed_back_kwh: float
    burnt_kwh: float
    losses_kwh: float
    returned_kwh: float
    traction_kwh: float
    auxiliary_kwh: float
    brake_work_kwh: float
    train_km: float
    peak_15min_kw: float
    peak_15min_from_s: int
    peak_second_kw: float
    lowest_v: float
    lowest_at_m: float
    lowest_at_s: int
    unsolved_s: IntArray
    undervoltage_s: IntArray
    substations: SubstationLoads
    along: AlongTheLine
    day: ThroughTheDay
    trips_only: bool = True  # Without empty runs and turnarounds, as earlier releases saved it.

    @property
    def regeneration_share(self) -> float:
        """Brake work that is recovered and used, as the train's `regeneration_efficiency` counts it."""
        recovered_kwh = self.traction_kwh + self.auxiliary_kwh - (self.drawn_kwh - self.fed_back_kwh)
        return recovered_kwh / self.brake_work_kwh if self.brake_work_kwh > 0 else 0.0

    @property
    def is_sound(self) -> bool:
        """Whether the supply carries every second of the day."""
        return not len(self.unsolved_s) and not len(self.undervoltage_s)
