"""A budget for cached results that are large. Those of an ordinary line never are."""

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import is_dataclass
from typing import Any
from weakref import ref

import numpy as np

LEAST_BYTES, BUDGET_BYTES = 32_000_000, 1_200_000_000
Memo = OrderedDict[Hashable, Any]
_KEPT: OrderedDict[tuple[int, Hashable], tuple["ref[Memo]", int]] = OrderedDict()


def _bytes(result: Any) -> int:
    """Of the arrays that it holds directly."""
    parts = vars(result).values() if is_dataclass(result) else result[:16] if isinstance(result, tuple) else [result]
    return sum(part.nbytes for part in parts if isinstance(part, np.ndarray))


def used(memo: Memo, key: Hashable) -> None:
    if _KEPT and (id(memo), key) in _KEPT:
        _KEPT.move_to_end((id(memo), key))


def added(memo: Memo, key: Hashable) -> None:
    """Count a new result, and drop those unused for longest, of any line, until the rest fit."""
    if (size := _bytes(memo[key])) < LEAST_BYTES:
        return
    _KEPT[id(memo), key] = ref(memo), size
    total = 0
    for place, (reference, size) in reversed(list(_KEPT.items())):
        holder, held_key = reference() or Memo(), place[1]
        total += size if held_key in holder else 0
        if held_key not in holder or total > BUDGET_BYTES:
            holder.pop(held_key, None)
            del _KEPT[place]
