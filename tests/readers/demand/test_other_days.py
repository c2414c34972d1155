import numpy as np
import pandas as pd
import pytest

from metroopt import InputError, Study, open_study, save_study, score
from metroopt.estimate.line import complete
from metroopt.estimate.other_demand import scaled_demand, without_demand
from metroopt.evaluate.energy.curves import curves
from metroopt.evaluate.passengers.other_days import SCENARIOS, other_days, under
from metroopt.readers.day_types import DayType
from metroopt.readers.demand import dated
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.lines.editing import editable_stations, edited
from metroopt.readers.lines.rows import table_of
from metroopt.readers.sources import read_facts, read_upload
from metroopt.writers.line_workbook import line_workbook
from tests.helpers import DEMAND, REFERENCE, SERVICES, STATIONS, files, small_line

MONDAY, TUESDAY, SATURDAY = "2025-09-01", "2025-09-02", "2025-09-06"
JOURNEYS = f"""date,start,end,origin,destination,passengers
{MONDAY},07:00,08:00,Ash,Dale,900
{MONDAY},08:00,09:00,Cedar,Birch,6
{TUESDAY},07:00,08:00,Ash,Dale,300
{TUESDAY},07:30,08:00,Ash,Dale,100
{TUESDAY},07:00,08:00,Ash,Birch,10
{SATURDAY},07:00,08:00,Ash,Dale,50
"""
COUNTS = f"""date,station,07:00,08:00
{MONDAY},Ash,150,40
{MONDAY},Cedar,30,0
{TUESDAY},Ash,50,160
{TUESDAY},Cedar,10,42
"""
RING = "station,position_m\nAsh,0\nBirch,1000\nCedar,2200\nDale,3000\nAsh,4000\n"


def read(answers=None, **contents):
    tables = {"stations": STATIONS, "services": SERVICES, **contents}
    return complete(read_facts(files(**tables), "Test", Interview(answers or {})))


def totals(line):
    return {label: day.passengers for label, day in other_days(line).items()}


def added(facts, interview=None, **contents):
    return read_upload(files(**contents), facts, interview or Interview()).facts


@pytest.mark.parametrize("date", [MONDAY, TUESDAY])
@pytest.mark.parametrize("window", [None, "07:20-08:20"])
def test_a_day_of_dated_journeys_is_what_reading_that_date_gives(date, window):
    day, alone = other_days(read(demand=JOURNEYS).cut(window))[date], read({"days": date}, demand=JOURNEYS)
    assert alone.facts.other_days is None
    # The day keeps the energy curves of the mean, which differ in the sixth digit.
    assert score(day) == pytest.approx(score(alone.cut(window)), rel=1e-5)


def test_journeys_through_the_first_station_of_a_ring_find_their_own_counts():
    demand = f"date,start,origin,destination,passengers\n{MONDAY},07:00,Dale,Birch,90\n{TUESDAY},07:00,Dale,Ash,30\n"
    line = read(
        stations=RING,
        services="from,to,start,end,headway_s\nAsh,Ash,06:00,09:00,300\n",
        demand=demand,
        toml="ring = true",
    )
    assert totals(line) == pytest.approx({MONDAY: 90, TUESDAY: 30})


def test_station_counts_scale_each_hour_of_a_row_unless_their_mean_is_twenty_or_less():
    # Ash has 1,000 before 08:00 and 200 after. Cedar has 500 under a mean of 20, and 100 under one of 21.
    line = small_line(other_days=COUNTS)
    assert line.facts.demand == small_line().facts.demand
    assert totals(line) == pytest.approx({MONDAY: 1500 + 80 + 500 + 0, TUESDAY: 500 + 320 + 500 + 200})
    assert "The other days are 2 counted days from 2025-09-01 to 2025-09-02." in " ".join(line.assumptions)


def test_dated_counts_as_the_demand_keep_their_entries_and_not_their_exits():
    rows = [f"{MONDAY},Ash,07:00,300,0", f"{MONDAY},Dale,07:00,0,999", f"{TUESDAY},Ash,07:00,100,0"]
    line = read(demand="\n".join(["date,station,start,entries,exits", *rows]))
    assert line.facts.other_days.passengers.tolist() == [[300], [100]]
    assert totals(line) == pytest.approx({MONDAY: 300, TUESDAY: 100})


def test_a_busy_station_without_counts_on_one_date_is_warned_of():
    facts = small_line(other_days=COUNTS.replace("150,40", ",")).facts
    assert facts.warnings[0].startswith("Other days: Nobody sets out from Ash on 2025-09-01.")
    assert read_facts([File.of("line.xlsx", line_workbook(facts))], "Test", Interview()) == facts


def test_daily_totals_scale_the_whole_day():
    line = small_line(other_days=f"date,station,entries\n{MONDAY},Ash,3000\n{TUESDAY},Ash,1000\n")
    assert totals(line) == pytest.approx({MONDAY: 1800 + 600, TUESDAY: 600 + 600})


