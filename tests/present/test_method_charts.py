import pytest

from metroopt.optimize.buffers import BufferSettings, fuzzy_for
from metroopt.optimize.headways.surfaces import fit
from metroopt.optimize.robust.problem import problem_of
from metroopt.present.buffers import charts as buffers
from metroopt.present.buffers.tables import spread_table
from metroopt.present.comparison import charts as comparison
from metroopt.present.headways import charts as headways
from metroopt.present.robust import charts as robust
from metroopt.present.sensitivity import charts as sensitivity
from metroopt.present.timetable import charts as timetable
from metroopt.present.transfers import charts as transfers
from metroopt.readers.files import File
from metroopt.readers.study_file import parse_study
from tests.helpers import VERSION_1
from tests.optimize.test_headways import TEHRAN
from tests.present.checks import checked


@pytest.fixture(scope="module")
def study():
    """With a result of every method, and markup for the name of a station, a hub and a line at it."""
    saved = VERSION_1.read_text(encoding="utf-8").replace("Birch", "<b>x</b>").replace("Tram", "<b>x</b>")
    return parse_study(File.of("study.json", saved.encode()))


def names(figure):
    return {trace.name for trace in checked(figure).data}


@pytest.mark.parametrize("by_load", [False, True])
def test_timetable_charts(study, by_load):
    line, plan = study.line, study.chosen.plan
    assert "Today" in names(timetable.time_distance(line, plan, (25_200, 28_800), (0, 1), by_load))
    assert max(checked(timetable.fleet_chart(line, plan)).data[-1].y) == 4


def test_comparison_charts(study):
    assert {"Today", study.chosen.name} <= names(comparison.energy_by_kind(study.adopted))
    changes = checked(comparison.section_changes(study.line, study.chosen.plan, 0))
    assert list(changes.data[0].y) == [78 - 90, 88 - 100, 68 - 80]


def test_buffer_charts(study):
    line, result = study.line, study.outcomes["buffers"].result
    fuzzy_s = result.trials["fuzzy"].buffer_s
    assert list(checked(buffers.buffer_chart(line, 1, {"fuzzy": fuzzy_s})).data[0].y) == pytest.approx(fuzzy_s[1])
    checked(buffers.lateness_chart(line, 0, result))
    checked(buffers.membership_chart(fuzzy_for(line, line.today, BufferSettings())))
    checked(buffers.spread_chart(line, 0, spread_table(line, 0)))


def test_headway_charts(study):
    chart = headways.period_chart(study.line, [(25_200, 32_400)], {"Today": [300], "Proposed": [240]})
    assert {"Today", "Proposed"} <= names(chart)
    checked(headways.contour_chart(fit(TEHRAN), TEHRAN.low, 0, 2))
    checked(headways.fit_chart(fit(TEHRAN), 1))


def test_robust_charts(study):
    base, result = study.outcomes["robust"].base, study.outcomes["robust"].result
    checked(robust.queue_chart(problem_of(base.line, base.plan, result.settings).platforms, result, 0, 0))
    assert sum(checked(robust.trip_time_chart(result, 0)).data[0].y) == pytest.approx(100)
    for field in ("dwell_s", "left_behind"):
        checked(robust.platform_chart(base.line, result, 0, field))


def test_transfer_charts(study):
    result = study.outcomes["transfers"].result
    assert checked(transfers.transfer_front(result, result.front[0])).data[1].x[0] == result.front[0].vehicles
    checked(transfers.hub_timeline(result.hub, result.front[0]))


def test_sensitivity_charts(study):
    checked(sensitivity.response_chart(study.line, study.chosen.plan))
    assert "Exact" in names(sensitivity.seed_chart(study.outcomes["stability"].result, "USD"))
