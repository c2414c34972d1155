from metroopt.evaluate.section_times import time_bands
from metroopt.present.driving.tables import band_table
from tests.helpers import small_line, with_slow_second_hour


def test_stated_bands_are_used_where_trains_run():
    line = small_line()
    plan = with_slow_second_hour(line.today).replace(band_edges_s=(3600, 27900, 72000))
    assert time_bands(line, plan) == [(25200, 27900), (27900, 32400)]


def test_runs_and_dwells_by_band():
    line = small_line()
    table = band_table(line, with_slow_second_hour(line.today).replace(band_edges_s=(25260, 28800)))
    assert table.iloc[0].filter(like="Run").tolist() == [90, 90, 110]
    assert table["Dwell, 07:01–08:00 (s)"][1] == 30 and table["Dwell, 08:00–09:00 (s)"][1] == 36
    assert table["Run, 07:00–07:01 (s)"].isna().tolist() == [False, True, True] * 2
