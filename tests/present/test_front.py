"""Names and surfaces of small fronts, whose expected values can be read off by hand."""

from dataclasses import replace

import numpy as np
import pytest

from metroopt.decide.clusters import Clusters
from metroopt.decide.surface import facets, unbeaten
from metroopt.model.front import Front
from metroopt.model.picks import Pick
from metroopt.model.running import RunningSettings
from metroopt.model.study import Study
from metroopt.present.front.charts import pairwise_chart, parallel_chart
from metroopt.present.front.flat import flat_chart
from metroopt.present.front.names import candidate_names
from metroopt.present.front.solid import solid_chart
from metroopt.present.front.view import FrontView
from metroopt.present.front.wording import candidates_heading
from tests.helpers import small_line
from tests.present.checks import checked

OBJECTIVES = ("travel_time", "energy", "crowding")


def front_of(values, today=(20, 20, 20)):
    line, values = small_line(), np.array(values, dtype=float)
    plans = tuple(line.today.replace(run_s=line.today.run_s + k) for k in range(len(values)))
    size = values.shape[1]
    return Front(line, RunningSettings(objectives=OBJECTIVES[:size]), plans, values, np.array(today[:size]), False)


def view_of(front):
    return FrontView(front, Clusters.of(front), 0)


def test_each_name_says_what_its_plan_is():
    named = {
        "Fastest": (0, 10, 9),
        "Leanest": (10, 0, 10),
        "Roomiest": (9, 9, 0),
        "Balanced": (5, 5, 5),
        "Close to today": (6, 4, 6),
        "Fast and lean": (3, 2, 9.5),
        "Roomy 1": (8, 8, 2),
        "Roomy 2": (7, 8.5, 1),
        "Compromise": (4, 4.5, 8.5),
    }
    assert candidate_names(front_of([*named.values()], today=(7.5, 4, 6)), range(len(named))) == [*named]


def test_only_the_best_on_the_whole_front_is_called_so_and_it_is_always_a_candidate():
    front = front_of([(0, 10), (1, 9), (1.1, 8.9), (1.2, 8.8), (9, 1), (9.1, 0.9), (9.2, 0.8), (10, 0)])
    assert candidate_names(front, [2, 5]) == ["Fast", "Lean"]
    names = view_of(front).names
    assert (names[0], names[7]) == ("Fastest", "Leanest")


def test_an_objective_on_which_all_plans_tie_names_none():
    assert [*view_of(front_of([(0, 1, 5), (1, 0, 5)])).names.values()] == ["Fastest", "Leanest"]


def test_a_pick_loses_its_name_when_a_growing_design_overtakes_it():
    grown = front_of([(0, 3), (1, 2), (2, 1)])
    so_far = replace(grown, plans=grown.plans[1:], values=grown.values[1:], is_finished=False)
    study = replace(Study(grown.line).with_front(so_far), pick=Pick(index=0, name="Fastest"))
    assert study.with_grown_front(grown).pick == Pick(index=1, name="Plan 2")


@pytest.mark.parametrize(
    ("values", "names", "heading"),
    [
        ([(1, 1, 1)], ["The only plan"], "The only plan, beside today"),
        ([(0, 1, 0), (1, 0, 1)], ["Fastest and roomiest", "Leanest"], "Both plans, beside today"),
        ([(0, 2, 0), (1, 1, 1), (2, 0, 2)], ["Fastest and roomiest", "Balanced", "Leanest"], "All 3 plans"),
    ],
)
def test_fronts_too_small_for_a_surface(values, names, heading):
    view = view_of(front_of(values))
    assert [*view.names.values()] == names and candidates_heading(len(names), len(values)) == heading
    assert "mesh3d" not in {trace.type for trace in checked(solid_chart(view, [0, 1, 2], 500)).data}
    for chart in (flat_chart(view, [0, 1], 500), pairwise_chart(view), parallel_chart(view)):
        checked(chart)


def test_a_plan_in_the_middle_of_three_makes_three_facets_and_a_beaten_one_none():
    scaled = np.array([(0, 1, 1), (1, 0, 1), (1, 1, 0), (0.5, 0.5, 0.5), (0.9, 0.6, 0.7)])
    corners, longest = facets(scaled)
    assert unbeaten(scaled).tolist() == [0, 1, 2, 3]
    assert sorted(np.sort(corners).tolist()) == [[0, 1, 3], [0, 2, 3], [1, 2, 3]]
    assert longest == pytest.approx([2**0.5] * 3)


def test_the_surface_does_not_bridge_a_wide_gap_and_its_corners_are_the_plans():
    patch = [(a, b, 10 - a - b) for a in range(4) for b in range(4)]
    front = front_of([*patch, *((a + 20, b - 20, c) for a, b, c in patch)])
    meshes = [trace for trace in checked(solid_chart(view_of(front), [0, 1, 2], 500)).data if trace.name == "Surface"]
    assert meshes
    for mesh in meshes:
        plans = np.array([about[0] for about in mesh.customdata])
        assert list(mesh.x) == pytest.approx(front.values[plans, 0] / 60)
        is_in_the_first_patch = plans[np.c_[mesh.i, mesh.j, mesh.k]] < len(patch)
        assert (is_in_the_first_patch == is_in_the_first_patch[:, :1]).all()
