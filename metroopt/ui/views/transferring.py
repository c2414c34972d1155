"""The settings and the result of the Transfers page."""

import streamlit as st

from metroopt.model import text
from metroopt.model.hub import Hub, HubLink
from metroopt.model.study import NamedPlan
from metroopt.optimize.transfers import Timing, TransferResult, TransferSettings, linking
from metroopt.present.transfers import tables as hub_tables
from metroopt.present.transfers import wording
from metroopt.present.transfers.charts import hub_timeline, transfer_front
from metroopt.ui import outcomes, widgets
from metroopt.ui.text import answer, plain
from metroopt.ui.workspace import Workspace
from metroopt.writers.csv_text import csv_bytes

KIND = "transfers"
_COUNTING = {"cyclic": "As the timetable repeats", "hour": "One hour, as in the paper"}


def link_form(workspace: Workspace, hub: Hub, base: NamedPlan) -> HubLink | None:
    line, outcome = base.line, workspace.study.outcomes.get(KIND)
    before = outcome.result if outcome and outcome.base.line == line else None
    usual = (
        before.link
        if isinstance(before, TransferResult) and before.hub.name == hub.name
        else linking.suggested_link(hub, line)
    )
    names, key = ["", *(one.name for one in hub.lines)], f"{workspace.id}-link-{hash((hub, line))}"
    first, second, third, fourth = st.columns(4, vertical_alignment="bottom")
    start = names.index(usual.line) if usual and usual.line in names else 0
    hint = "Its headway and loops then come from the plan, and its trips can be moved to the chosen offsets."
    name = first.selectbox(
        "This study's line is", names, start, lambda n: n or "Not at this hub", help=hint, **widgets.kept(key)
    )
    if not name:
        return None
    row = second.selectbox(
        "At station",
        range(len(line.stations)),
        usual.station if usual else 0,
        line.stations.__getitem__,
        **widgets.kept(f"{key}-at"),
    )
    period = third.text_input(
        "Period", text.span(*(usual.period if usual else linking.usual_period(hub, line))), **widgets.kept(f"{key}-in")
    )
    towards = fourth.selectbox(
        "The hub's out is", (0, 1), int(bool(usual and usual.reversed)), line.towards, **widgets.kept(f"{key}-way")
    )
    return HubLink(line=name, station=row, period=text.parse_window(period), reversed=bool(towards))


def settings_form(workspace: Workspace) -> TransferSettings:
    saved, key = outcomes.saved_settings(workspace, KIND, TransferSettings()), f"{workspace.id}-transfers"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = _COUNTING.__getitem__
        counting = st.segmented_control(
            "Count waiting", _COUNTING, default=saved.counting, format_func=labels, required=True, **widgets.kept(key)
        )
        genetic = st.toggle(
            "Use NSGA-II even if every offset can be tried", saved.solver == "nsga2", **widgets.kept(f"{key}-solver")
        )
    search = widgets.settings_inputs(saved.search, key)
    return TransferSettings(
        counting=counting,
        solver="nsga2" if genetic else "auto",
        search=search,
        **widgets.settings_inputs(saved, key, ["seed"]),
    )


def show(workspace: Workspace, base: NamedPlan, result: TransferResult) -> None:
    answer(*wording.decision(result))
    left, right = st.columns(2, gap="medium")
    with right:
        fleets = [timing.vehicles for timing in result.front]
        picked = st.pills("Vehicles", fleets, default=fleets[0], required=True, key=f"vehicles-{hash(result)}")
        timing = result.front[fleets.index(picked)]
        widgets.table(hub_tables.front_table(result))
        _leave_with(workspace, base, result, timing)
    with left:
        widgets.chart(transfer_front(result, timing), "transfer-front")
    if result.offsets_matter:
        st.markdown(plain(wording.alone(result)))
    st.caption(plain(wording.assumptions(result)))
    st.markdown(f"##### Who meets whom at {plain(result.hub.name)}")
    widgets.chart(hub_timeline(result.hub, timing), "timeline")
    widgets.table(hub_tables.wait_table(result, timing))
    widgets.table(hub_tables.line_table(result.hub, timing))


def _leave_with(workspace: Workspace, base: NamedPlan, result: TransferResult, timing: Timing) -> None:
    with st.container(horizontal=True):
        if result.link:
            plan = linking.shifted(result.hub, result.link, base.line, base.plan, timing.offsets_s)
            outcomes.adopt_button(
                workspace, "Adopt these offsets", base, plan, "transfers", wording.adoption_step(result, timing)
            )
        widgets.download(
            "Hub timetable (CSV)",
            lambda: csv_bytes(hub_tables.hub_timetable(result.hub, timing)),
            base.line,
            "-hub.csv",
        )
    if result.link:
        kept, sentence = linking.rule_check(base.line, base.plan, plan)
        (st.caption if kept else st.warning)(
            plain(f"{result.link.line}'s headway and loops are those of “{base.name}”. {sentence}")
        )
