"""What a planner does in the browser."""

from playwright.sync_api import expect

from benchmarks.driver import click, open_page, settle, wait_for_jobs


def visit(page, address):
    page.goto(address)
    settle(page)


def answer(page):
    return page.get_by_test_id("stMain").get_by_role("heading", level=3).first


def context(page):
    return page.locator(".st-key-context")


def select(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    page.wait_for_timeout(400)  # Scrolling closes the list.
    box.click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def type_in(page, label, value):
    box = page.get_by_role("spinbutton", name=label).first
    box.fill(str(value))
    box.press("Tab")
    settle(page)


def unfold(page, label):
    page.locator("summary", has_text=label).first.click()
    settle(page)


def upload(page, *paths):
    page.locator("input[type=file]").first.set_input_files(paths)
    page.wait_for_timeout(600)
    settle(page)


def download(page, label):
    with page.expect_download(timeout=90_000) as started:
        page.get_by_test_id("stDownloadButton").get_by_role("button", name=label).click()
    return started.value.path()


def choose_a_plan(page):
    open_page(page, "Home")
    click(page, "Show me the best timetables")
    expect(page.get_by_role("button", name="Same journey time")).to_be_visible(timeout=90_000)
    wait_for_jobs(page)
    click(page, "Same journey time, least energy")
    click(page, "Choose this plan")
    expect(context(page)).to_contain_text("Same journey time, least energy")


def type_row(page, *values):
    """Add a row to the first editable table. It is drawn on a canvas, so this goes by mouse and keys."""
    grid = page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    page.mouse.click(box["x"] + 70, box["y"] + box["height"] - 22)
    page.wait_for_timeout(500)
    for value in values:
        if value != "":
            if not page.locator("#portal :is(input, textarea)").count():
                page.keyboard.press("Enter")
            page.locator("#portal :is(input, textarea)").fill(str(value))
        page.keyboard.press("Tab")
        page.wait_for_timeout(150)
