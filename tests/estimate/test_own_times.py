import pytest

from metroopt.model.parameters import Train
from tests.helpers import SERVICES, STATIONS, line_of


@pytest.mark.parametrize(("until", "is_stronger"), [("07:01", False), ("07:20", False), ("07:21", True)])
def test_the_train_is_strengthened_only_for_a_run_that_a_fifth_of_trips_keep(until, is_stronger):
    """Of the 24 trips out, one, four or five run 1,000 m in 66 s. At 80 km/h and 1 m/s² that takes 67 s."""
    line = line_of(stations=STATIONS, services=SERVICES, times=f"start,end,station,run_s\n07:00,{until},Ash,66\n")
    assert (line.train != Train()) == is_stronger


def test_assumed_passengers_come_when_the_trains_do():
    """Ten minutes more on the first section move the passengers beyond it by ten minutes, and lose none."""
    usual = line_of(stations=STATIONS, services=SERVICES).journeys
    slow = line_of(
        stations=STATIONS, services=SERVICES, times="start,end,station,run_s\n06:00,12:00,Ash,690\n"
    ).journeys
    assert slow.passengers == pytest.approx(usual.passengers)
    assert slow.start_s - usual.start_s == pytest.approx(600 * ((usual.direction == 0) & (usual.first > 0)))
