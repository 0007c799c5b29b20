"""Workbooks: which sheet is read, from where, and the limits on their size."""

import sys
import zipfile

import pytest

import lacc

from ...support import linux_only, need, python
from ..test_guesses import groups

PAIRS = [("source", "target"), (1, 2), (2, 3)]


def workbook(path, prepare=lambda book: None, corner=(0, 0), **sheets):
    need("python_calamine")
    with need("xlsxwriter").Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(corner[0] + i, corner[1], row)
        prepare(book)
    return path


def ods(path, rows):
    need("python_calamine")
    spaces = " ".join(
        f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"'
        for x in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{start}{''.join(cells)}</table:table-row>"


def ods_cell(value=None, repeats=1):
    held = "" if value is None else f'office:value-type="float" office:value="{value}"'
    return f'<table:table-cell table:number-columns-repeated="{repeats}" {held}/>'


def test_a_hidden_sheet_is_read_only_when_asked_for(read, tmp_path):
    def hide(book):
        book.worksheets()[1].hide()

    path = workbook(tmp_path / "a.xlsx", hide, Shown=[(7, 8), (8, 9)], Old=PAIRS)
    assert (groups(read(path)), read.warnings) == ("7 8 9", [])
    assert groups(read(path, sheet="Old")) == "1 2 3"


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        (PAIRS, {}, "1 2 3"),
        (PAIRS[1:], {}, "1 2 3"),
        ([("a", "b"), ("b", "c")], {}, "a b c"),
        ([("My pairs",), ("p", "q"), (1, 2)], {}, "1 2"),
        ([(9, 9), (1, 2)], {"skip_lines": 3}, "1 2"),
        ([(1, 2, 3), (4, 5, 6)], {"source": 1, "target": 3}, "1 3|4 6"),
        ([("", *"abc"), ("a", 0, 1, 0), ("b", 1, 0, 0), ("c", 0, 0, 0)], {}, "a b|c"),
        ([(1, 2, 3), (4, 5)], {"format": "adjlist"}, "1 2 3|4 5"),
    ],
)
def test_lines_and_positions_count_from_a1(read, file, tmp_path, rows, options, expected):
    path = workbook(tmp_path / "a.xlsx", corner=(2, 1), S=rows)
    assert (groups(read(path, **options)), read.warnings) == (expected, [])
    if expected != "a b|c" and "format" not in options:
        saved = ",,\n,,\n" + "".join(f",{','.join(map(str, row))}\n" for row in rows)
        assert groups(read(file(saved), **options)) == expected


def test_a_stray_cell_is_named_and_spoils_no_other_sheet(read, tmp_path):
    def stray(book):
        book.worksheets()[0].write("Z1048576", "x")
        book.worksheets()[1].write_blank("Z1048576", None, book.add_format({"bold": True}))

    path = workbook(tmp_path / "a.xlsx", stray, Notes=[("hello",)], Ties=PAIRS)
    assert (groups(read(path)), read.warnings) == ("1 2 3", [])
    with pytest.raises(ValueError, match="'Notes' reaches to row 1,048,576 and column 26"):
        lacc.read(path, sheet="Notes")


def test_the_empty_rows_that_end_an_ods_sheet_do_not_count(read, tmp_path):
    rows = ods_row(ods_cell(1), ods_cell(2), ods_cell(repeats=1022), repeats=2)
    path = ods(tmp_path / "a.ods", rows + ods_row(ods_cell(repeats=1024), repeats=1_048_000))
    assert groups(read(path)) == "1 2"


@linux_only
def test_small_files_that_ask_for_gigabytes_are_refused_under_a_cap(tmp_path):
    ods(tmp_path / "a.ods", ods_row(ods_cell(1, repeats=90), repeats=10**6))
    workbook(tmp_path / "b.xlsx", S=[["x" * 32_000] * 100] * 1500)
    printed = python(f"""
        import resource, lacc, pathlib
        resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))
        for path in sorted(pathlib.Path({str(tmp_path)!r}).iterdir()):
            try:
                lacc.read(path, threads=1)
            except ValueError as error:
                print("times the size of its file" in str(error))
    """)
    assert printed.split() == ["True", "True"]


def test_a_huge_duration_is_refused_by_name(tmp_path):
    def duration(book):
        book.worksheets()[0].write("C2", 1e300, book.add_format({"num_format": "[h]:mm:ss"}))

    path = workbook(tmp_path / "a.xlsx", duration, S=PAIRS)
    try:
        assert lacc.read(path).n == 3
    except ValueError as error:
        assert str(error).startswith(f"{path}: it cannot be read as a spreadsheet")


def test_a_workbook(read, tmp_path):
    edges = [("source", "target", "score"), (1, 2, 0.9), (2, 3, 0.1)]
    path = workbook(tmp_path / "a.xlsx", People=[("id", "name"), (1, "ann")], Ties=edges)
    assert (groups(read(path, threshold=0.5)), read.warnings) == ("1 2|3", [])
    path = workbook(tmp_path / "b.xlsx", May=edges, June=[edges[0], ("007", "a,b", 1)])
    assert groups(read(path)) == "1 2 3" and "sheet=" in read.warnings[0]
    assert (groups(read(path, sheet="June")), read.warnings) == ("007 a,b", [])
    with pytest.raises(ValueError, match="its sheets are 'May', 'June'"):
        read(path, sheet="July")
    matrix = workbook(tmp_path / "c.xlsx", M=[("", *"abc"), ("a", 0, 1), ("b",), ("c", "", "", 1)])
    assert groups(read(matrix)) == "a b|c"
    with pytest.raises(ValueError, match="too large to be exact"):
        read(workbook(tmp_path / "d.xlsx", S=[(1, 2), (12345678901234567, 3)]))


def test_a_workbook_says_what_to_install(tmp_path, monkeypatch):
    path = workbook(tmp_path / "a.xlsx", S=[(1, 2)])
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ImportError, match=r"\[excel\]"):
        lacc.read(path)


def test_a_workbook_is_refused_as_another_binary_format(tmp_path):
    with pytest.raises(lacc.BadFile, match="it is a workbook"):
        lacc.read(workbook(tmp_path / "a.xlsx", S=PAIRS), format="parquet")


def test_a_title_in_merged_cells_is_skipped(read, tmp_path):
    def add_title(book):
        book.worksheets()[0].merge_range("A1:B1", "Pairs of March")

    path = workbook(tmp_path / "a.xlsx", add_title, corner=(1, 0), edges=PAIRS)
    assert (groups(read(path)), read.warnings) == ("1 2 3", [])
