"""The tab on trains: how many are out, where they turn and are stabled, and each one's day."""

import streamlit as st

from metroopt.model import Line, Plan
from metroopt.present.timetable import tables
from metroopt.present.timetable.charts import fleet_chart, workings_chart
from metroopt.present.timetable.room import ROOM_NOTE, room_chart, room_table
from metroopt.ui import widgets
from metroopt.ui.text import plain


def trains_tab(line: Line, plan: Plan) -> None:
    widgets.chart(fleet_chart(line, plan), "fleet")
    turning, stabled = st.columns(2, gap="large")
    with turning:
        st.markdown("##### Trains turning at each terminal")
        widgets.chart(room_chart(line, plan, "platforms"), "platforms")
    with stabled:
        st.markdown("##### Trains in each depot or siding")
        widgets.chart(room_chart(line, plan, "stabling"), "stabling")
    widgets.text_table(room_table(line, plan))
    st.caption(plain(ROOM_NOTE))
    st.markdown("##### Each train's day")
    widgets.chart(workings_chart(line, plan), "workings")
    widgets.table(tables.workings_in_brief(line, plan))
    st.caption(
        f"Trains turn round in at least {line.rules.turnaround_s} s, and may run empty between trips. "
        "A pull-out or pull-in is listed where a train begins or ends its day away from its depot. "
        "Spare trains are not counted."
    )
