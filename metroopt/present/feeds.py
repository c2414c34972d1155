"""What a planner should know before publishing an exported GTFS feed."""

from collections.abc import Collection

from metroopt.model import Case, Study, cases, text
from metroopt.model.feed_days import origins, weekdays
from metroopt.readers.day_types import WORKING_DAYS, name_of

_NEW_IDS = "A changed trip gets a new id"
_OWN_DATE = "a date of its own in the source"


def line_feed_note(study: Study) -> str:
    zone = "" if study.line.facts.timezone else "The line has no timezone, so the feed says UTC."
    if not origins(study):
        return text.paragraph(*_own_days(study), "Its agency and web address are placeholders.", zone)
    days = _dates(study) or "It runs Monday to Friday for a year from today, since the source has no calendar."
    return text.paragraph(
        "The feed holds this line alone, under the operator's ids.",
        days,
        *_gaps(study, origins(study), _OWN_DATE),
        f"{_NEW_IDS}.",
        zone,
    )


def whole_feed_note(study: Study) -> str:
    beyond = "If a trip that runs on beyond the line is removed or turned short, its calls there go too."
    return text.paragraph(
        _dates(study),
        *_gaps(study, origins(study), _OWN_DATE),
        f"{_NEW_IDS}, and transfers that name the old one go.",
        beyond,
    )


def _own_days(study: Study) -> list[str]:
    held = weekdays(study)
    names = {case: "Monday to Friday" if days == WORKING_DAYS else name_of(days) for case, days in held.items()}
    if len(held) > 1:
        each = "; ".join(name if name == case.day else f"{name} ({case.day})" for case, name in names.items())
        opening = f"The feed runs for a year from today, with no holidays and a plan for each of: {each}."
    else:
        opening = f"The feed runs {''.join(names.values())} for a year from today."
    return [opening, *_gaps(study, held, "days of the week of its own")]


def _dates(study: Study) -> str:
    days = [f"{origin.day:%A} {origin.day}" for origin in origins(study).values() if origin.day]
    if len(days) > 1:
        return f"Each day's plan runs on the dates that have the timetable it was read from: {text.listing(days, 9)}."
    return f"The plan runs on every date that has the timetable of {days[0]}." if days else ""


def _gaps(study: Study, held: Collection[Case], lacking: str) -> list[str]:
    notes = []
    if left := [case.day for case in cases.year_of(study) if case not in held]:
        notes.append(f"Left out is any day without {lacking}: {text.listing(left, 9)}.")
    if not study.case.is_base:
        notes.append(f'It holds the scenario "{study.case.scenario}", and the base on any day without it.')
    return notes
