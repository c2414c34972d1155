"""Stations and services as planners and papers lay them out."""

import pytest

from metroopt import InputError
from metroopt.readers.interview import UnansweredError
from tests.helpers import SERVICES, STATIONS, facts_of
from tests.readers.test_grids_and_demand import added

CLEAN = facts_of(stations=STATIONS, services=SERVICES)
SECTIONS = "From,To,Length (km),Run time (s),Dwell (s)\nAsh,Birch,1,90,{}\nBirch,Cedar,1.2,100,{}\nCedar,Dale,0.8,80,{}\nTotal,,3,270,\n"


@pytest.mark.parametrize("dwells", [(30, 20, ""), ("", 30, 20)])
def test_a_row_for_each_section(dwells):
    assert facts_of(line=SECTIONS.format(*dwells)).stations == CLEAN.stations


def test_a_dwell_on_every_section_could_be_at_either_end():
    with pytest.raises(UnansweredError, match="each section's dwell"):
        facts_of(line=SECTIONS.format(30, 20, 40))
    stations = facts_of({"dwell-at": "to"}, line=SECTIONS.format(30, 20, 40)).stations
    assert [station.dwell_s for station in stations] == [None, 30, 20, 40]


def test_stretches_of_track_are_not_sections():
    track = added(profile="From,To,Length,Gradient\n0,500,500,10\n500,3000,2500,-5\n").track
    assert [(point.position_m, point.gradient_permille) for point in track[:2]] == [(0, 10), (500, -5)]


def test_one_line_of_a_network_is_picked():
    network = "Line,Station,Position\nRed,A,0 km\nRed,B,1.2 km\nBlue,X,0 km\nBlue,Y,0.9 km\n"
    with pytest.raises(UnansweredError, match="Which Line"):
        facts_of(stations=network)
    stations = facts_of({"line": "Blue"}, stations=network).stations
    assert [(station.name, station.position_m) for station in stations] == [("X", 0), ("Y", 900)]
    assert len(facts_of(stations="Station,km,Line\nA,0,Red\nB,1,Red/Blue\nC,2,Red\n").stations) == 3


@pytest.mark.parametrize(
    "services",
    [
        "Period,Headway (min)\n07:00-09:00,5\n",
        "Day,Start,End,Headway (min)\nSunday,08:00,09:00,10\nWeekday,07:00,09:00,5\n",
        "from,to,days,start,end,headway_s\nAsh,Dale,Mon-Fri,07:00,09:00,300\nAsh,Dale,Sun,07:00,09:00,600\nDale,Ash,Daily,07:00,09:00,300\n",
    ],
)
def test_services_by_period_and_by_day(services):
    assert facts_of(stations=STATIONS, frequencies=services).services == CLEAN.services


def test_half_minutes_are_read_and_a_station_without_readable_times_is_reported():
    grid = "Train,A,B,C\n1,06:00,06:02{0},06:04\n2,06:10,06:12{0},06:14\n"
    first = facts_of(times=grid.format("½")).stations
    assert first[0].run_s + first[1].dwell_s == 150
    with pytest.raises(InputError, match="row 2, column 3"):
        facts_of(times=grid.format(" (2)"))


def test_services_of_blank_lines_are_called_empty():
    with pytest.raises(InputError, match=r"services\.csv: it is empty"):
        facts_of(stations=STATIONS, services="\n\n\n")
