import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.driver import Server, launch
from benchmarks.settling import follow

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)

NO_WEBGL = """{
  const get = HTMLCanvasElement.prototype.getContext;
  HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
    return kind.includes("webgl") ? null : get.call(this, kind, ...more);
  };
}"""


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def window(browser):
    """Tests share it for its cache of the dashboard's scripts."""
    return browser.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def page(window, request):
    """A new visitor, who must never see an exception or be sent to another host.

    Without a graphics card 3D is slow to draw, so only tests marked `webgl` have it.
    """
    page = follow(window.new_page())
    page.set_default_timeout(PATIENCE_MS)
    if not request.node.get_closest_marker("webgl"):
        page.add_init_script(NO_WEBGL)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    yield page
    exceptions = page.get_by_test_id("stException").count()
    page.close()
    window.set_offline(False)
    assert exceptions == 0
    assert all(url.startswith(("http://localhost", "blob:", "data:", "file:")) for url in asked)
