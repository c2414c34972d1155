"""Each plan is first made as its page makes it. The replay gets only what a saved study holds."""

from dataclasses import replace

import pytest

from metroopt import CancelledError, Promises, Search, Study, open_study, optimize_running, replay, score
from metroopt.model.edits import Shift, Trip
from metroopt.model.hub import Hub, HubLine, HubLink, Transfer
from metroopt.model.methods import MethodId
from metroopt.model.named_plan import NamedPlan, Step
from metroopt.model.picks import Claim, Pick
from metroopt.optimize.buffers import METHODS
from metroopt.optimize.buffers.methods import BUFFER_CURVE, BUFFER_SHARES, CurveSettings, ShareSettings
from metroopt.optimize.headways.experiment import HeadwaySettings
from metroopt.optimize.headways.methods import (
    HEADWAYS,
    TABLE_HEADWAYS,
    TableHeadways,
    for_goal,
)
from metroopt.optimize.headways.region import Period
from metroopt.optimize.method import method_of
from metroopt.optimize.retiming import RetimingSettings
from metroopt.optimize.retiming.methods import RETIMING
from metroopt.optimize.robust.methods import ROBUST
from metroopt.optimize.robust.settings import RobustSettings
from metroopt.optimize.transfers import TransferSettings
from metroopt.optimize.transfers.methods import TRANSFERS, HubSettings, at_headway
from metroopt.present.adoption import adopted, presentation_of, with_recommended
from metroopt.present.editing.steps import with_edit
from metroopt.present.front.choice import picked_plan
from metroopt.present.replay.studies import replay_in
from tests.helpers import DEMAND, SERVICES, STATIONS, VERSION_1, VERSION_2, VERSION_3, small_line, with_own_headways

LINE, ALL, FREE = small_line(), Promises().by_default(), Promises()
TODAY, HOUR = NamedPlan.today(LINE), (27000, 30600)
OWN_S = {"07:30-08:30": 240}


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
    answer = TRANSFERS.propose(LINE, LINE.today, HubSettings(hub=hub, link=link, settings=TransferSettings()), FREE)
    return adopted(TODAY, at_headway(answer, answer.result.matched[0])[0])


def test_a_choice_is_made_again_in_the_same_way(front):
    by_hand = Pick(index=3, name="Plan 4")
    for pick in (Pick(weights={"travel_time": 0.2, "energy": 0.7}), Pick().by_claim(Claim.SAME_ENERGY), by_hand):
        assert_repeats(picked_plan(front, pick))


def test_a_claim_holds_under_the_new_facts_too(front):
    busier = small_line(demand=DEMAND.replace("600", "3000"), toml="[train]\nmass_t = 260\n")
    done = replay(picked_plan(front, Pick().by_claim(Claim.NO_WORSE)), busier).plan
    assert done.line == busier
    assert score(busier, done.plan)["travel_time"] <= score(busier)["travel_time"] + 1e-9
    assert score(busier, done.plan)["energy"] < score(busier)["energy"]


def test_headways_of_every_kind():
    assert_repeats(with_own_headways(TODAY, OWN_S))
    settings = HeadwaySettings(periods=[Period(start_s=27000, end_s=30600, low_s=200, high_s=260)], replications=2)
    assert_repeats(adopted(TODAY, for_goal(HEADWAYS.propose(LINE, LINE.today, settings, FREE), "desirability")), FREE)
    from_table = TableHeadways(method="desirability", from_table_s=OWN_S)
    assert_repeats(with_recommended(TODAY, TABLE_HEADWAYS.propose(LINE, LINE.today, from_table, FREE)), FREE)


def test_a_robust_headway_within_and_beyond_the_promises():
    settings = RobustSettings(search=Search(population=8, generations=3), scenarios=5)
    for proposal in ROBUST.propose(LINE, LINE.today, settings, ALL).proposals:
        assert_repeats(adopted(TODAY, proposal))


@pytest.mark.parametrize("method", METHODS)
def test_buffers_by_each_method(method):
    settings = ShareSettings(method=method, scenarios=20)
    assert_repeats(with_recommended(TODAY, BUFFER_SHARES.propose(LINE, LINE.today, settings, ALL)))


def test_buffers_from_the_curve():
    answer = BUFFER_CURVE.propose(LINE, LINE.today, CurveSettings(), ALL)
    for proposal in (answer.recommended or answer.proposals[0], answer.proposals[-1]):
        assert_repeats(adopted(TODAY, proposal))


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
    named = with_edit(TODAY, edit)
    assert_repeats(named)
    texts = {"stations": STATIONS, "services": SERVICES, "demand": DEMAND}
    renamed = small_line(**{kind: text.replace("Ash", "Oak") for kind, text in texts.items()})
    assert replay(named, renamed).plan.plan == named.plan


def test_retiming():
    assert_repeats(with_recommended(TODAY, RETIMING.propose(LINE, LINE.today, RetimingSettings(), ALL)))


def test_later_steps_go_onto_another_choice(front):
    first, other = (picked_plan(front, Pick(index=index, name="Plan")) for index in (0, len(front) - 1))
    assert replay(with_own_headways(first, OWN_S), other).plan == with_own_headways(other, OWN_S)


def test_a_step_that_cannot_be_repeated_is_skipped_with_its_reason_and_the_rest_go_on():
    odd = (Step(method_id=MethodId.RESCHEDULING, summary="?"), Step(method_id=MethodId.AROUND_LOCKS, summary="?"))
    done = replay(with_own_headways(replace(TODAY, steps=odd), OWN_S), LINE)
    assert [one.skipped for one in done.steps] == [
        "Every run can be made, so there is nothing to mend.",
        'It was saved without its setting "locks".',
        "",
    ]
    assert done.plan == with_own_headways(TODAY, OWN_S)


def test_a_plan_that_a_program_chose_keeps_its_times_under_the_later_steps(front):
    study = Study(LINE).choose(front.plans[0])
    named = with_own_headways(study.chosen, OWN_S)
    done = replay_in(study.adopt(named), named, small_line(demand=DEMAND.replace("600", "700")))
    assert (done.plan.plan, [bool(one.skipped) for one in done.steps]) == (named.plan, [True, False])


def test_a_replay_can_be_cancelled():
    with pytest.raises(CancelledError):
        replay(with_own_headways(TODAY, OWN_S), LINE, progress=lambda done, doing: False)


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2, VERSION_3])
def test_the_steps_of_earlier_releases_are_repeated(path):
    study = open_study(path)
    done = replay_in(study, study.adopted[-1], study.line)
    assert [(one.step.method, one.skipped) for one in done.steps] == [(s.method, "") for s in study.adopted[-1].steps]


@pytest.mark.parametrize("method_id", MethodId)
def test_every_registered_method_has_its_definition_and_its_presentation(method_id):
    assert method_of(method_id).id is method_id
    assert presentation_of(method_id).suffix or presentation_of(method_id).name
