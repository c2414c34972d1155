import pytest
from playwright.sync_api import expect

from benchmarks.driver import Server
from tests.browser.steps import answer, context, visit

PAGES = [
    "Line",
    "Optimize",
    "Trade-offs",
    "Speed_profiles",
    "Headways",
    "Buffers",
    "Transfers",
    "Timetable",
    "Compare_and_export",
]


@pytest.mark.parametrize("address", PAGES)
def test_each_page_opens_by_its_address_on_a_fresh_server(tmp_path, page, address):
    with Server(tmp_path) as server:
        visit(page, f"{server.url}/{address}")
        expect(page.get_by_role("heading", level=1)).to_have_text(address.replace("_", " "))
        expect(answer(page)).to_be_visible()
        expect(context(page)).to_contain_text("Purple Line")
    assert "Traceback" not in server.log.read_text()
