"""Which study this browser tab is on. The page's address carries its id."""

import streamlit as st

from metroopt.errors import MetrooptError
from metroopt.model import Study
from metroopt.readers.examples import DEFAULT_LINE
from metroopt.readers.sources import example_line
from metroopt.ui.text import show_error
from metroopt.ui.workspace import Workspace, open_workspace


def current() -> Workspace:
    workspace: Workspace | None = st.session_state.get("workspace")
    wanted = st.query_params.get("study")
    if wanted and (workspace is None or workspace.id != wanted):
        try:
            workspace = _switch(open_workspace(wanted))
        except MetrooptError as error:
            show_error(error)
            del st.query_params["study"]
    if workspace is None:
        with st.spinner("Reading the example. The very first start also compiles the solvers, which takes a moment."):
            workspace = _switch(Workspace(Study(example_line(DEFAULT_LINE))))
    show_address(workspace)
    return workspace


def address(workspace: Workspace) -> dict[str, str]:
    return {"study": workspace.id} if workspace.is_kept else {}


def show_address(workspace: Workspace) -> None:
    if st.query_params.to_dict() != address(workspace):
        st.query_params.from_dict(address(workspace))


def begin(study: Study, keep: bool = True) -> Workspace:
    """Go on with another study. The one before stays saved, and is listed on the Home page."""
    workspace = _switch(Workspace(study))
    workspace.change(lambda same: same, save=keep)
    show_address(workspace)
    return workspace


def earlier() -> dict[str, str]:
    """The names of the other saved studies that this tab has had open, by id."""
    return st.session_state.setdefault("earlier", {})


def _switch(workspace: Workspace) -> Workspace:
    before: Workspace | None = st.session_state.get("workspace")
    if before is not None and before.is_kept:
        earlier()[before.id] = before.study.line.name
    earlier().pop(workspace.id, None)
    st.session_state["workspace"] = workspace
    return workspace
