"""The four ways in which a plan leaves."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from metroopt.model.errors import InputError
from metroopt.model.study import NamedPlan, Study
from metroopt.model.trips import DIRECTIONS
from metroopt.present.comparison.tables import comparison_table
from metroopt.present.driving.tables import LABELS, sections_table
from metroopt.present.timetable.tables import as_clock, breach_table, calls_table, grid_table, workings_table
from metroopt.writers.atomic import write_atomically
from metroopt.writers.csv_text import csv_bytes
from metroopt.writers.gtfs import feed_bytes
from metroopt.writers.report import report_bytes, settings_text
from metroopt.writers.workbook import workbook_bytes


def _workbook(study: Study, named: NamedPlan) -> bytes:
    line, plan = named.line, named.plan
    notes = [
        ("Line", line.name),
        *(("Step", f"{step.method}: {step.summary} Settings: {settings_text(step)}") for step in named.steps),
        *(("Assumption", note) for note in line.assumptions),
        *(("Warning", note) for note in line.warnings),
        ("Source", line.facts.source),
    ]
    return workbook_bytes(
        {
            "Summary": comparison_table([named]).rename(columns={"": "Figure"}),
            "Sections": sections_table(line, plan).rename(columns=LABELS),
            **{f"Timetable {DIRECTIONS[way]}": grid_table(line, plan, way) for way in line.directions},
            "Workings": workings_table(line, plan),
            "Rule check": breach_table(line, plan),
            "Assumptions": pd.DataFrame(notes, columns=["Kind", "Note"]),
        }
    )


@dataclass(frozen=True)
class Format:
    label: str
    ending: str
    meaning: str
    write: Callable[[Study, NamedPlan], bytes]


FORMATS = {
    "html": Format("Report", "-report.html", "The decision for a director. Opens offline and prints.", report_bytes),
    "xlsx": Format("Workbook", "-timetable.xlsx", "Timetables, workings, sections and assumptions.", _workbook),
    "csv": Format(
        "CSV",
        "-timetable.csv",
        "A row for each trip at each station.",
        lambda _, named: csv_bytes(as_clock(calls_table(named.line, named.plan))),
    ),
    "gtfs": Format("GTFS feed", "-gtfs.zip", "With a block for each train.", lambda _, n: feed_bytes(n.line, n.plan)),
}


def export(study: Study, format: str, path: str | Path) -> None:
    """Write the study's chosen plan, or else today's, as `gtfs`, `xlsx`, `csv` or `html`."""
    if format not in FORMATS:
        raise InputError(f'There is no format "{format}". Choose from {", ".join(FORMATS)}.')
    write_atomically(Path(path), FORMATS[format].write(study, study.working))
