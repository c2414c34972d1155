"""The front: in three dimensions, pair by pair, and on parallel axes. Every view marks the same plans."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import plotly.graph_objects as go

from metroopt.decide.clusters import Clusters
from metroopt.model.base import Floats, Ints
from metroopt.model.front import Front
from metroopt.present import style
from metroopt.present.scorecard.headline import today_name
from metroopt.present.style import Spec, axis, figure, plain


@dataclass(frozen=True)
class FrontView:
    """`picked` is the plan in hand; `brushed`, if any, are plans to set off from the rest."""

    front: Front
    clusters: Clusters
    picked: int
    brushed: tuple[int, ...] = ()

    @cached_property
    def _per_shown(self) -> Floats:
        return np.array([objective.per_shown for objective in self.front.objectives])

    @cached_property
    def values(self) -> Floats:
        return self.front.values / self._per_shown

    @property
    def today(self) -> Floats:
        return self.front.today / self._per_shown

    @cached_property
    def group(self) -> Ints:
        return self.clusters.membership.argmax(axis=1)

    def traces(self, axes: tuple[int, ...], **more: object) -> list[Spec]:
        """The plans, the candidates, today and the picked plan, against two or three objectives."""
        objectives, solid = self.front.objectives, len(axes) == 3
        size = 0.55 if solid else 1.0
        hover = "<br>".join(
            f"{objectives[k].label}: %{{{letter}:,.{objectives[k].decimals}f}} {plain(objectives[k].shown_unit)}"
            for letter, k in zip("xyz", axes, strict=False)
        )

        def points(name: str, values: Floats, marker: Spec, **extra: object) -> Spec:
            place = {letter: values[:, k] for letter, k in zip("xyz", axes, strict=False)}
            kind = {"type": "scatter3d" if solid else "scatter", "mode": "markers", "name": name, "legendgroup": name}
            still = {} if solid else {"unselected": {"marker": {"opacity": marker.get("opacity", 1)}}}
            return {
                **kind,
                **place,
                "marker": marker,
                "hovertemplate": f"{hover}<extra>{name}</extra>",
                **still,
                **extra,
                **more,
            }

        count, centres = len(self.clusters.centres), self.clusters.centres
        shown = np.array(self.brushed, dtype=int) if self.brushed else np.arange(len(self.front))
        rest = np.setdiff1d(np.arange(len(self.front)), shown)
        ring = {"line": {"color": style.INK, "width": 1.5}}
        dots = {"size": 6 * size, "opacity": 0.8, **style.by_group(self.group[shown], count)}
        return [
            points(
                "Plan",
                self.values[rest],
                {"size": 5 * size, "color": style.GRID},
                customdata=rest.tolist(),
                showlegend=False,
            ),
            points("Plan", self.values[shown], dots, customdata=shown.tolist(), showlegend=False),
            points(
                "Candidates",
                self.values[centres],
                {"size": 14 * size, **ring, **style.by_group(np.arange(count), count)},
                customdata=centres,
                mode="markers+text",
                text=[f"<b>{label}</b>" for label in self.clusters.labels],
                textposition="top right",
            ),
            points(
                today_name(self.front.line),
                self.today[None],
                {"size": 15 * size, "color": style.TODAY, "symbol": "square", **ring},
            ),
            points(
                "Your pick", self.values[[self.picked]], {"size": 16 * size, "color": style.INK, "symbol": "diamond"}
            ),
        ]


def front_chart(view: FrontView, axes: list[int], height: int = 500) -> go.Figure:
    """In three dimensions, or flat if there are only two objectives."""
    titles = [axis(view.front.objectives[k].axis_title) for k in axes]
    if len(axes) == 2:
        return figure(view.traces(tuple(axes)), height, xaxis=titles[0], yaxis=titles[1])
    wall = {"backgroundcolor": "#F7F9FB", "showbackground": True, "gridcolor": "#D5DAE0", "tickfont": {"size": 12}}
    scene = {f"{letter}axis": title | wall | {"nticks": 6} for letter, title in zip("xyz", titles, strict=True)}
    camera = {"eye": {"x": -0.8, "y": -1.85, "z": 0.62}, "center": {"x": -0.1, "y": 0, "z": -0.17}}
    return figure(
        view.traces(tuple(axes)),
        height,
        scene={**scene, "aspectmode": "manual", "aspectratio": {"x": 1.15, "y": 1, "z": 1}, "camera": camera},
        margin={"l": 0, "r": 0, "t": 30, "b": 0},
        uirevision="front",
    )


def pairwise_chart(view: FrontView) -> go.Figure:
    pairs = list(combinations(range(len(view.front.objectives)), 2))
    across = min(len(pairs), 3)
    down = -(-len(pairs) // across)
    columns, rows = style.panels(across, 0.08), style.panels(down, 0.24 / down)[::-1]
    traces, layout = [], {}
    for panel, pair in enumerate(pairs):
        x, y = (f"{letter}{style.suffix(panel)}" for letter in "xy")
        traces += view.traces(pair, xaxis=x, yaxis=y, **({"showlegend": False} if panel else {}))
        titles = [view.front.objectives[k].axis_title for k in pair]
        layout[f"xaxis{x[1:]}"] = axis(titles[0], domain=columns[panel % across], anchor=y)
        layout[f"yaxis{y[1:]}"] = axis(titles[1], domain=rows[panel // across], anchor=x)
    return figure(traces, 80 + 300 * down, **layout)


def parallel_chart(view: FrontView) -> go.Figure:
    """A line for each plan, with the best of each objective at the top."""
    objectives, count = view.front.objectives, len(view.clusters.centres)
    everything = np.r_[view.values, view.today[None]]
    signed = everything * [objective.sign for objective in objectives]
    height = (signed.max(axis=0) - signed) / np.where(np.ptp(signed, axis=0) > 0, np.ptp(signed, axis=0), 1)
    x = np.arange(len(objectives)) * 1.0
    shown = np.array(view.brushed, dtype=int) if view.brushed else np.arange(len(view.front))
    traces = []
    for group, label in enumerate(view.clusters.labels):
        rows = shown[view.group[shown] == group]
        lines = np.c_[height[rows], np.full(len(rows), np.nan)].ravel()
        faint = style.translucent(style.colour(group), max(0.12, min(0.6, 8 * count / len(shown))))
        traces.append(
            style.curve(
                np.tile(np.r_[x, np.nan], len(rows)), lines, label, faint, 1, hoverinfo="skip", showlegend=False
            )
        )
    marked = [
        (c, label, style.colour(k), 3)
        for k, (c, label) in enumerate(zip(view.clusters.centres, view.clusters.labels, strict=True))
    ]
    for row, name, colour, width in (
        *marked,
        (-1, today_name(view.front.line), style.TODAY, 5),
        (view.picked, "Your pick", style.INK, 4),
    ):
        hover = [plain(o.show(value * o.per_shown)) for o, value in zip(objectives, everything[row], strict=True)]
        traces.append(
            style.curve(x, height[row], name, colour, width, mode="lines+markers", text=hover, hoverinfo="text+name")
        )
    ends = [
        {
            "x": k,
            "y": y,
            "text": plain(o.show(everything[pick(signed[:, k]), k] * o.per_shown)),
            "showarrow": False,
            "bgcolor": "white",
        }
        for k, o in enumerate(objectives)
        for y, pick in ((1.06, np.argmin), (-0.06, np.argmax))
    ]
    return figure(
        traces,
        440,
        xaxis={
            "tickvals": x,
            "ticktext": [o.label for o in objectives],
            "gridcolor": style.INK,
            "range": [-0.2, x[-1] + 0.2],
        },
        yaxis={"tickvals": [0, 1], "ticktext": ["Worst", "Best"], "showgrid": False, "range": [-0.12, 1.12]},
        annotations=ends,
    )
