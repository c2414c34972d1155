"""Each plan is first made as its page makes it. The replay gets only what a saved study holds."""

from dataclasses import replace

import pytest

from metroopt import CancelledError, Promises, Search, Study, open_study, optimize_running, replay, retime, score
from metroopt.evaluate.service.even_headways import with_even_headways
from metroopt.model.edits import Shift, Trip
from metroopt.model.hub import Hub, HubLine, HubLink, Transfer
from metroopt.model.named_plan import NO_WORSE, SAME_ENERGY, NamedPlan, Step
from metroopt.model.study import Pick
from metroopt.optimize.buffers import METHODS, BufferSettings, allocate, with_study_fleet
from metroopt.optimize.buffers.curve import buffer_curve
from metroopt.optimize.buffers.fitting import fitted
from metroopt.optimize.editing import edit_plan
from metroopt.optimize.headways.experiment import HeadwaySettings, optimize_headways
from metroopt.optimize.headways.region import Period, Rulebook
from metroopt.optimize.robust import optimize_robust, proposed_plan
from metroopt.optimize.robust.settings import RobustSettings
from metroopt.optimize.transfers import TransferSettings, linking
from metroopt.optimize.transfers.offers import offers_of, time_with_line
from metroopt.present.buffers import trade
from metroopt.present.buffers import wording as buffers
from metroopt.present.editing.steps import with_edit
from metroopt.present.front.choice import picked_plan
from metroopt.present.headways import wording as headways
from metroopt.present.power import retiming
from metroopt.present.replay.studies import replay_in
from metroopt.present.robust import wording as robust
from metroopt.present.transfers import wording as transfers
from tests.helpers import DEMAND, SERVICES, STATIONS, VERSION_1, VERSION_2, small_line

LINE, ALL, FREE = small_line(), Promises().by_default(), Promises()
TODAY, HOUR = NamedPlan.today(LINE), (27000, 30600)


def assert_repeats(named, promises=ALL):
    saved = tuple(Step.model_validate_json(step.model_dump_json()) for step in named.steps)
    done = replay(replace(named, plan=LINE.today, steps=saved), LINE, promises)
    assert [one.skipped for one in done.steps] == [""] * len(saved)
    assert done.plan.plan == named.plan != LINE.today
    assert (done.plan.name, done.plan.steps) == (named.name, named.steps)


@pytest.fixture(scope="module")
def front():
    return optimize_running(LINE, ["travel_time", "energy"], frequency=(1, 1), promises=ALL)


@pytest.fixture(scope="module")
def timed():
    own = HubLine(name="Own", headway_s=300, loop_out_s=0, loop_back_s=0)
    change = Transfer(from_line="Own", from_direction=0, to_line="B", to_direction=0, passengers_per_h=60, walk_s=60)
    hub = Hub(name="Hub", step_s=30, lines=[own, own.replace(name="B", headway_s=240)], transfers=[change])
    link = HubLink(line="Own", station=2, period=HOUR)
    found = time_with_line(linking.linked(hub, link, LINE, LINE.today), link, LINE, LINE.today, TransferSettings())
    result = found.matched[0]
    offer = offers_of(LINE, LINE.today, result, FREE)[0]
    return TODAY.then("transfers", offer.plan, transfers.adoption_step(result, result.front[0], offer))


def with_own_headways(base):
    return base.then("headways", with_even_headways(base.line, base.plan, {HOUR: 240}), headways.own_step({HOUR: 240}))


def test_a_choice_is_made_again_in_the_same_way(front):
    by_hand = Pick(index=3, name="Plan 4")
    for pick in (Pick(weights={"travel_time": 0.2, "energy": 0.7}), Pick(name=SAME_ENERGY), by_hand):
        assert_repeats(picked_plan(front, pick))


def test_a_claim_holds_under_the_new_facts_too(front):
    busier = small_line(demand=DEMAND.replace("600", "3000"), toml="[train]\nmass_t = 260\n")
    done = replay(picked_plan(front, Pick(name=NO_WORSE)), busier).plan
    assert done.line == busier
    assert score(busier, done.plan)["travel_time"] <= score(busier)["travel_time"] + 1e-9
    assert score(busier, done.plan)["energy"] < score(busier)["energy"]


