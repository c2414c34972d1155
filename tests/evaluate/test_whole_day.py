"""Turnarounds, empty runs, platforms, depots and blocks on the small line. Figures are by hand."""

import numpy as np
import pytest

from metroopt import score
from metroopt.evaluate.energy.curves import sections
from metroopt.evaluate.operations.empty_runs import empty_runs
from metroopt.evaluate.operations.relinking import with_trips_changed
from metroopt.evaluate.operations.terminals import use_of
from metroopt.evaluate.operations.timetable import timetable
from metroopt.model.text import clock
from metroopt.physics.run import Run
from tests.evaluate.test_operating_promises import OUT, with_trips
from tests.evaluate.test_places import line_with
from tests.helpers import random_line, small_line

ASH, DALE = 0, 3
DEPOT_AT_ASH = {"stabling": ("depot", "", "", "")}


def through_the_day(stays, row):
    return [
        (clock(at_s, True) if np.isfinite(at_s) else "night", n)
        for at_s, n in zip(*stays.through_the_day(row), strict=True)
    ]


def test_platforms_and_depots_through_the_day():
    line = with_trips(OUT, ["07:10", "07:15", "07:18"], **DEPOT_AT_ASH)
    platforms, stabling = use_of(line, line.today)
    assert through_the_day(platforms, DALE) == [
        ("07:05:20", 1), ("07:08:20", 2), ("07:10:00", 1), ("07:11:20", 2), ("07:15:00", 1), ("07:18:00", 0),
    ]  # fmt: skip
    assert through_the_day(stabling, ASH) == [
        ("night", 3), ("07:00:00", 2), ("07:03:00", 1), ("07:06:00", 0),
        ("07:15:20", 1), ("07:20:20", 2), ("07:23:20", 3), ("night", 0),
    ]  # fmt: skip


@pytest.mark.parametrize(("leaves", "standing_s"), [("07:20:20", 900), ("07:20:21", 0)])
def test_a_train_draws_its_auxiliaries_until_it_counts_as_stabled(leaves, standing_s):
    line = with_trips(["07:00"], [leaves], **DEPOT_AT_ASH)
    assert score(line)["standing_kwh"] == pytest.approx(100 * standing_s / 3600)


def test_the_costs_of_a_turnaround_an_empty_run_and_a_train():
    """It runs 3 km in 320 s, stands for 280 s, runs 0.8 km to Cedar in 80 s, and goes on empty to its depot."""
    line = line_with("Ash,Dale,08:00\nDale,Cedar,08:10\n", **DEPOT_AT_ASH)
    figures, train = score(line), line.train
    work_kwh = [Run(one, train, 0).work_kwh(run_s) for one, run_s in zip(sections(line)[1][1:], (100, 90), strict=True)]
    drawn_kwh, braked_kwh = np.sum(work_kwh, axis=0)
    empty_kwh = drawn_kwh / train.traction_efficiency - braked_kwh * train.regeneration_efficiency + 100 * 190 / 3600
    assert (figures["empty_km"], figures["empty_kwh"]) == (pytest.approx(2.2), pytest.approx(empty_kwh, rel=0.005))
    in_service_kwh = figures["traction_kwh"] - figures["regenerated_kwh"] + 100 * 400 / 3600
    assert figures["energy"] == pytest.approx(in_service_kwh + 100 * 280 / 3600 + figures["empty_kwh"])
    cost = 0.12 * figures["energy"] + 60 * (400 + 280 + 190) / 3600 + 3 * (3.8 + 2.2)
    assert (figures["operating_cost"], figures["total_cost"]) == pytest.approx((cost, cost + 1500))


@pytest.mark.parametrize(("toml", "weight"), [("", 2), ("[costs]\nwait_weight = 1.5\n", 1.5)])
def test_felt_time_weighs_the_wait_up_and_adds_crowding(toml, weight):
    figures = score(small_line(toml=toml + "[train]\ncapacity = 200\nseats = 20\n"))
    ride_s = (1200 * 320 + 600 * 100) / 1800
    assert figures["crowding"] > 0
    assert figures["felt_time"] == pytest.approx(weight * 150 + ride_s + figures["crowding"])


def test_an_empty_run_waits_for_a_path_that_keeps_the_headway():
    """One train is done at Cedar at 08:11:20. Another leaves there for Ash 20 s later, so it follows 90 s behind."""
    line = line_with("Ash,Dale,07:50\nAsh,Dale,08:00\nDale,Cedar,08:10\nCedar,Ash,08:11:40\n", **DEPOT_AT_ASH)
    pull_in = next(run for run in empty_runs(line, line.today) if run.kind == "Pull-in")
    assert pull_in.has_path and pull_in.leaves_s >= 8 * 3600 + 700 + 90


@pytest.mark.parametrize("seed", range(12))
def test_adding_a_trip_never_saves_a_train(seed):
    line, rng = random_line(seed), np.random.default_rng(seed)
    plan = line.today
    for _ in range(6):
        like = plan.trips.take([rng.integers(len(plan.trips))])
        more = with_trips_changed(line, plan, np.zeros(0, np.int64), like.later(int(rng.integers(1, 900))))
        before, after = score(line, plan), score(line, more)
        assert after["trips"] == before["trips"] + 1
        assert after["trains"] >= max(before["trains"], after["fewest_trains"])
        plan = more


def test_a_trip_that_is_moved_a_little_leaves_the_operators_blocks_as_they_are():
    """Two trains could work these trips, and the operator uses three."""
    rows = (
        "Ash,Dale,07:00,a\nDale,Ash,07:10,a\nAsh,Dale,07:05,b\nDale,Ash,07:15,b\nAsh,Dale,07:20,c\nDale,Ash,07:30,c\n"
    )
    line = small_line(services="from,to,start,block\n" + rows)
    plan = with_trips_changed(line, line.today, np.array([1]), line.today.trips.take([1]).later(30))
    assert (score(line, plan)["trains"], score(line, plan)["fewest_trains"]) == (3, 2)
    assert timetable(line, plan).train.tolist() == timetable(line, line.today).train.tolist()
