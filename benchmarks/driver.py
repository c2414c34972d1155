"""A dashboard server and a real browser, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from playwright.sync_api import Browser, Page, Playwright, expect

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--enable-unsafe-swiftshader",
]


class Server:
    """`metroopt` on a free port of this machine, keeping its studies under `home`."""

    def __init__(self, home: Path, command: Sequence[str] = (), environment: Mapping[str, str] | None = None) -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.home, self.url, self.log = home, f"http://localhost:{self.port}", home / "server.log"
        self._command = [*(command or (sys.executable, "-m", "metroopt")), "--no-browser", "--port", str(self.port)]
        self._environment = {**os.environ, "METROOPT_HOME": str(home), **(environment or {})}

    def __enter__(self) -> "Server":
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self._command, cwd=self.home, env=self._environment, stdout=log, stderr=log)
        deadline = time.monotonic() + 90
        while time.monotonic() < deadline and self.process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.05)
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()


def launch(playwright: Playwright) -> Browser:
    """The browser named by METROOPT_BROWSER, one on the PATH, or else Playwright's own."""
    found = os.environ.get("METROOPT_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    return playwright.chromium.launch(executable_path=found, args=_FLAGS)


def settle(page: Page) -> None:
    """Wait until the page's script has run to its end, and stayed there."""
    done = page.locator("[data-testid=stApp][data-test-script-state=notRunning]")
    for _ in range(2):
        page.wait_for_timeout(200)
        expect(done).to_be_attached(timeout=120_000)
        expect(page.locator(".st-key-context")).to_be_attached(timeout=120_000)


def open_page(page: Page, name: str) -> None:
    page.get_by_test_id("stSidebar").get_by_role("link", name=name).click()
    expect(page.get_by_role("heading", name=name, level=1)).to_be_visible(timeout=60_000)
    settle(page)


def click(page: Page, name: str, role: str = "button") -> None:
    page.get_by_test_id("stMain").get_by_role(role, name=name).first.click()  # type: ignore[arg-type]
    settle(page)


def wait_for_jobs(page: Page) -> None:
    expect(page.get_by_role("progressbar")).to_have_count(0, timeout=180_000)
    settle(page)
