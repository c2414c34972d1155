"""The report on paper."""

import re

import pytest

from metroopt import Study, export
from metroopt.evaluate.power.bill import today_and_plan
from metroopt.model.methods import MethodId
from metroopt.model.named_plan import Step
from metroopt.model.study import Outcome
from metroopt.present.power.figures import FLOWS
from tests.helpers import small_line


def wordy_study():
    """Long names, a dozen steps, broken promises and the power flow's rows: more than fits in the usual type."""
    line = small_line(toml=f'name = "{"The Northern and Circle Line, " * 6}"\n[train]\ncapacity = 90\n')
    study = Study(line).promised().with_limits(fleet=2)
    for number in range(12):
        named = study.working
        plan = named.plan.replace(run_s=named.plan.run_s + 4, trips=named.plan.trips.take(slice(1, None)))
        study = study.adopt(named.then(f"adjustment number {number}", plan, Step(method_id=MethodId.FRONT, summary="")))
    return study.with_outcome(FLOWS, Outcome(study.working, today_and_plan(line, plan), study.promises))


@pytest.mark.parametrize("make", [lambda: Study(small_line()), wordy_study], ids=["today", "wordy"])
def test_the_first_page_is_one_light_sheet_of_a4_with_all_that_a_director_asks(page, tmp_path, make):
    export(make(), "html", tmp_path / "report.html")
    page.emulate_media(color_scheme="dark")
    page.goto((tmp_path / "report.html").as_uri())
    first = page.locator("#first-page")
    assert first.locator("h1").inner_text()
    assert first.locator("h2").all_inner_texts() == ["Scorecard", "Money a year", "Who loses", "How sure it is"]
    assert page.evaluate("getComputedStyle(document.documentElement).backgroundColor") == "rgb(255, 255, 255)"
    page.add_style_tag(content="body > :not(#first-page) { display: none; }")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
