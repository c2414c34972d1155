"""How rough a day the study is tested on. A change is saved at once, and holds on every page."""

from dataclasses import replace

import streamlit as st

from metroopt.model import LEVELS, Study
from metroopt.ui.workspace import Workspace


def _save(workspace: Workspace, name: str) -> None:
    value = st.session_state[f"delays-{name}"]

    def changed(study: Study) -> Study:
        delays = study.promises.delays.replace(**{name: value})
        return replace(study, promises=study.promises.replace(delays=delays))

    workspace.change(changed)


def delay_inputs(workspace: Workspace) -> None:
    """The level of delay and holding, side by side. They are kept in `study.promises.delays`."""
    delays = workspace.study.promises.delays
    st.session_state.update({"delays-level": delays.level, "delays-holding": delays.holding})
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.segmented_control(
            "Delays",
            list(LEVELS),
            format_func=str.capitalize,
            required=True,
            help=f"A calm day has {LEVELS['calm']:g} times the usual delays, and a rough one {LEVELS['rough']:g} "
            "times. This holds for the whole study.",
            key="delays-level",
            on_change=_save,
            args=(workspace, "level"),
        )
        st.toggle(
            "Hold trains to even the gaps",
            help="A train that has closed on a late one waits at the platform. Gaps are more even, but it runs late.",
            key="delays-holding",
            on_change=_save,
            args=(workspace, "holding"),
        )
