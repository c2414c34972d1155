import html

import pandas as pd
import pytest

from metroopt import RetimingSettings, Study, open_study, retime, save_study
from tests.helpers import small_line

KEYS = {"substation_kwh", "drawn_kwh", "fed_back_kwh", "burnt_kwh", "losses_kwh", "peak_15min_kw", "lowest_v"}


@pytest.fixture
def saved(tmp_path):
    def saved(**changes):
        save_study(Study(small_line(**changes)), tmp_path / "study.json")
        return tmp_path / "study.json"

    return saved


def report_of(run, path):
    run("export", path, "--format", "html", "--out", path.with_suffix(".html"))
    return html.unescape(path.with_suffix(".html").read_text(encoding="utf-8").split("<body>")[-1])


def test_the_flow_joins_the_scorecard_once_it_has_been_run(run, saved):
    path = saved()
    assert "power" not in run("score", path, "--json")[1] and "at the substations" not in report_of(run, path)
    found = run("power", path, "--out", path, "--json")[1]
    assert found["today"].keys() >= KEYS and "proposed" not in found and found["faults"] == []
    assert any("No substations are given" in note for note in found["notes"])
    assert run("score", path, "--json")[1]["power"]["plan"] == found["today"]
    shown = f"{found['today']['substation_kwh'] / 1000:.2f} MWh"
    assert f"<td>Energy at the substations</td><td>{shown}</td>" in report_of(run, path)
    run("export", path, "--format", "xlsx", "--out", path.with_suffix(".xlsx"))
    summary = pd.read_excel(path.with_suffix(".xlsx"), "Summary", engine="calamine", index_col=0)
    assert "{Today:.2f} {Unit}".format(**summary.loc["Energy at the substations"]) == shown


def test_a_retiming_is_a_step_that_can_be_replayed(run, saved):
    path = saved()
    found = run("power", path, "--retime", "--most-shift", 10, "--out", path, "--json")[1]
    assert found["proposed"].keys() >= KEYS and found["proposed"]["substation_kwh"] < found["today"]["substation_kwh"]
    study = open_study(path)
    settings = RetimingSettings(**study.chosen.steps[-1].settings)
    assert settings.most_shift_s == 10 and retime(study.line, None, settings, study.promises).plan == study.chosen.plan
    assert run("power", path, "--json")[1]["today"] == found["proposed"]
    report = report_of(run, path)
    assert f"Retiming alone gives {found['retiming']['saved_percent']:.1f}% less energy" in report
    assert "Under everyday delays" in report and "By the power flow on an estimated supply: " in report


def test_seconds_that_fail_are_told_everywhere(run, saved):
    path = saved(toml="[supply]\nohm_per_km = 0.06\nmin_v = 600\n", substations="position_m\n0\n")
    found = run("power", path, "--out", path, "--json")[1]
    assert found["today"]["unsolved_s"] and found["today"]["undervoltage_s"] and len(found["faults"]) == 2
    warned, report = run("power", path)[2], report_of(run, path)
    assert all(fault in warned and fault in report for fault in found["faults"])
    assert "Seconds that did not converge" in run("score", path)[1]


def test_the_two_questions(run, saved):
    found = run("power", saved(), "--reversible", "--outages", "--json")[1]
    best = max(found["reversible"]["sites"], key=lambda site: site["saved_kwh"])
    assert found["reversible"]["best"] == best["name"] and best["saved_kwh"] <= found["reversible"]["all_saved_kwh"]
    assert [(row["out"], row["most_loaded"]) for row in found["outages"]] == [("Ash", "Dale"), ("Dale", "Ash")]


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--retime", "--aim", "cost"], "energy and peak"),
        (["--aim", "peak"], "Add --retime"),
        (["--most-shift", 99], "60"),
    ],
)
def test_flags_that_cannot_be_used(run, saved, flags, remedy):
    code, _, message = run("power", saved(), *flags)
    assert code == 2 and remedy in message
