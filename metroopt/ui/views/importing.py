"""Uploading files."""

import streamlit as st

from metroopt.estimate.line import complete
from metroopt.io.files import File
from metroopt.io.interview import Interview
from metroopt.io.sources import read_facts
from metroopt.model.study import Study
from metroopt.ui import session
from metroopt.ui.text import guarded
from metroopt.ui.workspace import Workspace


def import_panel(workspace: Workspace) -> None:
    uploads = st.file_uploader("Line files", accept_multiple_files=True, key=f"upload-{workspace.id}")
    if uploads:
        with guarded():
            files = [File.of(upload.name, upload.getvalue()) for upload in uploads]
            line = complete(read_facts(files, files[0].stem, Interview()))
            if st.button("Use this line", type="primary"):
                session.begin(Study(line))
                st.rerun()
