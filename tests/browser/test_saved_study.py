from playwright.sync_api import expect

from tests.browser.steps import answer, click, context, open_page, type_in, visit, wait_for_jobs
from tests.helpers import VERSION_1


def test_a_study_saved_in_format_1_shows_its_results_and_can_be_worked_on(server, page):
    (server.home / "studies").mkdir(exist_ok=True)
    (server.home / "studies" / f"{'a' * 32}.json").write_bytes(VERSION_1.read_bytes())
    visit(page, f"{server.url}/?study={'a' * 32}")
    for name in ("Trade-offs", "Headways", "Transfers", "Timetable", "Compare and export"):
        open_page(page, name)
        expect(answer(page)).to_be_visible()
        expect(context(page)).to_contain_text("headways + dwells + buffers + transfers")
        expect(page.get_by_test_id("stException")).to_have_count(0)
    click(page, "Sensitivity", "tab")
    expect(page.get_by_text("of the hypervolume of the exact front")).to_be_visible()
    click(page, "What if", "tab")
    table = page.locator(".text-table", has_text="With the changes")
    before = table.text_content()
    type_in(page, "Train mass", 20)
    click(page, "See if the plan stands")
    wait_for_jobs(page)
    expect(table).not_to_have_text(before)
