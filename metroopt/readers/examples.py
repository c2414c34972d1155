"""The examples that come with metroopt."""

import tomllib
from functools import cache
from pathlib import Path

from metroopt.resources import DATA_DIR

DEFAULT_LINE = "bengaluru-purple"


def example_path(name: str, kind: str = "lines") -> Path | None:
    return DATA_DIR / kind / name if name in examples(kind) else None


@cache
def examples(kind: str = "lines") -> dict[str, str]:
    """The full name of each example, by the short name that opens it."""
    found = sorted((DATA_DIR / kind).glob("*/*.toml"), key=lambda path: (path.parent.name != DEFAULT_LINE, path))
    return {path.parent.name: tomllib.loads(path.read_text(encoding="utf-8"))["name"] for path in found}
