"""Comparing, naming, keeping and taking back plans, and where the study itself is kept."""

from dataclasses import replace

import streamlit as st

from metroopt.model import NamedPlan, Study
from metroopt.present.comparison.charts import energy_by_kind, section_changes
from metroopt.present.comparison.tables import comparison_table
from metroopt.readers.examples import DEFAULT_LINE
from metroopt.readers.sources import example_line
from metroopt.readers.tables import cells
from metroopt.ui import session, widgets
from metroopt.ui.text import guarded, plain
from metroopt.ui.views.shared.replaying import kept_plan_offers
from metroopt.ui.views.shared.scorecard import adopt_button, scorecard
from metroopt.ui.workspace import Workspace
from metroopt.writers import store


def side_by_side(workspace: Workspace, named: NamedPlan) -> None:
    st.markdown("##### Plans side by side")
    _keep_and_undo(workspace)
    kept = _kept_plans(workspace)
    plans = kept if any((plan.line, plan.plan) == (named.line, named.plan) for plan in kept) else [named, *kept]
    widgets.chart(energy_by_kind(plans), "energy")
    scorecard(workspace, named.line, named.plan, rows=comparison_table(workspace.study, plans))
    if changed := {plan.name: plan for plan in plans if plan.plan != plan.line.today}:
        st.markdown("##### Changes by section")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            plan = changed[st.selectbox("Plan", changed, width=380)]
            direction = widgets.direction_picker(plan.line, "changes")
        widgets.chart(section_changes(plan.line, plan.plan, direction), "changes")


def _keep_and_undo(workspace: Workspace) -> None:
    study = workspace.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name for the chosen plan", placeholder=study.working.name, max_chars=60, width=380)
        if st.button("Keep", icon=":material/bookmark:", disabled=study.chosen is None):
            workspace.change(lambda now: now.keep(replace(study.working, name=cells.tidy(name) or study.working.name)))
        st.button(
            "Undo the last edit" if study.chosen and study.chosen.ends_with_an_edit else "Undo the last adoption",
            icon=":material/undo:",
            disabled=not study.adopted,
            on_click=workspace.change,
            args=(Study.undo,),
        )
        st.button(
            "Redo", icon=":material/redo:", disabled=not study.can_redo, on_click=workspace.change, args=(Study.redo,)
        )


def _kept_plans(workspace: Workspace) -> list[NamedPlan]:
    """List them, and give those that the planner has set beside today."""
    study, shown = workspace.study, []
    for plan in study.kept:
        current, key = study.is_current(plan.line), f"{workspace.key}-kept-{plan.name}"
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.checkbox(plain(plan.name + ("" if current else " (out of date)")), current, key=key, width=380):
                shown.append(plan)
            if current:
                adopt_button(workspace, "Choose", plan, f"{key}-choose", primary=False, done="Chosen")
            else:
                kept_plan_offers(workspace, plan, key)
            st.button(
                "Remove",
                key=f"{key}-remove",
                on_click=workspace.change,
                args=(lambda now, plan=plan: now.without(plan),),
            )
    return shown


def storage(workspace: Workspace) -> None:
    st.markdown(
        f"The study saves itself after every finished step, on the server in {plain(str(store.folder()))}. "
        "This page's address opens it again, for anyone who has that address."
    )
    with st.container(horizontal=True):
        widgets.download_study(workspace)
        with st.popover("Delete this study", icon=":material/delete:", disabled=not workspace.is_kept):
            st.markdown("Its line, fronts and plans are removed from the server. This cannot be undone.")
            if st.button("Delete for good", type="primary"):
                with guarded():
                    workspace.delete()
                    session.begin(Study(example_line(DEFAULT_LINE)), keep=False)
                    st.rerun()
