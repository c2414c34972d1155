from dataclasses import replace

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from metroopt import InputError, Study, optimize_running
from metroopt.estimate.line import complete
from metroopt.model.picks import Pick
from metroopt.model.standards import Standard
from metroopt.model.study import Outcome
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import editable_stations, edited, with_standards
from metroopt.readers.lines.rows import table_of
from metroopt.readers.sources import read_facts, read_upload
from metroopt.writers.line_workbook import line_workbook
from tests.helpers import SERVICES, STATIONS, facts_of, files, small_line

HEADER = "start,end,longest_gap_s,from,to,direction,max_load_percent\n"
TABLE = HEADER + "07:00,09:00,4:30,,,,\n22:00,00:30,600,Dale,Birch,,80%\n07:00,08:00,,Ash,Birch,out,95.5\n"
STANDARDS = (
    Standard(start_s=25200, end_s=32400, longest_gap_s=270),
    Standard(start_s=79200, end_s=88200, longest_gap_s=600, stretch=(3, 1), max_load_percent=80),
    Standard(start_s=25200, end_s=28800, stretch=(0, 1), direction="out", max_load_percent=95.5),
)


def read(table=TABLE):
    return facts_of(stations=STATIONS, services=SERVICES, standards=table)


def through_a_workbook(facts):
    return read_facts([File.of("line.xlsx", line_workbook(facts))], "Test", Interview())


@pytest.mark.parametrize("name", ["standards", "policy"])
def test_the_table_is_known_by_its_name_or_its_look_and_adds_to_a_line(name):
    reading = read_upload(files(**{name: TABLE}), small_line().facts, Interview())
    assert reading.facts == small_line().facts.replace(standards=STANDARDS) and not reading.is_new


def test_a_planners_own_headers_and_units_are_understood():
    table = "Period,Max headway (min),Max load\n07:00-09:00,4.5,0.8\n"
    facts = facts_of(stations=STATIONS, policy=table)
    assert facts.standards == (STANDARDS[0].replace(max_load_percent=80),)
    assert "0.8 is 80%" in facts.assumptions[0]


def test_services_that_note_a_load_stay_services():
    facts = facts_of(stations=STATIONS, plan="from,to,start,end,headway_s,max load\nAsh,Dale,07:00,09:00,300,80\n")
    assert len(facts.services) == 1 and not facts.standards


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("07:00,09:00,,,,,", "longest_gap_s: it is blank. Give a gap"),
        ("07:00,09:00,soon,,,,", 'longest_gap_s: "soon" is not a duration'),
        ("07:00,,300,,,,", "end: it is blank. Say when this standard stops"),
        ("09:00,07:00,300,,,,", "end: it is not after the start"),
        ("07:00,09:00,300,Ash,,,", "to: it is blank. Name both ends"),
        ("07:00,09:00,300,Ash,Ash,,", "to: it is where the stretch begins"),
        ("07:00,09:00,300,Ash,Cedra,,", 'to: "Cedra" is not a station.*Did you mean "Cedar"'),
        ("07:00,09:00,300,,,north,", 'direction: "north" is not a direction'),
        ("07:00,09:00,300,,,,0", "max_load_percent: .*Give a load like 80"),
    ],
)
def test_a_bad_row_is_named_with_its_remedy(row, message):
    with pytest.raises(InputError, match=f"standards.csv, row 2, {message}"):
        read(HEADER + row)


def test_they_come_back_equal_from_a_workbook_and_from_a_page():
    facts = read()
    assert through_a_workbook(facts) == facts
    assert with_standards(facts.replace(standards=()), table_of(facts, "standards")) == facts


@pytest.mark.parametrize("rows", [pd.DataFrame(), pd.DataFrame({"start": [None, ""], "longest_gap_s": [None, None]})])
def test_an_empty_table_clears_them(rows):
    assert with_standards(read(), rows).standards == ()


def test_a_rings_first_station_is_the_end_that_the_direction_leads_to():
    rows = ["Ash,Cedar,", "Cedar,Ash,", "Cedar,Ash,back", "Ash,Cedar,back"]
    table = HEADER + "".join(f"07:00,09:00,300,{row},\n" for row in rows)
    stations = "station,position_m\nAsh,0\nBirch,1000\nCedar,2200\nAsh,4000\n"
    facts = facts_of(stations=stations, standards=table, toml="ring = true")
    assert [one.stretch for one in facts.standards] == [(0, 2), (2, 3), (2, 0), (3, 2)]
    assert through_a_workbook(facts) == facts


def test_a_stretch_shrinks_or_goes_with_a_removed_station():
    facts = read()
    after = edited(facts, editable_stations(facts).drop(index=1), table_of(facts, "services"))
    assert after.standards == (STANDARDS[0], STANDARDS[1].replace(stretch=(2, 1)))
    assert "stretches that are gone" in after.warnings[0]


def test_new_standards_leave_plans_current_and_outdate_what_was_searched_for():
    line = small_line()
    front = optimize_running(line)
    study = Study(line).with_front(front).choose(front.plans[0])
    study = replace(study.keep(study.working), outcomes={"buffers": Outcome(study.working, Pick())})
    changed = study.with_line(complete(line.facts.replace(standards=STANDARDS)))
    assert changed.chosen.plan == study.chosen.plan and changed.chosen.line.facts.standards == STANDARDS
    assert changed.is_current(changed.kept[0].line)
    assert not changed.is_current(changed.fronts[0].line)
    assert not changed.starts_from(changed.outcomes["buffers"].base)


def _page(facts):
    import streamlit as st

    from metroopt.readers.lines.editing import with_standards
    from metroopt.readers.lines.rows import table_of
    from metroopt.readers.tables import TABLES
    from metroopt.ui.views.line.editing import editor

    st.session_state["typed"] = with_standards(facts, editor(table_of(facts, "standards"), TABLES["standards"], "key"))


@pytest.mark.parametrize(("standards", "shown"), [(STANDARDS, ["4 min 30 s", "10 min", ""]), ((), [])])
def test_the_editor_shows_gaps_like_headways_and_gives_them_back(standards, shown):
    facts = read().replace(standards=standards)
    page = AppTest.from_function(_page, args=(facts,), default_timeout=60).run()
    assert page.session_state["typed"] == facts
    assert page.dataframe[0].value.longest_gap_s.fillna("").tolist() == shown
