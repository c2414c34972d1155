"""Who loses, by station and hour."""

import numpy as np
import plotly.graph_objects as go

from metroopt.evaluate.passengers.losers import losers
from metroopt.model import Line, Plan, text
from metroopt.present import style
from metroopt.present.style import axis, figure, plain


def losers_map(line: Line, plan: Plan) -> go.Figure:
    """The share who lose, of those who set out from each station in each hour."""
    found = losers(line, plan)
    everyone, losing = (counts[0] + counts[1, ::-1] for counts in (found.passengers, found.losing))
    busy = np.flatnonzero(everyone.sum(axis=0) > 0)
    hours = np.arange(busy.min(), busy.max() + 1)
    percent = np.where(everyone >= 0.5, 100 * losing / np.maximum(everyone, 1e-9), np.nan)[:, hours]

    def about(row: int, hour: int) -> str:
        how_many = f"{losing[row, hour]:,.0f} of {everyone[row, hour]:,.0f}"
        return f"{plain(line.stations[row])}, {text.clock(hour * 3600)}: {how_many}"

    hints = [[about(row, hour) for hour in hours] for row in line.rows(0)]
    cells = style.hourly_cells(hours, line.rows(0), percent.round(), hints, "%{text} lose")
    return figure(
        [cells | {"colorscale": style.LOSSES, "zmin": 0, "zmax": 100, "colorbar": axis("Lose (%)", thickness=12)}],
        int(np.clip(16 * line.sections + 90, 260, 800)),
        xaxis=style.hours_axis(hours),
        yaxis=style.station_axis(line.rows(0), line.stations, range=[line.sections + 0.5, -0.5], showgrid=False),
    )
