import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.driver import Server, launch

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def page(browser):
    """A new visitor, who must never see an exception or be sent to another host."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    yield page
    exceptions = page.get_by_test_id("stException").count()
    page.context.close()
    assert exceptions == 0
    assert all(url.startswith(("http://localhost", "blob:", "data:", "file:")) for url in asked)
