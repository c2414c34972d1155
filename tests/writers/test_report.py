"""The report, the workbook and the JSON tell the same story."""

import html
import re
from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest

from metroopt import Study, score
from metroopt.model.methods import MethodId
from metroopt.model.named_plan import Step
from metroopt.model.promises import NO_PROMISES
from metroopt.present.comparison.wording import step_changes
from metroopt.present.scorecard.tables import scorecard_json
from metroopt.present.timetable.rule_check import breach_table, rule_verdict
from metroopt.writers.formats import FORMATS
from tests.helpers import STATIONS, line_of, small_line


def after(study, method, **changes):
    named = study.working
    return study.adopt(
        named.then(method, named.plan.replace(**changes), Step(method_id=MethodId.FRONT, method=method, summary=""))
    )


def slower(line):
    return after(Study(line).promised(), "Run times", run_s=line.today.run_s + 4)


def report(study):
    return html.unescape(FORMATS["html"].write(study, study.working).decode().split("<body>")[1])


def workbook(study):
    return pd.read_excel(BytesIO(FORMATS["xlsx"].write(study, study.working)), None, dtype=str, engine="calamine")


def test_report_workbook_and_json_agree_and_name_the_broken_promise():
    study = slower(small_line()).with_limits(fleet=2)
    page, book = report(study), workbook(study)
    card = scorecard_json(study.line, study.chosen.plan, study.promises)
    assert "Breaks the fleet of 2" in card["headline"]
    assert re.findall("<h1>(.*)</h1>", page) == [card["headline"]] == [book["Decision"].iloc[0, 1]]
    assert re.findall("<h2>(.*)</h2>", page)[:3] == ["Scorecard", "Money a year", "Who loses"]
    cost = book["Summary"].set_index("Figure").loc["Cost per year (300 days)"]
    assert float(cost[study.chosen.name]) == pytest.approx(card["plan"]["yearly_cost"])
    shown = f"{card['plan']['yearly_cost']:,.0f} {cost['Unit']} ({float(cost['Change']):+.1f}{cost['Change in']})"
    assert shown in page.split("<h2>Promises")[0]
    assert (book["Promises"].Verdict == "Kept").tolist() == [promise["kept"] for promise in card["promises"]]
    assert {"Promise", "Fleet"} <= set(book["Rule check"].Rule)


def test_a_step_takes_no_credit_for_the_one_before():
    study = slower(small_line())
    study = after(study, "Nothing", run_s=study.chosen.plan.run_s)
    first, second = step_changes(study, study.chosen)
    assert "less energy" in first and second == "The same as the plan before this step."
    assert f"Nothing: {second}" in report(study)
    assert "no longer holds" in step_changes(replace(study, adopted=study.adopted[1:]), study.chosen)[1]


def test_no_gain_is_claimed_on_an_assumed_timetable():
    study = slower(line_of(stations=STATIONS))
    page = report(study)
    assert "no gain is claimed" in page and "Where the change comes from" not in page
    assert "No saving is claimed" in page and "no journey can be compared" in page
    assert not re.search(r'\([+-][\d.]+%\)|>Today<|"Today"', page)
    assert list(workbook(study)["Summary"])[1] == "Assumed" and "Run assumed (s)" in workbook(study)["Sections"]


@pytest.mark.parametrize(("spare", "is_kept"), [(0, True), (-1, False)])
def test_the_rule_check_sees_the_studys_fleet(spare, is_kept):
    line = small_line()
    promises = NO_PROMISES.with_limits({"fleet": score(line)["trains"] + spare})
    assert (rule_verdict(line, line.today, promises) == "Every rule is kept.") == is_kept


def test_a_run_beyond_its_limit_is_listed_even_without_promises():
    line = small_line()
    table = breach_table(line, line.today.replace(run_s=line.today.run_s * 2), NO_PROMISES)
    assert "the longest run allowed" in table.What[0]
