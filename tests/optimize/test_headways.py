import re
from itertools import combinations

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from metroopt import InfeasibleError, InputError, read_line, score
from metroopt.evaluate.operations.activities import headways
from metroopt.evaluate.service.periods import demand_periods, headway_in, with_headways
from metroopt.model.named_plan import NamedPlan
from metroopt.model.promises import Promises
from metroopt.optimize.headways.experiment import (
    HeadwayResult,
    HeadwaySettings,
    ProposedHeadways,
    from_responses,
    optimize_headways,
)
from metroopt.optimize.headways.goals import METHODS, PUBLISHED_GOALS, Goals, desirability, variance_measure
from metroopt.optimize.headways.region import Period, Rulebook, proposed_periods
from metroopt.optimize.headways.surfaces import central_composite, fit, terms
from metroopt.optimize.headways.within import CHEAPEST, QUICKEST, within_promises
from metroopt.present.headways import wording
from metroopt.present.headways.tables import anova_table
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.responses import read_responses, responses_file
from tests.helpers import edited, small_line

TEHRAN = read_responses(responses_file("tehran-4"), ["travel_time_s", "fullness_percent"], Interview())
EVERYWHERE = np.random.default_rng(0).uniform(240, 600, (5000, 4))
HOUR = 3600


def test_the_tehran_surfaces():
    """Against statsmodels on the paper's 75 runs. For their proposal Salmasnia and others print 431 s and 43.2%."""
    means = fit(TEHRAN).means
    coded = (TEHRAN.settings - 420) / 180
    products = [coded[:, i] * coded[:, j] for i, j in combinations(range(4), 2)]
    design = np.column_stack([np.ones(75), coded, *products, coded**2])
    for response in range(2):
        expected = OLS(TEHRAN.values[:, response], design).fit()
        assert means.coefficients[:, response] == pytest.approx(expected.params)
        assert means.r2[response] == pytest.approx(expected.rsquared)
    assert means.r2 == pytest.approx([0.936, 0.959], abs=5e-4)
    assert fit(TEHRAN).predict(np.array([283, 430, 240, 487]))[0] == pytest.approx([431, 43.2], abs=0.9)


def test_straight_quadratics_give_negative_determinants_and_ours_never_do():
    runs = TEHRAN.values.reshape(25, 3, 2)
    moments = np.array([np.cov(point.T)[[0, 1, 0], [0, 1, 1]] for point in runs])
    first, second, shared = (
        terms(TEHRAN.coded(EVERYWHERE)) @ np.linalg.lstsq(terms(TEHRAN.coded(TEHRAN.settings[::3])), moments)[0]
    ).T
    assert (first * second < shared**2).mean() >= 1 / 3
    assert np.linalg.eigvalsh(fit(TEHRAN).covariance(np.r_[EVERYWHERE, 3 * EVERYWHERE])).min() >= 0


def test_the_analysis_of_variance_adds_up():
    table, design, observed = anova_table(TEHRAN, 0).set_index("Source"), fit(TEHRAN).means.design, TEHRAN.values[:, 0]
    squares = table["Sum of squares"]
    assert squares["Model"] + squares["Lack of fit"] + squares["Pure error"] == pytest.approx(75 * observed.var())
    assert squares["headway_3_s"] == pytest.approx(
        OLS(observed, np.delete(design, 3, 1)).fit().ssr - squares["Residual"]
    )
    assert table["Degrees of freedom"][["Model", "Lack of fit", "Pure error"]].tolist() == [14, 10, 50]


