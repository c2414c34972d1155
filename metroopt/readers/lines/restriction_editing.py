"""Changing the restrictions in a form."""

from collections.abc import Mapping

import pandas as pd

from metroopt.errors import InputError
from metroopt.model import Facts
from metroopt.model.restrictions import MOST_RESTRICTIONS
from metroopt.readers.interview import Interview
from metroopt.readers.lines.assemble import added_to
from metroopt.readers.lines.editing import as_sheet


def with_restriction(facts: Facts, row: Mapping[str, object]) -> Facts:
    """With one more, given by the columns of the restrictions table and checked like a file."""
    if len(facts.restrictions) == MOST_RESTRICTIONS:
        raise InputError(f"A line has at most {MOST_RESTRICTIONS} restrictions. Remove one first.")
    sheet = as_sheet("Restriction", pd.DataFrame([row]))
    typed = added_to(facts, {"restrictions": [sheet]}, Interview()).restrictions
    if set(typed) <= set(facts.restrictions):
        raise InputError("The line has this restriction already.")
    return facts.replace(restrictions=facts.restrictions + typed)


def without_restriction(facts: Facts, index: int) -> Facts:
    return facts.replace(restrictions=facts.restrictions[:index] + facts.restrictions[index + 1 :])
