import numpy as np
import pytest

from metroopt import InputError, score
from metroopt.decide.causes import change_by_cause
from metroopt.decide.clusters import Clusters, subtractive
from metroopt.decide.picks import best_keeping, weight_map
from metroopt.model.front import least_weighted, scale
from metroopt.model.objectives import find_objectives
from metroopt.present.front.wording import fullness_warning, headline, plan_headline
from tests.helpers import public, reference, small_line


def test_centres_of_six_points():
    points = np.array([0.0, 5, 7, 12, 16, 20])
    assert points[subtractive(points[:, None], 0.5)].tolist() == [7, 16, 0]


def test_centres_of_chius_trip_data():
    assert subtractive(np.loadtxt(public("chiu-trip-data.csv"), delimiter=","), 0.5) == [20, 33, 16]


def test_memberships_are_those_of_fuzzy_c_means(purple_front):
    clusters = Clusters.of(purple_front)
    plan = next(index for index in range(len(purple_front)) if index not in clusters.centres)
    closeness = 1 / ((purple_front.scaled[clusters.centres] - purple_front.scaled[plan]) ** 2).sum(axis=1)
    assert clusters.membership[plan] == pytest.approx(closeness / closeness.sum())
    assert len(Clusters.of(purple_front, 0.2).centres) > len(clusters.centres)


@pytest.mark.parametrize(("weights", "winner"), [((1, 0, 0), 4), ((0, 1, 0), 5), ((0, 0, 1), 1), ((1, 1, 1), 5)])
def test_weights_pick_the_tehran_candidates(weights, winner):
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
    assert causes["Run times"]["empty_capacity"] == causes["Dwells"]["empty_capacity"] == 0


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ((100, 89), "11.0% less energy for the same journey time"),
        ((95, 110), "5.0% shorter journey time, at the price of 10.0% more energy"),
        ((100, 100), "The same as today"),
    ],
)
def test_the_headline(values, said):
    assert headline(find_objectives("realistic", ("travel_time", "energy")), values, (100, 100)) == said


def test_more_trains_are_named_with_the_price():
    line = small_line()
    slow = line.today.replace(run_s=line.today.run_s + 50)
    # A trip and turnaround of 500 s catch the second departure from the far end; 650 s catch only the third.
    assert plan_headline(line, slow).endswith("and 2 more trains")


def test_overfull_trains_are_warned_of():
    line = small_line(toml="[train]\ncapacity = 125\n")
    halved = line.today.replace(trips=line.today.trips.take(np.arange(len(line.today.trips)) % 2 == 0))
    assert "160% full (today 80%)" in fullness_warning(line, halved)
    assert fullness_warning(line, line.today) == ""
