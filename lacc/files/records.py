"""Reading a table of records whole, with every value as it was written, to write it out again."""

import io
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lacc.graphs.checks.cells import form, is_number
from lacc.graphs.checks.names import MOST_COLUMNS, plain
from lacc.graphs.checks.profile import profiles_of_rows
from lacc.graphs.findings import Finding
from lacc.graphs.ids import TEXT
from lacc.graphs.ids.buffers import filled, strings_of, taken
from lacc.runtime.threads import map_ahead

from .batches import Decisions, Event
from .errors import BadFile, check_memory
from .formats import binary_format, named
from .formats.signatures import looks_like_jsonl
from .guess.first_rows import FirstRows, Row
from .guess.footers import may_be_footer
from .guess.headers import MOST_TITLES, is_asked_for, is_header, judge_units
from .guess.roles import asked_names
from .guess.row_checks import rows_within_quotes, stray_quote
from .guess.tables import study
from .guess.top import COMPARED_ROWS
from .options import ALIGNED, SPACES, Options
from .sources import Source, Stream
from .text.blocks import Block
from .text.dialects import Dialect
from .text.fields import WIDEST_BY_ARROW, by_arrow, one_column, plain_delimiter, split_cells
from .text.files import TextFile
from .text.rows import whole_rows
from .writers.tables import text_parts
from .writers.text import as_cells, spell_rows

ALWAYS_FITS = 10_000_000
MOST_CELLS_A_BYTE = 10
"""The most cells for each byte of its file, in a table of more than `ALWAYS_FITS` cells."""

_BYTES_A_CELL = 40


class Records(NamedTuple):
    """A table of records, and what was decided and found while it was read."""

    table: Any
    is_untyped: bool
    """Whether its values are text that has no types and no nulls."""
    events: list[Finding | Decisions]


def read_records(source: Source, options: Options, keys: set[str]) -> Records:
    """Read a table. `keys` are the names, or positions, of the columns that will be asked for."""
    records = _own_records(source, options, keys)
    if (folders := source.folder_columns) is None:
        return records
    table, asked = records.table, {*map(plain, keys)}
    names = [x for x in folders.values if x in folders.inner or plain(x) in asked]
    table = folders.appended(table, [name for name in names if name not in table.column_names])
    if records.is_untyped:
        table = table.cast(pa.schema((name, TEXT) for name in table.column_names))
    return records._replace(table=table)


def asks_for_folder_columns(source: Source, options: Options) -> bool:
    """Whether the user has chosen a column that one of the folders above a file stands for."""
    folders = source.folder_columns
    return folders is not None and not asked_names(options).isdisjoint(map(plain, folders.values))


def with_folder_columns(source: Source, options: Options) -> tuple[Source, Options, list[Finding]]:
    """Return a table of text as CSV with those columns, its options, and the doubts about it."""
    folders = source.folder_columns
    assert folders is not None
    records = _own_records(source, options, asked_names(options) - {*map(plain, folders.values)})
    names = [name for name in folders.values if name not in records.table.column_names]
    text = b"".join(text_parts(as_cells(folders.appended(records.table, names)), spell_rows))
    as_written = {"skip_lines": 0, "skip_footer": None, "units": False, "encoding": None}
    layout: dict[str, Any] = {"format": "edgelist", "delimiter": ",", "header": True, **as_written}
    doubts = [x for x in records.events if isinstance(x, Finding) and x.level == "warning"]
    csv = Source(source.name, Stream(io.BytesIO(text)), source.stack)
    return csv, replace(options, **layout, quotes=True, comments="", part=None), doubts


