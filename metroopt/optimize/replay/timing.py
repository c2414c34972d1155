"""Timing trains again: for an interchange, and for the power supply."""

from metroopt.errors import InfeasibleError, InputError
from metroopt.model.hub import Hub, HubLink
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.promises import Promises
from metroopt.optimize.replay.records import Found, Settings, settings_of
from metroopt.optimize.retiming import RetimingSettings, retime
from metroopt.optimize.transfers import TransferSettings
from metroopt.optimize.transfers.linking import linked
from metroopt.optimize.transfers.offers import first_choice, offers_of, time_with_line
from metroopt.runtime.progress import Progress


def repeat_transfers(
    line: Line, plan: Plan, settings: Settings, promises: Promises, progress: Progress | None
) -> Found:
    """At the same headway and with as many vehicles, where those are still on offer."""
    if "hub" not in settings:
        raise InputError("The study no longer holds the hub that it was timed for.")
    link = HubLink(**settings["link"])
    if link.station >= len(line.stations):
        raise InputError("The hub's station is no longer on the line.")
    hub = linked(Hub(**settings["hub"]), link, line, plan)
    found = time_with_line(hub, link, line, plan, settings_of(TransferSettings, settings), promises, progress)
    by_headways = {tuple(each.headway_s for each in one.hub.lines): one for one in (found, *found.matched)}
    result = by_headways.get(tuple(settings.get("headways_s", ())), found)
    offers = offers_of(line, plan, result, promises)
    same = (k for k, timing in enumerate(result.front) if timing.vehicles == settings.get("vehicles"))
    index = next((k for k in same if offers[k].gains), first_choice(offers))
    if not offers[index].gains:
        raise InfeasibleError(f"Moving the trips no longer saves waiting or trains at {hub.name}.")
    return Found(offers[index].plan, (result, result.front[index], offers[index]))


def repeat_retiming(line: Line, plan: Plan, settings: Settings, promises: Promises, progress: Progress | None) -> Found:
    result = retime(line, plan, settings_of(RetimingSettings, settings), promises, progress)
    if result.plan == plan:
        raise InfeasibleError("No retiming within the promises gains anything now.")
    return Found(result.plan, result)