def test_headways_of_every_kind():
    assert_repeats(with_own_headways(TODAY))
    result = optimize_headways(
        LINE,
        LINE.today,
        HeadwaySettings(periods=[Period(start_s=27000, end_s=30600, low_s=200, high_s=260)], replications=2),
    )
    plan = headways.plan_of(result, "desirability", TODAY)
    step = headways.adoption_step(result, "desirability", result.settings.periods, plan)
    assert_repeats(TODAY.then("headways", plan, step), FREE)
    periods, from_table = result.settings.periods, result.replace(settings=HeadwaySettings())
    plan = Rulebook(LINE, LINE.today, [periods[0].span]).plan_for(result.proposals["desirability"].headways_s)
    assert_repeats(
        TODAY.then("headways", plan, headways.adoption_step(from_table, "desirability", periods, plan)), FREE
    )


def test_a_robust_headway_within_and_beyond_the_promises():
    settings = RobustSettings(search=Search(population=8, generations=3), scenarios=5)
    result = optimize_robust(LINE, LINE.today, settings, promises=ALL)
    for one in (result, *([result.replace(proposed=result.beyond)] if result.beyond else [])):
        assert_repeats(TODAY.then("dwells", proposed_plan(LINE, LINE.today, one), robust.adoption_step(one)))


@pytest.mark.parametrize("method", METHODS)
def test_buffers_by_each_method(method):
    settings = with_study_fleet(LINE, BufferSettings(scenarios=20), ALL)
    fit = fitted(LINE, LINE.today, allocate(LINE, LINE.today, method, settings), False, ALL)
    assert_repeats(TODAY.then("buffers", fit.plan, buffers.adoption_step(method, fit, settings)))


def test_buffers_from_the_curve():
    curve = buffer_curve(LINE, LINE.today, ALL)
    for index in {curve.recommended or 1, len(curve.points) - 1}:
        assert_repeats(TODAY.then("buffers", curve.points[index].plan, trade.adoption_step(curve, index, ALL.delays)))


def test_transfers_at_a_matched_headway(timed):
    assert_repeats(timed, FREE)


def test_a_hub_follows_its_station_and_is_skipped_without_it(timed):
    longer = small_line(stations=STATIONS.replace("Birch,1000,100,30\n", "Birch,1000,65,30\nElm,1600,65,25\n"))
    assert replay(timed, longer, FREE).plan.steps[0].settings["link"]["station"] == 3
    shorter = small_line(
        stations=STATIONS.replace("100,30\nCedar,2200,80,20", "170,30"), demand=DEMAND.replace("Cedar", "Dale")
    )
    assert replay(timed, shorter, FREE).steps[0].skipped == "The hub's station is no longer on the line."


def test_an_edit_follows_its_station_through_a_new_name():
    edit = Shift(trips=Trip(direction=0, station="Ash", leaves_s=27000), by_s=60)
    named = with_edit(TODAY, edit, edit_plan(LINE, LINE.today, edit))
    assert_repeats(named)
    texts = {"stations": STATIONS, "services": SERVICES, "demand": DEMAND}
    renamed = small_line(**{kind: text.replace("Ash", "Oak") for kind, text in texts.items()})
    assert replay(named, renamed).plan.plan == named.plan


def test_retiming():
    assert_repeats(retiming.adopted(TODAY, retime(LINE, promises=ALL)))


def test_later_steps_go_onto_another_choice(front):
    first, other = (picked_plan(front, Pick(index=index, name="Plan")) for index in (0, len(front) - 1))
    assert replay(with_own_headways(first), other).plan == with_own_headways(other)


def test_a_step_that_cannot_be_repeated_is_skipped_with_its_reason_and_the_rest_go_on():
    odd = (Step(method="Magic", summary="?"), Step(method="Buffers", summary="?"))
    done = replay(with_own_headways(replace(TODAY, steps=odd)), LINE)
    assert [one.skipped for one in done.steps] == [
        "This release does not know how to repeat such a step.",
        'It was saved without its setting "method".',
        "",
    ]
    assert done.plan == with_own_headways(TODAY)


def test_a_plan_that_a_program_chose_keeps_its_times_under_the_later_steps(front):
    study = Study(LINE).choose(front.plans[0])
    named = with_own_headways(study.chosen)
    done = replay_in(study.adopt(named), named, small_line(demand=DEMAND.replace("600", "700")))
    assert (done.plan.plan, [bool(one.skipped) for one in done.steps]) == (named.plan, [True, False])


def test_a_replay_can_be_cancelled():
    with pytest.raises(CancelledError):
        replay(with_own_headways(TODAY), LINE, progress=lambda done, doing: False)


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2])
def test_the_steps_of_earlier_releases_are_repeated(path):
    study = open_study(path)
    done = replay_in(study, study.adopted[-1], study.line)
    assert [(one.step.method, one.skipped) for one in done.steps] == [(s.method, "") for s in study.adopted[-1].steps]
