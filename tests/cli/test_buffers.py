import pytest

from metroopt import open_study


@pytest.mark.parametrize(("method", "each_way_s"), [("fuzzy", 122.45), ("per-km", 67.475), ("least-delay", 67.475)])
def test_buffers(run, tmp_path, method, each_way_s):
    result = run("buffers", "karaj-2", "--method", method, "--out", tmp_path / "s.json", "--json")[1]
    assert [(s["from"], s["to"], s["direction"]) for s in result["sections"][::13]] == [
        ("B", "C", "out"),
        ("Q", "P", "back"),
    ]
    assert sum(s["buffer_s"] for s in result["sections"][:13]) == pytest.approx(each_way_s, abs=0.01)
    assert ("satisfaction" in result) == (method == "fuzzy")
    assert open_study(tmp_path / "s.json").chosen.plan.buffer_s.sum() == round(2 * each_way_s)


def test_a_fleet_too_small(run):
    code, _, message = run("buffers", "karaj-2", "--fleet", 15)
    assert code == 2 and "least fleet that works is 22" in message


def test_a_fleet_is_saved_and_binds_the_next_command(run, tmp_path):
    saved = tmp_path / "s.json"
    assert run("buffers", "bengaluru-purple", "--fleet", 33, "--out", saved)[0] == 0
    assert open_study(saved).promises.limits == {"fleet": 33}
    kept = run("buffers", saved, "--json")[1]
    assert kept["fleet"] == kept["scorecard"]["plan"]["trains"] == 33
    broken = run("buffers", saved, "--break-promises", "--json")[1]
    assert "Breaks the fleet of 33" in broken["scorecard"]["headline"]
