"""How rough a day the timetable is tested on."""

from typing import Literal

from metroopt.model.base import Frozen, setting

Level = Literal["calm", "usual", "rough"]
LEVELS: dict[Level, float] = {"calm": 0.5, "usual": 1.0, "rough": 1.5}
"""Times the observed or borrowed delays."""


class Delays(Frozen):
    """With `holding`, a train that has closed on a late one is held, to even the gaps."""

    run_percent: float = setting(100.0, "Run delays", "%", "Of the observed or borrowed delays.", ge=0, le=2000)
    dwell_s: float = setting(1.0, "Dwell delay", "s", "Mean overrun of each dwell (exponential).", ge=0, le=120)
    on_time_s: int = setting(60, "On time within", "s", "An arrival later than this is not punctual.", ge=0, le=3600)
    level: Level = "usual"
    holding: bool = False
