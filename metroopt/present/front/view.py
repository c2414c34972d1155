"""A front as every chart of it sees it: in the units that people read, with the same plans marked and named."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metroopt.decide.clusters import Clusters
from metroopt.model import Floats, Front, Ints
from metroopt.present import style
from metroopt.present.front.names import candidate_names
from metroopt.present.scorecard.headline import today_name
from metroopt.present.style import Spec, plain

PICK = "Your pick"
SHADES = [[0, "#2BB5A0"], [0.5, "#3A86C8"], [1, "#8B5FBF"]]
"""From the best of the third objective to its worst. All are mid-tones, which show on a light page and a dark one."""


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

    @cached_property
    def names(self) -> dict[int, str]:
        """Of the candidates, by their index on the front."""
        return dict(zip(self.clusters.centres, candidate_names(self.front, self.clusters.centres), strict=True))

    def name(self, index: int) -> str:
        return self.names.get(index, f"Plan {index + 1}")

    @cached_property
    def shown(self) -> Ints:
        return np.array(self.brushed, dtype=int) if self.brushed else np.arange(len(self.front))

    def limits(self, k: int, margin: float) -> list[float]:
        """An axis that holds every plan and today."""
        values = np.r_[self.values[:, k], self.today[k]]
        spread = np.ptp(values) or abs(values[0]) / 10 or 1
        return [values.min() - margin * spread, values.max() + margin * spread]

    def plans(self, name: str, rows: Ints | list[int], axes: tuple[int, ...], **look: object) -> Spec:
        """A trace of some plans. Each point's `customdata` begins with its plan's index, which a click reports."""
        about = [[int(row), self.name(row), *self.values[row].round(6).tolist()] for row in rows]
        return self._trace(name, self.values[rows], about, axes) | look

    def marks(self, axes: tuple[int, ...], size: float) -> list[Spec]:
        """Today and the pick, which look the same in every chart."""
        name, rim = today_name(self.front.line), {"color": style.PAPER, "width": 2}
        today = self._trace(name, self.today[None], [[None, name, *self.today.tolist()]], axes)
        return [
            today | {"marker": {"size": 0.85 * size, "color": style.TODAY, "symbol": "square", "line": rim}},
            self.plans(
                PICK, [self.picked], axes, marker={"size": size, "color": style.AMBER, "symbol": "diamond", "line": rim}
            ),
        ]

    def set_aside(self, axes: tuple[int, ...], size: float) -> Spec:
        rest = np.setdiff1d(np.arange(len(self.front)), self.shown)
        return self.plans("Plan", rest, axes, marker={"size": size, "color": style.GRID}, showlegend=False)

    def _trace(self, name: str, values: Floats, about: list[list], axes: tuple[int, ...]) -> Spec:
        figures = [
            f"{one.label}: %{{customdata[{k + 2}]:,.{one.decimals}f}} {plain(one.shown_unit)}"
            for k, one in enumerate(self.front.objectives)
        ]
        return {
            "type": "scatter3d" if len(axes) == 3 else "scatter",
            "mode": "markers",
            "name": name,
            **{letter: values[:, k] for letter, k in zip("xyz", axes, strict=False)},
            "customdata": about,
            "hovertemplate": f"<b>%{{customdata[1]}}</b><br>{'<br>'.join(figures)}<extra></extra>",
        }
