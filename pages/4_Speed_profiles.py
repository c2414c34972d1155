"""How the plan is driven, against today."""

import streamlit as st

from metroopt.present.driving.charts import profile_chart
from metroopt.present.driving.tables import profile_table, section_table, sections_table
from metroopt.present.driving.wording import driving_summary
from metroopt.present.front.choice import plans_in_hand
from metroopt.ui import frame, widgets
from metroopt.ui.text import answer
from metroopt.writers.csv_text import csv_bytes

workspace = frame.start("Speed profiles")
opening = st.container()

plans = plans_in_hand(workspace.study)
with st.container(horizontal=True, vertical_alignment="bottom"):
    which = next(iter(plans))
    if len(plans) > 1:
        which = st.segmented_control("Plan", plans, default=which, required=True)
    line, plan = plans[which].line, plans[which].plan
    direction = widgets.direction_picker(line, "profiles")
    section = st.selectbox(
        "Section",
        range(-1, line.sections),
        format_func=lambda k: "Whole line" if k < 0 else line.section_name(direction, k),
        width=320,
    )
    over = st.segmented_control("Over", ["Distance", "Time"], default="Distance", required=True)
shown = range(line.sections) if section < 0 else range(section, section + 1)

with opening:
    answer(*driving_summary(line, plan, direction, shown))
    if plan == line.today:
        frame.link(workspace, "Trade-offs", "This is today's plan. Choose another to see it against today.")
    elif plans[which] != workspace.study.chosen:
        st.button(
            "Choose this plan", type="primary", on_click=workspace.change, args=(lambda s: s.adopt(plans[which]),)
        )

widgets.chart(profile_chart(line, plan, direction, shown, over == "Time"), "profile")
frame.caveat(line)

widgets.table(section_table(line, plan, direction).drop(columns="direction"))
st.caption(
    "Dwell is at the section's first station. Energy is for one train driven with least energy, without auxiliaries."
)
with st.container(horizontal=True):
    widgets.download("Run and dwell table (CSV)", lambda: csv_bytes(sections_table(line, plan)), line, "-sections.csv")
    widgets.download("Speed profiles (CSV)", lambda: csv_bytes(profile_table(line, plan)), line, "-profiles.csv")
    widgets.download_study(workspace)

frame.finish(workspace, line)
