"""Small files after operators' own. The totals are added up by hand."""

from pathlib import Path

import pytest

from metroopt import read_line

CASES = Path(__file__).parents[2] / "cases"


def read(case, demand="demand.csv", line="line.csv", **answers):
    return read_line(CASES / case / line, demand=CASES / case / demand, answers=answers)


@pytest.mark.parametrize(
    ("case", "demand", "passengers"),
    [
        ("in-out-rows-added", "demand.csv", 800),
        ("matrix-years-added", "demand.csv", 1800),
        ("timestamp-column", "demand.csv", 1600),
        ("monthly-totals", "demand.csv", 300),
        ("two-row-header", "demand.csv", 800),
        ("hour-and-kind-header", "demand.csv", 1600),
        ("hour-and-kind-header", "demand_two_rows.csv", 1600),
        ("negative-count-elsewhere", "demand.csv", 800),
    ],
)
def test_passengers_are_one_days_and_counted_once(case, demand, passengers):
    assert read(case, demand).facts.demand.passengers.sum() == pytest.approx(passengers, abs=0.01)


@pytest.mark.parametrize(
    ("demand", "passengers"), [("days.xlsx", 300), ("dates.xlsx", 300), ("dates.csv", 300), ("demand.xlsx", 600)]
)
def test_a_label_written_once_holds_for_its_rows(demand, passengers):
    assert read("merged-cells", demand, "stations.csv").facts.demand.passengers.sum() == pytest.approx(passengers)


def test_the_year_is_named_and_can_be_chosen():
    assert any("whose Year is 2024" in note for note in read("matrix-years-added").assumptions)
    facts = read("matrix-years-added", year="2023").facts
    assert facts.passenger_account.used == pytest.approx(1200)
    assert facts.passenger_account.left_out == {"in other years or months": 1800}


def test_timestamps_keep_their_hours():
    demand = read("timestamp-column").facts.demand
    by_hour = [demand.passengers[demand.start_s == hour * 3600].sum() for hour in (7, 17)]
    assert by_hour == pytest.approx([800, 800], abs=0.01)


def test_a_month_is_divided_by_its_days_of_that_kind_unless_it_is_said_to_be_a_day():
    assert any("divided by its 20 days" in warning for warning in read("monthly-totals").warnings)
    assert read("monthly-totals", sheet="WEEKENDS").facts.demand.passengers.sum() == 800 / 8
    assert read("monthly-totals", totals="day").facts.demand.passengers.sum() == 6000


def test_a_bad_count_off_the_line_is_warned_of():
    assert any("1 bad cell" in one and "row 6" in one for one in read("negative-count-elsewhere").warnings)
