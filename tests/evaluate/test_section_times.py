"""Expected values are by hand, on a line whose trains leave every five minutes from 07:00 to 08:55."""

import numpy as np
import pytest

from metroopt import score
from metroopt.evaluate.section_times import dwell_spread, mean_energy_kwh, run_spread, time_bands, typical_times
from metroopt.present.comparison.charts import section_changes
from metroopt.present.driving.tables import section_table
from metroopt.present.driving.wording import driving_summary
from tests.helpers import small_line, with_slow_second_hour

FIRST_HOUR, SECOND_HOUR = (7 * 3600, 8 * 3600), (8 * 3600, 9 * 3600)
LINE = small_line()
PLAN = with_slow_second_hour(LINE.today)


def test_a_spread_gives_mean_and_range():
    runs, dwells = run_spread(PLAN), dwell_spread(PLAN)
    assert (runs.least[0, 0], runs.mean[0, 0], runs.most[0, 0]) == (90, 100, 110)
    assert (dwells.least[0, 1], dwells.mean[0, 1], dwells.most[0, 1]) == (30, 33, 36)
    assert runs.mean[1].tolist() == [80, 100, 90]


def test_a_span_holds_its_start_and_not_its_end():
    assert run_spread(PLAN, FIRST_HOUR).most[0, 0] == 90
    assert run_spread(PLAN, (7 * 3600, 8 * 3600 + 1)).most[0, 0] == 110
    assert run_spread(PLAN, (8 * 3600, 8 * 3600 + 1)).least[0, 0] == 110


def test_typical_times_are_those_of_the_span():
    typical = typical_times(PLAN, SECOND_HOUR)
    assert (typical.run_s[0].tolist(), typical.dwell_s[0, 1]) == ([110, 100, 80], 36)
    assert typical_times(PLAN, FIRST_HOUR) == typical_times(PLAN, (0, 3600)) == LINE.today


def test_bands_are_offered_only_where_times_change():
    assert time_bands(LINE, PLAN) == [FIRST_HOUR, SECOND_HOUR]
    assert time_bands(LINE, LINE.today) == []


def test_the_sections_energy_adds_up_to_the_scorecards():
    figures = score(LINE, PLAN)
    assert 24 * mean_energy_kwh(LINE, PLAN).sum() == pytest.approx(figures["traction_kwh"] - figures["regenerated_kwh"])


def test_table_chart_and_sentence_follow_the_trips():
    row = section_table(LINE, PLAN, 0).iloc[0]
    assert (row.today_run_s, row.run_s, row.shortest_run_s, row.longest_run_s) == (90, 100, 90, 110)
    runs = section_changes(LINE, PLAN, 0).data[0]
    np.testing.assert_array_equal([runs.y, runs.error_y.array, runs.error_y.arrayminus], [[10, 0, 0]] * 3)
    assert driving_summary(LINE, PLAN, 0, range(3), SECOND_HOUR)[0].endswith("26 s more than today")
    assert driving_summary(LINE, PLAN, 0, range(3), FIRST_HOUR)[0].endswith("as today")
