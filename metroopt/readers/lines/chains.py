"""The order of the stations, from the pairs that sections join."""

from collections.abc import Iterator
from itertools import pairwise

_MOST_STEPS = 50_000


def chains(pairs: list[tuple[str, str]]) -> list[list[str]]:
    """Every way from an end as far as it goes, longest first. A plain line has one, as has a ring, which closes."""
    neighbours: dict[str, dict[str, None]] = {}
    for first, second in pairs:
        neighbours.setdefault(first, {})[second] = None
        neighbours.setdefault(second, {})[first] = None
    ends = [station for station, others in neighbours.items() if len(others) == 1]
    found = list(_walks(ends, neighbours))
    reached = {station for walk in found for station in walk}
    for station in neighbours:
        if station not in reached:
            lap = max(_walks([station], neighbours), key=len, default=[station])
            found.append([*lap, station] if station in neighbours[lap[-1]] else lap)
            reached.update(lap)
    order = {pair: index for index, pair in reversed(list(enumerate(pairs)))}
    distinct = dict.fromkeys(tuple(_as_first_listed(walk, order)) for walk in found)
    return sorted(map(list, distinct), key=len, reverse=True)


def _walks(starts: list[str], neighbours: dict[str, dict[str, None]]) -> Iterator[list[str]]:
    waiting = [[start] for start in reversed(starts)]
    for _ in range(_MOST_STEPS):
        if not waiting:
            return
        walk = waiting.pop()
        onward = [station for station in neighbours[walk[-1]] if station not in walk]
        waiting += [[*walk, station] for station in reversed(onward)]
        if not onward:
            yield walk


def _as_first_listed(walk: list[str], order: dict[tuple[str, str], int]) -> list[str]:
    """Turned so that the earliest of its rows reads outwards."""

    def earliest(stations: list[str]) -> float:
        return min((order.get(pair, float("inf")) for pair in pairwise(stations)), default=0)

    return min(walk, walk[::-1], key=earliest)
