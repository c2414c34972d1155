"""What the substations deliver and what it costs, and braking timed to feed other trains."""

import streamlit as st

from metroopt.ui import frame, widgets
from metroopt.ui.views.power import bill, meter, questions, retiming
from metroopt.ui.views.scenarios import service_days

workspace = frame.start("Power")
named = workspace.study.working

with st.container():
    flows = bill.flows_now(workspace, named)
if not flows:
    frame.finish(workspace, named.line)

with st.container():
    bill.the_bill(workspace, named, flows)
    service_days.power_of_the_year(workspace, named, flows)

panels = {
    "Energy": lambda: bill.where_energy_goes(workspace, named, flows),
    "Through the day": lambda: bill.through_the_day(named, flows),
    "Along the line": lambda: bill.along_the_line(named, flows),
    retiming.TAB: lambda: retiming.panel(workspace),
    "Substation questions": lambda: questions.panel(workspace, named, flows[named.plan]),
    "Against a meter": lambda: meter.panel(workspace, named.line),
}
widgets.tabs(panels, "power-tab")

frame.finish(workspace, named.line)
