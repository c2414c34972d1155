"""From a planner's standard to a clock-face day on paper."""

import re
import shutil

import numpy as np
from playwright.sync_api import expect

from benchmarks.settling import settle
from metroopt import open_study
from metroopt.model.text import clock
from tests.browser.steps import answer, click, context, download, open_page, open_the_small_line, wait_for_jobs
from tests.optimize.test_design_patterns import assert_is_a_clock_face


def test_a_standard_is_set_and_a_clock_face_day_is_designed_for_it_and_printed(server, page, tmp_path):
    open_the_small_line(page, server, tmp_path, toml="[rules]\nfleet = 6\n")
    open_page(page, "Headways")
    for label, typed in (("Starts at", "07:30"), ("Ends at", "08:00"), ("Longest gap", "4:00")):
        page.get_by_role("textbox", name=label).fill(typed)
    click(page, "Add the standard")
    expect(answer(page)).to_contain_text("misses")

    page.get_by_text("Clock-face timetable").click()
    settle(page)
    click(page, "Design the day")
    wait_for_jobs(page)
    expect(page.locator("[class*=st-key-scorecard]").first).not_to_contain_text("Broken")
    click(page, "Adopt this day")
    expect(context(page)).not_to_contain_text("Today")

    open_page(page, "Speed profiles")
    plan = open_study(download(page, "Study file")).working.plan
    assert_is_a_clock_face(plan)
    leaves_s = plan.departure_s[plan.trips.direction == 0, 0]
    assert np.diff(leaves_s)[(leaves_s[:-1] >= 27000) & (leaves_s[:-1] < 28800)].max() <= 240

    open_page(page, "Compare and export")
    for sheets, says in (("Working timetable", "Ash"), ("Depot sheets", "To form")):
        path = shutil.copy(download(page, sheets), tmp_path / f"{sheets}.html")
        with page.context.new_page() as paper:
            paper.goto(path.as_uri())
            expect(paper.get_by_text(says).first).to_be_visible()
            expect(paper.get_by_text(clock(leaves_s[0], True)).first).to_be_visible()
            assert re.search(rb"/Type /Page\b", paper.pdf(prefer_css_page_size=True))
