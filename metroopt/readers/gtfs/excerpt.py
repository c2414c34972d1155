"""The rows of a feed that belong to one line and day, packed small enough to be saved with every study."""

import base64
import bz2
import json
from collections.abc import Collection

import pandas as pd

from metroopt.errors import InputError
from metroopt.readers.files import MAX_TABLE_BYTES
from metroopt.readers.gtfs.feed import Feed

Tables = dict[str, pd.DataFrame]
TRIP_TABLES = ("trips", "stop_times", "frequencies")


def trip_tables(feed: Feed, trip_ids: Collection[str]) -> Tables:
    return {name: feed.table(name, ["trip_id"], only=trip_ids, whole=True).drop_duplicates() for name in TRIP_TABLES}


def excerpt_of(feed: Feed, trip_ids: Collection[str], services: Collection[str]) -> Tables:
    """These trips and all that they refer to, which is a feed in itself."""

    def rows(name: str, key: str = "", among: Collection[str] | None = None) -> pd.DataFrame:
        try:
            return feed.table(name, [key] if key else [], only=among, whole=True).drop_duplicates()
        except InputError:  # The line was read without this table, so a fault in it must not refuse the feed now.
            return pd.DataFrame()

    tables = trip_tables(feed, trip_ids)
    routes = rows("routes", "route_id", set(tables["trips"].route_id))
    agency = rows("agency")
    if "agency_id" in agency and (runs_them := agency.agency_id.isin(routes.get("agency_id", []))).any():
        agency = agency[runs_them]
    shape_ids = set(tables["trips"].get("shape_id", [])) - {""}
    tables |= {
        "agency": agency,
        "routes": routes,
        "stops": _with_parents(rows("stops"), set(tables["stop_times"].stop_id)),
        "shapes": rows("shapes", "shape_id", shape_ids) if shape_ids else pd.DataFrame(),
        "calendar": rows("calendar", "service_id", services),
        "calendar_dates": rows("calendar_dates", "service_id", services),
        "feed_info": rows("feed_info"),
    }
    return tables | {"translations": _translating(rows("translations", "table_name"), tables)}


def _with_parents(stops: pd.DataFrame, stop_ids: set[str]) -> pd.DataFrame:
    for _level in range(2):
        stop_ids = stop_ids | set(stops[stops.stop_id.isin(stop_ids)].get("parent_station", []))
    return stops[stops.stop_id.isin(stop_ids)].drop(columns="level_id", errors="ignore")


def _translating(translations: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Those of the stops, routes and agency, by id or by value, and of headsigns by value."""
    keys = {"stops": "stop_id", "routes": "route_id", "agency": "agency_id", "trips": ""}

    def applies(row: dict[str, str]) -> bool:
        if (name := row["table_name"]) not in keys:
            return False
        column = keys[name] if row.get("record_id") else row.get("field_name")
        return column in tables[name] and (row.get("record_id") or row.get("field_value")) in set(tables[name][column])

    return translations.loc[[applies(row) for row in translations.to_dict("records")]]


def packed(tables: Tables) -> str:
    """Column by column, since that is how a timetable repeats itself."""
    columns = {name: table.to_dict("list") for name, table in tables.items()}
    return base64.b64encode(bz2.compress(json.dumps(columns, separators=(",", ":")).encode())).decode()


def unpacked_tables(excerpt: str) -> Tables:
    try:
        columns = json.loads(bz2.BZ2Decompressor().decompress(base64.b64decode(excerpt), MAX_TABLE_BYTES))
    except (ValueError, OSError):
        raise InputError("What the study remembers of its GTFS feed is damaged. Read the feed again.") from None
    return {name: pd.DataFrame(table, dtype=object) for name, table in columns.items()}
