"""Starting the dashboard."""

import runpy
import sys
from threading import Thread
from typing import Annotated

import typer

from metroopt.evaluate.curves import curves
from metroopt.io.examples import DEFAULT_LINE
from metroopt.io.sources import example_line
from metroopt.resources import APP_DIR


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
    # While the browser starts, get the example ready. That is why Streamlit runs in this very process.
    Thread(target=lambda: curves(example_line(DEFAULT_LINE)), daemon=True).start()
    sys.argv = ["streamlit", "run", str(APP_DIR / "app.py"), *(f"--{key}={value}" for key, value in options.items())]
    runpy.run_module("streamlit", run_name="__main__")
