"""What is said and drawn of an edit. On the small line, trains are 5 minutes apart and 20 people a minute leave Ash."""

import numpy as np
import pytest

from metroopt import InputError, Promises, Study
from metroopt.model.edits import Remove, Shift, Span, Trip
from metroopt.present.editing.cost import before_the_edits, last_edit
from metroopt.present.editing.diagram import editing_diagram
from metroopt.present.editing.steps import with_edit
from metroopt.readers.typed_times import typed_clock, typed_span
from tests.helpers import AWKWARD_NAMES, awkward_stations, line_of, small_line
from tests.present.checks import checked

HALF_PAST = Trip(direction=0, station="Ash", leaves_s=27000)
LATE_SERVICE = (5 * 3600, 25 * 3600)


def after(study, *edits):
    for edit in edits:
        base = study.working
        study = study.adopt(with_edit(base, edit))
    return study


def marks(study, name):
    named, unedited = study.working, before_the_edits(study).plan
    figure = editing_diagram(named.line, named.plan, unedited, study.promises, np.array([0]), (25200, 32400), [0])
    return next(trace for trace in checked(figure).data if trace.name == name)


def test_a_removed_trip_costs_its_hundred_passengers_five_minutes_each():
    study = Study(small_line())
    assert last_edit(study) is None
    study = after(study, Remove(trips=HALF_PAST))
    assert "+500 passenger-minutes" in last_edit(study).worse
    assert not last_edit(study).in_all
    cost = last_edit(after(study, Remove(trips=HALF_PAST.replace(leaves_s=28200))))
    assert "+500 passenger-minutes" in cost.worse
    assert cost.in_all.startswith("All 2 edits")
    assert "+1,000 passenger-minutes" in cost.in_all


def test_only_the_breaches_that_edits_made_stand_out():
    close = after(Study(small_line()), Shift(trips=HALF_PAST, by_s=-270))
    assert any(fault.startswith("Shortest headway at Ash, 07:25") for fault in last_edit(close).faults)
    further = after(close, Shift(trips=HALF_PAST.replace(leaves_s=30000), by_s=1))
    assert 1000 * 26730 in marks(further, "Breach from an edit").x
    chosen = close.choose(close.working.plan)
    assert not marks(chosen, "Breach from an edit").x
    assert 1000 * 26730 in marks(chosen, "Breach").x
    assert last_edit(after(chosen, Shift(trips=HALF_PAST.replace(leaves_s=26730), by_s=270))).cleared >= 1


def test_an_edit_is_not_blamed_for_the_rule_that_an_earlier_one_broke():
    rules_alone = Study(small_line(), promises=Promises(made={"rules": True}))
    close = after(rules_alone, Shift(trips=HALF_PAST, by_s=-270))
    assert "Breaks the shortest headway" in " ".join(last_edit(close).faults)
    gap = after(close, Remove(trips=Span(start_s=30000, end_s=31500, direction=1)))
    assert "Breaks the longest headway" in " ".join(last_edit(gap).faults)
    assert "shortest" not in " ".join(last_edit(gap).faults)


def test_station_names_stay_text_on_the_diagram():
    first, second, _, last = AWKWARD_NAMES
    services = f"from,to,start,end,headway_s\n{second},{last},07:00,09:00,300\n{last},{first},07:00,09:00,300\n"
    study = Study(line_of(stations=awkward_stations(), services=services))
    study = after(study, Shift(trips=HALF_PAST.replace(station=second), by_s=-270))
    assert "&lt;b&gt;x&lt;/b&gt;" in marks(study, "Breach from an edit").hovertext[0]


@pytest.mark.parametrize(
    ("typed", "time_s"), [("7:05", 25500), (" 07:05:30", 25530), ("0705", 25500), ("00:30", 88200), ("4:30", 16200)]
)
def test_a_typed_time_is_on_the_day_nearest_the_service(typed, time_s):
    assert typed_clock(typed, LATE_SERVICE) == time_s


@pytest.mark.parametrize("typed", ["", "soon", "7:65", "-1:00", "49:00", "nan", "inf"])
def test_what_is_no_time_is_refused_with_an_example(typed):
    with pytest.raises(InputError, match="like 7:05"):
        typed_clock(typed, LATE_SERVICE)


def test_a_typed_span_may_cross_midnight_but_not_run_backwards():
    assert typed_span("23:00", "00:30", LATE_SERVICE) == (82800, 88200)
    assert typed_span("00:00", "12:00", LATE_SERVICE) == (0, 43200)
    with pytest.raises(InputError, match="08:00 is before 09:00"):
        typed_span("09:00", "08:00", LATE_SERVICE)
