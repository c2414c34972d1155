import pytest
from hypothesis import HealthCheck, settings

import metroopt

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
