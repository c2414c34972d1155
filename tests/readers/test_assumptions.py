"""What a reader has to assume stays with the line, until the data behind it is replaced."""

import pytest

from metroopt.readers.interview import Interview
from metroopt.readers.sources import read_upload
from tests.helpers import DEMAND, SERVICES, STATIONS, facts_of, files, line_of

BY_YEAR = "year,start,end,origin,destination,passengers\n2024,07:00,08:00,Ash,Dale,10\n2025,07:00,08:00,Ash,Dale,30\n"
BANDS = "start,end,headway_s\n07:00,09:00,300\n"
NO_PM = "Ash,Birch,Cedar,Dale\n11:30,11:32,11:34,11:36\n12:30,12:32,12:34,12:36\n1:30,1:32,1:34,1:36\n"
CASES = [
    ({"demand": BY_YEAR}, "Demand: Only the rows of demand.csv whose year is 2025", {"demand": DEMAND}),
    ({"demand": BY_YEAR}, "Demand: demand.csv is taken to count one day", {"demand": DEMAND}),
    ({"services": BANDS}, "Services: services.csv names no stations", {"services": SERVICES}),
    (
        {"timetable": NO_PM},
        "Timetable: timetable.csv has no am or pm",
        {"timetable": NO_PM.replace("\n1:3", "\n13:3").replace(",1:3", ",13:3")},
    ),
]


@pytest.mark.parametrize(("unclear", "said", "clear"), CASES)
def test_it_stands_beside_results_until_a_clear_file_replaces_it(unclear, said, clear):
    assert sum(note.startswith(said) for note in line_of(stations=STATIONS, **unclear).assumptions) == 1
    later = read_upload(files(**clear), facts_of(stations=STATIONS, **unclear), Interview({"use": "add"})).facts
    assert not any(note.startswith(said) for note in later.assumptions)


def test_other_data_leaves_it_in_place():
    later = read_upload(files(demand=DEMAND), facts_of(stations=STATIONS, services=BANDS), Interview()).facts
    assert [note[:9] for note in later.assumptions] == ["Services:"]
