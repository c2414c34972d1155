"""Naming, keeping and taking back plans, and where the study itself is kept."""

from dataclasses import replace

import streamlit as st

from metroopt.model.named_plan import NamedPlan
from metroopt.model.study import Study
from metroopt.readers.examples import DEFAULT_LINE
from metroopt.readers.sources import example_line
from metroopt.readers.tables import cells
from metroopt.ui import session, widgets
from metroopt.ui.text import guarded, plain
from metroopt.ui.views.shared.replaying import kept_plan_offers
from metroopt.ui.views.shared.scorecard import adopt_button
from metroopt.ui.workspace import Workspace
from metroopt.writers import store


def keep_and_undo(workspace: Workspace) -> None:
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


def kept_plans(workspace: Workspace) -> list[NamedPlan]:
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
