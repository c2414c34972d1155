"""Finding stations by what other tables call them."""

import difflib
from collections.abc import Iterable

from metroopt.io.interview import Interview
from metroopt.io.tables import cells
from metroopt.io.tables.table import Table
from metroopt.model.facts import Facts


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
            key = cells.key(label)
            self._loose[key] = row if key and self._loose.get(key, row) == row else None

    def row(self, name: str) -> int | None:
        return self._exact[name] if name in self._exact else self._loose.get(cells.key(name))

    def suggestion(self, name: str, taken: Iterable[int | None] = ()) -> int | None:
        """The station with a like name, leaving out those in `taken`."""
        key, others = cells.key(name), set(taken)
        free = {label: row for label, row in self._loose.items() if row is not None and row not in others}
        close = difflib.get_close_matches(key, free, n=1, cutoff=0.7)
        inside = [label for label in free if min(len(label), len(key)) >= 5 and (label in key or key in label)]
        start = [label for label in free if len(key) >= 2 and len(label) <= 4 and label.startswith(key)]
        best = next(iter(close or sorted(inside, key=len, reverse=True) or start[: len(start) == 1]), None)
        return None if best is None else free[best]

    def strict_rows(self, table: Table, column: str) -> list[int | None]:
        """The row of each name in a column. An unknown name is a fault."""
        rows = {name: self.row(name) for name in set(table[column]) if name is not None}
        advice = {name: self._advice(name) for name, row in list(rows.items())[:1000] if row is None}
        for index, name in enumerate(table[column]):
            if name is not None and rows[name] is None:
                table.fault(index, column, f'"{name}" is not a station of the line. {advice.get(name, "")}')
        return [rows.get(name) for name in table[column]]

    def _advice(self, name: str) -> str:
        like = self.suggestion(name)
        return "Use a station's name or code." if like is None else f'Did you mean "{self._stations[like].name}"?'

    def confirmed_rows(self, names: Iterable[str], interview: Interview) -> dict[str, int]:
        """Rows of the names that match, or whose match the planner has confirmed. The rest are left out."""
        rows = {name: self.row(name) for name in dict.fromkeys(names)}
        unknown = [name for name, row in rows.items() if row is None][:600]
        taken = set(rows.values())
        if not unknown or taken >= set(range(len(self._stations))):
            unknown = [name for name in unknown if self.suggestion(name) is not None]
            taken = set()
        likes = {
            name: self._stations[row].name for name in unknown if (row := self.suggestion(name, taken)) is not None
        }
        accept = False
        if likes:
            pairs = "; ".join(f'"{name}" as "{like}"' for name, like in likes.items())
            options = {"ignore": "Leave them out", "accept": "Accept the suggested matches"}
            accept = interview.ask("matches", f"Names that nearly match: {pairs}.", options, "ignore") == "accept"
            if not accept and not all(f"station:{name}" in interview.answers for name in likes):
                interview.note(f"Suggested matches, not used until confirmed (--answer matches=accept): {pairs}.")
        options = {"": "Not on this line"} | {station.name: station.name for station in self._stations}
        for name in sorted(unknown, key=lambda name: name not in likes)[:120]:
            default = likes.get(name, "") if accept else ""
            answer = interview.ask(f"station:{name}", name, options, default, group="Station names that do not match")
            rows[name] = self.row(answer) if answer else None
        return {name: row for name, row in rows.items() if row is not None}
