"""The `metroopt` command."""

import sys

import typer

from metroopt.cli import buffers, dashboard, headways, lines, timetables, transfers
from metroopt.model.errors import MetrooptError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.callback(invoke_without_command=True)(dashboard.dashboard)
for command in (
    lines.inspect,
    lines.curves,
    lines.optimize,
    headways.headways,
    headways.surface,
    headways.robust,
    buffers.buffers,
    transfers.transfers,
    timetables.simulate,
    timetables.export,
):
    app.command()(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show a station's script should not stop the command.
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    try:
        app(prog_name="metroopt")
    except MetrooptError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
