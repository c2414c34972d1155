"""Editing the traction supply and its substations."""

import streamlit as st

from metroopt.estimate.substations import assumed_settings, supply_assumptions
from metroopt.model import Supply
from metroopt.model.supply import PRESETS
from metroopt.present.line.wording import supply_summary
from metroopt.readers.lines.supply_editing import editable_substations, edited_supply, with_preset
from metroopt.readers.tables import TABLES
from metroopt.ui import widgets
from metroopt.ui.text import bullets, guarded
from metroopt.ui.views.line.editing import editor
from metroopt.ui.views.line.parameters import apply_facts
from metroopt.ui.workspace import Workspace

_ESTIMATED = (
    "These are estimates, not the line's own. Correct any of them and the whole table counts as given, or take them "
    "as they are."
)
_GIVEN = "A blank voltage or resistance is the supply's. Remove every row to have the substations estimated."


def supply_form(workspace: Workspace) -> None:
    line = workspace.study.line
    key = f"{workspace.key}-{hash(line.facts)}"
    st.markdown(f"{supply_summary(line)} Only power results rest on this, so your plans stay as they are.")
    preset = st.pills("Fill in a preset", list(PRESETS), key=f"preset-{key}")
    if preset:
        st.caption(f"{PRESETS[preset].origin} Apply to use it.")
    given = with_preset(line.facts.supply, preset) if preset else line.facts.supply
    values, is_estimated = Supply(**given), not line.facts.substations
    with st.form(f"supply-{key}", border=False, enter_to_submit=False):
        st.markdown("##### Supply")
        st.caption("Values marked :orange[•] are assumed. One that you change counts as given.")
        marks = dict.fromkeys(assumed_settings(given), " :orange[•]")
        changes = widgets.changed_settings(values, f"{key}-{preset}", mark=marks)
        st.markdown(f"##### Substations{' :orange-badge[Estimated]' * is_estimated}")
        st.caption(_ESTIMATED if is_estimated else _GIVEN)
        rows = editor(editable_substations(line), TABLES["substations"], f"substations-{key}")
        with st.container(horizontal=True):
            applied = st.form_submit_button("Apply", type="primary")
            adopted = is_estimated and st.form_submit_button("Take these substations as given")
        if applied or adopted:
            with guarded():
                apply_facts(workspace, edited_supply(line, given | changes, rows, adopted))
    if assumptions := supply_assumptions(line):
        st.markdown(f"##### Assumptions\n{bullets(assumptions)}")
