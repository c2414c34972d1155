"""Finding stations by what other tables call them."""

import difflib
import re
from collections.abc import Collection, Iterable

from metroopt.model import Facts
from metroopt.readers.interview import Interview
from metroopt.readers.tables import Table, cells

_LIKE_ENOUGH, _A_SLIP = 0.75, 0.89
_SHORT = {
    "street": "st",
    "road": "rd",
    "square": "sq",
    "avenue": "ave",
    "and": "",
    "station": "",
    "stn": "",
    "metro": "",
}


def _words(name: str) -> list[str]:
    """Without a leading number ("12-Central"), a trailing "station", or the difference of "Street" and "St"."""
    words = [cells.key(word) for word in re.sub(r"^\d+ ?[-–:] ?(?=\D)", "", name).split()]
    return list(filter(None, [*words[:1], *(_SHORT.get(word, word) for word in words[1:])]))


def _name_key(name: str) -> str:
    return "".join(_words(name))


def _likeness(name: str, station: str) -> float:
    """From 0 to 1: by spelling, by one name holding the other, or by initials ("MG Road")."""
    ours, theirs, words = _name_key(name), _name_key(station), _words(station)
    shorter, longer = sorted((ours, theirs), key=len)
    if len(shorter) >= 4 and shorter in longer:
        return 0.8 + 0.1 * len(shorter) / len(longer)
    if any(ours == "".join([*(word[0] for word in words[:k]), *words[k:]]) for k in range(2, len(words) + 1)):
        return 0.85
    spelling = difflib.SequenceMatcher(None, ours, theirs)
    return spelling.ratio() if len(shorter) >= 3 and spelling.quick_ratio() >= _LIKE_ENOUGH else 0.0


class Names:
    """Matches a name, code or local name: as typed first, then ignoring case, accents, spacing and letter forms."""

    def __init__(self, facts: Facts) -> None:
        self._stations = facts.stations[:-1] if facts.ring else facts.stations
        labels = [
            (label, row)
            for field in ("local_name", "code", "name")
            for row, station in enumerate(self._stations)
            if (label := getattr(station, field))
        ]
        self._exact = dict(labels)
        self._loose: dict[str, int | None] = {}
        for label, row in labels:
            key = _name_key(label)
            self._loose[key] = row if key and self._loose.get(key, row) == row else None

    def row(self, name: str) -> int | None:
        return self._exact[name] if name in self._exact else self._loose.get(_name_key(name))

    def suggestions(self, names: list[str], taken: Collection[int | None] = ()) -> dict[str, str]:
        """For as many names as have one, a station with a like name. Each station, unless `taken`, is offered once."""
        free = [station.name for row, station in enumerate(self._stations) if row not in taken]
        offers = sorted(((_likeness(name, station), name, station) for name in names for station in free), reverse=True)
        likes: dict[str, str] = {}
        for likeness, name, station in offers:
            if likeness >= _LIKE_ENOUGH and name not in likes and station not in likes.values():
                likes[name] = station
        return {name: likes[name] for name in names if name in likes}

    def strict_rows(self, table: Table, column: str) -> list[int | None]:
        """The row of each name in a column. An unknown name is a fault."""
        rows = {name: self.row(name) for name in set(table[column]) if name is not None}
        advice = {name: self._advice(name) for name, row in list(rows.items())[:200] if row is None}
        for index, name in enumerate(table[column]):
            if name is not None and rows[name] is None:
                table.fault(index, column, f'"{name}" is not a station of the line. {advice.get(name, "")}')
        return [rows.get(name) for name in table[column]]

    def _advice(self, name: str) -> str:
        like = self.suggestions([name]).get(name)
        return "Use a station's name or code." if like is None else f'Did you mean "{like}"?'

    def confirmed_rows(self, names: Iterable[str], interview: Interview) -> dict[str, int]:
        """Rows of the names that match, or whose match the planner has confirmed. The rest are left out."""
        rows = {name: self.row(name) for name in dict.fromkeys(names)}
        unknown = [name for name, row in rows.items() if row is None][:300]
        taken = set(rows.values())
        # Stations that the file already names are unlikely to be meant again, unless by a slip of the keys.
        likes = self.suggestions(unknown, taken)
        likes |= {n: s for n, s in self.suggestions(unknown).items() if n not in likes and _likeness(n, s) >= _A_SLIP}
        accept = False
        if likes:
            pairs = "; ".join(f'"{name}" as "{like}"' for name, like in likes.items())
            options = {"ignore": "Leave them out", "accept": "Accept the suggested matches"}
            accept = interview.ask("matches", f"Names that nearly match: {pairs}.", options, "ignore") == "accept"
            if not accept and not all(f"station:{name}" in interview.answers for name in likes):
                hint = f"Suggested matches, not used until confirmed (--answer matches=accept): {pairs}."
                interview.hint("matches", hint)
        options = {"": "Not on this line"} | {station.name: station.name for station in self._stations}
        for name in sorted(unknown, key=lambda name: name not in likes)[:120]:
            default = likes.get(name, "") if accept else ""
            answer = interview.ask(f"station:{name}", name, options, default, group="Station names that do not match")
            rows[name] = self.row(answer) if answer else None
        return {name: row for name, row in rows.items() if row is not None}
