"""The download buttons of the pages to print."""

from functools import partial

import streamlit as st

from metroopt.ui import widgets
from metroopt.ui.workspace import Workspace
from metroopt.writers.formats import TO_PRINT


def print_buttons(workspace: Workspace) -> None:
    named = workspace.study.working
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Print on A4**", width="content", help="Open the file in a browser, and print it from there.")
        for kind in TO_PRINT.values():
            make = partial(kind.write, workspace.study, named)
            widgets.download(kind.label, make, named.line, kind.ending, help=kind.meaning)
