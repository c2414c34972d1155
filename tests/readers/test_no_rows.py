"""A table with a header and no rows, as a failed export or an unfilled template leaves."""

import pytest

from metroopt import InputError, read_line
from metroopt.readers.interview import Interview
from metroopt.readers.sources import read_facts, read_upload
from tests.helpers import DEMAND, SERVICES, STATIONS, facts_of, files

HEADERS = {
    "demand": DEMAND.splitlines()[0],
    "services": SERVICES.splitlines()[0],
    "track": "start_m,end_m,gradient_permille,speed_limit_kmh",
    "observed": "from,to,time,run_s",
}


@pytest.mark.parametrize("kind", HEADERS)
@pytest.mark.parametrize("named", [True, False])
def test_alone_it_is_refused(kind, named):
    name = kind if named else "export"
    with pytest.raises(InputError, match=f"{name}.csv: it has a header but no rows"):
        read_upload(files(**{name: HEADERS[kind] + "\n,,,\n"}), facts_of(stations=STATIONS), Interview())


@pytest.mark.parametrize("kind", HEADERS)
@pytest.mark.parametrize("below", ["Total,,,0", "Source: an export", "(m),(m),(%),(km/h)"])
def test_totals_footnotes_and_units_are_not_rows(kind, below):
    with pytest.raises(InputError, match=f"{kind}.csv: it has a header but no rows"):
        read_upload(files(**{kind: f"{HEADERS[kind]}\n{below}\n"}), facts_of(stations=STATIONS), Interview())


def test_it_is_refused_as_an_option(tmp_path):
    (tmp_path / "export.csv").write_text(HEADERS["demand"])
    with pytest.raises(InputError, match="it has a header but no rows"):
        read_line("karaj-2", demand=tmp_path / "export.csv")


def test_among_a_lines_files_it_is_passed_over_and_named():
    interview = Interview()
    facts = read_facts(files(stations=STATIONS, demand=HEADERS["demand"]), "line", interview)
    assert facts == read_facts(files(stations=STATIONS), "line", Interview())
    assert interview.notes == ["demand.csv has no rows, and is not used."]


def test_it_leaves_the_present_table_and_its_assumptions_in_place():
    present = facts_of(stations=STATIONS, services="start,end,headway_s\n07:00,09:00,300\n")
    later = read_upload(files(demand=DEMAND, services=HEADERS["services"]), present, Interview()).facts
    assert later.services == present.services
    assert set(later.assumptions) >= set(present.assumptions) != set()
