"""The `metroopt` command."""

import gc
import os
import sys
from collections.abc import Callable
from functools import cache

from metroopt.model.errors import MetrooptError


@cache
def load_commands() -> Callable[..., object]:
    """Set the process up, and only then import the libraries."""
    # The matrices are small and the jobs have threads of their own, so a pool for linear algebra only spins.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Searching the libraries' objects for garbage takes a sixth of the start, and later stalls a page for 0.2 s.
    gc.set_threshold(100_000)
    from metroopt.cli.commands import app

    gc.freeze()
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show a station's script should not stop the command.
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    try:
        load_commands()(prog_name="metroopt")
    except MetrooptError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
