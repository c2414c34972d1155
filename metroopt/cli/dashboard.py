"""Starting the dashboard."""

import runpy
import sys
import time
from importlib import import_module
from threading import Thread
from typing import Annotated

import typer

from metroopt.decide.clusters import candidates
from metroopt.model import Promises
from metroopt.model.running import DASHBOARD_SETTINGS
from metroopt.present.scorecard.headline import headline
from metroopt.readers.examples import DEFAULT_LINE
from metroopt.readers.sources import example_line
from metroopt.resources import APP_DIR
from metroopt.writers.kept_results import prepare

# For Streamlit to open its port, and with it the browser, before it has to share the interpreter.
_HEAD_START_S = 0.4


def _get_ready() -> None:
    """Solve the example, or recall it, and word one plan. That loads all that the first answer needs."""
    time.sleep(_HEAD_START_S)
    line, promises = example_line(DEFAULT_LINE), Promises().by_default()
    front = prepare(line, DASHBOARD_SETTINGS.replace(promises=promises))
    headline(line, front.preferred(), promises)
    candidates(front)


def dashboard(
    context: typer.Context,
    host: Annotated[str, typer.Option(help="Address to listen on. The dashboard has no login.")] = "localhost",
    port: Annotated[int | None, typer.Option(help="Default: 8501, or the next that is free.", min=1, max=65535)] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Choose a metro timetable. Without a command, this opens the dashboard."""
    if context.invoked_subcommand:
        return
    options: dict[str, object] = {"server.address": host, "browser.gatherUsageStats": "false"}
    # With browser.serverAddress set, Streamlit does not ask the internet for this machine's public address.
    options |= {"browser.serverAddress": "localhost"} if host in ("0.0.0.0", "::") else {}
    options |= {"server.port": port} if port else {}
    options |= {} if browser else {"server.headless": "true"}
    import_module("streamlit.web.cli")  # Before the head start begins, which this import would use up.
    # While the browser starts, get the example ready. That is why Streamlit runs in this very process.
    Thread(target=_get_ready, daemon=True).start()
    sys.argv = ["streamlit", "run", str(APP_DIR / "app.py"), *(f"--{key}={value}" for key, value in options.items())]
    runpy.run_module("streamlit", run_name="__main__")
