import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from metroopt import read_line, score
from metroopt.model import text
from tests.helpers import small_line

NAMES, ALONG_S, DWELL_S = ["Ash", "Birch", "Cedar", "Dale"], [0, 90, 190, 270], [0, 30, 20, 0]
TRIP = st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(26000, 29000)).filter(lambda t: t[0] != t[1])


@given(st.lists(TRIP, max_size=25))
def test_the_fleet_is_the_least_that_a_general_matching_finds(trips):
    trips = [*trips, (0, 3, 29000)]
    rows = "".join(f"{NAMES[a]},{NAMES[b]},{text.clock(t, True)}\n" for a, b, t in trips)
    ends = [t + abs(ALONG_S[a] - ALONG_S[b]) + sum(DWELL_S[min(a, b) + 1 : max(a, b)]) for a, b, t in trips]
    follows = [
        [end + 180 + abs(ALONG_S[b] - ALONG_S[a]) <= t for a, _, t in trips]
        for (_, b, _), end in zip(trips, ends, strict=True)
    ]
    matched = (maximum_bipartite_matching(csr_array(np.array(follows) * 1)) >= 0).sum()
    assert score(small_line(services="from,to,start\n" + rows))["fleet"] == len(trips) - matched


def test_a_one_way_service_counts_the_empty_way_back():
    assert score(read_line("tehran-2"))["fleet"] == np.ceil((2185 + 1800 + 180) / 240)
