"""Objectives, limits and the search."""

import streamlit as st

from metroopt.model.errors import InputError
from metroopt.model.running import RunningSettings
from metroopt.present.front.decision_charts import convergence_chart
from metroopt.present.front.wording import front_summary
from metroopt.ui import frame, jobs, widgets
from metroopt.ui.text import answer, bullets, guarded
from metroopt.ui.views import optimizing

workspace = frame.start("Optimize")
result = st.container()

settings = optimizing.model_and_objectives(workspace)
window, settings["frequency"] = optimizing.window_and_frequency(workspace)
with st.expander("Limits on fleet, load, headway, run and dwell", expanded=bool(workspace.study.settings.limits)):
    settings["limits"] = optimizing.limits(workspace)
with st.expander("Solver"):
    settings |= optimizing.solver(workspace, settings["model"])

if st.button("Optimise", type="primary", icon=":material/play_arrow:"):
    with guarded():
        if not settings["objectives"]:
            raise InputError("Choose at least two objectives.")
        optimizing.start(workspace, workspace.study.line.cut(window), RunningSettings(**settings))
running = jobs.watch(workspace, optimizing.JOB)

front = workspace.study.front
with result:
    if front is None or running:
        answer("What should the timetable do well?", "The search varies run times, dwells and the number of trips.")
    else:
        answer(*front_summary(front))
        if not workspace.study.is_current(front.line):
            widgets.out_of_date("These plans are")
        frame.link(workspace, "Trade-offs", "**Explore them**")

if front is not None and not running:
    if front.notes:
        st.info(bullets(front.notes))
    if front.history:
        st.markdown("##### How the search converged")
        widgets.chart(convergence_chart(front.history), "convergence")

frame.finish(workspace, front.line if front else workspace.study.line)
