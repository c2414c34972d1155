import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metroopt import read_line
from metroopt.evaluate.energy.curves import runs
from metroopt.model.facts import TrackPoint
from metroopt.model.parameters import Train
from metroopt.physics.run import Run
from metroopt.physics.section import Track
from tests.helpers import reference

IDEAL = Train(davis_a_kn=0, davis_c_kn_per_kmh2=0, rotating_mass_percent=0, max_power_kw=1e5, max_speed_kmh=72)


def test_energy_matches_the_48_yizhuang_optima():
    """From the ms-eetc solver of Kouzoupis and others: see tests/reference/README.md."""
    ours, optima = runs(read_line("beijing-yizhuang"))[0], reference("yizhuang-optimal-energy")
    errors = [abs(ours[r.section - 1].work_kwh(r.run_s)[0] / r.energy_kwh - 1) for r in optima.itertuples()]
    assert len(errors) == 48
    assert np.mean(errors) <= 0.003
    assert max(errors) <= 0.01
    assert max(abs(ours[r.section - 1].fastest_s - r.fastest_s) for r in optima.itertuples()) <= 0.06


def test_without_resistance_the_work_is_the_kinetic_energy():
    run = Run(Track(()).section(0, 1000), IDEAL, 0)
    assert run.fastest_s == pytest.approx(1000 / 20 + 20, abs=0.02)
    # At 1 m/s² both ways, 1000/v + v = 110 s gives v = 10 m/s.
    assert run.work_kwh(110.0) == pytest.approx([200_000 * 10**2 / 2 / 3.6e6] * 2, rel=0.01)


def test_a_climb_one_way_is_a_descent_the_other():
    track = Track((TrackPoint(position_m=0, gradient_permille=20),))
    lift_kwh = (200_000 + 65 * 100) * 9.81 * 20 / 3.6e6
    for ends, sign in (((0, 1000), 1), ((1000, 0), -1)):
        traction, brake = Run(track.section(*ends), IDEAL, 100).work_kwh(90.0)
        assert traction - brake == pytest.approx(sign * lift_kwh, rel=1e-6)


@given(
    length=st.integers(60, 5000),
    track=st.lists(st.tuples(st.integers(-35, 35), st.integers(25, 100)), min_size=1, max_size=6),
    slack=st.floats(1, 2.5),
    passengers=st.integers(0, 1500),
)
def test_a_profile_keeps_every_limit_and_takes_its_time(length, track, slack, passengers):
    starts = np.linspace(0, length, len(track), endpoint=False)
    points = (
        TrackPoint(position_m=x, gradient_permille=g, speed_limit_kmh=v)
        for x, (g, v) in zip(starts, track, strict=True)
    )
    run = Run(Track(tuple(points)).section(0, length), Train(), passengers)
    profile = run.profile(run.fastest_s * slack)
    v, dt = profile.speed_ms, np.diff(profile.time_s)
    mean, middle = (v[1:] + v[:-1]) / 2, (profile.x_m[1:] + profile.x_m[:-1]) / 2
    gradient, limit = np.array(track)[np.searchsorted(starts, middle) - 1].T
    mass = 200_000 + 65 * passengers
    force = (mass + 16_000) * np.diff(v) / dt + 3950 + 2.2 * (3.6 * mean) ** 2 + mass * 9.81 * gradient / 1000
    assert v[0] == v[-1] == 0
    assert (mean * dt).sum() == pytest.approx(length)
    assert dt.sum() == pytest.approx(run.fastest_s * slack, abs=0.05)
    assert (3.6 * np.maximum(v[1:], v[:-1]) <= np.minimum(limit, 80) + 1e-6).all()
    assert np.abs(np.diff(v) / dt).max() <= 1 + 1e-6
    assert force.max() <= 310_000 * 1.001
    assert (force * mean).max() <= 3_100_000 * 1.001
    traction_kwh = (np.maximum(force, 0) * mean * dt).sum() / 3.6e6
    assert traction_kwh == pytest.approx(run.work_kwh(dt.sum())[0], rel=0.02, abs=0.05)


def test_a_relaxed_level_run_powers_coasts_and_brakes():
    phase = Run(Track(()).section(0, 1200), Train(), 500).profile(100).phase
    assert phase[np.r_[True, np.diff(phase) != 0]].tolist() == [0, 2, 3]
