import json
import sys

import pytest
from hypothesis import HealthCheck, settings

import metroopt
from metroopt.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def studies_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("METROOPT_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def purple():
    return metroopt.read_line("bengaluru-purple")


@pytest.fixture(scope="session")
def purple_front(purple):
    return metroopt.optimize_running(purple)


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
