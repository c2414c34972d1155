"""What the substations deliver and what it costs, and braking timed to feed other trains."""

import streamlit as st

from metroopt.ui import frame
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

names = ["Energy", "Through the day", "Along the line", retiming.TAB, "Substation questions", "Against a meter"]
energy, day, along, retime, substations, metered = st.tabs(names, key="power-tab", on_change="rerun")

if energy.open:
    with energy:
        bill.where_energy_goes(workspace, named, flows)

if day.open:
    with day:
        bill.through_the_day(named, flows)

if along.open:
    with along:
        bill.along_the_line(named, flows)

if retime.open:
    with retime:
        retiming.panel(workspace)

if substations.open:
    with substations:
        questions.reversible(workspace, named, flows[named.plan])
        questions.one_out(workspace, named, flows[named.plan])

if metered.open:
    with metered:
        meter.panel(workspace, named.line)

frame.finish(workspace, named.line)
