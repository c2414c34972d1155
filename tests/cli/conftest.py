import json
import sys

import pytest

from metroopt.cli import main


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the command; give its exit code, its output (parsed, with --json) and its messages."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["metroopt", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return stop.value.code, json.loads(out) if "--json" in arguments and out else out, err

    return run
