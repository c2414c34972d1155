"""Tables that come in two forms, such as a row for each station or for each section."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from metroopt.errors import InputError, Problem
from metroopt.readers.interview import Interview
from metroopt.readers.lines.observed import is_log
from metroopt.readers.lines.sections import is_section_list
from metroopt.readers.lines.services import is_band_list
from metroopt.readers.tables import CALLS, TABLES, Sheet
from metroopt.readers.tables.mapping import answered_row, ask_columns
from metroopt.readers.timetables.call_list import is_call_list

GROUP = "What the files hold"


@dataclass(frozen=True)
class _Forms:
    """`labels` has the usual form first. `told_by` begins the answers that only the other form asks for."""

    labels: dict[str, str]
    looks_other: Callable[[Sheet], bool]
    told_by: tuple[str, ...]


_FORMS = {
    "stations": _Forms(
        {"stations": "A row for each station", "sections": "A row for each section"},
        is_section_list,
        ("stations.from", "stations.to"),
    ),
    "services": _Forms(
        {"services": "Trips or bands between named stations", "bands": "Headways over the whole line"},
        is_band_list,
        ("bands.",),
    ),
    "observed": _Forms(
        {"runs": "A row for each run", "log": "A log of arrivals and departures"},
        is_log,
        ("observed.trip", "observed.station"),
    ),
    "timetable": _Forms({"grid": "Trains by stations", "calls": "A row for each call"}, is_call_list, ("calls.",)),
}
_KIND_OF_OTHER_FORM = {"calls": "timetable", "bands": "services", "counts": "demand"}
_KIND_OF_TABLE = _KIND_OF_OTHER_FORM | {kind: kind for kind in (*TABLES, "codes")}


def ask_form(sheet: Sheet, kind: str, interview: Interview) -> str:
    forms = _FORMS[kind]
    usual, other = forms.labels
    is_other = any(key.startswith(forms.told_by) for key in interview.answers) or forms.looks_other(sheet)
    prompt = f"How is {sheet.name} laid out?"
    return interview.ask(f"form:{kind}", prompt, forms.labels, other if is_other else usual, sheet.name, GROUP)


def with_calls_named(sheet: Sheet, interview: Interview) -> Sheet:
    """A list of calls under unknown headers would pass for a grid, so the sheet remembers the planner's columns."""
    if is_call_list(sheet) or ask_form(sheet, "timetable", interview) == "grid":
        return sheet
    at, columns = ask_columns(sheet, "calls", CALLS, interview)
    if not columns.keys() & {"arrival", "departure"}:
        message = "the calls have no times. Name their columns as calls.arrival, calls.departure or both."
        raise InputError(Problem(message, sheet.name, at + 1))
    return replace(sheet, mapped=(at, columns))


def kinds_answered(sheet: Sheet, interview: Interview) -> list[str]:
    """The kinds of table for which the planner has named columns that this sheet has."""
    return [kind for table, kind in _KIND_OF_TABLE.items() if answered_row(sheet, table, interview) is not None]
