"""Objectives, promises and the search."""

import streamlit as st

from metroopt.model.errors import InputError
from metroopt.model.running import RunningSettings
from metroopt.present.front.decision_charts import convergence_chart
from metroopt.present.front.wording import front_summary
from metroopt.ui import frame, jobs, widgets
from metroopt.ui.text import answer, bullets, guarded
from metroopt.ui.views import optimizing, promising

workspace = frame.start("Optimize")
result = st.container()

settings = optimizing.model_and_objectives(workspace)
window, settings["frequency"] = optimizing.window_and_frequency(workspace)
action = st.container()
line = workspace.study.line
with guarded():
    line = line.cut(window)
promising.promise_panel(workspace, line)
with st.expander("Solver"):
    settings |= optimizing.solver(workspace, settings["model"])

with action:
    if st.button("Optimise", type="primary", icon=":material/play_arrow:"):
        with guarded():
            if not settings["objectives"]:
                raise InputError("Choose at least two objectives.")
            optimizing.start(workspace, workspace.study.line.cut(window), RunningSettings(**settings))
    running = jobs.watch(workspace, optimizing.JOB)
with guarded():
    promising.easing_panel(
        workspace, line, optimizing.within_promises(workspace, RunningSettings(frequency=settings["frequency"]))
    )

front = workspace.study.front
with result:
    if front is None or running:
        answer("What should the timetable do well?", "The search varies run times, dwells and the number of trips.")
    else:
        answer(*front_summary(front, workspace.study.promises))
        optimizing.staleness_note(workspace.study)
        frame.link(workspace, "Trade-offs", "**Explore them**")

if front is not None and not running:
    if front.notes:
        st.expander("What the limits ruled out").markdown(bullets(front.notes))
    if front.history:
        st.markdown("##### How the search converged")
        widgets.chart(convergence_chart(front.history), "convergence")

frame.finish(workspace, front.line if front else workspace.study.line)
