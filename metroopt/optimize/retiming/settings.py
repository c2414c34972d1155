"""What retiming aims for, and how far it may move a train."""

from typing import Literal

from metroopt.model import Frozen
from metroopt.model.base import seed_setting, setting


class RetimingSettings(Frozen):
    aim: Literal["energy", "peak"] = setting("energy", "Aim", "", "The least energy, or the lowest peak quarter hour.")
    most_shift_s: int = setting(15, "Move departures by", "s", "At most, earlier or later.", ge=0, le=60)
    most_run_change_s: int = setting(3, "Change runs by", "s", "At most. Each trip keeps its whole time.", ge=0, le=10)
    seed: int = seed_setting()
