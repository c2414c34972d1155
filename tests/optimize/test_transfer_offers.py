import numpy as np
import pytest

from metroopt import read_line, score
from metroopt.evaluate.rules.promise_check import PromiseCheck
from metroopt.evaluate.rules.promises import broken
from metroopt.model.hub import Hub, HubLine, HubLink, Transfer
from metroopt.model.promises import NO_PROMISES, Promises
from metroopt.model.study import Study
from metroopt.optimize.transfers import TransferSettings, linking
from metroopt.optimize.transfers.matching import matching_headways_s, with_headway
from metroopt.optimize.transfers.methods import TRANSFERS, Timed, leading
from metroopt.optimize.transfers.offers import Offer, best_headway, first_choice, offers_of, time_with_line
from metroopt.optimize.transfers.shifting import shifted_plans
from metroopt.optimize.transfers.waiting import connection_wait_s, real_waiting
from metroopt.present.transfers import offers as words
from metroopt.readers.hubs.tables import example_hub
from tests.helpers import public, small_line

LINE, LINK = small_line(), HubLink(line="Own", station=1, period=(27000, 30600))
ALL = Promises().by_default()


def hub_with(other_s, other_at_s=None, line=LINE, link=LINK):
    """Sixty passengers an hour change to the other line, so minutes an hour equal the mean wait in seconds."""
    own = HubLine(name="Own", headway_s=300, loop_out_s=0, loop_back_s=0)
    other = own.replace(name="Other", headway_s=other_s, today_out_s=other_at_s, today_back_s=other_at_s)
    change = Transfer(
        from_line="Own", from_direction=0, to_line="Other", to_direction=0, passengers_per_h=60, walk_s=60
    )
    return linking.linked(Hub(name="Hub", step_s=30, lines=[own, other], transfers=[change]), link, line, line.today)


def timed(hub, promises=NO_PROMISES, line=LINE, link=LINK):
    return time_with_line(hub, link, line, line.today, TransferSettings(), promises)


def test_a_train_after_a_longer_gap_brings_more_passengers():
    # By hand: 100 s of passengers wait 60 s, and 300 s of them just miss a connection and wait 300 s.
    wait_s = connection_wait_s(np.array([-100, 0, 300]), np.array([60, 359, 600]), 60, (0, 400))
    assert wait_s == pytest.approx((100 * 60 + 300 * 300) / 400)


def test_a_line_with_unknown_times_is_met_by_chance():
    hub = hub_with(300)
    at_s = hub.lines[0].today_out_s
    by_hand = [60 + (other_s - at_s - 60) % 300 for other_s in range(0, 300, 30)]
    assert real_waiting(hub, LINK, LINE, LINE.today, np.full(4, np.nan)) == pytest.approx(np.mean(by_hand))
    assert real_waiting(hub, LINK, LINE, LINE.today, np.full(4, 90.0)) == pytest.approx(by_hand[3])


@pytest.mark.parametrize(
    ("own_s", "other_s", "expected"),
    [(300, 300, []), (300, 600, []), (600, 300, []), (300, 420, [210, 420]), (480, 600, [300, 600]), (300, 330, [330])],
)
def test_the_nearest_multiples_and_divisors_match(own_s, other_s, expected):
    assert matching_headways_s(with_headway(hub_with(other_s), LINK, own_s), LINK) == expected


def test_a_matching_headway_gains_where_offsets_cannot():
    result = timed(hub_with(330))
    (matched,) = result.matched
    (offer,) = offers_of(LINE, LINE.today, matched, NO_PROMISES)
    assert not result.offsets_matter and "offsets cannot help" in words.mismatch(result)
    assert offer.gains and offer.waiting == pytest.approx(60)  # Only the walk is left.
    recommended = TRANSFERS.answer(LINE, LINE.today, result, NO_PROMISES).recommended
    assert recommended.plan == offer.plan
    assert result.with_headways(recommended.settings["headways_s"]) == matched


def test_nothing_is_offered_where_the_trips_in_hand_already_connect():
    result = timed(hub_with(300, hub_with(300).lines[0].today_out_s + 60))
    (offer,) = offers_of(LINE, LINE.today, result, NO_PROMISES)
    assert offer.in_hand == pytest.approx(60) and not offer.gains
    assert "nothing to adopt" in words.verdict(Study(LINE).working, result, offer, NO_PROMISES)[1]


@pytest.mark.parametrize(
    ("waiting", "unmoved", "trains_saved", "gains"),
    [(98.9, 200, 0, True), (99.1, 200, 0, False), (50, 50, 0, False), (100, 100, 1, True)],
)
def test_a_gain_is_a_train_or_one_percent_of_the_waiting(waiting, unmoved, trains_saved, gains):
    assert Offer(LINE.today, waiting, 100, unmoved, trains_saved, ()).gains == gains


def test_where_nothing_gains_the_timing_that_breaks_least_leads():
    own = timed(hub_with(420))
    matching = own.matched[0]
    faults = tuple(broken(LINE, LINE.today, NO_PROMISES.with_limits({"fleet": 1})))
    breaking = Timed(own, own.front[0], Offer(LINE.today, 100, 100, 100, 0, faults))
    keeping = Timed(matching, matching.front[0], Offer(LINE.today, 100, 100, 100, 0, ()))
    assert faults and not keeping.offer.gains
    assert leading([breaking, keeping]) is keeping


def test_a_promise_in_the_way_is_named_with_what_easing_it_buys():
    promises = NO_PROMISES.with_limits({"max_headway_s": 300})
    offer = offers_of(LINE, LINE.today, timed(hub_with(420), promises).matched[1], promises)[0]
    said = words.in_the_way(Study(LINE).working, offer)
    assert "the longest headway of 5 min" in said and "fewer passenger-minutes" in said


def test_the_purple_line_is_timed_within_its_promises(purple):
    link = linking.suggested_link(hub := example_hub("bengaluru-majestic"), purple)
    result = timed(linking.linked(hub, link, purple, purple.today), ALL, purple, link)
    offers = offers_of(purple, purple.today, result, ALL)
    offer = offers[first_choice(offers)]
    assert offer.gains and not broken(purple, offer.plan, ALL)
    assert score(purple, offer.plan)["trains"] <= score(purple)["trains"]


def test_trips_with_their_own_times_are_at_the_hub_on_their_offsets():
    line = read_line(public("gtfs-hyderabad.zip"), route="RED")
    link = HubLink(line="Own", station=10, period=(10 * 3600, 13 * 3600))
    hub = hub_with(300, line=line, link=link)
    plan = next(shifted_plans(hub, link, line, line.today, np.array([30, 90, 0, 0])))
    assert plan.trips.have_own_times
    for direction, offset_s in enumerate((30, 90)):
        there, time_s = linking.calls_in(line, plan, direction, link.station, link.period)
        is_whole = plan.trips.last[there] - plan.trips.first[there] == line.sections
        assert set((time_s[is_whole] - link.period[0]) % hub.lines[0].headway_s) == {offset_s}


@pytest.mark.parametrize(
    ("waiting", "breaking", "best"), [((80, 60, 61), None, 1), ((80, 60, 61), 1, 2), ((100, 99.1, 120), None, 0)]
)
def test_the_best_headway_waits_least_within_the_promises_and_is_the_lines_own_if_none_gains(waiting, breaking, best):
    gaps = PromiseCheck("gaps", today=300, plan=601, limit=600)
    offers = [Offer(LINE.today, each, 100, 100, 0, (gaps,) if k == breaking else ()) for k, each in enumerate(waiting)]
    assert best_headway(offers) == best
