"""The robust proposal as a table."""

import pandas as pd

from metroopt.optimize.robust import RobustResult


def robust_table(result: RobustResult) -> pd.DataFrame:
    columns = {
        title: {
            "Headway": f"{one.headway_s} s",
            "Mean wait": f"{one.wait_s:.1f} s",
            "Mean ride": f"{one.ride_s:.1f} s",
            "Left behind": f"{one.left_behind_percent:.1f}%",
            "Robust cost per passenger": f"{one.objective:.1f} s",
            "Trips within the window": f"{one.within:.1%}",
            "Trains needed": f"{one.trains:.1f}",
        }
        for title, one in (("Now", result.present), ("Proposed", result.proposed))
    }
    return pd.DataFrame(columns).rename_axis("").reset_index()
