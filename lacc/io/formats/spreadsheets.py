"""Excel and OpenDocument workbooks. A sheet is read as the CSV that it would be saved as."""

import csv
import io
from dataclasses import replace
from typing import Any

from ...errors import shown
from ...inputs.names import named_ends, twins, words
from ..base import Options, Place
from ..sources import Source, Stream
from ..tables.roles import find_column
from ..text.lines import Text


def sheet_as_text(source: Source, options: Options) -> Text:
    stream = Stream(io.BytesIO(sheet_as_csv(source, options)))
    saved = Source(source.path, source.place, stream, source.stack)
    return Text(saved, replace(options, delimiter=",", encoding="utf-8"))


def sheet_as_csv(source: Source, options: Options) -> bytes:
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise ImportError(
            f"{source.place.name} is a spreadsheet, which needs python-calamine: in a clone of "
            'lacc, run pip install ".[excel]"; or save the sheet as CSV'
        ) from None
    try:
        with source.seekable().open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    except CalamineError as error:
        raise source.place.error(f"it cannot be read as a spreadsheet ({error})") from None
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in _choose(source.place, options, sheets))
    return text.getvalue().encode()


def _choose(place: Place, options: Options, sheets: dict[str, list[Any]]) -> list[Any]:
    if options.sheet is not None:
        return [*sheets.values()][find_column(place, list(sheets), options.sheet, "sheet")]
    filled = [name for name, rows in sheets.items() if rows]
    likely = [name for name in filled if _holds_edges(name, sheets[name])] or filled
    if len(likely) > 1:
        place.warn(
            "--sheet",
            f"read the sheet {shown(likely[0])} and not {shown(likely[1])}: choose with --sheet",
        )
    elif len(filled) > 1:
        place.note(f"read the sheet {shown(likely[0])} (see --sheet)")
    return sheets[likely[0]] if likely else []


def _holds_edges(name: str, rows: list[Any]) -> bool:
    header = [cell if isinstance(cell, str) else "" for cell in rows[0]]
    called = {"edges", "links", "pairs", "edge", "edgelist"} & set(words(name))
    return bool(called or named_ends(header) or twins(header[:3]))


def _cell(value: object) -> object:
    """A workbook keeps 15 digits. A longer number stays a float, which is refused as an id."""
    if isinstance(value, float) and value.is_integer():
        return int(value) if abs(value) < 10**15 else f"{value:.14e}"
    return value
