"""The runs and dwells that an engineer must confirm."""

import pandas as pd

from metroopt.evaluate.shortening import Shortening, shortenings
from metroopt.model import Line, Plan

WORTH = (
    "Each is shorter than today's, and the files cannot show that it can be. Its worth is the riding time that it "
    "saves, which the plan spends on slower runs elsewhere and on fewer trips."
)


def shortening_table(line: Line, plan: Plan) -> pd.DataFrame:
    """The one that is worth most comes first."""
    found = shortenings(line, plan)
    in_all_s = max(sum(one.passenger_s for one in found), 1e-9)
    rows = [
        (
            _place(line, one),
            f"{one.today_s} s",
            f"{one.plan_s} s",
            f"{one.trips:,}",
            f"{one.passenger_s / 3600:,.1f}",
            f"{one.passenger_s / in_all_s:.1%}",
        )
        for one in found
    ]
    return pd.DataFrame(
        rows, columns=["Run or dwell", "Today", "At its shortest", "Trips", "Passenger-hours a day", "Share"]
    )


def _place(line: Line, one: Shortening) -> str:
    if one.kind == "run":
        return f"Run {line.section_name(one.direction, one.stop)}"
    return f"Dwell at {line.stops(one.direction)[one.stop]} ({line.towards(one.direction)})"
