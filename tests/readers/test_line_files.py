from datetime import time
from io import BytesIO

import openpyxl
import pytest

from metroopt import InputError
from metroopt.readers.files import File
from metroopt.readers.interview import Interview, UnansweredError
from metroopt.readers.sources import read_facts
from tests.helpers import DEMAND, SERVICES, STATIONS, facts_of, zipped

CLEAN = facts_of(stations=STATIONS)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := BytesIO())
    return [File.of("line.xlsx", content.getvalue())]


def test_the_clean_form():
    facts = facts_of(stations=STATIONS, services=SERVICES, demand=DEMAND, toml='name = "Red"\n[train]\nmass_t = 180\n')
    assert [(s.name, s.position_m, s.run_s, s.dwell_s) for s in facts.stations[:2]] == [
        ("Ash", 0, 90, None),
        ("Birch", 1000, 100, 30),
    ]
    assert facts.services[1].departures_s == list(range(25200, 32400, 300))
    assert (facts.name, facts.train, facts.demand.passengers.tolist()) == ("Red", {"mass_t": 180}, [1200, 600])


@pytest.mark.parametrize(
    "saved",
    [
        STATIONS.encode("utf-8-sig"),
        STATIONS.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        STATIONS.encode("utf-16-le"),
        STATIONS.replace("_m,run_s,dwell_s", ",run,dwell\n,km,s,s").replace("000,", ",").replace("2200", "2.2"),
        "sep=|\n" + STATIONS.replace(",", "|"),
        "Red Line, 2025\n\n" + STATIONS.replace("Cedar", ",,,\nCedar") + "Total,3000,270,50\n\nPrinted by the depot\n",
        " STATION NAME ,Chainage (km), Run Time [min],Dwell\nAsh,0,1.5,\n Birch ,1.0,1:40,0:30\nCedar,2.2,80 s,20\nDale,3,-,n/a\n",
        "station;km;run_s;dwell_s\nAsh;0,000;90;\nBirch;1,000;100;30\nCedar;2,200;80;20\nDale;3,000\n",
        'station,position_m,run_s,dwell_s\nAsh,0,00:01:30,\nBirch,"1,000",00:01:40,30\nCedar,2 200,00:01:20,20\nDale,3+000,,\n',
        "station,distance (km),run,dwell\nAsh,,90,\nBirch,1,100,30\nCedar,1.2,80,20\nDale,0.8,,\n",
        STATIONS.translate(str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")),
        STATIONS.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")),
    ],
)
def test_a_file_as_people_save_it_equals_the_clean_one(saved):
    assert facts_of(stations=saved) == CLEAN


@pytest.mark.parametrize(
    "runs",
    [
        [time(0, 1, 30), time(0, 1, 40), time(0, 1, 20)],
        [time(1, 30), time(1, 40), time(1, 20)],
        [90 / 86400, 100 / 86400, 80 / 86400],
    ],
)
def test_spreadsheet_times(runs):
    rows = zip(
        ["Ash", "Birch", "Cedar", "Dale"], [0, 1000, 2200, 3000], [*runs, None], [None, 30, 20, None], strict=True
    )
    files = workbook(Sheet1=[["Red Line"], [], ["Station", "Position", "Run time", "Dwell"], *rows])
    assert read_facts(files, "Test", Interview()) == CLEAN


@pytest.mark.parametrize(
    ("names", "saved", "encoding"),
    [
        (["São Bento", "Sé"], ["São Bento", "Sé"], "cp1252"),
        (["پانزده خرداد", "خیام"], ["پانزده خرداد", "خيام"], "cp1256"),
        (["العباسية", "التحرير"], ["العباسية", "التحرير"], "cp1256"),
    ],
)
def test_windows_code_pages(names, saved, encoding):
    content = f"station,position_m\n{saved[0]},0\n{saved[1]},900\n".encode(encoding)
    assert [station.name for station in facts_of(stations=content).stations] == names


def test_a_number_that_reads_two_ways_is_asked_about():
    demand = "start;end;origin;destination;passengers\n07:00;08:00;Ash;Dale;1,234\n"
    with pytest.raises(UnansweredError, match="decimal mark"):
        facts_of(stations=STATIONS, demand=demand)
    for mark, passengers in (("comma", 1.234), ("point", 1234)):
        assert facts_of({"decimal": mark}, stations=STATIONS, demand=demand).demand.passengers[0] == passengers


def test_a_column_mapping_can_be_corrected():
    stations = STATIONS.replace("position_m", "Where")
    with pytest.raises(InputError, match="Add position_m"):
        facts_of(stations=stations)
    assert facts_of({"stations.position_m": "Where"}, stations=stations) == CLEAN


def test_all_problems_are_reported_at_once_with_their_places():
    with pytest.raises(InputError) as raised:
        facts_of(stations=STATIONS.replace("100,30", "1;30,-4"), services=SERVICES.replace("Dale,Ash", "Dael,Ash"))
    assert [(p.file, p.row, p.column) for p in raised.value.problems] == [
        ("stations.csv", 3, "run_s"),
        ("stations.csv", 3, "dwell_s"),
        ("services.csv", 3, "from"),
    ]
    assert 'run_s: "1;30" is not a duration. Write seconds (90) or m:ss (1:30).' in str(raised.value)
    assert 'Did you mean "Dale"?' in str(raised.value)


@pytest.mark.parametrize(
    ("contents", "said"),
    [
        ({"stations": STATIONS.replace("Cedar", "Birch")}, 'row 4, station: "Birch" is already in row 3'),
        ({"stations": STATIONS.replace("2200", "900")}, 'row 4, position_m: it is not beyond "Birch"'),
        ({"stations": STATIONS.replace("2200", "inf")}, "row 4, position_m.*not a number"),
        ({"stations": STATIONS.replace(",90,", ",9,")}, "row 2, run_s: no train can run 1,000 m in 9 s"),
        ({"stations": "station,position_m\nA,0\nB,1.2\nC,2.5\n"}, "kilometres"),
        ({"stations": "station,position_m\nA,0\nB,1,200\nC,2500\n"}, "row 3: there are more cells than headers"),
        ({"stations": "station,position_m\n" + "".join(f"S{k},{k}000\n" for k in range(501))}, "from 2 to 500"),
        ({"stations": ""}, "empty"),
        ({"track": "position_m,gradient_permille\n0,0\n500,200\n"}, "track.csv, row 3.*cannot climb"),
        ({"services": SERVICES.replace("09:00,300", "23:00,2")}, "10,000 trips"),
        ({"services": SERVICES.replace("09:00", "06:00")}, "row 2, end: it is not after the start"),
        ({"demand": DEMAND.replace("600", "-600")}, "demand.csv, row 3, passengers"),
        ({"toml": "[train]\ncars = 6\nmas_t = 3\n"}, "line.toml, row 3, mas_t: there is no such setting"),
        ({"toml": "name = Red"}, "line.toml, row 1"),
        ({"toml": "ring = true"}, "a ring ends where it began"),
    ],
)
def test_the_impossible_and_the_implausible(contents, said):
    with pytest.raises(InputError, match=said):
        facts_of(**{"stations": STATIONS, **contents})


def test_an_archive_is_read_in_memory_whatever_its_paths(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    assert (
        read_facts(zipped({"../stations.csv": STATIONS, "__MACOSX/._stations.csv": "\0"}), "Test", Interview()) == CLEAN
    )
    assert list(tmp_path.rglob("*")) == [inner]


def test_an_archive_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr("metroopt.readers.files.MAX_UNPACKED_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_facts(zipped({"stations.csv": STATIONS + " " * 20_000}), "Test", Interview())
