"""The controls that pick a plan from the front. Each acts in a callback, so the whole page shows the new pick."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from metroopt.decide.clusters import Clusters
from metroopt.model import Claim, Floats, Front, MethodId, Pick
from metroopt.model.front import weight_shares
from metroopt.model.picks import time_and_energy
from metroopt.present.front.choice import picked_plan
from metroopt.present.front.names import BALANCED, end_names
from metroopt.present.front.tables import candidate_table
from metroopt.present.front.view import PICK, FrontView
from metroopt.present.front.wording import clusters_note
from metroopt.ui import widgets
from metroopt.ui.views.shared.replaying import offer_later_steps
from metroopt.ui.views.shared.scorecard import adopt_button
from metroopt.ui.workspace import Workspace

_clusters = lru_cache(maxsize=16)(Clusters.of)
_IN_CHARGE = ":material/check:"
_CSS = """<style>
/* Room for two lines, so that nothing moves under the pointer when the answer gets shorter. */
.st-key-face h3 { padding-bottom: 1.2rem; font-size: 1.55rem; min-height: calc(2.4em + 1.2rem); }
div:has(> .st-key-shortcuts) { min-width: min(18rem, 100%); }
.st-key-shortcuts button { min-height: 2.1rem; margin-top: 0.2rem; padding: 0 0.65rem; border-radius: 2rem; }
.st-key-shortcuts button:has([data-testid="stIconMaterial"]) {
  border-color: var(--amber); background: color-mix(in srgb, var(--amber) 18%, transparent);
}
.st-key-choose-confirm { max-width: 26rem; }
.st-key-weighing [data-testid="stColumn"] { min-width: 9.5rem; }
.st-key-weighing [data-testid="stMetric"] > div {
  display: flex; flex-wrap: wrap; align-items: center; column-gap: 0.6rem; padding: 0;
}
.st-key-weighing div:has(> [data-testid="stMetricDelta"]) { flex-wrap: wrap; row-gap: 0; }
.st-key-weighing [data-testid="stMetric"] { border: none; }
.st-key-weighing [data-testid="stMetricLabel"] { width: 100%; }
.st-key-weighing [data-testid="stMetricValue"] { font-size: 1.35rem; font-weight: 600; padding: 0; }
.st-key-weights-idle [data-testid="stSlider"]:not(:hover, :focus-within) > div { filter: grayscale(1); opacity: 0.8; }
</style>"""


class Picker:
    def __init__(self, workspace: Workspace, front: Front) -> None:
        self._workspace, self._front, self._names = workspace, front, front.settings.objectives
        self.pick = workspace.study.pick
        self._key = f"{workspace.key}-{id(front)}"
        brushed = st.session_state.get(f"brush-{self._key}", ())
        self.view = FrontView(front, _clusters(front, self.pick.radius), self.pick.index_in(front), brushed)
        self.shares: Floats = weight_shares(self._names, self.pick.weights or None)
        st.html(_CSS)

    def _set(self, change: Callable[[Pick], Pick]) -> None:
        self._workspace.change(lambda study: replace(study, pick=change(study.pick)), save=False)

    def set_weights(self, weights: list[float]) -> None:
        self._set(lambda pick: pick.by_weights(dict(zip(self._names, weights, strict=True)) if any(weights) else {}))

    def take(self, index: int) -> None:
        """A running design may have brought a newer front than the one that was clicked on."""
        latest = self._workspace.study.front
        if not 0 <= index < len(self._front) or latest is None:
            return
        if latest is self._front:
            self._set(lambda pick: pick.by_hand(index, self.view.name(index)))
        elif self._front.plans[index] in latest.plans:
            self._set(lambda pick: pick.by_hand(latest.plans.index(self._front.plans[index])))

    def shortcuts(self) -> None:
        """A button for each plain wish. The one in charge is marked."""
        ends = end_names(self._front)
        with st.container(horizontal=True, gap="xsmall", key="shortcuts"):
            for claim in Claim if time_and_energy(self._front) else ():
                is_there = claim.index_in(self._front) is not None
                st.button(
                    claim.label,
                    on_click=partial(self._set, partial(Pick.by_claim, claim=claim)),
                    icon=_IN_CHARGE if is_there and self.pick.claim == claim else None,
                    disabled=not is_there,
                    help=None if is_there else "None of these plans keeps today's value.",
                )
            for index, name in self.view.names.items():
                if len(self._front) > 1 and (index in ends or name == BALANCED):
                    st.button(
                        name, on_click=self.take, args=(index,), icon=_IN_CHARGE if self.pick.index == index else None
                    )

    def figures_and_weights(self) -> None:
        front = self._front
        today = None if front.line.facts.timetable_is_assumed else front.today
        with st.container(gap="xsmall", key="weighing"):
            widgets.against_today(front.objectives, front.values[self.view.picked], today)
            if len(front) > 1:
                self._sliders()

    def _sliders(self) -> None:
        """While a plan is picked by name or by a click, they are greyed, and say so."""
        is_idle = self.pick.named_index(self._front) is not None
        keys = [f"weight-{name}" for name in self._names]
        columns = st.container(key="weights-idle" if is_idle else "weights").columns(len(keys))
        for column, objective, key, share in zip(columns, self._front.objectives, keys, self.shares, strict=True):
            st.session_state[key] = round(100 * self.pick.weights.get(objective.name, 0.5))
            state = ":gray[· not in use until moved]" if is_idle else f"· **{share:.0%} of all**"
            column.slider(
                f"Weight on {objective.label.lower()} {state}",
                0,
                100,
                key=key,
                on_change=lambda: self.set_weights([st.session_state[key] / 100 for key in keys]),
            )

    def choose_button(self) -> None:
        study, plan = self._workspace.study, picked_plan(self._front, self.pick)
        later = study.chosen is not None and any(step.method_id != MethodId.FRONT for step in study.chosen.steps)
        with st.container(width="content", gap="xsmall", horizontal_alignment="right"):
            adopt_button(
                self._workspace,
                "Choose this plan",
                plan,
                "choose",
                done="Chosen",
                disabled=not study.is_current(plan.line),
                help="This starts afresh, without the steps adopted so far." if later else None,
            )
            offer_later_steps(self._workspace, plan)

    def selectable(self, name: str, by_box: bool = False) -> dict[str, Any]:
        """Arguments of a flat chart on which a click picks a plan, or a box sets plans off in every view.

        Streamlit reports no clicks while a drag draws a box, so a chart does one or the other.
        """
        key = f"{name}-{by_box}-{self._key}"

        def selected() -> None:
            selection = st.session_state[key].selection
            numbers = {point["customdata"][0] for point in selection.points if "customdata" in point}
            plans = sorted(numbers - {None})  # Today is no plan of the front.
            if plans and not by_box:
                self.take(plans[0])
            elif plans:
                st.session_state[f"brush-{self._key}"] = tuple(plans)

        return {"key": key, "on_select": selected, "selection_mode": "box" if by_box else "points"}

    def clear_brush_button(self) -> None:
        if self.view.brushed:
            label = f"Show all plans again ({len(self.view.brushed)} are set off)"
            st.button(label, on_click=lambda: st.session_state.pop(f"brush-{self._key}", None))

    def candidates(self) -> None:
        clusters = self.view.clusters
        indices, key = [*clusters.centres, self.view.picked], f"candidates-{self._key}-{self.view.picked}"

        def clicked() -> None:
            for row, _ in st.session_state[key].selection.cells:
                if 1 <= row <= len(clusters.centres):
                    self.take(clusters.centres[row - 1])

        rows = candidate_table(self._front, indices, [*self.view.names.values(), PICK])
        widgets.table(
            rows, key=key, on_select=clicked, selection_mode="single-cell", height="content" if len(rows) <= 16 else 600
        )
        if len(self._front) > 2:
            st.caption("Click a row to pick it.")
            self._how_they_are_found()

    def _how_they_are_found(self) -> None:
        how = st.expander("How the candidates are found", key="clusters", on_change="rerun")
        with how:
            self._radius_slider()
            if how.open:
                st.caption(clusters_note(self.view))

    def _radius_slider(self) -> None:
        st.session_state["radius"] = self.pick.radius
        st.slider(
            "Cluster radius",
            min(0.15, self.pick.radius),
            max(1.0, self.pick.radius),
            step=0.01,
            key="radius",
            help="How far one candidate reaches, as a share of each objective's range. Smaller gives more candidates.",
            on_change=lambda: self._set(lambda pick: pick.replace(radius=st.session_state["radius"])),
        )
