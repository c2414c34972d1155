"""Timing the study's line at an interchange."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from metroopt.errors import InfeasibleError, InputError
from metroopt.model import Frozen, Hub, HubLink, Line, MethodId, Plan, Promises
from metroopt.optimize.carry.matching import matched_rows
from metroopt.optimize.method import Answer, Method, Proposal, StepSettings, fields_of
from metroopt.optimize.transfers import Timing, TransferResult, TransferSettings
from metroopt.optimize.transfers.linking import linked
from metroopt.optimize.transfers.offers import Offer, best_headway, first_choice, offers_of, time_with_line
from metroopt.runtime.progress import Progress


class HubSettings(Frozen):
    """Without a `link`, the study's line is not at the hub, and nothing is proposed for it."""

    hub: Hub
    link: HubLink | None
    settings: TransferSettings


class Timed(NamedTuple):
    """One timing on the front at one headway, and what it would do to the study's line."""

    result: TransferResult
    timing: Timing
    offer: Offer


def _read_settings(saved: StepSettings, made_on: Line, line: Line) -> HubSettings:
    if "hub" not in saved:
        raise InputError("The study no longer holds the hub that it was timed for.")
    link = HubLink(**saved["link"])
    if (row := matched_rows(made_on, line).get(link.station)) is None:
        raise InputError("The hub's station is no longer on the line.")
    return HubSettings(hub=saved["hub"], link=link.replace(station=row), settings=fields_of(TransferSettings)(saved))


def _search(
    line: Line, plan: Plan, given: HubSettings, promises: Promises, progress: Progress | None
) -> TransferResult:
    hub = linked(given.hub, given.link, line, plan) if given.link else given.hub
    return time_with_line(hub, given.link, line, plan, given.settings, promises, progress)


def _proposals(line: Line, plan: Plan, found: TransferResult, promises: Promises) -> list[Proposal[Timed]]:
    """Each timing at the line's own headway, and then at each headway that matches the other lines'."""
    if found.link is None:
        return []
    timings = [
        Timed(result, timing, offer)
        for result in (found, *found.matched)
        for timing, offer in zip(result.front, offers_of(line, plan, result, promises), strict=True)
    ]
    best = leading(timings)
    return [_proposal(one, one is best and one.offer.gains) for one in timings]


def leading(timings: Iterable[Timed]) -> Timed:
    """The first choice at the best headway. It is shown first even if it gains nothing, and so is not recommended."""
    by_headway = (list(each) for _, each in groupby(timings, lambda one: one.result.hub))
    choices = [each[first_choice([one.offer for one in each])] for each in by_headway]
    return choices[best_headway([one.offer for one in choices])]


def _proposal(timed: Timed, is_recommended: bool) -> Proposal[Timed]:
    result, timing, offer = timed
    settings = {
        **result.settings.model_dump(mode="json"),
        "offsets_s": timing.offsets_s.tolist(),
        "headways_s": result.hub.headways_s,
        "vehicles": timing.vehicles,
        **result.model_dump(mode="json", include={"hub", "link"}),
    }
    return Proposal(MethodId.TRANSFERS, offer.plan, settings, timed, is_recommended)


def at_headway(answer: Answer[TransferResult, Timed], result: TransferResult) -> list[Proposal[Timed]]:
    return [one for one in answer.proposals if one.detail.result is result]


def _same_timing(answer: Answer[TransferResult, Timed], saved: StepSettings) -> Proposal[Timed]:
    """At the same headway and with as many vehicles, where those are still on offer."""
    proposals = at_headway(answer, answer.result.with_headways(saved.get("headways_s")))
    same = [one for one in proposals if one.detail.timing.vehicles == saved.get("vehicles") and one.detail.offer.gains]
    chosen = same[0] if same else proposals[first_choice([one.detail.offer for one in proposals])]
    if not chosen.detail.offer.gains:
        raise InfeasibleError(f"Moving the trips no longer saves waiting or trains at {answer.result.hub.name}.")
    return chosen


TRANSFERS = Method(MethodId.TRANSFERS, _read_settings, _search, _proposals, _same_timing, saved_as=TransferResult)
