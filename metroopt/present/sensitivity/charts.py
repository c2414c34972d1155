"""How firm a result is."""

import plotly.graph_objects as go

from metroopt.decide.responses import PERCENTS, responses
from metroopt.model.line import Line
from metroopt.model.objectives import all_objectives, find_objectives
from metroopt.model.plan import Plan
from metroopt.optimize.running.stability import Stability
from metroopt.present import style
from metroopt.present.style import axis, curve, figure


def response_chart(line: Line, plan: Plan) -> go.Figure:
    """A panel for each objective, and a line for each kind of decision."""
    objectives, traces, layout, titles = all_objectives("realistic", line.costs.currency), [], {}, []
    for panel, (objective, domain) in enumerate(zip(objectives, style.panels(len(objectives), 0.02), strict=True)):
        for k, (kind, scores) in enumerate(responses(line, plan).items()):
            changes = [
                objective.change(one[objective.name], scores[PERCENTS.index(0)][objective.name]) for one in scores
            ]
            more: style.Spec = {
                "xaxis": f"x{style.suffix(panel)}",
                "showlegend": not panel,
                "hovertemplate": "%{y:+.1f}",
            }
            traces.append(curve(PERCENTS, changes, kind, style.colour(k), mode="lines+markers", **more))
        layout[f"xaxis{style.suffix(panel)}"] = axis("Decision (%)", domain=domain, tickvals=PERCENTS[::2])
        titles.append(style.heading(objective.label, sum(domain) / 2))
    return figure(
        traces, 360, yaxis=axis("Change (% or points)", zeroline=True), annotations=titles, legend={"y": 1.12}, **layout
    )


def seed_chart(result: Stability, currency: str) -> go.Figure:
    """On the first two objectives."""
    x, y = find_objectives(result.settings.model, result.settings.objectives, currency)[:2]
    fronts = [("Exact" if result.settings.model == "realistic" else "Best of all", result.best, style.INK, 3)]
    for k, (values, share) in enumerate(zip(result.fronts, result.shares, strict=True)):
        fronts.append((f"Seed {result.settings.seed + k}: {share:.1%}", values, style.colour(k), 6))
    traces = [
        curve(
            values[:, 0] / x.per_shown, values[:, 1] / y.per_shown, name, colour, mode="markers", marker={"size": size}
        )
        for name, values, colour, size in fronts
    ]
    return figure(traces, 400, xaxis=axis(x.axis_title), yaxis=axis(y.axis_title))
