"""Starting a study from an example."""

import streamlit as st

from metroopt.model.study import Study
from metroopt.readers.examples import examples
from metroopt.readers.sources import example_line
from metroopt.ui import session


def example_picker() -> None:
    def opened() -> None:
        if name := st.session_state["example"]:
            session.begin(Study(example_line(name)))
            st.session_state["example"] = None

    st.selectbox(
        "Open an example",
        examples(),
        index=None,
        format_func=examples().__getitem__,
        placeholder="Choose a line",
        key="example",
        on_change=opened,
    )
