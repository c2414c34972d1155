"""Which column holds which field. What the headers do not say, the planner does."""

from metroopt.errors import InputError, Problem
from metroopt.model import text
from metroopt.readers.interview import Interview
from metroopt.readers.tables import cells, headers
from metroopt.readers.tables.fields import Field
from metroopt.readers.tables.sheets import Sheet

HEADER_WITHIN = 40
_OTHER_FORMS = {
    "stations.station": " If each row is a section, name stations.from, stations.to and stations.distance_m.",
    "services.from": " If all trains run the whole line, name bands.start, bands.end and bands.headway_s.",
    "demand.origin": " If it counts entries and exits, give form=counts, and name counts.station and counts.entries.",
    "observed.from": " If it logs arrivals and departures, name observed.trip and observed.station.",
}


def find_header(sheet: Sheet, fields: tuple[Field, ...]) -> tuple[int, dict[str, int]]:
    """The row that names the most fields, or else the first of the fullest, and the columns that it names."""
    if sheet.mapped and set(sheet.mapped[1]) <= {spec.name for spec in fields}:
        return sheet.mapped
    rows = sheet.rows[:HEADER_WITHIN]
    matches = [headers.match(row, fields) for row in rows]
    filled = [len(set(row) - {""}) for row in rows]
    best = max(range(len(rows)), key=lambda i: (len(matches[i]), filled[i] >= max(filled) - 1, -i), default=0)
    return best, matches[best] if rows else {}


def answered_row(sheet: Sheet, kind: str, interview: Interview) -> int | None:
    """The row with every header that the planner has named for this kind of table."""
    named = {
        cells.tidy(answer).casefold()
        for key, answer in interview.answers.items()
        if key.startswith(f"{kind}.") and key != f"{kind}.header" and answer
    }
    for at, row in enumerate(sheet.rows[:HEADER_WITHIN] if named else []):
        if named <= {label.casefold() for label in _labels(row)} and named & {cells.as_text(c).casefold() for c in row}:
            return at
    return None


def ask_columns(sheet: Sheet, kind: str, fields: tuple[Field, ...], interview: Interview) -> tuple[int, dict[str, int]]:
    """The header's row, and the column of each field that the sheet has."""
    at, guessed = _ask_header(sheet, kind, fields, interview)
    header = [cells.as_text(cell) for cell in sheet.rows[at]]
    labels = _labels(sheet.rows[at])
    used = [any(row[column] != "" for row in sheet.rows[at : at + HEADER_WITHIN]) for column in range(len(header))]
    options = {"": "Not in this file"} | {label: label for label, is_used in zip(labels, used, strict=True) if is_used}
    claimed = {interview.answers.get(f"{kind}.{spec.name}") for spec in fields}
    mapped, problems = {}, []
    for spec in fields:
        guess = labels[guessed[spec.name]] if spec.name in guessed else ""
        key, default = f"{kind}.{spec.name}", "" if guess in claimed else guess
        given_as = interview.full_key(key)
        if answer := interview.ask(key, spec.name, options, default, sheet.name, f"Columns of {sheet.name}"):
            column = mapped[spec.name] = labels.index(answer)
            if header.count(header[column]) > 1 and key not in interview.answers and not sheet.mapped:
                message = f'two columns have this name. Rename or remove one, or choose as {given_as}="{answer}".'
                problems.append(Problem(message, sheet.name, at + 1, header[column]))
        elif spec.required:
            seen = text.listing([f'"{name[:30]}"' for name in header if name], 8)
            message = f"there is no such column among {seen}. Add it, or name the column that holds it as {given_as}."
            problems.append(Problem(message + _OTHER_FORMS.get(key, ""), sheet.name, at + 1, spec.name))
    if problems:
        raise InputError(problems)
    return at, mapped


def _labels(header: list[object]) -> list[str]:
    """A column without a name of its own goes by its number."""
    names = [cells.as_text(cell) for cell in header]
    return [
        name if name and names.index(name) == column else f"{name} column {column + 1}".strip()
        for column, name in enumerate(names)
    ]


def _ask_header(sheet: Sheet, kind: str, fields: tuple[Field, ...], interview: Interview) -> tuple[int, dict[str, int]]:
    """Asked only where no row is plainly the header."""
    at, guessed = find_header(sheet, fields)
    is_plain = len(guessed) > 1 and all(spec.name in guessed for spec in fields if spec.required)
    if sheet.mapped or (is_plain and f"{kind}.header" not in interview.answers):
        return at, guessed
    shown = {
        str(index + sheet.first_row): ", ".join(cells.as_text(cell) for cell in row if cell != "")[:60]
        for index, row in enumerate(sheet.rows[:HEADER_WITHIN])
    }
    options = {number: f"{number}: {row}" for number, row in shown.items() if row}
    likely = answered_row(sheet, kind, interview)
    if likely is None:
        likely = at if len(guessed) > 1 else _wordiest_row(sheet, at)
    default, group = str(likely + sheet.first_row), f"Columns of {sheet.name}"
    chosen = int(interview.ask(f"{kind}.header", "Header row", options, default, sheet.name, group)) - sheet.first_row
    return chosen, guessed if chosen == at else headers.match(sheet.rows[chosen], fields)


def _wordiest_row(sheet: Sheet, at: int) -> int:
    """Up to row `at`, whose one known word may be a value, like Weekday, under a header in another language."""
    rows = sheet.rows[: at + 1]
    words = [len({cell for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell))}) for row in rows]
    return at if words[at] == max(words) else words.index(max(words))
