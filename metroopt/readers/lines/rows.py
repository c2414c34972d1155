"""Facts as the tables that they are read from. Workbooks and the Line page's editor both start here."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from metroopt.model import DIRECTIONS, Facts, Frozen, Ints, text
from metroopt.readers.lines.restrictions import restriction_rows
from metroopt.readers.tables.fields import OWN_TIMES, TABLES


def _clock(seconds: int | None) -> str | None:
    return None if seconds is None else text.clock(seconds, with_seconds=True)


def _moment(seconds: int) -> str | None:
    return _clock(seconds) if 0 <= seconds <= 2 * 86400 else f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M:%S}"


def spaced(extra_s: Ints | None) -> str | None:
    return None if extra_s is None else " ".join(map(str, extra_s.tolist()))


def table_of(facts: Facts, kind: str) -> pd.DataFrame:
    """With the columns of `TABLES[kind]` that the facts hold. A blank is None or NaN."""
    unused = {"distance_m", "date", "day_type", "end_m"}
    if not facts.ring and kind != "restrictions":
        unused.add("direction")
    if not any(service.has_own_times for service in facts.services):
        unused |= set(OWN_TIMES)
    fields = [field for field in TABLES[kind] if field.name not in unused]
    types = {field.name: object if field.kind in ("text", "clock", "moment") else float for field in fields}
    return _ROWS[kind](facts).reindex(columns=list(types)).astype(types)


def _names(facts: Facts) -> np.ndarray:
    return np.array([station.name for station in facts.stations], dtype=object)


def _dumped(records: Sequence[Frozen]) -> pd.DataFrame:
    return pd.DataFrame([record.model_dump() for record in records])


def _stations(facts: Facts) -> pd.DataFrame:
    rows = _dumped(facts.stations).rename(columns={"name": "station"})
    rows["turn_back"] = [{True: "yes", False: "no", None: None}[station.turn_back] for station in facts.stations]
    rows["stabling"] = [None if station.stabling is None else str(station.stabling) for station in facts.stations]
    return rows


def _services(facts: Facts) -> pd.DataFrame:
    names = _names(facts)
    records = [
        (
            names[service.origin],
            names[service.destination],
            _clock(service.start_s),
            _clock(service.end_s),
            service.headway_s,
            DIRECTIONS[service.direction],
            spaced(service.extra_run_s),
            spaced(service.extra_dwell_s),
        )
        for service in facts.services
    ]
    return pd.DataFrame(records, columns=[field.name for field in TABLES["services"]])


def _times(facts: Facts) -> pd.DataFrame:
    names = _names(facts)
    return _dumped(facts.times).assign(
        start=[_clock(band.start_s) for band in facts.times],
        end=[_clock(band.end_s) for band in facts.times],
        station=[None if band.station is None else names[band.station] for band in facts.times],
    )


def _demand(facts: Facts) -> pd.DataFrame:
    demand, names = facts.demand, _names(facts)
    if demand is None:
        return pd.DataFrame()

    def clocks(seconds: Ints) -> pd.Series:
        return pd.Series(seconds).map({value: _clock(int(value)) for value in np.unique(seconds)})

    times = {"start": clocks(demand.start_s), "end": clocks(demand.end_s)}
    places = {"origin": names[demand.origin], "destination": names[demand.destination]}
    return pd.DataFrame({**times, **places, "passengers": demand.passengers})


def _observed(facts: Facts) -> pd.DataFrame:
    runs, names = facts.observed, _names(facts)
    if runs is None:
        return pd.DataFrame()
    times = [_moment(int(time_s)) for time_s in runs.time_s]
    return pd.DataFrame({"from": names[runs.origin], "to": names[runs.destination], "time": times, "run_s": runs.run_s})


def _substations(facts: Facts) -> pd.DataFrame:
    reversible = ["yes" if substation.reversible else "no" for substation in facts.substations]
    return _dumped(facts.substations).assign(reversible=reversible)


_ROWS: dict[str, Callable[[Facts], pd.DataFrame]] = {
    "stations": _stations,
    "services": _services,
    "times": _times,
    "demand": _demand,
    "observed": _observed,
    "restrictions": restriction_rows,
    "substations": _substations,
    "track": lambda facts: _dumped(facts.track),
}
