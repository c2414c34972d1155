from playwright.sync_api import expect

from tests.browser.steps import answer, click, context, decide, open_page, open_the_small_line, type_in


def test_from_the_bill_to_a_retimed_plan_that_outlasts_the_found_share(server, page, tmp_path):
    open_the_small_line(page, server, tmp_path, toml="[train]\nregeneration_efficiency = 0.7\n")
    open_page(page, "Power")
    expect(answer(page)).to_contain_text("Today's timetable takes", timeout=120_000)
    expect(page.get_by_text("No substations are given")).to_be_visible()

    click(page, "See what retiming saves")
    expect(page.get_by_text("Under everyday delays it")).to_be_visible(timeout=120_000)
    expect(page.locator(".st-key-scorecard")).to_contain_text("Energy at the substations")
    click(page, "Adopt the retiming")
    expect(answer(page)).to_contain_text("less energy at the substations")

    click(page, "Energy", "tab")
    click(page, "% for the line")
    decide(page, "Keep the plan's times")
    expect(page.get_by_role("button", name="The line takes")).to_be_disabled()

    click(page, "Against a meter", "tab")
    type_in(page, "Metered energy", 3000)
    page.get_by_text("Today's trains are driven without coasting").click()
    click(page, "Apply")
    expect(page.get_by_text("The meter's 3.00 MWh is")).to_be_visible()
    expect(page.get_by_text("Better driving alone would save")).to_be_visible()

    click(page, "Substation questions", "tab")
    expect(page.get_by_text("A reversible substation saves most at")).to_be_visible()
    expect(page.get_by_text("Busiest neighbour")).to_be_visible()
    expect(context(page)).to_contain_text("Today + retiming")
    expect(page.get_by_test_id("stException")).to_have_count(0)
