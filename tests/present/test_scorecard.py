import pytest

from metroopt import Promises, score
from metroopt.model.methods import MethodId
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.model.picks import Claim
from metroopt.present.scorecard.charts import losers_map
from metroopt.present.scorecard.headline import change_in_words, headline, step_headline
from metroopt.present.scorecard.tables import scorecard_table, who_loses
from tests.helpers import SERVICES, STATIONS, awkward_stations, line_of, small_line
from tests.present.checks import checked

ALL = Promises().by_default()
BEFORE = dict.fromkeys(score(small_line()), 100.0) | {"trains": 33}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "The same as today"),
        ({"energy": 89}, "11.0% less energy for the same journey time"),
        ({"travel_time": 95, "energy": 110}, "5.0% shorter journey time, at the price of 10.0% more energy"),
        ({"energy": 89, "refused_boardings": 104}, "11.0% less energy for the same journey time"),
        (
            {"energy": 89, "refused_boardings": 105},
            "11.0% less energy for the same journey time, at the price of 105 refused boardings instead of 100",
        ),
        (
            {"energy": 89, "travel_time": 99, "trains": 34},
            "1.0% shorter journey time and 11.0% less energy, at the price of 1 more train",
        ),
        (
            {"refused_boardings": 0, "wait_s": 115},
            "no refused boardings instead of 100 for the same journey time and energy, "
            "at the price of 15 s longer waits",
        ),
        ({"crowding": 110, "empty_km": 130}, "No gain on today, and 10.0% more crowding and 30 km more empty running"),
    ],
)
def test_whatever_gets_materially_worse_is_named(changes, said):
    assert change_in_words(BEFORE | changes, BEFORE) == said


def slower(line, seconds):
    return line.today.replace(buffer_s=line.today.buffer_s + seconds)


def test_a_broken_promise_stands_in_the_headline():
    line = small_line()
    assert "Breaks the fleet of 4" in headline(line, slower(line, 50), ALL)
    assert "Breaks" not in headline(line, slower(line, 50), Promises()) + headline(line, slower(line, 5), ALL)


def test_a_step_takes_no_credit_for_the_one_before():
    line = small_line()
    assert "less energy" in headline(line, slower(line, 10), ALL)
    assert step_headline(line, slower(line, 10), slower(line, 10), ALL) == "The same as the plan before this step"
    table = scorecard_table(line, slower(line, 10), slower(line, 10)).set_index("Figure")
    # 1,200 passengers lose 30 s and 600 lose 10 s, on today's 396.7 s.
    assert table.loc["Journey time"].tolist() == ["6.61 min", "7.00 min", "7.00 min", "+5.9%"]


def test_an_assumed_timetable_is_never_claimed_against():
    line = line_of(stations="station,position_m\nA,0\nB,1000\nC,2500\n")
    said, table = headline(line, slower(line, 10), ALL), scorecard_table(line, slower(line, 10))
    assert "%" not in said and said.endswith("Today's timetable and demand are assumed, so no gain is claimed")
    assert list(table) == ["Figure", "Assumed", "This plan"] and not table["This plan"].str.contains(r"\(").any()
    assert who_loses(line, slower(line, 10)) == ""


def test_assumed_demand_is_said_in_the_headline():
    line = line_of(stations=STATIONS, services=SERVICES)
    assert headline(line, slower(line, 5), ALL).endswith("Demand is assumed, so today's trips are kept")


def test_a_name_that_makes_a_claim_does_not_outlive_the_next_step():
    line, step = small_line(), Step(method_id=MethodId.BUFFER_SHARES, summary="")
    assert (
        NamedPlan(Claim.NO_WORSE.label, line, line.today).then("buffers", slower(line, 5), step).name
        == "Optimised plan + buffers"
    )


def test_money_is_given_per_day_and_per_year():
    line = small_line(toml="[costs]\nper_kwh = 0\nper_train_hour = 0\ndays_per_year = 250\n")
    today = scorecard_table(line, line.today).set_index("Figure").Today
    assert (today["Cost per day"], today["Cost per year (250 days)"]) == ("432 USD", "108,000 USD")  # 144 km at 3.


def test_the_map_of_who_loses():
    line = line_of(stations=awkward_stations(), services="start,end,headway_s\n07:00,09:00,300\n")
    chart = checked(losers_map(line, slower(line, 130)))
    assert chart.layout.yaxis.ticktext[1] == "&lt;b&gt;x&lt;/b&gt;" and chart.data[0].z[:, 0].tolist() == [100] * 4
