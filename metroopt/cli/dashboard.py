"""Starting the dashboard."""

import os
import subprocess
import sys
from typing import Annotated

import typer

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
    # With browser.serverAddress set, Streamlit does not ask the internet for this machine's public address.
    options: dict[str, object] = {"server.address": host, "browser.gatherUsageStats": "false"}
    options |= {"browser.serverAddress": "localhost"} if host in ("0.0.0.0", "::") else {}
    options |= {"server.port": port} if port else {}
    options |= {} if browser else {"server.headless": "true"}
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP_DIR / "app.py")]
    command += [f"--{key}={value}" for key, value in options.items()]
    if os.name == "nt":
        raise typer.Exit(subprocess.call(command))
    os.execv(sys.executable, command)
