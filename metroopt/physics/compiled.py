"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Cached on disk, and free of the interpreter's lock so that pages stay responsive while it runs."""
    return njit(cache=True, nogil=True, error_model="numpy")(function)
