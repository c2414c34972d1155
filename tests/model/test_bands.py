import numpy as np
import pytest

from metroopt.model.bands import with_band_times
from metroopt.model.plan import Plan
from metroopt.model.trips import Trips


@pytest.mark.parametrize("seed", range(5))
def test_band_times_equal_walking_each_trip_stop_by_stop(seed):
    random = np.random.default_rng(seed)
    first = random.integers(0, 4, 30)
    trips = Trips.ordered(random.integers(0, 2, 30), first, random.integers(first + 1, 6), random.integers(0, 900, 30))
    plan = Plan(
        run_s=random.integers(60, 90, (2, 5)),
        buffer_s=random.integers(0, 5, (2, 5)),
        dwell_s=random.integers(0, 30, (2, 6)),
        trips=trips,
    )
    edges_s, run_s, dwell_s = (
        [200, 500, 600, 1000],
        random.integers(60, 90, (3, 2, 5)),
        random.integers(0, 30, (3, 2, 6)),
    )
    banded = with_band_times(plan, np.array(edges_s), run_s, dwell_s)

    def at(clock_s, by_band, usual):
        return next((by_band[b] for b in range(3) if edges_s[b] <= clock_s < edges_s[b + 1]), usual)

    for trip, (way, begin, end) in enumerate(zip(trips.direction, trips.first, trips.last, strict=True)):
        clock_s = plan.departure_s[trip, begin]
        for k in range(begin, end):
            if k > begin:
                clock_s += at(clock_s, dwell_s, plan.dwell_s)[way, k]
            assert banded.departure_s[trip, k] == clock_s
            clock_s += at(clock_s, run_s, plan.run_s)[way, k] + plan.buffer_s[way, k]
            assert banded.arrival_s[trip, k + 1] == clock_s
