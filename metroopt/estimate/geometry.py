"""Distances on the ground."""

import numpy as np

from metroopt.errors import InputError
from metroopt.model import Facts, Floats

EARTH_RADIUS_M = 6_371_000.0


def straight_m(lat: Floats, lon: Floats) -> Floats:
    """Great-circle distances between consecutive points."""
    lat, lon = np.radians(lat), np.radians(lon)
    half = np.sin(np.diff(lat) / 2) ** 2 + np.cos(lat[1:]) * np.cos(lat[:-1]) * np.sin(np.diff(lon) / 2) ** 2
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(half))


def flat_m(lat: Floats, lon: Floats) -> Floats:
    """`[point, (east, north)]` on a plane that fits one city."""
    known = np.isfinite(lat)
    squeeze = np.cos(np.radians(lat[known].mean())) if known.any() else 1.0
    return EARTH_RADIUS_M * np.radians(np.c_[lon * squeeze, lat])


def column(facts: Facts, name: str) -> Floats:
    """One field of every station, with NaN where it is not given."""
    return np.array([getattr(station, name) for station in facts.stations], dtype=float)


def positions(facts: Facts) -> Floats:
    position_m = column(facts, "position_m")
    if np.isnan(position_m).any():
        position_m = np.r_[0, np.cumsum(straight_m(column(facts, "lat"), column(facts, "lon")))].round()
    if not (np.diff(position_m) > 0).all():
        raise InputError("Every station needs a position beyond the one before, or coordinates of its own.")
    return position_m
