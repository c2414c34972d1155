"""Passengers against the line's hours and capacity. Expected values are by hand."""

from pathlib import Path

import pytest

from metroopt import read_line
from metroopt.estimate.accounts import accounts
from metroopt.evaluate.passengers.boarding import boarding
from tests.helpers import SERVICES, small_line

EARLY = Path(__file__).parents[1] / "cases" / "before-first-train"
HEADER = "start,end,origin,destination,passengers\n"


def test_those_long_before_the_first_train_do_not_wait_all_day():
    line = read_line(EARLY)
    boarded = boarding(line, line.today)
    assert boarded.wait_s / boarded.carried == pytest.approx(150)  # Half of the five-minute headway.
    assert any("300 passengers who come more than 30 min before" in warning for warning in line.warnings)


def test_inspect_accounts_for_everyone(run):
    counted = run("inspect", EARLY, "--json")[1]["accounts"]
    assert counted["passengers"] == {"in_file": 1200, "used": 900, "left_out": {"long before the first train": 300}}
    assert counted["trips"] == {"in_file": 76, "used": 76, "left_out": {}}
    assert "Left out: long before the first train" in run("inspect", EARLY)[1]


@pytest.mark.parametrize(("hours", "kept"), [("06:30,07:00", 60), ("06:00,07:00", 30), ("06:10,07:10", 60)])
def test_half_an_hour_before_the_first_train_or_its_own_hour_is_in_time(hours, kept):
    assert small_line(demand=f"{HEADER}{hours},Ash,Dale,60\n").passengers == pytest.approx(kept)


def test_those_after_the_last_train_or_outside_the_window_are_accounted_for():
    line = small_line(demand=f"{HEADER}07:00,08:00,Ash,Dale,120\n10:00,11:00,Ash,Dale,50\n")
    assert list(accounts(line)["passengers"].left_out.values()) == pytest.approx([50])
    cut = accounts(line.cut("07:00-07:31"))
    assert (cut["passengers"].in_file, cut["passengers"].used) == pytest.approx((170, 60))
    assert (cut["trips"].in_file, cut["trips"].used) == (48, 14)


@pytest.mark.parametrize(("more", "warned"), [(0, False), (1, True)])
def test_demand_above_the_whole_days_places_is_warned_of(more, warned):
    places = 24 * small_line().train.capacity
    line = small_line(demand=f"{HEADER}07:00,08:00,Ash,Dale,{places + more}\n")
    assert any("all the day's trains can carry" in warning for warning in line.warnings) == warned


def test_the_small_hours_end_the_service_day():
    line = small_line(services=SERVICES.replace("09:00", "25:10"), demand=f"{HEADER}00:00,01:00,Ash,Dale,60\n")
    assert line.facts.demand.start_s.tolist() == [24 * 3600]
    assert any("60 passengers before 01:00" in note for note in line.assumptions)
