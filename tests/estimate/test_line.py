import numpy as np
import pytest

from metroopt import InputError, read_line, score
from metroopt.estimate import flows
from metroopt.evaluate.passengers.hourly import service_figures
from tests.helpers import STATIONS, line_of, small_line


def test_the_purple_line_is_as_measured(purple):
    assert (len(purple.stations), len(purple.today.trips), purple.passengers) == (37, 343, 526_576)
    assert any("15 s apart" in warning for warning in purple.warnings)


def test_names_and_positions_alone_make_a_line_with_everything_else_listed():
    line = line_of(stations="station,position_m\nA,0\nB,1000\nC,2500\n")
    listed = " ".join(line.assumptions)
    for topic in ("run times", "dwell", "No services", "No demand", "level", "six-car", "prices"):
        assert topic in listed
    assert score(line)["peak_load"] == pytest.approx(60, abs=0.1)


def test_positions_from_coordinates():
    line = line_of(stations="station,lat,lon\nA,10,20\nB,10.01,20\n")
    assert line.position_m[1] == pytest.approx(6_371_000 * np.radians(0.01), abs=1)


def test_journeys_from_loads_give_those_loads_back():
    line = read_line("karaj-2")
    loads = np.array([station.load_per_h for station in line.facts.stations[:-1]])
    riders = service_figures(line, line.today.trips).riders
    assert riders[0] == pytest.approx(2 * loads)
    assert riders[1] == pytest.approx(2 * loads[::-1])


def test_journeys_from_boardings_give_those_boardings_back():
    line = read_line("tehran-2")
    rates = np.array([station.boardings_per_h for station in line.facts.stations])
    assert service_figures(line, line.today.trips).boardings[0] == pytest.approx(rates * 28 * 240 / 3600)


def test_fitted_flows_match_entries_and_exits():
    fitted = flows.from_counts(np.array([50.0, 30, 20]), np.array([25.0, 35, 40]), 1 - np.eye(3))
    assert fitted.sum(axis=1) == pytest.approx([50, 30, 20])
    assert fitted.sum(axis=0) == pytest.approx([25, 35, 40])


def test_an_assumed_train_is_strengthened_and_a_given_one_is_not():
    stations = "station,position_m,run_s\nA,0,143\nB,3000,\n"
    line = line_of(stations=stations)
    assert line.train.max_speed_kmh > 80
    assert any("strengthened" in note for note in line.assumptions)
    given = line_of(stations=stations, toml="[train]\nmax_speed_kmh = 80\n")
    assert given.train.max_speed_kmh == 80
    assert any("faster than the train can do" in warning for warning in given.warnings)


def test_a_window_keeps_its_trips_and_their_passengers():
    line = small_line()
    early, late = line.cut("07:00-07:30"), line.cut("07:30-09:00")
    assert (len(early.today.trips), len(late.today.trips)) == (12, 36)
    assert early.passengers + late.passengers == pytest.approx(1800)
    assert sum(score(part)["wait_s"] * part.passengers for part in (early, late)) == pytest.approx(150 * 1800)


@pytest.mark.parametrize("window", ["12:00-13:00", "9-7", "09:00-07:00"])
def test_a_bad_window_is_refused(window):
    with pytest.raises(InputError, match="indow"):
        line_of(stations=STATIONS, services="from,to,start\nAsh,Dale,07:00\n").cut(window)
