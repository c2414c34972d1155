"""A reader's assumptions and warnings, which go when the data that they are about is replaced."""

from metroopt.model.facts import Facts


def with_notes(facts: Facts, topic: str, assumptions: list[str], warnings: list[str]) -> Facts:
    def renewed(old: tuple[str, ...], new: list[str]) -> tuple[str, ...]:
        return (*(note for note in old if not note.startswith(f"{topic}: ")), *(f"{topic}: {note}" for note in new))

    return facts.replace(
        assumptions=renewed(facts.assumptions, assumptions), warnings=renewed(facts.warnings, warnings)
    )
