"""Plans beside today."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from metroopt.evaluate.score import score
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.study import NamedPlan
from metroopt.present import style
from metroopt.present.style import axis, bars, figure, plain


def energy_by_kind(plans: Sequence[NamedPlan]) -> go.Figure:
    """Regeneration counts against the rest, so it points the other way."""
    kinds = {
        "Traction": ("traction_kwh", 1),
        "Auxiliaries": ("auxiliary_kwh", 1),
        "Regenerated": ("regenerated_kwh", -1),
    }
    kinds["In all"] = ("energy", 1)
    line = plans[0].line
    shown = [("Today", score(line), style.TODAY)]
    others = [plan for plan in plans if plan.line == line and plan.plan != line.today]
    shown += [(plan.name, score(line, plan.plan), style.colour(k)) for k, plan in enumerate(others)]
    traces = [
        bars(
            list(kinds),
            [sign * figures[key] / 1000 for key, sign in kinds.values()],
            name,
            colour,
            texttemplate="%{y:,.1f}",
        )
        for name, figures, colour in shown
    ]
    return figure(traces, 320, yaxis=axis("Energy (MWh)", zeroline=True), showlegend=True)


def section_changes(line: Line, plan: Plan, direction: int) -> go.Figure:
    """Runs and buffers stand between their stations, and dwells at them."""
    stop, today = np.arange(line.sections + 1), line.today
    names = [plain(line.section_name(direction, k)) for k in range(line.sections)]
    between = {"width": 0.6, "hovertext": names, "hovertemplate": "%{hovertext}: %{y:+} s"}
    traces = [
        bars(stop[:-1] + 0.5, (plan.run_s - today.run_s)[direction], "Run", style.CHOSEN, **between),
        bars(
            stop,
            (plan.dwell_s - today.dwell_s)[direction],
            "Dwell",
            style.colour(1),
            width=0.3,
            hovertemplate="%{y:+} s",
        ),
    ]
    if plan.buffer_s.any():
        traces.append(bars(stop[:-1] + 0.5, plan.buffer_s[direction], "Buffer", style.colour(2), **between))
    return figure(
        traces,
        360,
        barmode="relative",
        xaxis=style.station_axis(stop, line.stops(direction), tickangle=-45),
        yaxis=axis("Against today (s)", zeroline=True),
        annotations=[style.heading(line.towards(direction), 0.5)],
    )
