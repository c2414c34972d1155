"""What a timing of the hub means for the study's line: the plan that it makes, and whether that is worth adopting."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from metroopt.evaluate.rules.promise_check import PromiseCheck
from metroopt.evaluate.rules.promises import newly_broken
from metroopt.evaluate.score import totals
from metroopt.model import NO_PROMISES, Hub, HubLink, Line, Plan, Promises
from metroopt.optimize.repair import repaired
from metroopt.optimize.transfers import Timing, TransferResult, TransferSettings, optimize_transfers, todays_offsets
from metroopt.optimize.transfers.matching import matching_headways_s, with_headway
from metroopt.optimize.transfers.shifting import shifted_plans
from metroopt.optimize.transfers.waiting import real_waiting
from metroopt.runtime.cache import cached
from metroopt.runtime.progress import Progress, part_of

LEAST_GAIN = 0.01
"""A smaller share of the waiting can come from where the period happens to end."""
_MOST_SHIFTS = 6


@dataclass(frozen=True)
class Offer:
    """Waiting is in passenger-minutes an hour, on the real trips.

    `in_hand` has the other lines as they are; `unmoved` has them on the timing, but the study's trips as they are.
    """

    plan: Plan
    waiting: float
    in_hand: float
    unmoved: float
    trains_saved: int
    in_the_way: tuple[PromiseCheck, ...]

    @property
    def saves_waiting(self) -> bool:
        return self.waiting < (1 - LEAST_GAIN) * min(self.in_hand, self.unmoved)

    @property
    def gains(self) -> bool:
        return self.saves_waiting or self.trains_saved > 0


def _shortcomings(offer: Offer) -> tuple[bool, int]:
    return not offer.gains, len(offer.in_the_way)


def _first_best(offers: Iterable[Offer]) -> tuple[int, Offer]:
    """The first that gains within the promises, or else the first with the least against it; with its index."""
    tried = []
    for offer in offers:
        tried.append(offer)
        if not any(_shortcomings(offer)):
            break
    return min(enumerate(tried), key=lambda one: _shortcomings(one[1]))


@cached(64)
def offer_for(line: Line, plan: Plan, hub: Hub, link: HubLink, timing: Timing, promises: Promises) -> Offer:
    in_hand, unmoved = (real_waiting(hub, link, line, plan, each) for each in (todays_offsets(hub), timing.offsets_s))

    def judged(shifted: Plan) -> Offer:
        moved = repaired(line, plan, shifted, promises)
        return Offer(
            plan=moved,
            waiting=real_waiting(hub, link, line, moved, timing.offsets_s),
            in_hand=in_hand,
            unmoved=unmoved,
            trains_saved=int(totals(line, plan).trains - totals(line, moved).trains),
            in_the_way=tuple(newly_broken(line, plan, moved, promises)),
        )

    return _first_best(map(judged, shifted_plans(hub, link, line, plan, timing.offsets_s)))[1]


def _equivalents(result: TransferResult, timing: Timing) -> list[Timing]:
    """The timing, and then with every line shifted alike, by ever more. The hub's figures stay as they are."""
    hub = result.hub
    headway_s = np.repeat([unit[0].headway_s for unit in hub.units], 2)
    if result.settings.counting != "cyclic" or (headway_s % hub.step_s).any():
        return [timing]
    steps = headway_s.max() // hub.step_s
    spread = np.arange(0, steps, -(-steps // _MOST_SHIFTS))
    shifts_s = hub.step_s * spread[np.argsort(np.minimum(spread, steps - spread), kind="stable")]
    return [timing.replace(offsets_s=(timing.offsets_s + shift_s) % headway_s) for shift_s in shifts_s]


def _keeping_promises(line: Line, plan: Plan, result: TransferResult, timing: Timing, promises: Promises) -> Timing:
    """The nearest equivalent that breaks the fewest promises."""
    assert result.link
    timings = _equivalents(result, timing)
    index, _ = _first_best(offer_for(line, plan, result.hub, result.link, one, promises) for one in timings)
    return timings[index]


def time_with_line(
    hub: Hub,
    link: HubLink | None,
    line: Line,
    plan: Plan,
    settings: TransferSettings,
    promises: Promises = NO_PROMISES,
    progress: Progress | None = None,
) -> TransferResult:
    """The front of a `linked` hub, and one for each headway that would match the study's line to the others."""
    if link is None:
        return optimize_transfers(hub, settings, progress)
    hubs = [hub, *(with_headway(hub, link, headway_s) for headway_s in matching_headways_s(hub, link))]
    results = []
    for done, one in enumerate(hubs):
        found = optimize_transfers(one, settings, part_of(progress, done / len(hubs), (done + 1) / len(hubs)))
        # The plan in hand is judged on its real trips, so an evened-out "today" would be a second figure for it.
        found = found.replace(link=link, today=None)
        front = [_keeping_promises(line, plan, found, timing, promises) for timing in found.front]
        results.append(found.replace(front=front))
    return results[0].replace(matched=results[1:])


def offers_of(line: Line, plan: Plan, result: TransferResult, promises: Promises) -> list[Offer]:
    """One for each timing on the front."""
    assert result.link
    return [offer_for(line, plan, result.hub, result.link, timing, promises) for timing in result.front]


def first_choice(offers: list[Offer]) -> int:
    """The index of the timing to show first: with the fewest vehicles, of those that have least against them."""
    return _first_best(offers)[0]


def best_headway(offers: list[Offer]) -> int:
    """The index of the offer, one for each headway, that waits least of those that have least against them."""
    return min(range(len(offers)), key=lambda k: (*_shortcomings(offers[k]), offers[k].waiting * offers[k].gains))
