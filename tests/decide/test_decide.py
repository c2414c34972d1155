import numpy as np
import pytest

from metroopt import InputError, score
from metroopt.decide.causes import change_by_cause
from metroopt.decide.clusters import Clusters, subtractive
from metroopt.decide.weight_map import weight_map
from metroopt.model.front import least_weighted, scale
from metroopt.model.picks import best_keeping
from tests.helpers import public, reference


def test_centres_of_six_points():
    """By Chiu's formulae, the highest potentials are in turn 2.40 at 7, 1.80 at 16 and 0.82 at 0."""
    points = np.array([0.0, 5, 7, 12, 16, 20])
    assert points[subtractive(points[:, None], 0.5)].tolist() == [7, 16, 0]


def test_centres_of_chius_trip_data():
    """The rows of the three centres that the tests of fuzzylitex expect, at the same radius."""
    assert subtractive(np.loadtxt(public("chiu-trip-data.csv"), delimiter=","), 0.5) == [20, 33, 16]


def test_memberships_are_those_of_fuzzy_c_means(purple_front):
    clusters = Clusters.of(purple_front)
    plan = next(index for index in range(len(purple_front)) if index not in clusters.centres)
    closeness = 1 / ((purple_front.scaled[clusters.centres] - purple_front.scaled[plan]) ** 2).sum(axis=1)
    assert clusters.membership[plan] == pytest.approx(closeness / closeness.sum())
    assert len(Clusters.of(purple_front, 0.2).centres) > len(clusters.centres)


@pytest.mark.parametrize(("weights", "winner"), [((1, 0, 0), 4), ((0, 1, 0), 5), ((0, 0, 1), 1), ((1, 1, 1), 5)])
def test_weights_pick_the_tehran_candidates(weights, winner):
    """Read off the candidates that Sahelgozin and Alimohammadi print: the best in each column, and the least scaled sum."""
    rows = reference("tehran-1-candidates").set_index("candidate")
    assert rows.index[least_weighted(scale(rows.to_numpy()), np.array(weights) / sum(weights))] == winner


@pytest.mark.parametrize("weights", [[1, 1], [0, 0, 0], [1, -1, 1], [1, np.nan, 1], {"comfort": 1}])
def test_bad_weights_are_refused(purple_front, weights):
    with pytest.raises(InputError, match="eight"):
        purple_front.preferred(weights)


def test_same_journey_time_least_energy(purple_front):
    time_s, energy = purple_front.values[best_keeping(purple_front, "travel_time", "energy"), :2]
    assert purple_front.today[0] - 1 < time_s <= purple_front.today[0]
    assert energy == purple_front.values[purple_front.values[:, 0] <= purple_front.today[0], 1].min()


def test_each_corner_of_the_triangle_goes_to_the_best_on_that_objective(purple_front):
    centres = Clusters.of(purple_front).centres
    chart = weight_map(purple_front, centres, np.ones(3) / 3, [0, 1, 2])
    assert chart.winner[chart.shares.argmax(axis=0)].tolist() == purple_front.values[centres].argmin(axis=0).tolist()


def test_causes_add_up_to_the_change(purple, purple_front):
    plan = purple_front.preferred()
    causes = change_by_cause(purple, plan)
    for name in purple_front.settings.objectives:
        assert sum(cause[name] for cause in causes.values()) == pytest.approx(
            score(purple, plan)[name] - score(purple)[name]
        )
    frequency_alone = purple.today.replace(trips=plan.trips)
    assert [cause["energy"] for cause in change_by_cause(purple, frequency_alone).values()][:2] == [0, 0]
