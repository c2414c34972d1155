"""The restrictions table."""

import pytest

from metroopt import InputError, Study, open_study, save_study
from metroopt.estimate.line import complete
from metroopt.model.restrictions import Restriction
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import editable_stations, edited, with_restriction
from metroopt.readers.lines.rows import table_of
from metroopt.readers.sources import read_facts, read_upload
from metroopt.writers.line_workbook import line_workbook
from tests.helpers import SERVICES, STATIONS, facts_of, files

HEADER = "from,to,speed_kmh,closed,direction,start,end\n"
TABLE = HEADER + "Cedar,Birch,25,,back,07:00,08:30\nkm 0.2,450.5 m,,yes,,23:00,01:00\nAsh,2.5 km,40,no,,,\n"
READ = (
    Restriction(from_m=1000, to_m=2200, speed_kmh=25, direction="back", start_s=25200, end_s=30600),
    Restriction(from_m=200, to_m=450.5, start_s=82800, end_s=90000),
    Restriction(from_m=0, to_m=2500, speed_kmh=40),
)


@pytest.fixture(scope="module")
def facts():
    return facts_of(stations=STATIONS, services=SERVICES, restrictions=TABLE)


def test_stations_positions_and_hours_are_read(facts):
    assert facts.restrictions == READ


def test_a_table_of_any_name_is_known_by_its_columns(facts):
    assert read_upload(files(works=TABLE), facts.replace(restrictions=()), Interview()).facts.restrictions == READ


def test_they_survive_the_workbook_and_the_study(facts, tmp_path):
    assert read_facts([File.of("line.xlsx", line_workbook(facts))], "Test", Interview()).restrictions == READ
    save_study(Study(complete(facts)), tmp_path / "study.json")
    assert open_study(tmp_path / "study.json").line.facts.restrictions == READ


def test_an_end_at_a_station_goes_with_it(facts):
    rows = editable_stations(facts)
    rows.loc[1, ["station", "position_m"]] = "Beech", 1100
    assert edited(facts, rows, table_of(facts, "services")).restrictions == (READ[0].replace(from_m=1100), *READ[1:])


def test_a_rings_first_station_is_taken_at_its_nearer_end():
    ring = {"stations": "station,position_m\nA,0\nB,1000\nC,2000\nA,3000\n", "toml": "ring = true"}
    facts = facts_of(**ring, restrictions=HEADER + "A,B,20,,,,\nC,A,20,,,,\n")
    assert [(one.from_m, one.to_m) for one in facts.restrictions] == [(0, 1000), (2000, 3000)]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("Ash,Elm,25,,,,", 'row 2, to: "Elm" is not a station'),
        ("Ash,1.2,25,,,,", "write a position like 1.2 km"),
        ("Ash,4 km,25,,,,", "off the line, which runs from 0 to 3 km"),
        ("Ash,0 m,25,,,,", "Give its other end"),
        ("Ash,Birch,,,,,", "Give a speed, or say"),
        ("Ash,Birch,25,yes,,,", "Clear one of the two"),
        ("Ash,Birch,0,,,,", "row 2, speed_kmh"),
        ("Ash,Birch,25,,north,,", "is not a direction"),
        ("Ash,Birch,25,,,09:00,08:00", "not after the start"),
    ],
)
def test_a_bad_row_is_named_with_its_remedy(row, said):
    with pytest.raises(InputError, match=said):
        facts_of(stations=STATIONS, restrictions=HEADER + row)


def test_the_form_adds_one_but_not_twice(facts):
    row = {"from": "Cedar", "to": "Dale", "closed": "yes", "start": "", "end": "9:00"}
    added = with_restriction(facts, row)
    assert added.restrictions == (*READ, Restriction(from_m=2200, to_m=3000, end_s=32400))
    with pytest.raises(InputError, match="already"):
        with_restriction(added, row)
