"""The real server in a real browser: from starting it to the first result, and ten visitors at once."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import parse_qs, urlparse

import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.driver import Server, launch
from benchmarks.measure import Row, amount, seconds
from benchmarks.settling import follow, settle
from metroopt import open_study

VISITORS = 10


def _first_result_s(browser: Browser, home: Path, compiled: Path) -> float:
    page, start = browser.new_page(), time.perf_counter()
    with Server(home, environment={"NUMBA_CACHE_DIR": str(compiled), "PYTHONDONTWRITEBYTECODE": ""}) as server:
        page.goto(server.url)
        page.get_by_role("button", name="Show me the best").click(timeout=120_000)
        page.get_by_role("heading", name="less energy").wait_for(timeout=120_000)
        taken_s = time.perf_counter() - start
    page.close()
    return taken_s


def _toggle_s(page: Page, k: int) -> float:
    tab, shown = (("Upload", "Workbook template"), ("Stations and services", "Apply"))[k % 2]

    def toggle() -> None:
        page.get_by_role("tab", name=tab).click()
        page.get_by_role("button", name=shown).wait_for()
        # Streamlit can drop a click on a tab while the last one's page is still being drawn.
        page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()

    return seconds(toggle)


def _crowd(browser: Browser, server: Server) -> Iterator[Row]:
    """Each visitor finds the quick front under a fleet of their own, by which their results are told apart."""
    watcher, *pages = (follow(browser.new_page()) for _ in range(VISITORS + 1))
    watcher.goto(f"{server.url}/Line")
    settle(watcher)
    for k, page in enumerate(pages):
        page.goto(f"{server.url}/Optimize")
        page.get_by_role("radio", name="Off").click(timeout=60_000)
        settle(page)
        page.get_by_role("spinbutton", name="Fleet").fill(str(60 + k))
        page.keyboard.press("Tab")
        settle(page)
    quiet_s, start = statistics.median(_toggle_s(watcher, k) for k in range(6)), time.perf_counter()
    for page in pages:
        page.get_by_role("button", name="Optimise").dispatch_event("click")
    busy_s = statistics.median(_toggle_s(watcher, k) for k in range(6))
    for page in pages:
        expect(page.get_by_role("heading", name="not proven optimal")).to_be_visible(timeout=180_000)
    all_s, wrong = time.perf_counter() - start, server.log.read_text().count("Traceback")
    for k, page in enumerate(pages):
        front = open_study(server.home / "studies" / f"{parse_qs(urlparse(page.url).query)['study'][0]}.json").front
        wrong += front is None or front.settings.promises.limits != {"fleet": 60 + k}
    yield Row(f"{VISITORS} browsers optimising at once: until the last has its front", all_s)
    yield Row("Errors, or results in the wrong study, among them", wrong, "cases", 0)
    yield Row(
        "A tab change by an eleventh visitor meanwhile, browser included",
        busy_s,
        baseline=f"when quiet: {amount(quiet_s)}",
    )
    yield Row("The server's memory afterwards", psutil.Process(server.process.pid).memory_info().rss / 1e6, "MB")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, home = launch(playwright), Path(folder)
        first_s, *later_s = (_first_result_s(browser, home, home / "compiled") for _ in range(4))
        yield Row("From the first ever start to a front in the browser, compiling included", first_s, target=20)
        yield Row("The same on later starts", statistics.median(later_s), target=5)
        with Server(home) as server:
            yield from _crowd(browser, server)
