"""Home. `streamlit run app.py` starts the dashboard."""

import streamlit as st

from metroopt.estimate.line import complete
from metroopt.model.study import Study
from metroopt.present.line.wording import line_summary
from metroopt.readers.files import File
from metroopt.readers.lines.editing import blank_line
from metroopt.readers.study_file import parse_study
from metroopt.ui import frame, session
from metroopt.ui.text import answer, guarded, plain
from metroopt.ui.views import optimizing
from metroopt.ui.views.choosing_line import example_picker

workspace = frame.start("Home")
study, line = workspace.study, workspace.study.line

answer(
    "Choose a metro timetable with its price in view",
    "metroopt finds the timetables that trade journey time, energy and cost best, and shows what each gains and "
    "gives up against today.",
)

with st.container(border=True):
    st.markdown(f"#### {plain(line.name)}")
    st.markdown(line_summary(line))
    if st.button("Show me the best timetables", type="primary", icon=":material/play_arrow:"):
        if not (optimizing.is_up_to_date(study) or workspace.running(optimizing.JOB)):
            optimizing.start(workspace, line, study.settings)
        frame.go_to(workspace, "Trade-offs")

other, own, saved = st.columns(3, border=True)
with other:
    st.markdown("##### Another line")
    example_picker()
    for study_id, name in reversed(session.earlier().items()):
        st.page_link("app.py", label=f"Back to {plain(name)}", icon=":material/undo:", query_params={"study": study_id})
with own:
    st.markdown("##### Your own line")
    st.markdown("A GTFS feed, a timetable workbook, or just a list of stations. Whatever is missing is estimated.")
    if st.button("Upload files", icon=":material/upload:"):
        st.session_state["line-tab"] = "Upload"
        frame.go_to(workspace, "Line")
    if st.button("Type it in", icon=":material/edit:"):
        st.session_state["line-tab"] = "Stations and services"
        frame.go_to(session.begin(Study(complete(blank_line()))), "Line")
with saved:
    st.markdown("##### A saved study")
    if upload := st.file_uploader("Open a study file", key=f"study-file-{workspace.id}"):
        with guarded():
            opened = session.begin(parse_study(File.of(upload.name, upload.getvalue())))
            frame.go_to(opened, "Trade-offs" if opened.study.front else "Line")

st.markdown("##### How the work goes")
with st.container(gap="xsmall"):
    for page, (_, _, purpose) in list(frame.PAGES.items())[1:]:
        frame.link(workspace, page, f"**{page}**: {purpose}")

frame.finish(workspace)
