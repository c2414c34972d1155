"""A block of passenger counts."""

import numpy as np

from metroopt.model.base import Floats
from metroopt.model.errors import InputError, Problem
from metroopt.readers.interview import Interview
from metroopt.readers.tables import cells
from metroopt.readers.tables.columns import ColumnReader
from metroopt.readers.tables.fields import TABLES
from metroopt.readers.tables.sheets import Sheet

_PASSENGERS = next(field for field in TABLES["demand"] if field.name == "passengers")


def counts_in(sheet: Sheet, header: int, rows: list[int], columns: list[int], interview: Interview) -> Floats:
    """`[row, column]`, with blanks as zero."""
    block = [sheet.rows[row][column] for row in rows for column in columns]
    values, faults = ColumnReader(sheet, interview).read(block, _PASSENGERS)
    if faults:
        raise InputError(
            Problem(
                message,
                sheet.name,
                rows[k // len(columns)] + 1,
                cells.as_text(sheet.rows[header][columns[k % len(columns)]]),
            )
            for k, message in faults.items()
        )
    return np.nan_to_num(np.array(values, dtype=float)).reshape(len(rows), len(columns))
