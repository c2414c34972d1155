"""Plans beside today."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from metroopt.evaluate.score import score
from metroopt.evaluate.section_times import (
    Span,
    Spread,
    dwell_spread,
    run_spread,
    time_bands,
)
from metroopt.model import Floats, Line, NamedPlan, Plan
from metroopt.present import style
from metroopt.present.scorecard.headline import today_name
from metroopt.present.style import axis, bars, figure, plain


def energy_by_kind(plans: Sequence[NamedPlan]) -> go.Figure:
    """Regeneration counts against the rest, so it points the other way."""
    kinds = {
        "Traction": ("traction_kwh", 1),
        "Auxiliaries": ("auxiliary_kwh", 1),
        "Turnarounds": ("standing_kwh", 1),
        "Empty runs": ("empty_kwh", 1),
        "Regenerated": ("regenerated_kwh", -1),
    }
    kinds["In all"] = ("energy", 1)
    line = plans[0].line
    shown = [(today_name(line), score(line), style.TODAY)]
    others = [plan for plan in plans if plan.line == line and plan.plan != line.today]
    shown += [(plan.name, score(line, plan.plan), style.colour(k)) for k, plan in enumerate(others)]
    traces = []
    for name, figures, colour in shown:
        mwh = [sign * figures[key] / 1000 for key, sign in kinds.values()]
        traces.append(bars(list(kinds), mwh, name, colour, texttemplate="%{y:,.1f}"))
    return figure(traces, 320, yaxis=axis("Energy (MWh)", zeroline=True), showlegend=True)


def _change(
    line: Line, plan: Plan, spread_of: Callable[[Plan, Span | None], Spread], direction: int
) -> tuple[Floats, style.Spec]:
    """The change in the mean, and whiskers for the least and the most that it is in any time band."""
    change_s = (spread_of(plan, None).mean - spread_of(line.today, None).mean)[direction].round(1)
    by_band_s = [
        (spread_of(plan, band).mean - spread_of(line.today, band).mean)[direction].round(1)
        for band in time_bands(line, plan)
    ]
    above_s = np.max([change_s, *by_band_s], axis=0) - change_s
    below_s = change_s - np.min([change_s, *by_band_s], axis=0)
    if not (above_s + below_s).any():
        return change_s, {}
    whiskers = {"array": above_s, "arrayminus": below_s, "thickness": 1, "width": 2, "color": style.INK}
    return change_s, {"error_y": whiskers}


def section_changes(line: Line, plan: Plan, direction: int) -> go.Figure:
    """Runs and buffers stand between their stations, and dwells at them."""
    stop = np.arange(line.sections + 1)
    names = [plain(line.section_name(direction, k)) for k in range(line.sections)]
    between = {"width": 0.6, "hovertext": names, "hovertemplate": "%{hovertext}: %{y:+} s"}
    run_s, run_range = _change(line, plan, run_spread, direction)
    dwell_s, dwell_range = _change(line, plan, dwell_spread, direction)
    traces = [
        bars(stop[:-1] + 0.5, run_s, "Run", style.CHOSEN, **between, **run_range),
        bars(stop, dwell_s, "Dwell", style.colour(1), width=0.3, hovertemplate="%{y:+} s", **dwell_range),
    ]
    title = line.towards(direction) + (": mean, and range over the day" if run_range or dwell_range else "")
    if plan.buffer_s.any():
        traces.append(bars(stop[:-1] + 0.5, plan.buffer_s[direction], "Buffer", style.colour(2), **between))
    return figure(
        traces,
        400,
        barmode="relative",
        xaxis=style.station_axis(stop, line.stops(direction), tickangle=-45, **axis(title)),
        yaxis=axis(f"Against {today_name(line).lower()} (s)", zeroline=True),
    )
