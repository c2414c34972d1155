import pandas as pd
import pytest


def test_simulate(run):
    result = run("simulate", "tehran-1", "--seed", 3, "--json")[1]
    assert result["mean_wait_s"] == pytest.approx(150, abs=1)
    assert result["mean_travel_s"] == pytest.approx(result["optimiser_travel_s"], rel=0.01)
    assert result["passengers"]["delivered"] == pytest.approx(
        run("inspect", "tehran-1", "--json")[1]["passengers"], rel=0.01
    )
    assert result == run("simulate", "tehran-1", "--seed", 3, "--json")[1] != run("simulate", "tehran-1", "--json")[1]
    assert "Arrivals on time" in run("simulate", "tehran-1", "--delays")[1]


def test_export_writes_a_studys_chosen_plan(run, tmp_path):
    run("optimize", "tehran-1", "--frequency", "1.25,1.25", "--out", tmp_path / "s.json")
    assert run("export", tmp_path / "s.json", "--format", "csv", "--out", tmp_path / "t.csv")[0] == 0
    assert pd.read_csv(tmp_path / "t.csv").trip.nunique() == 90


@pytest.mark.parametrize(("kind", "said"), [("gtfs", "coordinates"), ("pdf", "no format")])
def test_a_refused_export_writes_nothing(run, tmp_path, kind, said):
    code, _, message = run("export", "karaj-2", "--format", kind, "--out", tmp_path / "out")
    assert code == 2 and said in message and not (tmp_path / "out").exists()
