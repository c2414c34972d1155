"""The robust proposal as a table."""

import pandas as pd

from metroopt.model import text
from metroopt.optimize.robust import RobustResult


def robust_table(result: RobustResult) -> pd.DataFrame:
    columns = {
        title: {
            "Headway": text.duration(one.headway_s),
            "Wait in the queue model": f"{one.wait_s:.1f} s",
            "Ride in the queue model": f"{one.ride_s:.1f} s",
            "Queue not cleared": f"{one.left_behind_percent:.1f}%",
            "Robust cost per passenger": f"{one.objective:.1f} s",
            "Trips within the window": f"{one.within:.1%}",
        }
        for title, one in (("Before", result.present), ("Proposed", result.proposed))
    }
    return pd.DataFrame(columns).rename_axis("").reset_index()
