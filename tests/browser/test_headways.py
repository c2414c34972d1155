from playwright.sync_api import expect

from tests.browser.steps import answer, click, context, open_page, select, type_in, unfold, visit, wait_for_jobs


def test_both_tabs(server, page):
    visit(page, server.url)
    select(page, "Open an example", "Tehran Metro Line 2")
    open_page(page, "Headways")
    unfold(page, "Use another simulator's table")
    click(page, "Fit Tehran Metro Line 4")
    expect(answer(page)).to_contain_text("is predicted to give")
    predicted = page.get_by_text("Predicted:")
    before = predicted.inner_text()
    page.get_by_role("slider", name="headway_3_s").press("End")
    expect(predicted).not_to_have_text(before)
    click(page, "How well the surfaces fit", "tab")
    expect(page.get_by_text("R² over 75 runs is 0.936")).to_be_visible()

    unfold(page, "Periods, bounds and source")
    click(page, "Find headways")
    wait_for_jobs(page)
    expect(answer(page)).to_contain_text("than today")
    click(page, "Adopt these headways")
    expect(context(page)).to_contain_text("Today + headways")

    click(page, "Which headway and dwells hold up", "tab")
    page.get_by_text("The paper's case").click()
    unfold(page, "Variation, limits and weights")
    type_in(page, "Fleet", 10)
    click(page, "Find headway and dwells")
    expect(page.get_by_role("alert")).to_contain_text("The nearest that can be met is 21 trains")
    type_in(page, "Fleet", 28)
    click(page, "Find headway and dwells")
    wait_for_jobs(page)
    expect(page.get_by_text("the queue is not cleared")).to_be_visible()
    click(page, "Adopt headway and dwells")
    open_page(page, "Timetable")
    expect(context(page)).to_contain_text("Today + headways + dwells")
    expect(page.get_by_text("Today has 28 trips")).to_be_visible()
