"""Stations, sections and logs as engineers list them. Expected values are read off the rows by hand."""

import pytest

from metroopt import InputError, read_line
from metroopt.readers.interview import Interview, UnansweredError
from metroopt.readers.sources import read_study
from tests.helpers import facts_of
from tests.readers.test_workbooks import CASES

LINE = "station,position_m\nA,0\nB,1000\nC,2200\n"


def column(facts, name):
    return [getattr(station, name) for station in facts.stations]


def test_sections_both_ways():
    facts = read_line(CASES / "sections-both-ways/line.csv").facts
    assert column(facts, "position_m") == [0, 1000, 2000, 3000]
    assert (column(facts, "run_s"), column(facts, "run_back_s")) == ([90] * 3 + [None], [105] * 3 + [None])


@pytest.mark.parametrize("rows", [("C,B,1200,100", "C,D,800,80"), ("C,D,800,80", "C,B,1200,100")])
def test_sections_in_any_order_and_either_end_first(rows):
    facts = facts_of(line="\n".join(["Station from (A),Station to (B),length,run time", "A,B,1000,90", *rows]))
    assert column(facts, "name") == list("ABCD")
    assert (column(facts, "position_m"), column(facts, "run_s")) == ([0, 1000, 2200, 3000], [90, 100, 80, None])


def test_sections_of_several_lines_with_a_branch():
    rows = "line,from,to,length\nRed,A,B,900\nRed,B,C,900\nRed,B,D,700\nRed,D,E,700\nBlue,X,B,500\n"
    assert column(facts_of({"line": "Blue"}, line=rows), "name") == ["X", "B"]
    with pytest.raises(UnansweredError, match="A to E, 4 stations"):
        facts_of({"line": "Red"}, line=rows)
    facts = facts_of({"line": "Red", "branch": "1"}, line=rows)
    assert column(facts, "name") == list("ABDE")
    assert any("Left out of line.csv: C" in note for note in facts.assumptions)


def test_a_section_given_twice_must_agree():
    assert len(facts_of(line="from,to,length\nA,B,900\nA,B,900\n").stations) == 2
    with pytest.raises(InputError, match="row 2 gives this section otherwise"):
        facts_of(line="from,to,length\nA,B,900\nA,B,950\n")


def test_sections_of_a_ring():
    facts = facts_of(line="from,to,length\nA,B,900\nC,A,700\nB,C,800\n", toml="ring = true")
    assert (column(facts, "name"), facts.stations[-1].position_m) == (list("ABCA"), 2400)


def test_kilometres_without_a_unit():
    facts = read_line(CASES / "km-without-unit/line.csv").facts
    assert column(facts, "position_m") == [0, 1300, 2400, 3900]
    assert any("kilometres" in note for note in facts.assumptions)
    assert column(facts_of(line="name,chainage\nA,0\nB,50\n"), "position_m") == [0, 50]
    assert column(facts_of(line="name,chainage\nA,0\nB,49\n"), "position_m") == [0, 49_000]
    track = facts_of(stations=LINE, track="chainage,gradient\n0,5\n1.5,0\n").track
    assert [point.position_m for point in track] == [0, 1500]


def test_stations_from_the_far_end_keep_their_times_each_way():
    facts = facts_of(line="station,km,run_s,run_back_s\nC,2.2,100,110\nB,1,90,95\nA,0,,\n")
    assert column(facts, "name") == list("ABC")
    assert (column(facts, "run_s"), column(facts, "run_back_s")) == ([95, 110, None], [90, 100, None])


def test_stations_are_sorted_only_when_asked():
    rows = "station,km\nB,1\nA,0\nC,2.2\n"
    with pytest.raises(InputError, match="order=position"):
        facts_of(line=rows)
    assert column(facts_of({"order": "position"}, line=rows), "name") == list("ABC")


@pytest.mark.parametrize("name", ["calls.csv", "events.csv"])
def test_a_log_gives_observed_runs(name):
    study = read_study(CASES / "event-log/line.csv", Interview(), observed=CASES / "event-log" / name)
    assert study.line.facts.observed.run_s.tolist() == [90, 90, 90]


def test_a_shuffled_log_of_two_days_that_passes_midnight():
    log = (
        "date,train,station,arrival,departure\n2026-01-06,1,B,00:00:40,\n2026-01-05,1,B,00:00:30,\n"
        "2026-01-05,1,A,,23:59:00\n2026-01-06,1,A,,23:59:00\n"
    )
    assert sorted(facts_of(stations=LINE, observed=log).observed.run_s) == [90, 100]
