"""What both tabs of the Headways page show."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from metroopt.evaluate.service.periods import Span, headway_in
from metroopt.model import Line, NamedPlan, Plan, Study, text
from metroopt.present.headways.charts import gap_chart
from metroopt.present.headways.tables import gap_table
from metroopt.present.headways.wording import TRIPS_IN_THE_WAY, before_name
from metroopt.ui import widgets
from metroopt.ui.workspace import Workspace


def _with_trips_free(study: Study) -> Study:
    return replace(study, promises=study.promises.without("todays_trips"))


def offer_to_free_trips(workspace: Workspace, line: Line) -> None:
    if line.facts.demand_is_assumed and workspace.study.promises.holds("todays_trips"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(TRIPS_IN_THE_WAY)
            st.button("Drop that promise", on_click=workspace.change, args=(_with_trips_free,))


def gaps_view(base: NamedPlan, plan: Plan | None, spans: Sequence[Span], key: str) -> None:
    line = base.line
    plans = {before_name(base): base.plan} | ({"After": plan} if plan and plan != base.plan else {})
    st.markdown("##### The gaps that run at each platform")
    with st.container(horizontal=True):
        direction = widgets.direction_picker(line, f"{key}-gaps")
        names = {text.span(*span): span for span in spans}
        busiest = min(names, key=lambda name: headway_in(base.plan.trips, names[name]))
        period = busiest
        if len(names) > 1:
            period = st.segmented_control("Gaps in", list(names), default=busiest, required=True)
    widgets.chart(gap_chart(line, plans, names[period], direction), f"{key}-gaps")
    widgets.text_table(gap_table(line, plans, spans, direction))
    st.caption("A typical gap is one platform's mean. Where trains turn short, the platforms beyond see longer gaps.")
