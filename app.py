"""Home. `streamlit run app.py` starts the dashboard."""

import streamlit as st

from metroopt.present.line.map import line_map, map_note
from metroopt.present.line.wording import line_summary
from metroopt.ui import frame
from metroopt.ui.text import answer, plain
from metroopt.ui.views.line.choosing_line import other_lines

workspace = frame.start("Home")
study, line = workspace.study, workspace.study.line

with st.container(horizontal=True, vertical_alignment="center"):
    with st.container(gap=None, key="opening"):
        answer(line.name, line_summary(line))
    with st.container(width="content", gap="xxsmall", horizontal_alignment="center"):
        is_asked = st.button("Show me the best timetables", type="primary", icon=":material/play_arrow:", key="begin")
        st.caption("What each gains on today, and at what price", width="content")
if is_asked:
    from metroopt.ui.views.optimize import optimizing

    if not (optimizing.is_up_to_date(study) or workspace.running(optimizing.JOB)):
        optimizing.start(workspace, line, study.settings)
    frame.go_to(workspace, "Trade-offs")

with st.container(gap="xsmall"):
    st.markdown(line_map(line), unsafe_allow_html=True)
    st.caption(plain(map_note(line)))
other_lines(workspace)

frame.finish(workspace)