def test_the_small_hours_move_to_the_end_of_the_day_as_the_means_do():
    demand = f"date,start,origin,destination,passengers\n{MONDAY},00:00,Ash,Dale,90\n{TUESDAY},00:00,Ash,Dale,30\n"
    line = read(services=SERVICES.replace("09:00", "25:00"), demand=demand)
    assert totals(line) == pytest.approx({MONDAY: 90, TUESDAY: 30})


def test_the_days_follow_a_change_of_demand_and_go_with_new_demand():
    line = read(demand=JOURNEYS)
    assert totals(complete(scaled_demand(line, 50))) == pytest.approx({MONDAY: 1359, TUESDAY: 615})
    assert added(line.facts, demand=DEMAND).other_days is None
    assert without_demand(line.facts).other_days is None


def test_the_days_follow_edits_of_stations():
    facts = read(demand=JOURNEYS).facts
    stations = editable_stations(facts).drop(index=1).replace("Dale", "Dell")
    assert totals(complete(edited(facts, stations, table_of(facts, "services")))) == pytest.approx(
        {MONDAY: 900, TUESDAY: 400}
    )


def test_days_differ_share_the_curves_and_have_no_days_of_their_own():
    line = small_line(other_days=COUNTS).cut("07:00-08:00")
    days = list(other_days(line).values())
    others = other_days(small_line(other_days=COUNTS.replace("150", "151")).cut("07:00-08:00")).values()
    assert len({line, *days, *others}) == 5
    for day in days:
        assert curves(day) is curves(line) and day.window == line.window
        assert other_days(day) == other_days(day.whole_day) == other_days(day.cut("08:00-09:00")) == {}


def test_without_dates_the_days_are_the_scenarios():
    line = small_line()
    assert other_days(line) == {scenario.label: under(line, scenario) for scenario in SCENARIOS}


def many_days(count):
    return "date,station,entries\n" + "".join(f"{day:%F},Ash,100\n" for day in pd.bdate_range(MONDAY, periods=count))


def test_of_many_days_thirty_are_scored_evenly_spread():
    line = small_line(other_days=many_days(59))
    assert tuple(other_days(line)) == line.facts.other_days.dates[::2]


def test_a_table_too_long_to_save_keeps_some_days_and_says_so(monkeypatch):
    monkeypatch.setattr(dated, "MOST_COUNTS", 3)
    facts = small_line(other_days=many_days(5)).facts
    assert facts.other_days.dates == (MONDAY, "2025-09-03", "2025-09-05")
    assert "3 are kept" in facts.assumptions[0]


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": JOURNEYS},
        {"demand": JOURNEYS.replace("2025-09-0", "1404/6/")},
        {"demand": COUNTS},
        {"demand": DEMAND, "other_days": many_days(250)},
    ],
)
def test_the_workbook_and_the_study_read_back_equal(tables, tmp_path):
    line = read({"days": "all"}, **tables)
    assert line.facts.other_days is not None
    again = read_facts([File.of("line.xlsx", line_workbook(line.facts))], "Test", Interview())
    assert again.other_days == line.facts.other_days
    assert again == line.facts.replace(passenger_account=None)
    save_study(Study(line), tmp_path / "study.json")
    assert open_study(tmp_path / "study.json").line == line


def test_the_table_has_answers_of_its_own():
    interview = Interview({"days": MONDAY, "other_days.days": "all"})
    facts = added(small_line().facts, interview, demand=JOURNEYS, other_days=JOURNEYS)
    interview.check_all_used()
    assert facts.demand.passengers.sum() == 906 and facts.other_days.dates == (MONDAY, TUESDAY, SATURDAY)


def test_weekdays_are_not_taken_as_a_sundays_other_days():
    interview = Interview(day=DayType("Sunday", (6,)))
    facts = added(small_line().facts, interview, other_days=COUNTS)
    assert facts.other_days is None and "no dates of Sunday" in facts.warnings[0]
    assert interview.demand_is_of_day is None


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (DEMAND, "other_days.csv.*date.*two or more dates"),
        (COUNTS.replace("150", "many"), 'other_days.csv, row 2, 07:00: "many" is not a number'),
        (f"date,station,exits\n{MONDAY},Ash,5\n{TUESDAY},Ash,6\n", "nobody who sets out"),
    ],
)
def test_a_bad_table_is_refused_with_a_remedy(table, message):
    with pytest.raises(InputError, match=message):
        small_line(other_days=table)


def test_the_example_has_the_first_ten_of_the_reference_days(purple):
    month = added(purple.facts, other_days=(REFERENCE / "purple-weekdays-2025-09.csv").read_text()).other_days
    assert len(month.dates) == 21 and tuple(other_days(purple)) == month.dates[:10]
    assert np.sum(month.passengers[:10]) == np.sum(purple.facts.other_days.passengers)
