"""The waiting at a hub that a plan's real trips give, however uneven they are."""

from itertools import product

import numpy as np

from metroopt.model import Floats, Hub, HubLink, Ints, Line, Numbers, Plan
from metroopt.model.hub import Transfer
from metroopt.optimize.transfers.costs import Stream, ends, mean_wait_s, stream
from metroopt.optimize.transfers.linking import calls_at

_BEYOND_S = 4 * 3600


def _own_calls_s(line: Line, plan: Plan, direction: int, row: int, is_feeder: bool) -> Ints:
    """A trip brings nobody to the stop where it starts, and takes nobody from the one where it ends."""
    there, time_s = calls_at(line, plan, direction, row)
    stop = line.rows(direction)[row]
    useful = plan.trips.first[there] < stop if is_feeder else stop < plan.trips.last[there]
    return time_s[useful] if useful.any() else time_s


def _even_calls_s(one: Stream, offset_s: float, period: tuple[int, int]) -> Floats:
    every_s = float(one.every_s)
    first_s = period[0] + (offset_s + float(one.after_s)) % every_s
    return np.arange(first_s - every_s, period[1] + _BEYOND_S, every_s)


def connection_wait_s(arrives_s: Numbers, leaves_s: Numbers, walk_s: int, period: tuple[int, int]) -> float:
    """The mean over the period's arrivals that have a connection. Each brings passengers by the gap before it."""
    gap_s = np.diff(arrives_s, prepend=2 * arrives_s[0] - arrives_s[1]) if len(arrives_s) > 1 else np.ones(1)
    taken = np.searchsorted(leaves_s, arrives_s + walk_s - 1e-6)
    counted = (period[0] <= arrives_s) & (arrives_s < period[1]) & (taken < len(leaves_s)) & (gap_s > 0)
    if not counted.any():
        return 0.0
    return float(np.average(leaves_s[taken[counted]] - arrives_s[counted], weights=gap_s[counted]))


def real_waiting(hub: Hub, link: HubLink, line: Line, plan: Plan, offsets_s: Numbers) -> float:
    """Passenger-minutes an hour, with the other lines even on `offsets_s`. An offset of NaN is left to chance."""

    def possible_offsets_s(one: Stream) -> Floats:
        known_s = offsets_s[one.variable]
        return np.array([known_s]) if np.isfinite(known_s) else np.arange(0, float(one.every_s), hub.step_s)

    def possible_calls_s(name: str, direction: int, is_feeder: bool) -> list[Numbers]:
        if name == link.line:
            return [_own_calls_s(line, plan, direction ^ link.reversed, link.station, is_feeder)]
        one = stream(hub, name, direction)
        return [_even_calls_s(one, offset_s, link.period) for offset_s in possible_offsets_s(one)]

    def wait_s(transfer: Transfer) -> float:
        if link.line not in (transfer.from_line, transfer.to_line):
            from_s, to_s = (possible_offsets_s(end) for end in ends(hub, transfer))
            return float(mean_wait_s(hub, transfer, from_s[:, None], to_s, "cyclic").mean())
        pairs = product(
            possible_calls_s(transfer.from_line, transfer.from_direction, True),
            possible_calls_s(transfer.to_line, transfer.to_direction, False),
        )
        return float(np.mean([connection_wait_s(*pair, transfer.walk_s, link.period) for pair in pairs]))

    return sum(transfer.passengers_per_h * wait_s(transfer) / 60 for transfer in hub.transfers)