@pytest.mark.parametrize(("factors", "points"), [(1, 5), (2, 9), (4, 25), (5, 43), (6, 45), (7, 79), (8, 81)])
def test_each_design_fixes_a_full_quadratic(factors, points):
    design = terms(central_composite(factors))
    assert (len(design), np.linalg.matrix_rank(design)) == (points, (factors + 1) * (factors + 2) // 2)


def test_the_four_measures_and_desirability_by_hand():
    covariance = np.array([[[5.0, 2], [2, 2]]])
    assert [variance_measure(covariance, name)[0] for name in list(METHODS)[:4]] == pytest.approx([6, 7, 37**0.5, 5])
    ends = np.array([400, 40]), np.array([500, 70])
    assert desirability(np.array([[425, 45], [425, 65], [501, 50]]), *ends, 50, 1) == pytest.approx(
        [0.375**0.5, 0.1875**0.5, 0]
    )
    assert desirability(np.array([[425, 45]]), *ends, 50, 10)[0] == pytest.approx(0.375**5)


def test_proposals_keep_the_bounds_and_beat_random_search():
    result, surfaces = from_responses(TEHRAN, Goals(travel_time_s=450)), fit(TEHRAN)
    time_s, fullness = surfaces.predict(EVERYWHERE).T
    allowed = surfaces.covariance(EVERYWHERE[(time_s <= 450) & (fullness >= 40)])
    for method in list(METHODS)[:4]:
        proposal = result.proposals[method]
        assert proposal.predicted[0] <= 450 and 40 <= proposal.predicted[1] <= 60
        assert (
            variance_measure(surfaces.covariance(proposal.headways_s), method)[0]
            <= variance_measure(allowed, method).min()
        )


def test_the_papers_preset_leaves_almost_no_choice():
    proposals = from_responses(TEHRAN, PUBLISHED_GOALS).proposals
    time_s, fullness = fit(TEHRAN).predict(EVERYWHERE).T
    assert np.ptp([proposals[method].predicted[0] for method in list(METHODS)[:4]]) < 1
    assert proposals["trace"].predicted[0] <= np.ceil(time_s[fullness >= 40].min())


@pytest.mark.parametrize(
    ("goals", "nearest"),
    [
        (Goals(travel_time_s=100), r"nearest is 3\d\d s"),
        (Goals(least_fullness=90, most_fullness=95), r"nearest is 6\d\.\d%"),
    ],
)
def test_bounds_that_nothing_meets_get_the_nearest(goals, nearest):
    assert re.search(nearest, from_responses(TEHRAN, goals).refusals["determinant"])


def test_headways_with_units_are_not_dropped():
    table = File.of("runs.csv", b"headway_a,headway_b,t\ns,s,s\n240 s,4:00,1\n300 s,6:00,2\n")
    assert read_responses(table, ["t"], Interview()).settings.tolist() == [[240, 240], [300, 360]]


def test_a_bad_table_is_explained():
    for content, said in ((b"h,t\n1,2\n2,x\n3,4\n", "row 3, t"), (b"h,t\n1,2\n2,3\n", "three levels")):
        with pytest.raises(InputError, match=said):
            fit(read_responses(File.of("runs.csv", content), ["t"], Interview()))


def test_periods_follow_the_demand():
    demand = "start,end,origin,destination,passengers\n06:00,22:00,Ash,Dale,3200\n08:00,10:00,Ash,Dale,9000\n17:00,22:00,Ash,Dale,9000\n"
    line = small_line(services="from,to,start,end,headway_s\nAsh,Dale,06:02:30,22:00,300\n", demand=demand)
    assert [start // HOUR for start, _ in demand_periods(line)] == [6, 8, 10, 17]


def test_two_peaks_get_a_period_each(purple):
    assert [start // HOUR for start, _ in demand_periods(purple)] == [4, 7, 11, 16, 20]
    assert len(demand_periods(purple, 3)) == 3


def test_new_headways_keep_short_turns_the_shortest_headway_and_the_other_periods(purple):
    spans = [(7 * HOUR, 11 * HOUR), (11 * HOUR, 16 * HOUR)]
    trips, today = with_headways(purple, purple.today, spans, [200, 480]).trips, purple.today.trips
    assert [headway_in(trips, span) for span in spans] == pytest.approx([200, 480], rel=0.03)
    assert trips.take(trips.slot_s > 21 * HOUR) == today.take(today.slot_s > 21 * HOUR)
    short = [
        ((one.last - one.first < 36) & (one.slot_s // HOUR == 8)).sum() / (one.slot_s // HOUR == 8).sum()
        for one in (trips, today)
    ]
    assert short[0] == pytest.approx(short[1], abs=0.08)
    assert headways(purple, purple.today.replace(trips=trips), purple.rules).closest_s.min() >= 90


def test_on_a_line_every_proposal_is_confirmed_and_keeps_the_fleet():
    line = edited("tehran-1", rules={"fleet": 28})
    result = optimize_headways(line, line.today, HeadwaySettings())
    assert len(result.responses.values) == 75 and list(result.proposals) == list(METHODS)
    assert any("fleet of 28" in note for note in result.notes)
    for proposal in result.proposals.values():
        plan = with_headways(line, line.today, [period.span for period in result.settings.periods], proposal.headways_s)
        assert score(line, plan)["fleet"] <= 28 and 0 < proposal.error < 0.05
        assert proposal.simulated[0] == pytest.approx(score(line, plan)["travel_time"], rel=0.01)


def test_where_crowding_defeats_the_quadratic_the_region_is_narrowed_or_it_is_said():
    demand = "start,end,origin,destination,passengers\n07:00,08:55,Ash,Dale,5000\n"
    line = small_line(demand=demand, toml="[train]\ncapacity = 250\n[rules]\nmax_load_percent = 900\n")
    period = Period(start_s=7 * HOUR, end_s=9 * HOUR, low_s=120, high_s=1100)
    proposals = optimize_headways(line, line.today, HeadwaySettings(periods=[period])).proposals.values()
    assert any(proposal.refits for proposal in proposals)
    assert all(
        (proposal.error > 0.05) == wording.verdict(proposal).startswith("Not to be trusted") for proposal in proposals
    )


def test_an_overloaded_line_may_still_get_more_trains():
    line = read_line("tehran-2")
    assert optimize_headways(line, line.today, HeadwaySettings()).proposals["desirability"].headways_s.min() < 240


@pytest.mark.parametrize(
    ("periods", "said"),
    [
        ([(7, 8, 30, 300)], "nearest is 1 min 30 s"),
        ([(7, 9, 200, 300), (8, 9, 200, 300)], "begins before"),
        ([(12, 13, 200, 300)], "Too few trips"),
    ],
)
def test_bad_periods_are_explained(periods, said):
    settings = HeadwaySettings(
        periods=[Period(start_s=a * HOUR, end_s=b * HOUR, low_s=c, high_s=d) for a, b, c, d in periods]
    )
    with pytest.raises((InputError, InfeasibleError), match=said):
        optimize_headways(small_line(), small_line().today, settings)


def test_no_proposal_past_a_promised_fleet_leads_or_is_confirmed():
    line = read_line("tehran-1")
    fleet, base = score(line)["trains"], NamedPlan("Today", line, line.today)
    promises = Promises().with_limits({"fleet": fleet})
    settings = HeadwaySettings(periods=proposed_periods(line, line.today, 2))
    result = optimize_headways(line, line.today, settings, promises=promises)
    trains = {method: score(line, result.plan_for(method, line, base.plan))["trains"] for method in result.proposals}
    assert trains[result.ranked[0]] <= fleet < trains["more-trains"]
    for method, needed in trains.items():
        assert wording.standing(result, method, base, promises).startswith("Breaks the fleet") == (needed > fleet)


def test_the_default_bound_is_the_plan_before_the_step():
    line = small_line()
    before = line.today.replace(run_s=line.today.run_s + 30)
    period = Period(start_s=7 * HOUR, end_s=9 * HOUR, low_s=270, high_s=400)
    result = optimize_headways(line, before, HeadwaySettings(periods=[period]))
    assert result.today[0] < result.proposals["trace"].predicted[0] <= result.present[0]


@pytest.mark.parametrize(
    ("journey_s", "breaks", "first"), [(400, (), "trace"), (401, (), "determinant"), (400, ("gaps",), "determinant")]
)
def test_the_cheaper_proposal_leads_unless_it_is_slower_than_before_or_breaks_a_promise(journey_s, breaks, first):
    dear = ProposedHeadways(headways_s=[240], predicted=[390, 50], simulated=[390, 50], operating_cost=1001)
    cheap = dear.replace(predicted=[journey_s, 50], simulated=[journey_s, 50], operating_cost=1000, breaks=breaks)
    proposals = {"determinant": dear, "trace": cheap}
    result = HeadwayResult(
        settings=HeadwaySettings(), responses=TEHRAN, proposals=proposals, refusals={}, present=[400, 50]
    )
    assert result.ranked[0] == first


def test_the_cheapest_headway_is_the_longest_within_the_promises_and_the_quickest_is_the_shortest():
    """Fewer trips cost less. With no gap above 600 s, the 6,900 s from first train to last take twelve of 575 s."""
    line = small_line()
    promises = Promises(made={"gaps": True, "first_and_last": True})
    rules = Rulebook(line, line.today, [(7 * HOUR, 9 * HOUR)], promises=promises)
    found = within_promises(rules, np.array([150.0]), np.array([720.0]))
    for goal, gap_s in ((QUICKEST, 150), (CHEAPEST, 575)):
        assert set(np.diff(rules.plan_for(found[goal]).trips.going(0).slot_s)) == {gap_s}
