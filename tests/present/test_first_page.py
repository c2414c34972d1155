"""The report's first page, against arithmetic by hand on the small line."""

from metroopt import Study, score
from metroopt.evaluate.power.bill import today_and_plan
from metroopt.model.study import Outcome
from metroopt.present.power.figures import FLOWS
from metroopt.present.report.first_page import first_page
from tests.helpers import small_line

BY_DISTANCE = "[costs]\nper_kwh = 0\nper_train_hour = 0\nper_train_km = 2\ndays_per_year = 100\n"


def page_for(line, plan):
    study = Study(line).promised().choose(plan, "Ours")
    return first_page(study, study.working)


def every_other_trip(line):
    return line.today.replace(trips=line.today.trips.take(line.today.trips.slot_s % 600 == 0))


def test_money_is_the_years_difference_with_its_cause_and_its_prices():
    """24 trips of 3 km fewer, at 2 a km, on 100 days."""
    line = small_line(toml=BY_DISTANCE)
    money = page_for(line, every_other_trip(line)).money
    assert money.lead == "14,400 USD less"
    assert money.sentences[:2] == [
        "Running costs are 14,400 USD, against 28,800 today.",
        "That is 14,400 less on distance run.",
    ]
    assert "assumed" not in " ".join(money.sentences)


def test_a_dearer_plan_says_so_and_names_the_prices_that_are_assumed():
    line = small_line(toml="[costs]\nper_kwh = 0\n")
    money = page_for(line, line.today.replace(run_s=line.today.run_s + 5)).money
    # 48 trips take 15 s longer, and 44 turnarounds as much less. That is a minute, at 60 an hour on 300 days.
    assert money.lead == "300 USD more"
    assert "0 a kWh, 60 a train-hour (assumed) and 3 a train-km (assumed)" in money.sentences[-1]


def test_the_losers_are_counted_and_placed():
    """Gaps of ten minutes for five add 2½ minutes to the mean wait. Five sixths of Ash's 1,200 come before 08:00."""
    line = small_line(demand="start,end,origin,destination,passengers\n07:10,08:10,Ash,Dale,1200\n")
    page = page_for(line, every_other_trip(line))
    assert page.losers.lead == "1,200 passengers a day"
    assert (
        page.losers.sentences[1]
        == "The largest group sets out from Ash (1,200). The worst hour is 07:00–08:00 (1,000)."
    )
    assert "in place of today's 48 trips" in page.decision[0]
    assert "It breaks the promise on first and last trains." in page.decision[1]


def test_todays_timetable_proposes_nothing_and_owns_up_to_its_refusals():
    study = Study(small_line(toml="[train]\ncapacity = 80\n"))
    page, refused = first_page(study, study.working), score(study.line)["refused_boardings"]
    assert page.decision[0].startswith("No change is proposed") and "less" not in page.money.lead
    assert page.losers.lead == "Nobody" and f"Full trains refuse {refused:,.0f} boardings." in page.losers.sentences


def test_the_power_flow_speaks_only_once_it_has_been_run():
    line = small_line()
    study = Study(line).choose(plan := line.today.replace(run_s=line.today.run_s + 5), "Ours")
    before = first_page(study, study.working).how_sure
    study = study.with_outcome(FLOWS, Outcome(study.working, today_and_plan(line, plan), study.promises))
    assert "has not been run" in before["The power supply"] and "borrowed" in before["With delays"]
    assert "less energy at the substations" in first_page(study, study.working).how_sure["The power supply"]
