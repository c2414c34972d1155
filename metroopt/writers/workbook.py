"""Writing formatted workbooks, in which text is always text."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from metroopt.model.errors import InputError
from metroopt.writers.bulk_rows import is_plain, with_rows

_MOST_ROWS = 1_048_575
MOST_CELLS_ONE_BY_ONE = 200_000


def workbook_bytes(
    sheets: Mapping[str, pd.DataFrame], hints: Mapping[str, Mapping[str, str]] = {}, formats: Mapping[str, str] = {}
) -> bytes:
    """A sheet for each table. `hints[sheet][column]` become header notes; `formats` are number formats."""
    content, bulk = BytesIO(), {}
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        head = book.add_format({"bold": True, "bg_color": "#0072B2", "font_color": "white", "valign": "top"})
        wrapped, as_text = book.add_format({"text_wrap": True, "valign": "top"}), book.add_format({"num_format": "@"})
        clock = book.add_format({"num_format": "[hh]:mm:ss"})
        for number, (title, table) in enumerate(sheets.items(), 1):
            if len(table) > _MOST_ROWS:
                raise InputError(
                    f"The {title} table has more rows than a workbook can hold. Download the study instead."
                )
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            if table.size > MOST_CELLS_ONE_BY_ONE and is_plain(table) and not formats:
                bulk[number] = table
            for column, name in enumerate(table.columns):
                values = table.iloc[:, column]
                is_time = pd.api.types.is_timedelta64_dtype(values)
                longest = 9 if is_time else max((len(str(value)) for value in values.head(300).dropna()), default=0)
                look = clock if is_time else wrapped if longest > 70 else None
                if name in formats:
                    look = as_text if formats[name] == "@" else book.add_format({"num_format": formats[name]})
                sheet.set_column(
                    column, column, min(max(longest if values.dtype != float else 8, len(name)) + 2, 90), look
                )
                sheet.write_string(0, column, name, head)
                if hint := hints.get(title, {}).get(name):
                    sheet.write_comment(0, column, hint)
                if number in bulk:
                    continue
                for row, value in enumerate(values.dt.total_seconds() / 86400 if is_time else values, 1):
                    _write(sheet, row, column, value, exactly=not is_time and name not in formats)
    return with_rows(content, bulk, clock.xf_index) if bulk else content.getvalue()


def _write(sheet: Any, row: int, column: int, value: Any, exactly: bool) -> None:
    if isinstance(value, str):
        if value:
            sheet.write_string(row, column, value)
    elif isinstance(value, bool | np.bool_):
        sheet.write_boolean(row, column, bool(value))
    elif pd.notna(value):
        # A cell keeps sixteen digits. The rare number that needs a seventeenth to read back equal goes as text.
        if exactly and float(f"{value:.16g}") != value:
            sheet.write_string(row, column, repr(float(value)))
        else:
            sheet.write_number(row, column, value)
