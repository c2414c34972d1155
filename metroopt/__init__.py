"""Choose a metro timetable. The names in `__all__` are the public API; the modules below may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from metroopt._api import *  # noqa: F403
else:
    # Loaded on first use, so that the command can set the process up before numpy and the rest are imported.
    def __getattr__(name: str) -> Any:
        return getattr(import_module("metroopt._api"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__getattr__("__all__")]
