"""Editing the train, the rules and the prices."""

from typing import Any

import streamlit as st

from metroopt.estimate.line import complete
from metroopt.model import Facts
from metroopt.ui import widgets
from metroopt.ui.text import guarded
from metroopt.ui.views.shared.changing import propose_line
from metroopt.ui.workspace import Workspace


def apply_facts(workspace: Workspace, facts: Facts) -> None:
    """Make these the study's facts, asking first if work rests on the old. Facts that make no line raise."""
    propose_line(workspace, complete(facts))
    st.rerun()


def parameter_form(workspace: Workspace) -> None:
    line = workspace.study.line
    with st.form(f"parameters-{workspace.key}", border=False):
        st.caption("Values marked :orange[•] are assumed. One that you change counts as given.")
        changes: dict[str, dict[str, Any]] = {}
        for table, title in (("train", "Train"), ("rules", "Rules"), ("costs", "Prices")):
            values, given = getattr(line, table), getattr(line.facts, table)
            st.markdown(f"##### {title}")
            marks = {name: " :orange[•]" for name, _ in values if name not in given}
            changes[table] = given | widgets.changed_settings(values, f"{workspace.key}-{hash(values)}", mark=marks)
        if st.form_submit_button("Apply", type="primary"):
            with guarded():
                apply_facts(workspace, line.facts.replace(**changes))
