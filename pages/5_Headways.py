"""The planner's standards; headways by time of day; and headways under uncertainty."""

import streamlit as st

from metroopt.ui import frame
from metroopt.ui.text import guarded
from metroopt.ui.views.headways.headway_parts import offer_to_free_trips
from metroopt.ui.views.headways.period_headways import period_tab
from metroopt.ui.views.headways.robust_headway import robust_tab
from metroopt.ui.views.headways.standards import standards_tab

workspace = frame.start("Headways")

questions = [
    "What service must the line give?",
    "How often should trains run in each period?",
    "Which headway and dwells hold up when running times vary?",
]
standards, by_period, uncertain = st.tabs(questions, key="headways-tab", on_change="rerun")
if standards.open:
    with standards, guarded():
        standards_tab(workspace)
        offer_to_free_trips(workspace, workspace.study.line)
if by_period.open:
    with by_period, guarded():
        period_tab(workspace)

if uncertain.open:
    with uncertain, guarded():
        robust_tab(workspace)

frame.plan_note(workspace)
frame.finish(workspace, workspace.study.working.line)
