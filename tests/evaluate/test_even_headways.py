"""Expected gaps are the typed figures themselves, or arithmetic by hand."""

import numpy as np
import pytest

from metroopt import InputError
from metroopt.evaluate.operations.calls import first_and_last_s
from metroopt.evaluate.service.even_headways import common_section, with_even_headways
from metroopt.evaluate.service.platform_gaps import platform_gaps
from metroopt.readers.periods import read_own_headways
from tests.helpers import small_line

HOUR = 3600
MORNING, DAY = (7 * HOUR, 11 * HOUR), (0, 24 * HOUR)


def gaps_on_the_common_stretch(line, plan, direction, span):
    section, trips = common_section(line, line.today.trips.going(direction)), plan.trips
    passing = (trips.direction == direction) & trips.covers(line.sections)[:, section]
    passing &= (span[0] <= trips.slot_s) & (trips.slot_s < span[1])
    return set(np.diff(np.sort(plan.departure_s[passing, section])).tolist())


@pytest.mark.parametrize("direction", [0, 1])
def test_an_uneven_peak_becomes_even_and_the_rest_of_the_day_stays(purple, direction):
    plan, today = with_even_headways(purple, purple.today, {MORNING: 240}), purple.today.trips
    assert len(gaps_on_the_common_stretch(purple, purple.today, direction, MORNING)) > 1
    assert gaps_on_the_common_stretch(purple, plan, direction, MORNING) == {240}
    assert plan.trips.take(plan.trips.slot_s > 12 * HOUR) == today.take(today.slot_s > 12 * HOUR)


def test_every_platform_keeps_its_first_and_last_train(purple):
    plan = with_even_headways(purple, purple.today, {DAY: 270}).replace(dwell_s=purple.today.dwell_s)
    assert np.array_equal(first_and_last_s(purple, plan), first_and_last_s(purple, purple.today))


def test_trips_with_their_own_times_are_even_too():
    line = small_line()
    trips, span = line.today.trips, (7 * HOUR + 600, 8 * HOUR + 1800)
    slower_s = np.arange(len(trips))[:, None] % 4 * np.full(line.sections, 7)
    plan = with_even_headways(line, line.today.replace(trips=trips.replace(extra_run_s=slower_s)), {span: 270})
    assert plan.trips.have_own_times and gaps_on_the_common_stretch(line, plan, 0, span) == {270}


def test_the_shortest_headway_is_the_least_that_can_be_typed():
    line = small_line()
    assert len(with_even_headways(line, line.today, {DAY: 90}).trips) > len(line.today.trips)
    with pytest.raises(InputError, match="below the line's shortest headway"):
        with_even_headways(line, line.today, {DAY: 89})


def test_beyond_a_short_turn_the_gap_doubles():
    line = small_line(services="from,to,start,end,headway_s\nAsh,Dale,07:00,09:00,600\nAsh,Birch,07:05,09:00,600\n")
    found = platform_gaps(line, line.today, (7 * HOUR, 8 * HOUR))
    assert found.mean_s[0].tolist() == found.longest_s[0].tolist() == [300, 600, 600]
    assert np.isnan(platform_gaps(line, line.today, (12 * HOUR, 13 * HOUR)).mean_s).all()


@pytest.mark.parametrize(("typed", "seconds"), [("4:30", 270), (" 4 ", 240), ("4,5", 270), ("10:00", 600), ("", None)])
def test_headways_are_typed_in_minutes(typed, seconds):
    assert read_own_headways({MORNING: typed}).get(MORNING) == seconds


@pytest.mark.parametrize("typed", ["4:60", "270", "4.30", "soon", "-4"])
def test_what_could_be_misread_is_refused(typed):
    with pytest.raises(InputError, match=r"07:00–11:00.*is not a headway"):
        read_own_headways({MORNING: typed})
