import numpy as np
import pytest

from metroopt import score
from metroopt.evaluate.energy.curves import run_energy_kwh, sections
from metroopt.evaluate.passengers.hourly import service_figures
from metroopt.physics.run import Run
from tests.helpers import SERVICES, line_of, small_line


def test_figures_by_hand():
    figures = score(small_line())
    assert figures["wait_s"] == pytest.approx(150)
    assert figures["ride_s"] == pytest.approx((1200 * (270 + 50) + 600 * 100) / 1800)
    assert figures["travel_time"] == pytest.approx(150 + figures["ride_s"])
    assert figures["train_km"] == pytest.approx(48 * 3)
    assert figures["auxiliary_kwh"] == pytest.approx(100 * 48 * 320 / 3600)
    assert figures["empty_capacity"] == pytest.approx(100 - 100 * (1200 * 3 + 600 * 1.2) / (144 * 1500))
    hours = (48 * 320 + 44 * 280) / 3600  # Four trains work the trips, and turn in 280 s.
    assert figures["energy"] == pytest.approx(figures["traction_kwh"] - figures["regenerated_kwh"] + 100 * hours)
    assert figures["operating_cost"] == pytest.approx(0.12 * figures["energy"] + 60 * hours + 3 * 144)


def test_passengers_let_a_short_turn_go_if_it_does_not_reach_their_station():
    demand = "start,end,origin,destination,passengers\n07:10,08:10,Ash,Dale,100\n07:10,08:10,Ash,Cedar,100\n"
    line = small_line(services=SERVICES + "Ash,Cedar,07:02:30,09:00,300\n", demand=demand)
    assert score(line)["wait_s"] == pytest.approx((150 + 75) / 2)


def test_energy_at_another_load_agrees_with_driving_that_load(purple):
    load = np.minimum(1.4 * service_figures(purple, purple.today.trips).mean_load, 2000)
    drawn, _ = run_energy_kwh(purple, purple.today.run_s, load)
    direct = [
        Run(s, purple.train, load[0, k]).work_kwh(purple.today.run_s[0, k])[0]
        for k, s in enumerate(sections(purple)[0])
    ]
    assert drawn[0] * 0.85 == pytest.approx(direct, rel=0.005)


def test_three_phase_figures_by_hand():
    line = line_of(
        stations="station,position_m,run_s,dwell_s,boardings_per_h\nA,0,80,20,1200\nB,1000,,,0\n",
        services="from,to,start,end,headway_s\nA,B,07:00,08:00,300\n",
        toml="[train]\nmass_t = 300\npassenger_kg = 0\nmax_acceleration_ms2 = 0.5\n",
    )
    figures, drag = score(line, model="three-phase"), 0.002 * 9.81
    # At a = 0.5 and b = 1, 80 s needs v = 20: 400 m accelerating, 400 m holding, 200 m braking.
    assert figures["energy"] * 3.6e6 == pytest.approx(3e5 * ((0.5 + drag) * 400 + drag * 400 + (1 - drag) * 200))
    assert figures["time"] == 100
    assert figures["boarding"] == pytest.approx(1200 / 3600 * 300 * 20)


def test_on_a_ring_passengers_ride_through_the_first_station():
    line = line_of(
        stations="station,position_m,run_s,dwell_s\nA,0,100,20\nB,1000,100,20\nC,2000,100,20\nA,3000,,\n",
        services="from,to,start,end,headway_s\nA,A,07:00,09:00,180\n",
        demand="start,end,origin,destination,passengers\n07:30,08:00,C,B,100\n",
        toml="ring = true",
    )
    assert score(line)["travel_time"] == pytest.approx(90 + 100 + 20 + 100)
    assert score(line)["fleet"] == 2
