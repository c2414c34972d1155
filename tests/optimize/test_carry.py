"""Expected times are worked by hand from the small line: out, it leaves Ash at 0, Birch at 120 and Cedar at 240."""

import numpy as np
import pytest

from metroopt import InputError, score
from metroopt.model.methods import MethodId
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.optimize.carry import carried, carry
from tests.helpers import DEMAND, SERVICES, STATIONS, line_of, random_line, small_line, with_slow_second_hour

SEVEN = 7 * 3600


@pytest.fixture(scope="module")
def named():
    line = small_line()
    return NamedPlan(
        "Mine", line, with_slow_second_hour(line.today), (Step(method_id=MethodId.EDIT, summary="Slower."),)
    )


def first_out(named):
    return dict(zip(named.line.stations, (named.plan.departure_s[0] - SEVEN).tolist(), strict=True))


def test_other_demand_keeps_every_time_and_step(named):
    line = small_line(demand=DEMAND.replace("1200", "2400"))
    kept = carry(named, line)
    assert (kept.named.plan, kept.named.steps, kept.named.line, kept.changes) == (named.plan, named.steps, line, ())


def test_a_renamed_station_is_known_by_its_place(named):
    line = small_line(stations=STATIONS.replace("Birch", "Beech"), demand=DEMAND.replace("Birch", "Beech"))
    assert carried(named, line).plan == named.plan


def test_a_new_station_delays_only_the_stops_after_it(named):
    line = small_line(stations=STATIONS.replace("Birch,1000,100,30\n", "Birch,1000,65,30\nElm,1600,65,25\n"))
    kept = carry(named, line)
    assert list(first_out(kept.named).values())[:4] == [0, 120, 210, 295]
    assert "Birch → Cedar took 1 min 40 s and now takes 2 min 35 s. From Cedar on, trains are 55 s later." in (
        kept.changes
    )
    assert (kept.named.plan.departure_s[:24, 1] == named.plan.departure_s[:24, 1]).all()


def test_without_a_station_the_others_keep_their_times(named):
    stations = STATIONS.replace("Ash,0,90,\nBirch,1000,100,30\n", "Ash,0,160,\n")
    kept = carried(named, small_line(stations=stations, demand=DEMAND.replace("Birch", "Ash"))).plan
    assert (kept.departure_s[:24] == named.plan.departure_s[:24][:, [0, 2, 3]]).all()
    assert (kept.run_s[0, 0], kept.buffer_s[0, 0]) == (160, 60)


def test_time_lost_to_a_moved_station_is_made_up_on_the_shorter_section(named):
    stations = STATIONS.replace("Ash,0,90,\nBirch,1000,100", "Ash,0,125,\nBirch,1700,60")
    times = first_out(carried(named, small_line(stations=stations)))
    assert (times["Birch"], times["Cedar"]) == (155, 240)


@pytest.mark.parametrize(("terminus", "last"), [("Elm", 4), ("Dale", 3)])
def test_trips_run_on_to_a_new_terminus_if_todays_do(named, terminus, last):
    stations = STATIONS.replace("Dale,3000,,", "Dale,3000,85,25\nElm,3900,,")
    kept = carried(named, small_line(stations=stations, services=SERVICES.replace("Dale", terminus))).plan
    assert set(kept.trips.last[:24]) == {last}
    assert set(kept.trips.first[24:]) == {4 - last}
    assert (kept.arrival_s[:24, 1:4] == named.plan.arrival_s[:24, 1:]).all()
    assert (kept.departure_s[24:, 1:4] == named.plan.departure_s[24:, :3]).all()


def test_trips_are_cut_back_with_the_line(named):
    stations = STATIONS.replace("Cedar,2200,80,20\nDale,3000,,", "Cedar,2200,,")
    line = line_of(stations=stations, services=SERVICES.replace("Dale", "Cedar"))
    kept = carry(named, line)
    assert (kept.named.plan.departure_s[24:, :2] == named.plan.departure_s[24:, 1:3]).all()
    assert "To Cedar: 24 trips now ending at Cedar." in kept.changes


@pytest.mark.parametrize(
    ("stations", "reason"),
    [
        ("station,position_m\nAsh,0\nCedar,500\nBirch,1500\nDale,3000\n", "another order"),
        ("station,position_m\nAsh,0\nYew,5000\n", "fewer than two"),
    ],
)
def test_stations_changed_beyond_recognition_are_refused(named, stations, reason):
    with pytest.raises(InputError, match=reason):
        carried(named, line_of(stations=stations))


@pytest.mark.parametrize("seed", range(8))
def test_a_station_added_to_any_line_makes_no_train_earlier(seed):
    old = random_line(seed)
    rows = [f"{name},{at_m}" for name, at_m in zip(old.stations, old.position_m, strict=True)]
    rows.insert(1, f"New,{old.position_m[1] / 2}")
    new = line_of(stations="\n".join(["station,position_m", *rows]), toml=f"ring = {str(old.facts.ring).lower()}")
    kept = carried(NamedPlan.today(old), new).plan
    each = np.arange(len(kept.trips))
    assert len(kept.trips) == len(old.today.trips)
    assert (kept.arrival_s[each, kept.trips.last] >= old.today.arrival_s[each, old.today.trips.last]).all()
    assert score(new, kept)["energy"] > 0
