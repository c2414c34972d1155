import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.driver import Server
from tests.browser.steps import choose_a_quick_plan, visit

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_installed_wheel_does_the_main_job_outside_the_checkout(tmp_path, page):
    site, home = tmp_path / "site", tmp_path / "elsewhere"
    home.mkdir()
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, ROOT], check=True)
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl")], check=True)
    installed = {"PYTHONPATH": str(site)}
    where = [sys.executable, "-c", "from metroopt.resources import DATA_DIR; print(DATA_DIR)"]
    assert str(site) in subprocess.check_output(where, cwd=home, env=os.environ | installed, text=True)
    with Server(home, [str(site / "bin" / "metroopt")], installed) as server:
        visit(page, server.url)
        page.mouse.move(0, 0)
        expect(page.get_by_role("button", name="Show me the best")).to_have_css("background-color", "rgb(0, 114, 178)")
        choose_a_quick_plan(page)
    assert "Traceback" not in server.log.read_text()
