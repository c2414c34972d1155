"""The panel beside a timetable, in which trips are picked and edited, and which says what the last edit cost."""

import streamlit as st

from metroopt.model import Ints, Locks, Study, text
from metroopt.model.edits import Shift, Span
from metroopt.model.locks import trip_keys
from metroopt.optimize.editing.finding import rows_of, trip_at
from metroopt.present.editing.cost import NO_CHANGE, last_edit
from metroopt.present.editing.diagram import trip_labels
from metroopt.readers.typed_times import typed_span
from metroopt.ui import widgets
from metroopt.ui.text import bullets, guarded, plain, show_error
from metroopt.ui.views.timetable import edit_forms
from metroopt.ui.views.timetable.desk import Desk, Mode, change, desk_of, make, pick, picked_rows
from metroopt.ui.views.timetable.edit_forms import Action
from metroopt.ui.views.timetable.locking import lock_trips, unlock
from metroopt.ui.workspace import Workspace

_NUDGES_S = {"−1 min": -60, "−10 s": -10, "+10 s": 10, "+1 min": 60}


def edit_panel(workspace: Workspace) -> None:
    desk, named, key = desk_of(workspace), workspace.study.working, f"{workspace.key}-edit"
    with st.container(gap="xsmall", key="edit-panel"):
        _choose_mode(desk, f"{key}-mode")
        with st.container(gap="xsmall"):
            if desk.mode == Mode.NEW_TRIPS:
                entered = edit_forms.band(named.line, named.plan, f"{key}-band", desk.hours[0])
                st.button("Add the trips", type="primary", on_click=make, args=(workspace, entered), width="stretch")
            else:
                (_choose_trip if desk.mode == Mode.ONE_TRIP else _choose_span)(workspace, key)
                _edit_picked(workspace, key)
            if desk.error:
                show_error(desk.error)
                desk.error = None
        _cost(workspace.study)


def undo_and_redo(workspace: Workspace) -> None:
    study = workspace.study
    for label, step, is_possible in (("Undo", Study.undo, bool(study.chosen)), ("Redo", Study.redo, study.can_redo)):
        icon = f":material/{label.lower()}:"
        st.button(label, icon=icon, disabled=not is_possible, on_click=change, args=(workspace, step))


def _choose_mode(desk: Desk, key: str) -> None:
    st.session_state[key] = desk.mode
    st.segmented_control(
        "What to edit",
        list(Mode),
        key=key,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        on_change=lambda: setattr(desk, "mode", st.session_state[key]),
    )


def _choose_trip(workspace: Workspace, key: str) -> None:
    named, rows, key = workspace.study.working, picked_rows(workspace), f"{key}-trip"
    labels = trip_labels(named.line, named.plan)

    def chosen() -> None:
        desk_of(workspace).trip = None
        if st.session_state[key] in labels:
            pick(workspace, labels.index(st.session_state[key]))

    st.session_state[key] = labels[rows[0]] if len(rows) else None
    hint = "Click a trip, or type its time"
    st.selectbox("Trip", labels, None, key=key, on_change=chosen, placeholder=hint, label_visibility="collapsed")


def _choose_span(workspace: Workspace, key: str) -> None:
    desk, line, plan = desk_of(workspace), workspace.study.working.line, workspace.study.working.plan
    left, right = st.columns(2)
    start = left.text_input(
        "Setting out from", text.clock(desk.hours[0]), help=edit_forms.CLOCK_HELP, **widgets.kept(f"{key}-start")
    )
    end = right.text_input("Until before", text.clock(desk.hours[0] + 3600), **widgets.kept(f"{key}-end"))
    direction = st.selectbox(
        "Going",
        [*line.directions, *[-1] * (len(line.directions) > 1)],
        format_func=lambda way: "Both directions" if way < 0 else line.towards(way),
        label_visibility="collapsed",
        **widgets.kept(f"{key}-way"),
    )
    desk.span = None
    with guarded():
        start_s, end_s = typed_span(start, end, edit_forms.service_s(line, plan))
        span = Span(start_s=start_s, end_s=end_s, direction=None if direction < 0 else direction)
        st.caption(f"{text.count(len(rows_of(line, plan, span)), 'trip')} picked")
        desk.span = span


def _edit_picked(workspace: Workspace, key: str) -> None:
    desk, named, rows = desk_of(workspace), workspace.study.working, picked_rows(workspace)
    if not len(rows):
        return
    trips = desk.span if desk.mode == Mode.MANY_TRIPS and desk.span else trip_at(named.line, named.plan, int(rows[0]))
    subject = edit_forms.Subject(named.line, named.plan, trips, rows, key)
    action = st.pills(
        "Edit",
        list(Action),
        default=Action.SHIFT,
        required=True,
        label_visibility="collapsed",
        **widgets.kept(f"{key}-action"),
    )
    if action == Action.LOCK:
        _lock(workspace, rows)
        return
    if action in edit_forms.ONE_WAY_ONLY and len(subject.directions) > 1:
        st.caption("Choose one direction for this.")
        return
    if action == Action.SHIFT:
        for column, (label, by_s) in zip(st.columns(len(_NUDGES_S), gap="xxsmall"), _NUDGES_S.items(), strict=True):
            nudge = Shift(trips=trips, by_s=by_s)
            column.button(label, on_click=make, args=(workspace, lambda nudge=nudge: nudge), width="stretch")
    _form(workspace, subject, Action(action))


def _lock(workspace: Workspace, rows: Ints) -> None:
    plan, locks = workspace.study.working.plan, workspace.study.locks
    keys, is_held = trip_keys(plan), locks.held(plan)
    free = [keys[row] for row in rows if not is_held[row]]
    locked = [keys[row] for row in rows if keys[row] in locks.trips]
    with st.container(horizontal=True):
        if free:
            label = f"Lock {text.count(len(free), 'trip')}"
            st.button(label, icon=":material/lock:", on_click=lock_trips, args=(workspace, free))
        if locked:
            label = f"Unlock {text.count(len(locked), 'trip')}"
            st.button(label, icon=":material/lock_open:", on_click=unlock, args=(workspace, Locks(trips=locked)))
    hours = "" if free or locked else "These hours are locked. "
    st.caption(f"{hours}Under *Lock and improve*, the designer works around what is locked.")


def _form(workspace: Workspace, subject: edit_forms.Subject, action: Action) -> None:
    """In a form, Enter makes the edit. A run or a dwell cannot be in one, as it must follow the station chosen."""
    is_form = action in (Action.SHIFT, Action.COPY)
    frame = st.form(f"{subject.key}-form", border=False) if is_form else st.container()
    with frame, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        entered = edit_forms.FORMS[action](subject)
        button = st.form_submit_button if is_form else st.button
        label = f"Remove {text.count(len(subject.rows), 'trip')}" if action == Action.REMOVE else "Apply"
        button(label, type="primary", on_click=make, args=(workspace, entered), key=f"{subject.key}-apply")


def _cost(study: Study) -> None:
    if (cost := last_edit(study)) is None:
        return
    with st.container(border=True, gap="xsmall", key="edit-cost"):
        changes = [f":orange[{plain(one)}]" for one in cost.worse] + [f":blue[{plain(one)}]" for one in cost.better]
        st.markdown(f"**The last edit:** {', '.join(changes) or NO_CHANGE}.")
        if cost.faults:
            st.markdown(bullets(cost.faults))
        cleared = f"It clears {text.count(cost.cleared, 'breach')}." if cost.cleared else ""
        st.caption(plain(text.paragraph(cost.did, "" if cost.faults else "No new breach.", cleared, cost.in_all)))
