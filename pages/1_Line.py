"""The line: what is known about it, and what is assumed."""

import streamlit as st

from metroopt.charts.line import load_map, strip_diagram
from metroopt.evaluate.score import score
from metroopt.evaluate.service import service_figures
from metroopt.model import text
from metroopt.ui import frame, widgets
from metroopt.ui.text import answer, bullets, plain
from metroopt.ui.views.choosing_line import example_picker
from metroopt.ui.views.importing import import_panel
from metroopt.ui.views.parameters import parameter_form

workspace = frame.start("Line")
line = workspace.study.line
today = score(line)

left, right = st.columns([3, 1], vertical_alignment="bottom")
with left:
    answer(
        line.name,
        f"{line.sections + (not line.facts.ring)} stations over {line.length_m[0].sum() / 1000:.1f} km. Today "
        f"{text.count(today['fleet'], 'train')} run {text.count(today['trips'], 'trip')} for "
        f"{line.passengers:,.0f} {'' if line.facts.demand is not None else 'estimated '}journeys, which take "
        f"{text.duration(today['travel_time'])} on average.",
    )
with right:
    example_picker()

overview, upload, parameters = st.tabs(["Overview", "Upload", "Train and rules"], key="line-tab", on_change="rerun")

if overview.open:
    with overview:
        widgets.chart(strip_diagram(line), "strip")
        st.markdown("##### How full the trains are, by section and hour")
        service = service_figures(line, line.today.trips)
        widgets.chart(load_map(line, service.hourly_load, service.hourly_trains), "loads")
        assumed, warned = st.columns(2, gap="large")
        assumed.markdown(f"##### Assumptions\n{bullets(line.assumptions)}")
        warned.markdown(f"##### Warnings\n{bullets(line.warnings) or 'None.'}")
        if line.facts.source:
            st.caption(f"Source: {plain(line.facts.source)}")

with upload:
    import_panel(workspace)

if parameters.open:
    with parameters:
        parameter_form(workspace)

frame.finish(workspace)
