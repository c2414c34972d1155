"""What is picked and in view on Timetable, and how it follows an edit, an undo or a redo."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
import streamlit as st

from metroopt.errors import InputError
from metroopt.evaluate.operations.timetable import timetable
from metroopt.model import Ints, NamedPlan, Study
from metroopt.model.edits import Edit, Span, Trip
from metroopt.optimize.editing import NEAR_ENOUGH_S
from metroopt.optimize.editing.finding import new_rows, rows_of, trip_at
from metroopt.present.editing.steps import with_edit
from metroopt.present.timetable.charts import busiest_hours
from metroopt.ui.workspace import Workspace
from metroopt.ui.zoom import Ranges


class Mode(StrEnum):
    ONE_TRIP = "One trip"
    MANY_TRIPS = "A span"
    NEW_TRIPS = "Add trips"


@dataclass
class Desk:
    """It outlasts a change of tab or page. `moves` renews the diagram's controls when a pick has moved the view."""

    hours: tuple[int, int]
    direction: int
    mode: Mode = Mode.ONE_TRIP
    trip: Trip | None = None
    span: Span | None = None
    moves: int = 0
    zoom: Ranges = field(default_factory=dict)
    error: InputError | None = None

    def show(self, hours: tuple[int, int]) -> None:
        if hours != self.hours:
            self.hours, self.zoom = hours, {}


def desk_of(workspace: Workspace) -> Desk:
    line = workspace.study.working.line
    key = f"{workspace.key}-desk-{line.window}-{line.directions}"
    if key not in st.session_state:
        st.session_state[key] = Desk(busiest_hours(line, 2), line.directions[0])
    return st.session_state[key]


def picked(workspace: Workspace) -> Trip | Span | None:
    """The trip, or the span of time, that the planner has picked."""
    desk = desk_of(workspace)
    return {Mode.ONE_TRIP: desk.trip, Mode.MANY_TRIPS: desk.span}.get(desk.mode)


def picked_rows(workspace: Workspace) -> Ints:
    """The picked trips as rows of the working plan's. There may be none."""
    named, which = workspace.study.working, picked(workspace)
    try:
        return rows_of(named.line, named.plan, which, NEAR_ENOUGH_S) if which else np.zeros(0, dtype=np.int64)
    except InputError:
        return np.zeros(0, dtype=np.int64)


def pick(workspace: Workspace, row: int, is_in_view: bool = False) -> None:
    desk, named = desk_of(workspace), workspace.study.working
    if 0 <= row < len(named.plan.trips):
        desk.mode, desk.trip = Mode.ONE_TRIP, trip_at(named.line, named.plan, row)
        if not is_in_view:
            bring_into_view(desk, named, row)


def bring_into_view(desk: Desk, named: NamedPlan, row: int) -> None:
    times, direction = timetable(named.line, named.plan), int(named.plan.trips.direction[row])
    if times.end_s[row] < desk.hours[0] or times.start_s[row] > desk.hours[1]:
        start_s = max(int(times.start_s[row]), 0) // 3600 * 3600
        desk.show((start_s, start_s + desk.hours[1] - desk.hours[0]))
        desk.moves += 1
    if desk.direction not in (direction, -1):
        desk.direction, desk.moves = direction, desk.moves + 1


def make(workspace: Workspace, entered: Callable[[], Edit]) -> None:
    """Make the edit that a form holds. If it cannot be made, the desk has the reason and the study is as it was."""

    def edited(study: Study) -> Study:
        return study.adopt(with_edit(study.working, entered()))

    try:
        change(workspace, edited)
    except InputError as error:
        desk_of(workspace).error = error


def change(workspace: Workspace, step: Callable[[Study], Study]) -> None:
    """The pick follows the trip that the step changes, and is dropped if that trip is gone."""
    before = workspace.study.working
    workspace.change(step)
    desk, named = desk_of(workspace), workspace.study.working
    if named.line != before.line:
        return
    rows = new_rows(before.plan, named.plan)
    if desk.mode == Mode.ONE_TRIP and 0 < len(rows) <= 2:
        same_way = rows[named.plan.trips.direction[rows] == (desk.trip.direction if desk.trip else 0)]
        pick(workspace, int([*same_way, *rows][0]), is_in_view=bool(desk.zoom))
    elif desk.mode == Mode.NEW_TRIPS and len(rows):
        bring_into_view(desk, named, int(rows[0]))
    elif len(named.plan.trips) < len(before.plan.trips):
        desk.trip = None
