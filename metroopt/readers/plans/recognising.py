"""Telling a plan of the line in hand from a file that describes a line."""

from collections.abc import Sequence
from io import BytesIO

from python_calamine import CalamineWorkbook

from metroopt.errors import InputError
from metroopt.readers.files import File

_CSV_BEGINS = (b"trip", b"train")


def is_an_exported_plan(files: Sequence[File]) -> bool:
    """By the titles of a workbook's sheets or the first headers of a CSV, without reading the tables."""
    try:
        return any(map(_is_ours, files))
    except InputError:
        return False


def _is_ours(file: File) -> bool:
    if file.suffix not in (".xlsx", ".xlsm", ".xls", ".ods"):
        header = file.head(40).lower().removeprefix(b"\xef\xbb\xbf").replace(b'"', b"").replace(b";", b",")
        return tuple(header.split(b",")[:2]) == _CSV_BEGINS
    content = file.read()
    with file.reading():
        titles = CalamineWorkbook.from_filelike(BytesIO(content)).sheet_names
    return bool({"Timetable out", "Timetable back"} & set(titles))