def _own_records(source: Source, options: Options, keys: set[str]) -> Records:
    """Read the columns that a file holds itself."""
    binary, about_sheet = binary_format(source, options), list[Event]()
    if binary in ("parquet", "arrow"):
        return Records(_typed_table(source, binary), False, named(binary))
    if binary == "xlsx":
        from .formats.spreadsheets import as_csv

        source, options, about_sheet = as_csv(source, options)
    elif binary:
        raise BadFile(f"--keys reads CSV, Parquet, Arrow, JSON Lines and workbooks, not {binary}")
    if options.delimiter == ALIGNED:
        raise BadFile("--keys needs a --delimiter of one character")
    text = TextFile(source, options := replace(options, comments=""), is_sheet=bool(binary))
    if options.format == "jsonl" or looks_like_jsonl(text.sample):
        records = Records(_json_table(text.whole()), False, named("jsonl"))
    else:
        records = _delimited(text, options, keys)
    about = [x for x in (*about_sheet, *text.decisions()) if isinstance(x, Finding | Decisions)]
    return records._replace(events=records.events + about)


def _typed_table(source: Source, format: str) -> Any:
    if format == "parquet":
        from pyarrow import parquet

        return parquet.ParquetFile(source.in_arrow()).read()
    from .formats.columnar import arrow_tables

    schema, tables = arrow_tables(source)
    return pa.Table.from_batches(tables, schema)


def _delimited(text: TextFile, options: Options, keys: set[str]) -> Records:
    """Read a table of text, with every column as text."""
    names = {plain(key) for key in keys if not _are_positions(key)}
    guess, first = study(text, replace(options, source=next(iter(sorted(names)), None)), 1)
    if not first.rows:
        raise BadFile("it has no rows, not even a header")
    top, has_header, findings = _find_header(first, options, keys)
    width = top.room or len(top.fields)

    def parse(block: Block) -> tuple[list[Any], list[Finding | None]]:
        doubts = [stray_quote(block), rows_within_quotes(block, first.dialect, width)]
        return _columns(block, first.dialect, width), doubts

    blocks = whole_rows(text.after(top.line - 1), first.dialect, options.threads)
    parts, doubts = zip(*map_ahead(parse, blocks, options.threads), strict=True)
    columns = [pa.chunked_array(chunks, TEXT) for chunks in zip(*parts, strict=True)]
    table = pa.table(columns, [*map(str, range(width))])
    above_data = 0
    if has_header:
        above_data = 2 if options.units else 1
        table = table[above_data:].rename_columns([column[0].as_py() for column in columns])
    rows = [row for row in first.rows if row.line >= top.line][above_data:]
    findings += filter(None, _check_ends(text, first, rows, options) if rows else [])
    skipped = top.line - 1 if top is not first.rows[0] else options.skip_lines
    decisions = Decisions(guess.options | {"header": has_header, "skip_lines": skipped})
    about: list[Finding | Decisions] = [Finding("format", name="table of records"), decisions]
    about += guess.findings + findings
    return Records(table, True, [*about, *filter(None, chain(*doubts))])


def _are_positions(key: str) -> bool:
    """Whether a key, such as 0 or 1+2, names no column."""
    return all(map(str.isdecimal, key.split("+")))


def _find_header(
    first: FirstRows, options: Options, keys: set[str]
) -> tuple[Row, bool, list[Finding]]:
    """Return the table's first row and whether it is a header: the first row that names a key."""
    rows, names = first.rows, {*map(plain, keys)}
    if options.header is False:
        return rows[0], False, [Finding("no_header")]
    named = (row for row in rows[:MOST_TITLES] if is_asked_for(row.fields, names))
    by_position = all(_are_positions(key) and key not in rows[0].fields for key in keys)
    top = rows[0] if by_position else next(named, rows[0])
    findings = [Finding("header", top.line)]
    if top is not rows[0]:
        text = first.sample.text_of(rows[0].line)
        findings.insert(0, Finding("titles", count=rows.index(top), text=text))
    if by_position and options.header is None:
        findings += filter(None, [may_be_data(first)])
    return top, True, findings


