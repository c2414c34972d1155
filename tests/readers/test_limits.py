"""Each limit on what is read, at the limit and one past it. The limits are made small to keep the files small."""

import pytest

from metroopt import InputError
from metroopt.readers import files
from metroopt.readers.files import File, members
from metroopt.readers.interview import Interview
from metroopt.readers.tables import sheets
from tests.helpers import zipped
from tests.readers.test_workbooks import LINE, book


def test_the_limits_are_those_documented():
    assert (files.MAX_TABLE_BYTES, files.MAX_UNPACKED_BYTES, files.MAX_FILES) == (200e6, 2000e6, 2000)
    assert (sheets.MAX_CELLS, sheets.MAX_SPARSE_CELLS) == (20e6, 2e6)


@pytest.mark.parametrize(
    ("limit", "size", "file"),
    [
        ("MAX_CELLS", 6, File.of("line.csv", b"a,b\n1,2\n3,4\n")),
        ("MAX_CELLS", 9, File.of("ragged.csv", b"a,b,c\n1\n2\n")),
        ("MAX_CELLS", 12, book(first=LINE, second=LINE)),
        ("MAX_SPARSE_CELLS", 100, book(only=[["a"], *[[]] * 8, [""] * 9 + ["b"]])),
    ],
)
def test_cells(monkeypatch, limit, size, file):
    monkeypatch.setattr(sheets, limit, size)
    assert sheets.read_sheets(file, Interview())
    monkeypatch.setattr(sheets, limit, size - 1)
    with pytest.raises(InputError, match=f"limit of {size - 1} cells"):
        sheets.read_sheets(file, Interview())


def test_bytes_of_a_table():
    small = File.of("line.csv", b"a,b\n")
    assert sheets.read_sheets(File(small.path, files.MAX_TABLE_BYTES, small.open), Interview())
    with pytest.raises(InputError, match="limit of 200 MB"):
        sheets.read_sheets(File(small.path, files.MAX_TABLE_BYTES + 1, small.open), Interview())


def test_members_of_an_archive():
    def archive(count):
        return zipped({f"{k}.csv": "" for k in range(count)})[0]

    assert len(members(archive(2000))) == 2000
    with pytest.raises(InputError, match="2,000 files"):
        members(archive(2001))


@pytest.mark.parametrize(("name", "most"), [("a.csv", 5000), ("[Content_Types].xml", 3000)])
def test_bytes_that_an_archive_or_a_workbook_unpacks_to(monkeypatch, name, most):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 5000)
    monkeypatch.setattr(files, "MAX_TABLE_BYTES", 1000)
    members(zipped({name: "x" * most})[0])
    with pytest.raises(InputError, match="unpacks to more"):
        members(zipped({name: "x" * (most + 1)})[0])
