"""The plan as a timetable: every trip, the trains that work them, the rules, and tests of it."""

import streamlit as st

from metroopt.present.timetable import tables
from metroopt.present.timetable.rule_check import breach_table, rule_counts
from metroopt.present.timetable.wording import timetable_summary
from metroopt.ui import frame, widgets
from metroopt.ui.text import answer
from metroopt.ui.views.shared.explaining import explain
from metroopt.ui.views.shared.mending import breach_banner
from metroopt.ui.views.shared.scorecard import scorecard
from metroopt.ui.views.timetable import locking
from metroopt.ui.views.timetable.edit_panel import undo_and_redo
from metroopt.ui.views.timetable.incidents import incident_test
from metroopt.ui.views.timetable.passengers import passenger_test
from metroopt.ui.views.timetable.trains import trains_tab
from metroopt.ui.views.timetable.trip_picking import diagram_with_edits, table_with_edits

workspace = frame.start("Timetable", with_banner=False)
named = workspace.study.working
line, plan, promises = named.line, named.plan, workspace.study.promises

above = st.container()
answer(*timetable_summary(line, plan, promises))
notes = st.container()

names = [
    "Service",
    "Diagram and edits",
    "Lock and improve",
    "Departures",
    "All trips",
    "Trains",
    "Rule check",
    "Passengers",
    "Incident",
]
service, diagram, locks, departures, trips, trains, rules, passengers, incident = st.tabs(
    names, key="timetable-tab", on_change="rerun"
)

if service.open:
    with service:
        explain(line, plan, with_chart=True)

if diagram.open:
    with diagram:
        diagram_with_edits(workspace)

shows_a_new_plan = False
if locks.open:
    with locks:
        shows_a_new_plan = locking.panel(workspace)

if departures.open:
    with departures:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            direction = widgets.direction_picker(line, "departures")
            stop = st.selectbox(
                "Station", range(line.sections), format_func=line.stops(direction).__getitem__, width=320
            )
            st.space("stretch")
            undo_and_redo(workspace)
        table_with_edits(workspace, tables.departures_table(line, plan, direction, stop), "departures-table")

if trips.open:
    with trips:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            direction = widgets.direction_picker(line, "grid")
            st.space("stretch")
            undo_and_redo(workspace)
        table_with_edits(workspace, tables.grid_table(line, plan, direction), "trips-table")

if trains.open:
    with trains:
        trains_tab(line, plan)
if rules.open:
    with rules:
        counts, cases = st.columns([1, 3.3], gap="medium")
        with counts:
            widgets.text_table(rule_counts(line, plan, promises))
        with cases:
            found = breach_table(line, plan, promises)
            if found.empty:
                st.markdown("Every rule is kept.")
            else:
                widgets.table(tables.as_clock(found))

if passengers.open:
    with passengers:
        passenger_test(workspace)

if incident.open:
    with incident:
        incident_test(workspace)

# Notices that come and go with an edit must not move its buttons from under the pointer.
is_editing = diagram.open or departures.open or trips.open
with st.container() if is_editing else above:
    breach_banner(workspace)
with st.container() if is_editing else notes:
    frame.plan_note(workspace)
    locking.lapse_note(workspace)

if not shows_a_new_plan:
    scorecard(workspace, line, plan)

frame.finish(workspace, line)
