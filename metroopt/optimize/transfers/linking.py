"""The study's own line at a hub: its headway and loops from a plan, and its trips moved to the chosen offsets."""

import re

import numpy as np

from metroopt.evaluate.limits import Limits
from metroopt.evaluate.periods import Span, peak_period
from metroopt.evaluate.resample import at_positions
from metroopt.evaluate.score import score
from metroopt.model import text
from metroopt.model.base import Ints
from metroopt.model.errors import InputError
from metroopt.model.hub import Hub, HubLine, HubLink
from metroopt.model.line import Line
from metroopt.model.plan import Plan
from metroopt.model.trips import Trips
from metroopt.optimize.transfers.costs import stream

MIDDAY = (12 * 3600, 15 * 3600)


def suggested_link(hub: Hub, line: Line) -> HubLink | None:
    """If the line's name holds that of one of the hub's lines, and the hub's name that of one of its stations."""

    def holds(whole: str, part: str) -> bool:
        return bool(re.search(rf"(?<!\w){re.escape(part)}(?!\w)", whole, re.IGNORECASE))

    names = [one.name for one in hub.lines if holds(line.name, one.name)]
    rows = [row for row, station in enumerate(line.stations) if holds(hub.name, station)]
    return HubLink(line=names[0], station=rows[0], period=usual_period(hub, line)) if names and rows else None


def usual_period(hub: Hub, line: Line) -> Span:
    slot_s = line.today.trips.slot_s
    return next(
        (p for p in (hub.period, MIDDAY) if p and slot_s.min() <= p[0] and p[1] <= slot_s.max()), peak_period(line)
    )


def _at_hub(line: Line, plan: Plan, direction: int, row: int, period: Span) -> tuple[Ints, int]:
    """The trips that are at the station in the period, and how long after their slots."""
    stop, trips = int(line.rows(direction)[row]), plan.trips
    after_s = int((plan.arrival_offset_s if stop == line.sections else plan.departure_offset_s)[direction, stop])
    calls = (trips.direction == direction) & (trips.first <= stop) & (stop <= trips.last)
    there = np.flatnonzero(calls & (period[0] <= trips.slot_s + after_s) & (trips.slot_s + after_s < period[1]))
    if len(there) < 2:
        where = f"{line.stations[row]} in {text.span(*period)}"
        raise InputError(
            f"{line.name} needs two trains each way at {where} to have a headway there. Choose another period."
        )
    return there, after_s


def hub_line(name: str, line: Line, plan: Plan, row: int, period: Span, step_s: int) -> HubLine:
    """With its mean headway in the period, to the nearest step, and loops to the ends of the line."""
    if line.facts.ring:
        raise InputError(
            f"{line.name} is a ring, so its trains never come back the other way. Enter its loops by hand."
        )
    (out, out_s), (back, back_s) = (_at_hub(line, plan, direction, row, period) for direction in (0, 1))
    gaps_s = np.concatenate([np.diff(plan.trips.slot_s[trips]) for trips in (out, back)])
    turn_s, ends_s = np.maximum(line.rules.turnaround_s, plan.dwell_s[:, 0]), plan.arrival_offset_s[:, -1]
    headway_s = max(round(gaps_s.mean() / step_s), 1) * step_s
    return HubLine(
        name=name,
        headway_s=headway_s,
        loop_out_s=ends_s[0] - out_s + turn_s[1] + back_s,
        loop_back_s=ends_s[1] - back_s + turn_s[0] + out_s,
        today_out_s=(plan.trips.slot_s[out[0]] + out_s - period[0]) % headway_s,
        today_back_s=(plan.trips.slot_s[back[0]] + back_s - period[0]) % headway_s,
    )


def linked(hub: Hub, link: HubLink, line: Line, plan: Plan) -> Hub:
    own = hub_line(link.line, line, plan, link.station, link.period, hub.step_s)
    if link.reversed:
        own = own.replace(
            loop_out_s=own.loop_back_s,
            loop_back_s=own.loop_out_s,
            today_out_s=own.today_back_s,
            today_back_s=own.today_out_s,
        )
    unit = next(unit for unit in hub.units if link.line in [one.name for one in unit])
    if len(unit) > 1 and unit[0].headway_s != own.headway_s:
        raise InputError(
            f"The plan's headway is {own.headway_s} s, but its group's is {unit[0].headway_s} s. Make them agree."
        )
    lines = [own.replace(group=one.group) if one.name == link.line else one for one in hub.lines]
    return hub.replace(lines=lines, period=link.period)


def shifted(hub: Hub, link: HubLink, line: Line, plan: Plan, offsets_s: Ints) -> Plan:
    """The period's trips at an even headway on their offsets.

    A time too close to a trip outside the period is skipped.
    """
    trips, parts, moved = plan.trips, [], np.zeros(len(plan.trips), dtype=bool)
    for direction in (0, 1):
        there, after_s = _at_hub(line, plan, direction, link.station, link.period)
        moved[there] = True
        own = stream(hub, link.line, direction ^ link.reversed)
        first_s = link.period[0] + round(offsets_s[own.variable] + float(own.after_s)) % int(own.every_s)
        slot_s = np.arange(first_s, link.period[1], int(own.every_s)) - after_s
        new = at_positions(trips.take(there), np.linspace(0, len(there) - 1, max(len(slot_s), 1)))
        new, others = (
            new.take(slice(len(slot_s))).replace(slot_s=slot_s),
            trips.take((trips.direction == direction) & ~moved),
        )
        shared = (new.first[:, None] < others.last) & (others.first < new.last[:, None])
        parts.append(
            new.take(~(shared & (np.abs(slot_s[:, None] - others.slot_s) < line.rules.min_headway_s)).any(axis=1))
        )
    return plan.replace(trips=Trips.joined([*parts, trips.take(~moved)]))


def rule_check(line: Line, before: Plan, after: Plan) -> tuple[bool, str]:
    """Whether the shifted plan keeps the rules, and a sentence that says so."""
    limits, fleet = Limits(line), [score(line, plan)["fleet"] for plan in (before, after)]
    trains = f"The whole day then needs {fleet[1]} trains ({fleet[0]} now)."
    if (found := limits.in_the_way(after.trips)) and not limits.in_the_way(before.trips):
        return False, f"The shifted trips break {found.limit}: {found.how}. {trains}"
    if limits.fleet and fleet[1] > max(limits.fleet, fleet[0]):
        return False, f"The shifted trips break the fleet of {limits.fleet}. {trains}"
    return True, f"The shifted trips break no further rule on headway, load or fleet. {trains}"
