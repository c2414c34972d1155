"""Fitting words into sentences, and sentences into paragraphs."""


def lower_first(words: str) -> str:
    return words[:1].lower() + words[1:]


def upper_first(words: str) -> str:
    return words[:1].upper() + words[1:]


def paragraph(*sentences: str) -> str:
    """Those that are empty are left out."""
    return " ".join(filter(None, sentences))
