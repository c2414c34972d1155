"""Small lines, and files as people would write them."""

import os
import zipfile
from io import BytesIO
from pathlib import Path

import pandas as pd
import pytest

from metroopt import read_line
from metroopt.estimate.line import complete
from metroopt.readers.files import File
from metroopt.readers.interview import Interview
from metroopt.readers.sources import read_facts

REFERENCE = Path(__file__).parent / "reference"
VERSION_1 = Path(__file__).parent / "fixtures" / "study-v1.json"
STATIONS = "station,position_m,run_s,dwell_s\nAsh,0,90,\nBirch,1000,100,30\nCedar,2200,80,20\nDale,3000,,\n"
SERVICES = "from,to,start,end,headway_s\nAsh,Dale,07:00,09:00,300\nDale,Ash,07:00,09:00,300\n"
DEMAND = "start,end,origin,destination,passengers\n07:10,08:10,Ash,Dale,1200\n07:10,08:10,Cedar,Birch,600\n"
AWKWARD_NAMES = ["=1+1", "<b>x</b>", "*x*", "شهر ری"]


def files(**contents):
    named = {("line.toml" if name == "toml" else f"{name}.csv"): content for name, content in contents.items()}
    return [File.of(name, text if isinstance(text, bytes) else text.encode()) for name, text in named.items()]


def facts_of(answers=None, **contents):
    return read_facts(files(**contents), "Test", Interview(answers or {}))


def line_of(**contents):
    return complete(facts_of(**contents))


def small_line(**changes):
    return line_of(**{"stations": STATIONS, "services": SERVICES, "demand": DEMAND, **changes})


def awkward_stations():
    stations = STATIONS
    for old, new in zip(["Ash", "Birch", "Cedar", "Dale"], AWKWARD_NAMES, strict=True):
        stations = stations.replace(old, new)
    return stations


def edited(name, **changes):
    return complete(read_line(name).facts.replace(**changes))


def reference(name):
    return pd.read_csv(REFERENCE / f"{name}.csv")


def public(name):
    folder = os.environ.get("METROOPT_PUBLIC_DATA")
    if not folder:
        pytest.skip("METROOPT_PUBLIC_DATA is not set")
    return Path(folder) / name


def dominated(point, others):
    return bool(((others <= point + 1e-9).all(axis=1) & (others < point - 1e-7).any(axis=1)).any())


def zipped(contents):
    with zipfile.ZipFile(content := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in contents.items():
            archive.writestr(name, text)
    return [File.of("files.zip", content.getvalue())]
