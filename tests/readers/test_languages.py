"""Files in other languages: their code pages, their commonest headers, and any header once it is mapped by hand."""

import pytest

from metroopt import InputError, read_line
from metroopt.readers.encoding import decoded
from metroopt.readers.interview import Interview
from tests.helpers import facts_of
from tests.readers.test_engineers_lists import LINE, column
from tests.readers.test_workbooks import CASES


def test_a_grid_in_shift_jis_without_kana():
    facts = read_line(CASES / "shift-jis-garbled/grid.csv").facts
    names = column(facts, "name")
    assert (names[0], names[-1], len(names)) == ("西松中央", "谷奥", 5)
    assert sum(len(service.departures_s) for service in facts.services) == 6


@pytest.mark.parametrize(
    ("encoding", "header", "names"),
    [
        ("cp932", "駅名,営業キロ", ["三宮", "県庁前"]),
        ("euc_jp", "駅名,キロ程", ["新長田", "板宿"]),
        ("gbk", "站名,里程（公里）", ["莘庄", "外环路"]),
        ("big5", "車站,里程(km)", ["淡水", "紅樹林"]),
        ("euc_kr", "역명,누계(km)", ["시청", "종각"]),
    ],
)
def test_two_stations_are_enough_to_tell_the_code_page(encoding, header, names):
    for first_row in (header, "station,km"):
        facts = facts_of(line=f"{first_row}\n{names[0]},0\n{names[1]},1.2\n".encode(encoding))
        assert (column(facts, "name"), column(facts, "position_m")) == (names, [0, 1200])


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1252", "King’s Cross,Châtelet,Opéra"), ("cp1256", "شوش,مولوي,خيام"), ("cp1256", "سعدي,ملت,خيام")],
)
def test_other_alphabets_are_not_taken_for_them(encoding, names):
    assert decoded(names.encode(encoding), "line.csv", Interview()) == names


def mapped(table, **columns):
    return {f"{table}.{name.rstrip('_')}": header for name, header in columns.items()}


def test_stations_by_hand_under_a_title_and_with_an_unnamed_column():
    rows = "Linja,1\nasema,\nA,0\nB,1.2\n"
    with pytest.raises(InputError, match=r"stations\.station.*stations\.from"):
        facts_of(line=rows)
    facts = facts_of(mapped("stations", station="asema", position_m="column 2"), line=rows)
    assert column(facts, "position_m") == [0, 1200]


def test_sections_by_hand():
    rows, ends = "mistä,mihin,pituus\nA,B,900\nB,C,800\n", mapped("stations", from_="mistä", to="mihin")
    with pytest.raises(InputError, match=r"stations\.distance_m"):
        facts_of(ends, line=rows)
    assert column(facts_of(ends | mapped("stations", distance_m="pituus"), line=rows), "position_m") == [0, 900, 1700]


CALLS = "juna,asema,tulo,lähtö\nx,A,07:00:00,07:00:30\nx,B,07:02:00,07:02:30\nx,C,07:04:10,07:04:40\n"
CALL_COLUMNS = {"trip": "juna", "station": "asema", "arrival": "tulo", "departure": "lähtö"}


def test_calls_by_hand():
    assert column(facts_of(mapped("calls", **CALL_COLUMNS), line=CALLS), "run_s") == [90, 100, None]


@pytest.mark.parametrize(
    ("rows", "answers", "figure", "expected"),
    [
        (
            "alku,loppu,väli\n07:00,08:00,600\n",
            mapped("bands", start="alku", end="loppu", headway_s="väli"),
            lambda facts: [len(service.departures_s) for service in facts.services],
            [6, 6],
        ),
        (
            "mistä,mihin,alku\nA,C,07:00\n",
            mapped("services", from_="mistä", to="mihin", start="alku"),
            lambda facts: facts.services[0].start_s,
            7 * 3600,
        ),
        (
            "alku,loppu,seisonta\n07:00,08:00,40\n",
            mapped("times", start="alku", end="loppu", dwell_s="seisonta"),
            lambda facts: facts.times[0].dwell_s,
            40,
        ),
        (
            "paikka,nousu\n0,5\n900,0\n",
            mapped("track", position_m="paikka", gradient_permille="nousu"),
            lambda facts: facts.track[0].gradient_permille,
            5,
        ),
        (
            "mistä,mihin,määrä\nA,C,70\n",
            mapped("demand", origin="mistä", destination="mihin", passengers="määrä"),
            lambda facts: round(facts.demand.passengers.sum()),
            70,
        ),
        (
            "asema,sisään,ulos\nA,70,0\nB,0,30\nC,0,40\n",
            mapped("counts", station="asema", entries="sisään", exits="ulos") | {"form": "counts"},
            lambda facts: round(facts.demand.passengers.sum()),
            70,
        ),
        (
            "mistä,mihin,aika\nA,B,95\n",
            mapped("observed", from_="mistä", to="mihin", run_s="aika"),
            lambda facts: facts.observed.run_s.tolist(),
            [95],
        ),
        (
            CALLS,
            mapped("observed", **CALL_COLUMNS) | {"holds:other": "observed"},
            lambda facts: facts.observed.run_s.tolist(),
            [90, 100],
        ),
    ],
)
def test_every_other_table_by_hand(rows, answers, figure, expected):
    assert figure(facts_of(answers, stations=LINE, other=rows)) == expected
