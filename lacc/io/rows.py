"""Reading a table whole, with every value as it was written, to write it out again."""

import csv
import io
import json
import re
from dataclasses import replace
from typing import Any

import pyarrow as pa
from pyarrow import csv as arrow_csv

from ..ids import TEXT
from ..inputs.names import plain
from .base import ALIGNED, Options, Place
from .formats import binary_format, jsonl, spreadsheets
from .sources import Source, Stream, suffix
from .tables.delimiters import NO_DELIMITER
from .tables.head import read_head
from .tables.titles import MOST_TITLES
from .text.lines import Text, decoded, footer_start


def read_rows(source: Source, options: Options, wanted: set[str]) -> tuple[Any, bool]:
    """Return an Arrow table, and whether its values are text that has no types and no nulls.
    The header is the first row that has one of the `wanted` names."""
    match binary_format(source, options):
        case "parquet":
            from pyarrow import parquet

            return parquet.ParquetFile(source.seekable()).read(), False
        case "arrow":
            opener = pa.ipc.open_file if source.stream.head[:6] == b"ARROW1" else pa.ipc.open_stream
            with pa.OSFile(str(source.seekable())) as file:
                table = opener(file).read_all()
            table.validate(full=True)
            return table, False
        case "xlsx":
            data, options = (
                spreadsheets.sheet_as_csv(source, options),
                replace(options, delimiter=","),
            )
        case None:
            data = decoded(source, options.encoding)
        case other:
            raise source.place.error(
                f"--keys reads CSV, Parquet, Arrow, JSON Lines and workbooks, not {other}"
            )
    if options.delimiter == ALIGNED:
        raise source.place.error("--keys needs a --delimiter of one character")
    if options.skip_footer and b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    data = data[: footer_start(data, options.skip_footer or 0)]
    start = Stream(io.BytesIO(data[: data.find(b"\n", 1 << 18) + 1 or None]))
    text = Text(
        Source(source.path, source.place, start, source.stack),
        replace(options, encoding="utf-8", comments="", skip_footer=None),
    )
    if options.format == "jsonl" or jsonl.looks_like_jsonl(text):
        return _json_rows(source.place, data), False
    return _delimited(text, suffix(source.path), data, wanted), True


def _delimited(text: Text, hint: str, data: bytes, wanted: set[str]) -> Any:
    place, head = text.place, read_head(text, hint, 1)
    if not head.rows:
        raise place.error("it has no rows, not even a header")
    names = {*map(plain, wanted)}
    named = (row for row in head.rows[:MOST_TITLES] if names & {*map(plain, row.fields)})
    top = head.rows[0] if text.options.header is False else next(named, head.rows[0])
    if top is not head.rows[0]:
        place.note(f"skipped the lines above the header in line {top.line}")
    if top.line > 1:
        data = re.split(rb"\r\n|\r|\n", data, maxsplit=top.line - 1)[-1]
    delimiter = "," if head.delimiter == NO_DELIMITER else head.delimiter
    rows = csv.reader(
        io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""), delimiter=delimiter, strict=True
    )
    try:
        first = next(rows)
        table = _by_arrow(data, delimiter, len(first)) or _by_python(
            place, first, rows, top.line - 1
        )
    except csv.Error as error:
        raise place.error(f"it is not valid CSV: {error}", top.line - 1 + rows.line_num) from None
    return table if text.options.header is False else table[1:].rename_columns(first)


def _by_arrow(data: bytes, delimiter: str, width: int) -> Any:
    names = [*map(str, range(width))]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=b'"' in data),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT)),
        )
    except pa.ArrowInvalid:
        return None
    return None if data.count(b'"') % 2 else table  # Arrow lets a quote stay open


def _by_python(place: Place, first: list[str], rows: Any, skipped: int) -> Any:
    """Fill up short rows, which Arrow refuses."""
    table, width = [first], len(first)
    for row in filter(None, rows):
        if any(row[width:]):
            cause = f"the row has more fields than the header's {width}: is a delimiter unquoted?"
            raise place.error(cause, skipped + rows.line_num)
        table.append(row[:width] + [""] * (width - len(row)))
    columns = [pa.array(column, TEXT) for column in zip(*table, strict=True)]
    return pa.table(columns, [*map(str, range(width))])


def _json_rows(place: Place, data: bytes) -> Any:
    try:
        objects = [json.loads(line) for line in data.splitlines() if line.strip()]
        keys = dict.fromkeys(key for each in objects for key in each)
        return pa.table({key: [each.get(key) for each in objects] for key in keys})
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise place.error(f"its lines are not the rows of one table ({error})") from None
