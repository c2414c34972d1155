"""Timing the lines at an interchange."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal

import pandas as pd

from metroopt._api.arguments import check_choice, plan_or_today, promises_or_all, station_index
from metroopt._api.results import Finding, Option, Proposals, proposals
from metroopt.model import text
from metroopt.model.hub import Hub, HubLink
from metroopt.model.line import Line
from metroopt.model.named_plan import NamedPlan
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize import transfers
from metroopt.optimize.transfers.linking import linked, usual_period
from metroopt.optimize.transfers.offers import first_choice, offers_of, time_with_line
from metroopt.present.transfers import wording
from metroopt.present.transfers.offers import comparison_note, verdict
from metroopt.present.transfers.tables import offsets_by_line
from metroopt.readers.hubs.tables import read_hub
from metroopt.readers.interview import Interview
from metroopt.runtime.progress import Progress


def optimize_hub(
    hub: str | Path,
    *,
    counting: Literal["cyclic", "hour"] = "cyclic",
    solver: Literal["auto", "nsga2"] = "auto",
    answers: Mapping[str, str] | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Finding:
    """The timings of an interchange's lines that trade waiting best against vehicles. `hub` is files or an example."""
    settings = transfers.TransferSettings(counting=counting, solver=solver, seed=seed)
    result = transfers.optimize_transfers(_read(hub, answers), settings, progress)
    rows = [(one.vehicles, one.wait_min_per_h, offsets_by_line(result.hub, one)) for one in result.front]
    table = pd.DataFrame(rows, columns=["vehicles", "wait_min_per_h", "offsets_s"])
    return Finding("{}. {}".format(*wording.decision(result)), table, (wording.assumptions(result),))


def optimize_transfers(
    line: Line,
    plan: Plan | None = None,
    *,
    hub: str | Path,
    hub_line: str,
    station: str,
    period: str | None = None,
    reversed: bool = False,
    answers: Mapping[str, str] | None = None,
    promises: Promises | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Proposals:
    """Move the plan's trips at `station` so that they meet the other lines of the `hub`, of which it is `hub_line`.

    The `period` is the hub's, or midday, or else the peak. If `reversed`, the line's `out` is the hub's `back`.
    The table's `wait_min_per_h` holds if the other lines keep to `offsets_s` too.
    """
    plan, promises, found = plan_or_today(line, plan), promises_or_all(promises), _read(hub, answers)
    check_choice("line of the hub called", hub_line, [one.name for one in found.lines])
    span = usual_period(found, line) if period is None else text.parse_window(period)
    link = HubLink(line=hub_line, station=station_index(line.stations, station), period=span, reversed=reversed)
    settings = transfers.TransferSettings(seed=seed)
    result = time_with_line(linked(found, link, line, plan), link, line, plan, settings, promises, progress)
    return _offered(NamedPlan("before", line, plan), result, promises)


def _offered(base: NamedPlan, result: transfers.TransferResult, promises: Promises) -> Proposals:
    """Each timing at the line's own headway, and then at each headway that matches the other lines'."""
    assert result.link
    line, plan, link = base.line, base.plan, result.link
    offered = [
        (at_headway, timing, offer)
        for at_headway in (result, *result.matched)
        for timing, offer in zip(at_headway.front, offers_of(line, plan, at_headway, promises), strict=True)
    ]
    offers = [offer for _, _, offer in offered]
    options: list[Option] = [(plan, {"name": "before", "wait_min_per_h": offers[0].in_hand})]
    for at_headway, timing, offer in offered:
        own = {
            "name": "own headway" if at_headway is result else "matching headway",
            "wait_min_per_h": offer.waiting,
            "headway_s": next(one.headway_s for one in at_headway.hub.lines if one.name == link.line),
            "vehicles": timing.vehicles,
            "offsets_s": offsets_by_line(at_headway.hub, timing),
        }
        options.append((offer.plan, own))

    best = first_choice(offers)
    at_headway, _, offer = offered[best]
    notes = [
        f"The offsets count from {text.clock(link.period[0])}, and hold in {text.span(*link.period)}.",
        comparison_note(base, result),
        wording.assumptions(result),
    ]
    found = proposals(line, options, best + 1 if offer.gains else 0, promises, notes)
    # The scorecard does not see the waiting at the hub, so its headline would miss the gain.
    return replace(found, summary="{}. {}".format(*verdict(base, at_headway, offer, promises)).strip())


def _read(source: str | Path, answers: Mapping[str, str] | None) -> Hub:
    interview = Interview(answers or {})
    hub = read_hub(source, interview)
    interview.check_all_used()
    return hub