def _check_ends(
    text: TextFile, first: FirstRows, rows: list[Row], options: Options
) -> list[Finding | None]:
    """Look for rows at the top and at the bottom that are no records."""
    width = min(max(len(row.fields) for row in rows), MOST_COLUMNS)
    table = profiles_of_rows([], [row.fields for row in rows], width)
    last = text.last_lines(rows[0].line) or []
    return [may_be_units(first, rows), may_be_footer(last, first.dialect, rows, table, options)]


def may_be_units(first: FirstRows, rows: list[Row]) -> Finding | None:
    """Warn if the first record has only dashes or brackets, or words above numbers."""
    if judge_units(rows[:COMPARED_ROWS], [0]) == "data":
        return None
    return Finding("may_be_units", rows[0].line, text=first.sample.text_of(rows[0].line))


def may_be_data(first: FirstRows) -> Finding | None:
    """Warn if no key is named, and the first row has a value of its column, or is unlike names."""
    top, *below = rows = first.rows[:COMPARED_ROWS]
    cells = {(i, cell) for row in below for i, cell in enumerate(row.fields) if cell}
    counts = top.fields == [*map(str, range(len(top.fields)))]
    is_like_data = not cells.isdisjoint(enumerate(top.fields)) or any(map(is_number, top.fields))
    are_words = all(cell.replace("_", "").replace(" ", "").isalpha() for cell in top.fields)
    forms = {(i, form(cell)) for i, cell in cells}
    stands_apart = not forms.issuperset(enumerate(map(form, top.fields)))
    are_names = (are_words and stands_apart) or is_header(rows, set(), 1)
    if counts or (are_names and not is_like_data):
        return None
    return Finding("may_be_data", top.line, text=first.sample.text_of(top.line))


def _columns(block: Block, dialect: Dialect, width: int) -> list[Any]:
    """Return a block's columns as they are written. Short rows are filled, and blank ones go."""
    delimiter = None if dialect.delimiter == SPACES else plain_delimiter(block, dialect)
    is_plain = width <= WIDEST_BY_ARROW and not _has_padded_quotes(block)
    if delimiter and is_plain and (found := by_arrow(block, delimiter, width, [*range(width)])):
        is_blank = np.ones(found.lines.size, bool)
        for field in found.fields:
            if is_blank.any():
                is_blank &= ~filled(pc.utf8_trim_whitespace(field))
        return found.where(~is_blank).fields if is_blank.any() else found.fields
    cells = split_cells(block, dialect, trim=False)
    rows = one_column(None, cells.lines)
    rows.require(cells.widths <= width, Finding("wider_than_records", width=width))
    count = cells.lines.size
    _check_size(count * width, len(block.data))
    inside = np.flatnonzero(cells.position < width)
    place = np.full(width * count, len(cells.values))
    place[cells.position[inside] * count + cells.row[inside]] = inside
    every = taken(pa.concat_arrays([cells.values, strings_of([""])]), place)
    return [every[i * count : (i + 1) * count] for i in range(width)]


def _has_padded_quotes(block: Block) -> bool:
    """Whether a space may stand outside a quoted field, which Arrow would not unquote."""
    return block.quoting is not None and (b' "' in block.data or b'" ' in block.data)


def _check_size(cells: int, size: int) -> None:
    if cells > max(ALWAYS_FITS, MOST_CELLS_A_BYTE * size):
        raise BadFile(
            f"as a table it would have {cells:,} cells, nearly all empty: that is over "
            f"{MOST_CELLS_A_BYTE} for each of its bytes"
        )
    check_memory(_BYTES_A_CELL * cells, f"its {cells:,} cells need")


def _json_table(block: Block) -> Any:
    from .formats.json_text import objects

    rows = [found for _, found in objects(block)]
    keys = dict.fromkeys(chain.from_iterable(rows))
    _check_size(len(keys) * len(rows), len(block.data))
    try:
        return pa.table({key: [row.get(key) for row in rows] for key in keys})
    except (ValueError, TypeError, OverflowError, pa.ArrowException) as error:
        raise BadFile(f"its lines are not the rows of one table ({error})") from None
