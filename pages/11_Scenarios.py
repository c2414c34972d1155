"""The plan under other facts, and the service days that make up a year."""

import streamlit as st

from metroopt.present.cases.differences import is_unchanged
from metroopt.ui import frame
from metroopt.ui.views.scenarios import managing, service_days
from metroopt.ui.views.scenarios.scenario_forms import scenario_forms

workspace = frame.start("Scenarios")
study = workspace.study

managing.opening(workspace)
of_the_day, days = st.tabs(["Scenarios", "Service days"], key="cases-tab", on_change="rerun")

if of_the_day.open:
    with of_the_day:
        if is_unchanged(study):
            scenario_forms(workspace)
            managing.table(workspace)
        else:
            managing.table(workspace)
            if not study.case.is_base:
                service_days.offer_to_share(workspace)
                scenario_forms(workspace)
        managing.listing(workspace)

if days.open:
    with days:
        service_days.the_year(workspace)
        st.markdown("##### Add a service day")
        service_days.new_day_form(workspace)

frame.finish(workspace, study.working.line)
