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
    page.get_by_role("combobox", name=label).click()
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
        page.get_by_role("button", name=label).click()
    return started.value.path()


def choose_a_plan(page):
    open_page(page, "Home")
    click(page, "Show me the best timetables")
    expect(page.get_by_role("button", name="Same journey time")).to_be_visible(timeout=90_000)
    wait_for_jobs(page)
    click(page, "Same journey time, least energy")
    click(page, "Choose this plan")
    expect(context(page)).to_contain_text("Same journey time, least energy")
