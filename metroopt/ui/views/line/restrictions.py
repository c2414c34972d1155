"""Adding, listing and removing speed restrictions and closed stretches."""

from enum import StrEnum

import streamlit as st

from metroopt.evaluate.operations.places import places
from metroopt.model import text
from metroopt.model.restrictions import SLOWEST_KMH
from metroopt.present.scorecard.restrictions import cannot_be_run, restriction_list
from metroopt.readers.lines.editing import with_restriction, without_restriction
from metroopt.ui.text import guarded, plain
from metroopt.ui.views.line.parameters import apply_facts
from metroopt.ui.workspace import Workspace

_PLACE = "Pick a station, or type a position like 12.4 km."


class _Kind(StrEnum):
    SLOW = "A speed restriction"
    CLOSED = "A closed stretch"


def restriction_form(workspace: Workspace) -> None:
    key = f"{workspace.key}-{hash(workspace.study.line.facts)}"
    _listed(workspace, key)
    _adding(workspace, key)


def _listed(workspace: Workspace, key: str) -> None:
    line = workspace.study.line
    if not line.facts.restrictions:
        st.markdown("No stretch is closed or slowed. If you add one, the timetable keeps its times until you mend it.")
    for index, words in enumerate(restriction_list(line)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(words), width="content")
            is_removed = st.button("Remove", f"remove-restriction-{key}-{index}", icon=":material/delete:")
        if is_removed:
            with guarded():
                apply_facts(workspace, without_restriction(line.facts, index))
    working = workspace.study.working
    if line.facts.restrictions and not cannot_be_run(working.line, working.plan):
        st.caption("Every run of the timetable can be made as it stands.")


def _adding(workspace: Workspace, key: str) -> None:
    line = workspace.study.line
    stations = list(dict.fromkeys(line.stations))
    ways = {"both": "Both ways", "out": line.towards(0), "back": line.towards(1)}
    kind = st.radio("Add", list(_Kind), horizontal=True, key=f"restriction-kind-{key}")
    with st.form(f"restriction-{key}", border=False, enter_to_submit=False):
        left, middle, right = st.columns(3)
        row: dict[str, object] = {
            "from": left.selectbox("From", stations, 0, help=_PLACE, accept_new_options=True),
            "to": middle.selectbox("To", stations, 1, help=_PLACE, accept_new_options=True),
            "direction": right.selectbox("Direction", list(ways), format_func=ways.__getitem__),
        }
        left, middle, right = st.columns(3)
        row["start"] = left.text_input("Starts at", placeholder="The first train", help="Like 07:00.")
        row["end"] = middle.text_input("Ends at", placeholder="The last train", help="Like 10:00.")
        if kind == _Kind.SLOW:
            row["speed_kmh"] = right.number_input("Highest speed (km/h)", SLOWEST_KMH, 500, 25, 5)
        else:
            row["closed"] = "yes"
            turning = dict.fromkeys(
                name for name, can in zip(line.stations, places(line).turn_back, strict=True) if can
            )
            st.caption(
                f"Trips are cut where trains can turn: {plain(text.listing(list(turning), 12))}. "
                "Mark more in the Turn-back column, under Stations and services."
            )
        if st.form_submit_button("Add the restriction", type="primary"):
            with guarded():
                apply_facts(workspace, with_restriction(line.facts, row))
