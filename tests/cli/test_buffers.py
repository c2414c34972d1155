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


def test_the_recommended_point_is_the_best_of_the_curve_and_is_saved_with_its_delays(run, tmp_path):
    saved = tmp_path / "s.json"
    flags = ("--method", "recommended", "--level", "rough", "--holding")
    result = run("buffers", "karaj-2", *flags, "--out", saved, "--json")[1]
    best, study = result["curve"][result["recommended"]], open_study(saved)
    assert best["felt_s"] == min(point["felt_s"] for point in result["curve"] if not point["breaks"])
    assert (study.promises.delays.level, study.promises.delays.holding) == ("rough", True)
    assert study.chosen.name == "Today + buffers"
    (check,) = (one for one in run("score", saved, "--json")[1]["promises"] if one["name"] == "punctuality")
    assert (check["today"], check["plan"]) == (result["curve"][0]["punctual_percent"], best["punctual_percent"])
    assert sum(row["buffer_s"] for row in result["runs"]) / 2 == pytest.approx(best["added_per_trip_s"], abs=1)
    assert {row["station"] for row in result["turnarounds"]} == {"B", "Q"}


def test_the_curve_is_printed_with_its_rule_and_its_assumption(run):
    _, printed, notes = run("buffers", "karaj-2", "--method", "recommended", "--level", "calm")
    assert "(recommended)" in printed and "Journey as felt" in printed
    assert "borrowed from Boston" in notes and "A calm day has 0.5 times" in notes and "counts as 3" in notes


def test_an_unknown_level(run):
    code, _, message = run("buffers", "karaj-2", "--level", "wild")
    assert code == 2 and "calm, usual, rough" in message
