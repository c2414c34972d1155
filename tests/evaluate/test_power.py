"""A whole day's power flow."""

import numpy as np
import pytest

from metroopt import InputError, score
from metroopt.estimate.line import complete
from metroopt.evaluate.energy.curves import runs
from metroopt.evaluate.power import power_flow, traces
from metroopt.evaluate.power.questions import outages, reversible_sites
from metroopt.evaluate.score import totals
from metroopt.model.supply import Substation
from tests.helpers import random_line, small_line

# The Purple Line with a substation at every second station, from a separate prototype of the power flow (docs/validation.md).
REFERENCE_DAY = {
    "substation_kwh": 111_534,
    "drawn_kwh": 136_841,
    "burnt_kwh": 8_843,
    "losses_kwh": 7_572,
    "peak_15min_kw": 8_470,
    "lowest_v": 660,
}
REFERENCE_FED_BACK_KWH = 32_880
RING_SEEDS = [17, 22, 25, 31, 43]


def supplied(line, places_m, **supply):
    substations = tuple(one if isinstance(one, Substation) else Substation(position_m=one) for one in places_m)
    return complete(line.facts.replace(substations=substations, supply=supply))


def test_the_purple_lines_day_is_within_two_percent_of_the_reference(purple):
    flow = power_flow(supplied(purple, purple.position_m[::2]), trips_only=True)
    assert {name: getattr(flow, name) for name in REFERENCE_DAY} == pytest.approx(REFERENCE_DAY, rel=0.02)
    assert flow.fed_back_kwh / REFERENCE_FED_BACK_KWH == pytest.approx(0.97, abs=0.005)  # See the next test.
    assert flow.is_sound


def test_so_is_the_energy_fed_back_when_trains_brake_electrically_to_a_stand_as_the_references_do(purple, monkeypatch):
    """Its snapshots show trains feeding 440 kW a metre before the stop. With our cut at 8 km/h we find 3% less."""
    monkeypatch.setattr(traces, "_BRAKE_ENDS_MS", 0)
    flow = power_flow(supplied(purple, purple.position_m[::2]), trips_only=True)
    assert flow.fed_back_kwh == pytest.approx(REFERENCE_FED_BACK_KWH, rel=0.01)


@pytest.mark.parametrize("seed", [*range(10), *RING_SEEDS])
def test_energy_balances_on_random_lines_and_rings(seed):
    line, random = random_line(seed), np.random.default_rng(seed)
    places_m = np.linspace(0, line.position_m[-1], 4, endpoint=False) + random.uniform(0, 300, 4)
    line = supplied(line, [Substation(position_m=at_m, reversible=random.random() < 0.2) for at_m in places_m])
    flow = power_flow(line)
    assert flow.substation_kwh == pytest.approx(flow.drawn_kwh - flow.fed_back_kwh + flow.losses_kwh, rel=1e-4)
    assert flow.substation_kwh == pytest.approx((flow.substations.delivered_kwh - flow.substations.returned_kwh).sum())
    assert flow.substation_kwh == pytest.approx(flow.day.mean_kw.sum() / 60, rel=1e-4)
    assert flow.burnt_kwh == pytest.approx(flow.along.burnt_kwh.sum(), rel=1e-3, abs=0.01)
    assert power_flow(line, trips_only=True).traction_kwh == pytest.approx(totals(line, line.today).traction_kwh)
    assert not len(flow.unsolved_s) and line.facts.ring == (seed in RING_SEEDS)


def test_the_share_found_makes_the_quick_measure_what_the_trains_take_from_the_line():
    line = small_line()
    flow = power_flow(line)
    taken = complete(line.facts.replace(train={"regeneration_efficiency": flow.regeneration_share}))
    assert score(taken)["energy"] == pytest.approx(flow.substation_kwh - flow.losses_kwh, rel=0.01)


def test_electric_braking_ends_at_eight_kilometres_an_hour():
    """On the level, what is left to friction is the train's kinetic energy at that speed, less a little drag."""
    line = small_line()
    trace, kinetic_kwh = traces.run_trace(line, 0, 0, 90), runs(line)[0][0].inertia_kg * (8 / 3.6) ** 2 / 2 / 3.6e6
    friction_kwh = trace.brake_work_kwh - trace.braking_kw.sum() / 3600 / line.train.traction_efficiency
    assert friction_kwh == pytest.approx(kinetic_kwh, rel=0.15)


def test_a_weak_supply_is_reported_second_by_second():
    line = supplied(small_line(), [0], min_v=700)
    flow = power_flow(line)
    assert len(flow.unsolved_s) and len(flow.undervoltage_s) and not flow.is_sound
    assert 7 * 3600 <= flow.unsolved_s.min() <= flow.unsolved_s.max() < 9.2 * 3600
    assert flow.substation_kwh == pytest.approx(flow.drawn_kwh - flow.fed_back_kwh + flow.losses_kwh, rel=1e-4)


def test_on_an_ac_supply_braking_goes_back_to_the_grid():
    voltages = {"no_load_v": 25_000, "taper_v": 27_500, "max_v": 29_000, "min_v": 17_500}
    flow = power_flow(supplied(small_line(), [0], kind="ac", internal_ohm=1, ohm_per_km=0.2, **voltages))
    assert flow.burnt_kwh == 0 and flow.returned_kwh > 0


def test_driving_without_coasting_keeps_the_time_and_takes_more_energy():
    line = small_line()
    profile = runs(line)[0][0].cruising_profile(90)
    assert profile.time_s[-1] == pytest.approx(90, abs=0.05)
    assert (profile.phase == 2).sum() <= 2
    assert power_flow(line, coasting=False).traction_kwh > power_flow(line).traction_kwh


def test_a_reversible_site_saves_what_the_line_built_that_way_saves():
    line = supplied(small_line(), [0, 1500, 3000])
    built = supplied(line, [0, Substation(position_m=1500, reversible=True), 3000])
    sites = reversible_sites(line, line.today)
    assert sites.saved_kwh[1] == pytest.approx(power_flow(line).substation_kwh - power_flow(built).substation_kwh)
    assert 0 < sites.saved_kwh[sites.best] <= sites.all_saved_kwh


def test_an_outage_is_a_substation_that_delivers_nothing():
    line = supplied(small_line(), [0, 1500, 3000], min_v=640)
    found = outages(line, line.today)
    feeble = power_flow(
        supplied(line, [0, 1500, Substation(position_m=3000, no_load_v=641, internal_ohm=50)], min_v=640)
    )
    assert found.lowest_v[2] == pytest.approx(feeble.lowest_v, abs=0.5)
    assert found.holds.tolist() == (found.lowest_v >= 640).tolist() and found.most_loaded[2] == 1
    with pytest.raises(InputError, match="one substation"):
        outages(alone := supplied(line, [0]), alone.today)


def test_with_one_of_two_substations_out_the_other_bears_the_whole_lines_peak_quarter_hour():
    """A feeble substation delivers nothing, and still joins the tracks as one that is out does."""
    line = supplied(small_line(), [1000, 2000])
    feeble = supplied(line, [1000, Substation(position_m=2000, no_load_v=501, internal_ohm=50)])
    assert outages(line, line.today).peak_15min_kw[1] == pytest.approx(power_flow(feeble).peak_15min_kw, rel=1e-3)
