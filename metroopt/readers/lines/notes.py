"""A reader's assumptions and warnings, filed by topic so that they go when their data is replaced."""

from metroopt.model.facts import Facts


def with_notes(facts: Facts, topic: str, assumptions: list[str], warnings: list[str]) -> Facts:
    def added(old: tuple[str, ...], new: list[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*old, *(f"{topic}: {note}" for note in new)]))

    return facts.replace(assumptions=added(facts.assumptions, assumptions), warnings=added(facts.warnings, warnings))


def without_notes(facts: Facts, topic: str, about: str = "") -> Facts:
    """Without the topic's notes, or only those of them that mention `about`."""

    def kept(notes: tuple[str, ...]) -> list[str]:
        return [note for note in notes if not (note.startswith(f"{topic}: ") and about in note.lower())]

    return facts.replace(assumptions=kept(facts.assumptions), warnings=kept(facts.warnings))
