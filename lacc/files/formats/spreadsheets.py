"""Excel and OpenDocument workbooks. A sheet is read as the CSV that it would be saved as."""

import csv
import inspect
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from lacc.graphs.checks.names import named_ends, twins, words
from lacc.graphs.findings import Finding

from ..batches import Decisions, Event
from ..errors import BadFile
from ..guess.roles import find_column
from ..options import Options
from ..sources import Source, Stream
from .sheet_sizes import WorkbookSizes

EXACT_DIGITS = 15
"""The digits that a workbook keeps. A longer number stays a float, which is refused as an id."""

_EDGE_WORDS = {"edges", "links", "pairs", "edge", "edgelist"}


def as_csv(source: Source, options: Options) -> tuple[Source, Options, list[Event]]:
    """Return one sheet as a CSV file, the options for reading that, and which sheet it is."""
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise ImportError(
            f"{source.name} is a spreadsheet, which needs python-calamine: in a clone of "
            'lacc, run pip install ".[excel]"; or save the sheet as CSV'
        ) from None
    sizes = WorkbookSizes(source.seekable())
    with (
        source.seekable().open("rb") as file,
        _refusing(),
        CalamineWorkbook.from_filelike(file) as book,
    ):
        name, about = _choose(book, sizes, options)
        rows = [] if name is None else _sheet(book, sizes, name).to_python(skip_empty_area=False)
    csv.writer(text := io.StringIO()).writerows(map(_cell, row) for row in rows)
    saved = Source(source.name, Stream(io.BytesIO(text.getvalue().encode())), source.stack)
    format = None if options.format == "xlsx" else options.format
    as_saved = replace(
        options, format=format, delimiter=",", quotes=True, encoding="utf-8", part=None
    )
    return saved, as_saved, [Decisions({"sheet": name, "quotes": None}), *about]


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except (BadFile, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of Rust's is no Exception
        raise BadFile(f"it cannot be read as a spreadsheet ({error})") from None


def _sheet(book: Any, sizes: WorkbookSizes, name: str) -> Any:
    sizes.check_sheet(name)
    # From 0.12 on, calamine warns unless it is told whether to list the merged cells.
    if "load_merged_cells" in inspect.signature(book.get_sheet_by_name).parameters:
        return book.get_sheet_by_name(name, load_merged_cells=False)
    return book.get_sheet_by_name(name)


def _choose(book: Any, sizes: WorkbookSizes, options: Options) -> tuple[str | None, list[Finding]]:
    """Take the sheet that is asked for; or the first visible one that seems to hold edges."""
    from python_calamine import SheetVisibleEnum

    if options.sheet is not None:
        name = book.sheet_names[find_column(book.sheet_names, options.sheet, "sheet")]
        return name, [Finding("sheet", name=name)]
    visible = [x.name for x in book.sheets_metadata if x.visible == SheetVisibleEnum.Visible]
    tops = {name: [""] for name in visible} if len(visible) == 1 else _tops(book, sizes, visible)
    tops = tops or _tops(book, sizes, book.sheet_names)
    likely = [name for name, top in tops.items() if _holds_edges(name, top)] or list(tops)
    if not likely:
        return None, []
    return likely[0], [Finding("sheet", name=likely[0]), *filter(None, [several_sheets(likely)])]


def several_sheets(likely: list[str]) -> Finding | None:
    """Warn if more than one sheet seems to hold edges, or none does."""
    return Finding("several_sheets", name=likely[0], rival=likely[1]) if likely[1:] else None


def _tops(book: Any, sizes: WorkbookSizes, names: list[str]) -> dict[str, list[str]]:
    """Return the first row of each sheet that has any. One too large to open is judged by name."""
    tops: dict[str, list[str]] = {}
    for name in names:
        tops[name] = []
        with suppress(BadFile):
            if rows := _sheet(book, sizes, name).to_python(nrows=1):
                tops[name] = [cell if isinstance(cell, str) else "" for cell in rows[0]]
            else:
                del tops[name]
    return tops


def _holds_edges(name: str, header: list[str]) -> bool:
    return bool(_EDGE_WORDS & set(words(name)) or named_ends(header) or twins(header[:3]))


def _cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer():
        return int(value) if abs(value) < 10**EXACT_DIGITS else f"{value:.{EXACT_DIGITS - 1}e}"
    return value
