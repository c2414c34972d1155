"""The front in two objectives: its edge, and the corner in which plans beat today on both."""

import numpy as np
import plotly.graph_objects as go

from metroopt.decide.surface import unbeaten
from metroopt.model import Floats
from metroopt.present import style
from metroopt.present.front.callouts import callouts
from metroopt.present.front.names import end_names
from metroopt.present.front.view import SHADES, FrontView
from metroopt.present.style import Spec, figure

_SMALLEST_PLOT = np.array([330, 280])


def flat_chart(view: FrontView, axes: list[int], height: int) -> go.Figure:
    """Against the first two of `axes`. A third colours the plans, as it does in three dimensions."""
    pair, objectives = (axes[0], axes[1]), view.front.objectives
    limits = np.array([view.limits(k, 0.14) for k in pair])
    edge = unbeaten(view.front.scaled[:, pair])
    edge = edge[np.argsort(view.values[edge, pair[0]])]
    x, y = view.values[edge][:, pair].T
    size, centres = 9 if len(view.front) < 60 else 6, view.clusters.centres
    ringed = {"size": 12, "line": {"color": style.INK, "width": 1.5}}
    traces = [
        style.curve(x, y, "Edge", style.FAINT, 1.5, line={"dash": "dot"}, hoverinfo="skip"),
        view.set_aside(pair, size),
        view.plans("Plan", view.shown, pair, marker={"size": size, **_shading(view, view.shown.tolist(), axes, True)}),
        view.plans("Candidates", centres, pair, marker=ringed | _shading(view, centres, axes, False)),
        *view.marks(pair, 19),
    ]
    shares = (np.r_[view.values, view.today[None]][:, pair] - limits[:, 0]) / np.ptp(limits, axis=1)
    pixels = np.c_[shares[:, 0], 1 - shares[:, 1]] * _SMALLEST_PLOT
    ends_first = list(dict.fromkeys([*end_names(view.front), *centres]))
    shapes, notes = _better_than_today(view, pair, limits)
    return figure(
        traces,
        height,
        xaxis=_axis(objectives[pair[0]].axis_title, limits[0]),
        yaxis=_axis(objectives[pair[1]].axis_title, limits[1]),
        shapes=shapes,
        annotations=[*notes, *callouts(view, pair, pixels, _SMALLEST_PLOT, ends_first)],
        showlegend=False,
        uirevision=str(pair),  # A zoom outlasts a pick.
        margin={"l": 10, "r": 8, "t": 8, "b": 10},
    )


def _axis(title: str, limits: Floats) -> Spec:
    words = {"text": style.plain(title), "font": {"size": 14}, "standoff": 6}
    return {"title": words, "range": limits.tolist(), "nticks": 7, "tickfont": {"size": 12}}


def _shading(view: FrontView, rows: list[int], axes: list[int], with_key: bool) -> Spec:
    if len(axes) < 3 or not np.ptp(view.values[:, axes[2]]):
        return {"color": style.CHOSEN}
    third, values = view.front.objectives[axes[2]], view.values[:, axes[2]]
    key = {
        "title": {"text": style.plain(third.axis_title), "side": "right", "font": {"size": 13}},
        **{"thickness": 8, "len": 0.7, "outlinewidth": 0, "xpad": 4, "nticks": 5, "tickfont": {"size": 12}},
    }
    scale = {"colorscale": SHADES, "reversescale": third.sense == "max", "cmin": values.min(), "cmax": values.max()}
    return {"color": values[rows], **scale, "showscale": with_key, "colorbar": key}


def _better_than_today(view: FrontView, pair: tuple[int, int], limits: Floats) -> tuple[list[Spec], list[Spec]]:
    """The shaded corner and its name. There is no gain to show on a timetable that is only assumed."""
    if view.front.line.facts.timetable_is_assumed:
        return [], []
    x_rises, y_rises = (view.front.objectives[k].sense == "max" for k in pair)
    x, y = limits[0, int(x_rises)], limits[1, int(y_rises)]
    corner = {"x0": x, "y0": y, "x1": view.today[pair[0]], "y1": view.today[pair[1]]}
    shade = {"fillcolor": style.translucent(style.CHOSEN, 0.1), "line": {"width": 0}, "layer": "below"}
    anchors = {"xanchor": "right" if x_rises else "left", "yanchor": "top" if y_rises else "bottom"}
    words = {"text": "Better than today on both", "font": {"size": 12, "color": style.CHOSEN}, "showarrow": False}
    return [{"type": "rect", **corner, **shade}], [{"x": x, "y": y, **anchors, **words}]
