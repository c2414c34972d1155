"""The `metroopt` command."""

import gc
import os
import sys

from metroopt.model.errors import MetrooptError


def main() -> None:
    # The matrices are small and the jobs have threads of their own, so a pool for linear algebra only spins.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At the usual threshold, a sixth of the start goes on searching newly imported modules for garbage.
    gc.set_threshold(100_000)
    from metroopt.cli.commands import app

    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show a station's script should not stop the command.
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    try:
        app(prog_name="metroopt")
    except MetrooptError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
