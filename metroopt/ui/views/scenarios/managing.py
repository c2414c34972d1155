"""Making, renaming and deleting scenarios, and their plans side by side."""

from functools import partial

import streamlit as st

from metroopt.model import Case, Study, cases, text
from metroopt.optimize.new_cases import add_scenario
from metroopt.present.cases import comparison
from metroopt.present.cases.differences import scenario_in_words
from metroopt.ui import widgets
from metroopt.ui.text import answer, bullets, guarded, plain
from metroopt.ui.workspace import Workspace


def opening(workspace: Workspace) -> None:
    study = workspace.study
    if not study.case.is_base:
        answer(comparison.scenario_headline(study))
    elif others := len(cases.scenarios(study)) - 1:
        answer(f"{study.case.day or 'The base'} and {text.count(others, 'scenario')}, side by side")
    else:
        answer(
            "How would the plan fare under other facts?",
            "A scenario is a copy of the line and its chosen plan, to try other demand, another train, a new station "
            "or a closure on. The base stays as it is.",
        )


def table(workspace: Workspace) -> None:
    study = workspace.study
    if len(cases.scenarios(study)) < 2:
        return
    with st.container(key="scenario-table"):
        widgets.text_table(comparison.scenario_table_in_brief(study))
    st.caption(plain(f"Modelled, not measured. {comparison.table_notes(study)}"))


def listing(workspace: Workspace) -> None:
    study = workspace.study
    for case in cases.scenarios(study)[1:]:
        with st.container(border=True, gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{plain(case.scenario)}**{' :blue-badge[In hand]' * (case == study.case)}", width="stretch"
                )
                case_buttons(workspace, case)
            st.markdown(bullets(scenario_in_words(study, case)))
    with st.form(f"new-scenario-{workspace.key}", border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom")
        name = row.text_input(
            "Name of a new scenario", placeholder="Growth to 2030", max_chars=cases.LONGEST_NAME, width=380
        )
        base = cases.scenarios(study)[0]
        for source in dict.fromkeys([base, study.case]):
            called = (source.day or "the base") if source.is_base else source.scenario
            if row.form_submit_button(
                f"Make it from {plain(called)}",
                key=f"make-from-{workspace.key}-{source.number}",
                icon=":material/add:",
                type="primary" if study.case.is_base else "secondary",
            ):
                with guarded():
                    workspace.change(partial(_made_from, source=source, name=name))
                    st.rerun()


def _made_from(study: Study, source: Case, name: str) -> Study:
    return add_scenario(cases.switched(study, source), name)


def case_buttons(workspace: Workspace, case: Case) -> None:
    """A base's are those of its whole day."""
    key, what = f"{workspace.key}-{case.number}", "day" if case.is_base else "scenario"
    name = case.day if case.is_base else case.scenario
    if case != workspace.study.case and st.button("Work on it", key=f"open-{key}"):
        with guarded():
            workspace.switch(case)
            st.rerun()
    with st.popover("Rename", key=f"renaming-{key}-{name}"), st.form(f"rename-{key}-{name}", border=False):
        new = st.text_input(f"New name of the {what}", name, max_chars=cases.LONGEST_NAME)
        if st.form_submit_button("Use this name"):
            with guarded():
                workspace.change(lambda now: cases.renamed(now, case, new))
                st.rerun()
    with st.popover("Delete", key=f"deleting-{key}"):
        held = "its scenarios and all their plans" if case.is_base else "its plans"
        st.markdown(f"{plain(name)} goes, with {held}. This cannot be undone.")
        if st.button(f"Delete the {what}", type="primary", key=f"delete-{key}"):
            with guarded():
                workspace.delete_case(case)
                st.rerun()
