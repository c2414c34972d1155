"""What differs between two lines, in a planner's words."""

from collections.abc import Iterator

from metroopt.model import Facts, Line, text
from metroopt.model.base import about
from metroopt.optimize.carry.matching import matched_rows

_SETTINGS = ("train", "rules", "costs", "supply")
_TABLES = {
    "standards": "the standards",
    "other_days": "the other days of demand",
    "name": "the line's name",
    "ring": "whether it is a ring",
    "times": "the times by band",
    "track": "the gradients or speed limits",
    "restrictions": "the restrictions",
    "observed": "the observed runs",
    "substations": "the substations",
}


def what_changed(old: Line, new: Line, but_for: str = "") -> list[str]:
    """`but_for` names a table of the facts that the caller describes itself."""
    old, new = old.whole_day, new.whole_day
    said = [*_stations(old, new), *_service(old, new), *_settings(old, new)]
    changed = [name for name in _TABLES if getattr(old.facts, name) != getattr(new.facts, name)]
    if others := [_TABLES[name] for name in changed if name != but_for]:
        said.append(f"Changed: {text.listing(others, 9)}.")
    return said if said or changed else ["Only the notes on where the facts came from have changed."]


def _stations(old: Line, new: Line) -> Iterator[str]:
    rows = matched_rows(old, new)
    pairs = [(old.facts.stations[was], new.facts.stations[now]) for was, now in rows.items()]
    groups = {
        "Added": [name for row, name in enumerate(new.stations) if row not in rows.values()],
        "Removed": [name for row, name in enumerate(old.stations) if row not in rows],
        "Renamed": [f"{was.name} to {now.name}" for was, now in pairs if was.name != now.name],
        "Another position": [now.name for was, now in pairs if was.position_m != now.position_m],
        "Other times or details": [
            now.name for was, now in pairs if was.replace(name=now.name, position_m=now.position_m) != now
        ],
    }
    for what, names in groups.items():
        if names:
            yield f"{what}: {text.listing(list(dict.fromkeys(names)), 5)}."


def _service(old: Line, new: Line) -> Iterator[str]:
    """Rows renumbered by a new station are no change of their own."""
    same_rows = len(old.stations) == len(new.stations)
    before, after = len(old.today.trips), len(new.today.trips)
    if before != after:
        yield f"Today's timetable has {text.count(after, 'trip')} instead of {before:,}."
    elif same_rows and old.facts.services != new.facts.services:
        yield f"Today's timetable differs in {text.count(_other_services(old.facts, new.facts), 'row')}."
    if round(old.passengers) != round(new.passengers):
        yield f"Demand is {new.passengers:,.0f} passengers instead of {old.passengers:,.0f}."
    elif same_rows and old.facts.demand != new.facts.demand:
        yield "As many passengers travel, but at other times or between other stations."


def _other_services(old: Facts, new: Facts) -> int:
    return max(len(set(new.services) - set(old.services)), len(set(old.services) - set(new.services)))


def _settings(old: Line, new: Line) -> Iterator[str]:
    def shown(value: object) -> str:
        return "none" if value is None else f"{value:,g}" if isinstance(value, int | float) else str(value)

    for table in _SETTINGS:
        before, after = getattr(old, table), getattr(new, table)
        for key, value in after:
            if getattr(old.facts, table).get(key) != getattr(new.facts, table).get(key):
                label, unit, _ = about(type(after), key)
                amount = f"{shown(value)} {unit.replace('share', '') if value is not None else ''}".strip()
                yield f"{label}: {amount} instead of {shown(getattr(before, key))}."
