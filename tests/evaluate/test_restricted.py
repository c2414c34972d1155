"""Runs under restrictions. Times are checked by hand, and energy against the same limit given as track."""

import numpy as np
import pytest

from metroopt import score
from metroopt.evaluate.energy.restricted import trip_fastest_s
from metroopt.evaluate.operations.closures import stranded
from metroopt.evaluate.power.whole_day import traffic
from metroopt.evaluate.rules.least_runs import lacking_s
from metroopt.evaluate.rules.promises import broken
from metroopt.evaluate.rules.rule_check import breaches
from metroopt.evaluate.section_times import mean_energy_kwh
from metroopt.evaluate.simulation.trains import moves
from metroopt.model.promises import Promises
from metroopt.present.driving.tables import section_table
from metroopt.present.scorecard.headline import headline
from tests.helpers import STATIONS, small_line

HEADER = "from,to,speed_kmh,closed,direction,start,end\n"
STRONG = (
    "[train]\nmax_speed_kmh = 72\nmax_acceleration_ms2 = 1\nmax_braking_ms2 = 1\n"
    "max_power_kw = 20000\nmax_force_kn = 900\n"
)
PROMISES = Promises().by_default()


def restricted(*rows, **changes):
    return small_line(**{"toml": STRONG, "restrictions": HEADER + "\n".join(rows), **changes})


@pytest.mark.parametrize("hours", [",", "06:00,10:00"])
@pytest.mark.parametrize(
    ("stretch", "by_hand_s"),
    [
        # 10 s up to 10 m/s and 10 s down take 100 m; the other 1,100 m take 110 s.
        ("Birch,Cedar", 130),
        # At each end, 20 s between rest and 20 m/s (200 m), 10 s between 20 and 10 m/s (150 m), and 150 m in 7.5 s.
        ("1.5 km,1700 m", 2 * 37.5 + 20),
    ],
)
def test_the_time_through_a_restriction(stretch, by_hand_s, hours):
    line = restricted(f"{stretch},36,,out,{hours}")
    fastest_s, is_out = trip_fastest_s(line, line.today)[:, 1], line.today.trips.direction == 0
    assert fastest_s[is_out] == pytest.approx(by_hand_s, abs=0.3)
    assert fastest_s[~is_out] == pytest.approx(40 + 800 / 20, abs=0.3)


@pytest.mark.parametrize(("hours", "trips"), [("07:03:39,07:07:01", [0, 1]), ("07:03:40,07:07:00", [])])
def test_it_holds_for_a_trip_that_is_on_the_section_within_its_hours(hours, trips):
    """The first trip is between Birch and Cedar from 07:02:00 to 07:03:40, and the second from 07:07:00."""
    line = restricted(f"Birch,Cedar,36,,out,{hours}")
    assert np.flatnonzero(lacking_s(line, line.today).any(axis=1)).tolist() == trips


def test_todays_times_and_the_train_stay_as_they_are():
    line, free = small_line(restrictions=HEADER + "Birch,Cedar,20,,,,"), small_line()
    assert (line.today, line.train) == (free.today, free.train)
    assert "Restriction: 20 km/h between Birch and Cedar, both ways, all day." in line.assumptions


def test_a_restriction_with_hours_costs_what_the_same_limit_on_the_track_does():
    line = restricted("1.5 km,1.7 km,36,,,06:00,10:00")
    track = small_line(toml=STRONG, track="position_m,speed_limit_kmh\n0,500\n1500,36\n1700,500\n")
    assert score(line)["energy"] == pytest.approx(score(track)["energy"], rel=1e-6)
    assert score(line)["energy"] > 1.05 * score(small_line(toml=STRONG))["energy"]
    assert mean_energy_kwh(line, line.today) == pytest.approx(mean_energy_kwh(track, track.today), rel=1e-6)
    assert traffic(line, line.today)[0].power_w == pytest.approx(traffic(track, track.today)[0].power_w, rel=1e-5)
    assert section_table(line, line.today, 0).equals(section_table(track, track.today, 0))


def test_a_train_loses_the_time_that_it_lacks():
    line = restricted("Birch,Cedar,35,,out,07:00,07:04")
    found = moves(line, line.today)
    # 1200 m at 35 km/h, and 9.7 s for starting and stopping, are 133.2 s.
    assert found.recoverable_s[found.recoverable_s < 0].tolist() == [100 - 134]


@pytest.mark.parametrize(
    "cause",
    [
        {"restrictions": HEADER + "Birch,Cedar,36,,,,"},
        {"toml": STRONG.replace("72", "40")},
        {"track": "position_m,speed_limit_kmh\n0,80\n1000,36\n2200,80\n"},
    ],
)
def test_a_run_that_cannot_be_made_is_a_breach_even_today(cause):
    line = small_line(**cause)
    assert "Run time" in {breach.rule.label for breach in breaches(line, line.today)}
    assert [(check.name, check.violations[0].limit) for check in broken(line, line.today, PROMISES)] == [
        ("rules", "the fastest run")
    ]
    assert headline(line, line.today, Promises()).startswith("Today's timetable. Cannot be run: the train is too slow")


@pytest.mark.parametrize(("toml", "run_s", "is_believed"), [("", 40, True), (STRONG, 78, True), (STRONG, 77, False)])
def test_a_published_run_is_believed_as_far_as_our_estimate_is_in_doubt(toml, run_s, is_believed):
    """The strong train needs 80 s, of which 3% are 2.4 s."""
    line = small_line(stations=STATIONS.replace("1000,100", f"1000,{run_s}"), toml=toml or 'name = "Test"')
    assert lacking_s(line, line.today).any() != is_believed
    assert lacking_s(line, line.today.replace(run_s=line.today.run_s - [0, 1, 0])).any()


def test_each_trip_through_a_closure_is_a_breach():
    line = restricted("Birch,Cedar,,yes,out,07:30,08:00")
    found = [(one.direction, one.stop, one.time_s) for one in breaches(line, line.today) if one.rule.label == "Closure"]
    assert found == [(0, 1, 7 * 3600 + 60 * minute) for minute in range(32, 60, 5)]
    assert "6 trips would cross a closed stretch" in headline(line, line.today, PROMISES)


@pytest.mark.parametrize(
    ("rows", "passengers"),
    [
        (["Birch,Cedar,,yes,,,"], 1800),
        (["Birch,Cedar,,yes,out,07:30,08:00"], 600),
        (["Birch,Cedar,,yes,out,07:30,08:00", "Birch,Cedar,,yes,out,07:45,08:05"], 700),
        (["Birch,Cedar,,yes,,01:00,04:00"], 0),
    ],
)
def test_who_cannot_travel(rows, passengers):
    """Twenty a minute go out over the stretch, and ten come back, for an hour."""
    assert stranded(restricted(*rows)) == pytest.approx(passengers)
