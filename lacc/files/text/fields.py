"""From a block of rows to fields of text, with no loop over the rows.

A regular block goes through a kernel or Arrow's CSV reader. Any other is split by Arrow's string
functions, which take comments, blank rows, stray spaces and ragged rows, and give the same fields.
"""

import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from lacc.errors import shown
from lacc.graphs.findings import Finding
from lacc.graphs.ids import TEXT
from lacc.graphs.ids.buffers import (
    arrow_of,
    filled,
    lengths,
    numbers_of,
    strings_between,
    strings_of,
    taken,
)
from lacc.runtime.arrays import NumpyArray

from ..errors import BadFile
from ..options import SPACES
from .blocks import Block, is_worth_a_kernel
from .dialects import NO_DELIMITER, Dialect
from .quotes import INSIDE, has_quotes, is_comment, patterns, row_spans

WIDEST_BY_ARROW = 1000  # Arrow's CSV reader has a cost for each column
_MOST_COPIED = 4  # the kernel sets aside a block's worth of addresses for each column
_QUOTED = re.compile(rb'(?<![^\s,;|])"[^"]*+(?:""[^"]*+)*+"')


class Columns(NamedTuple):
    """The leading fields of some rows. A field that a row lacks is empty."""

    fields: list[Any]
    widths: NumpyArray
    """How many fields each row has, leaving out empty ones at its end."""
    lines: NumpyArray
    comments: "Columns | None" = None
    """The comment lines among them, as a column of their own."""

    def where(self, keep: NumpyArray) -> "Columns":
        """Return the rows that a mask keeps."""
        fields = [field.filter(arrow_of(keep)) for field in self.fields]
        return Columns(fields, self.widths[keep], self.lines[keep], self.comments)

    def require(self, good: NumpyArray, cause: str | Finding, field: int | None = None) -> None:
        """Refuse the first row that is not good. The cause may show its field, as ``{cell}``."""
        if good.all():
            return
        row = int(good.argmin())
        cell = "" if field is None else self.fields[field][row].as_py()
        if isinstance(cause, str):
            raise BadFile(cause.replace("{cell}", shown(cell)), int(self.lines[row]))
        raise BadFile(Finding(cause.code, cell=cell, **cause.evidence), int(self.lines[row]))


def one_column(strings: Any, lines: NumpyArray) -> Columns:
    """Return some strings as rows of one field each."""
    return Columns([strings], np.ones(lines.size, np.int64), lines)


def split_columns(block: Block, dialect: Dialect, count: int) -> Columns:
    """Return the first `count` fields of each row that is neither blank nor a comment."""
    return _regular(block.surveyed(), dialect, count) or _irregular(block, dialect, count)


def _regular(block: Block, dialect: Dialect, count: int) -> Columns | None:
    """Split a block whose rows are all as wide, and whose wanted fields are filled and bare."""
    if (delimiter := plain_delimiter(block, dialect)) is None:
        return None
    if not count <= (width := first_width(block, delimiter)) <= WIDEST_BY_ARROW:
        return None
    spaces = (space.encode() for space in " \t" if space != delimiter)
    may_be_padded = not (block.survey and block.survey.ascii) or any(map(block.holds, spaces))
    is_bare = block.quoting is None and not may_be_padded
    if is_bare and count <= _MOST_COPIED and is_worth_a_kernel(block.data):
        from .kernels import plain_fields

        if (fields := plain_fields(block, delimiter, width, count)) is not None:
            return _full_rows(fields, width, np.arange(block.line, block.line + block.lines))
    # Runs of spaces make empty fields anywhere; an empty last field makes a row narrower.
    wanted = range(width) if dialect.delimiter == SPACES else sorted({*range(count), width - 1})
    if (found := by_arrow(block, delimiter, width, [*wanted])) is None:
        return None
    for field in found.fields:
        trimmed = pc.utf8_trim_whitespace(field) if may_be_padded else field
        if not filled(field).all() or (lengths(trimmed) < lengths(field)).any():
            return None
    return found._replace(fields=found.fields[:count])


def plain_delimiter(block: Block, dialect: Dialect) -> str | None:
    """Return the one byte between the fields, unless the block has comments or odd quotes."""
    if has_quotes(block, dialect) and not (block.quoting and block.quoting.is_regular):
        return None
    for mark in map(str.encode, dialect.comments):
        if block.holds(mark[:1]) and (block.data.startswith(mark) or b"\n" + mark in block.data):
            return None
    if dialect.delimiter == SPACES and block.holds(b"\t"):
        return None if block.holds(b" ") else "\t"
    is_byte = dialect.delimiter.isascii() and dialect.delimiter != NO_DELIMITER
    return dialect.delimiter if is_byte else None


def first_width(block: Block, delimiter: str) -> int:
    """Return how many fields the block's first row seems to have."""
    end = block.data.find(b"\n")
    if block.quoting is None:
        return block.data.count(delimiter.encode(), 0, end) + 1
    for _ in range(block.quoting.breaks_in_first_row):
        end = block.data.find(b"\n", end + 1)
    return _QUOTED.sub(b"q", block.data[:end]).count(delimiter.encode()) + 1


def by_arrow(block: Block, delimiter: str, width: int, wanted: list[int]) -> Columns | None:
    """Return some columns as they are written, if every row has `width` fields."""
    data, lines = block.data, np.arange(block.line, block.line + block.lines)
    if block.quoting and block.quoting.continued.size:
        data, _, lines = row_spans(block)
    names = [str(i) for i in range(width)]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(
                delimiter=delimiter,
                quote_char='"' if block.quoting else False,
                newlines_in_values=lines.size < block.lines,
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, TEXT),
                include_columns=[names[i] for i in wanted],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    fields = [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]
    return _full_rows(fields, width, lines) if table.num_rows == lines.size else None


def _full_rows(fields: list[Any], width: int, lines: NumpyArray) -> Columns:
    return Columns(fields, np.broadcast_to(width, lines.size), lines)


def _irregular(block: Block, dialect: Dialect, count: int) -> Columns:
    """Split any block, field by field."""
    rows, lines, comments = split_rows(block, dialect)
    values, offsets = split_fields(rows, dialect)
    first, present, widths = offsets[:-1], np.diff(offsets), _placed(values, offsets)[2]
    values = pa.concat_arrays([values, strings_of([""])])
    fields = [taken(values, np.where(i < present, first + i, offsets[-1])) for i in range(count)]
    return Columns(fields, widths, lines, comments).where(widths > 0)


def split_rows(block: Block, dialect: Dialect) -> tuple[Any, NumpyArray, Columns]:
    """Return the rows that are not comments, the number of each one's line, and the comments."""
    data, offsets, lines = row_spans(block)
    every = one_column(pc.ascii_rtrim(strings_between(data, offsets), "\n"), lines)
    skipped = np.zeros(lines.size, bool)
    if any(block.holds(mark[0].encode()) for mark in dialect.comments):
        skipped = is_comment(every.fields[0], dialect)
    [rows], _, lines, _ = every.where(~skipped)
    for mend in dialect.mends:
        rows = mend(rows)
    if dialect.most_fields is not None:
        _check_field_counts(rows, lines, dialect, dialect.most_fields)
    return rows, lines, every.where(skipped)


def _check_field_counts(rows: Any, lines: NumpyArray, dialect: Dialect, most: int) -> None:
    """Refuse a row of too many fields, before they take up memory."""
    for k in np.flatnonzero(lengths(rows) >= most).tolist():
        row = _QUOTED.sub(b"q", rows[k].as_buffer().to_pybytes())
        delimiter = None if dialect.delimiter == SPACES else dialect.delimiter.encode()
        if len(row.split(delimiter, most)) > most:
            raise BadFile(Finding("too_many_fields", most=most), int(lines[k]))


def split_fields(rows: Any, dialect: Dialect, trim: bool = True) -> tuple[Any, NumpyArray]:
    """Return all the fields, unquoted, and where each row's begin."""
    delimiter = dialect.delimiter
    if delimiter == SPACES:
        rows = pc.utf8_trim_whitespace(rows)
    any_quotes = dialect.quotes and pc.any(pc.match_substring(rows, '"')).as_py()
    if any_quotes and delimiter != NO_DELIMITER:  # end each field with NUL, which no text holds
        pattern = patterns(delimiter)
        ended = pc.binary_join_element_wise(rows, *strings_of([delimiter, ""]))
        marked = pc.replace_substring_regex(ended, f"({pattern.field}){pattern.gap}", "\\1\0")
        lists = pc.split_pattern(
            pc.binary_slice(marked.view(pa.large_binary()), 0, -1).view(TEXT), "\0"
        )
    elif delimiter == SPACES:
        lists = pc.ascii_split_whitespace(rows)
    else:
        lists = pc.split_pattern(rows, delimiter)
    written = lists.flatten()
    trimmed = pc.utf8_trim_whitespace(written) if trim or any_quotes else written
    values = trimmed if trim else written
    if any_quotes:
        inside = pc.replace_substring(pc.utf8_slice_codeunits(trimmed, 1, -1), '""', '"')
        values = pc.if_else(pc.match_substring_regex(trimmed, f'^"{INSIDE}"$'), inside, values)
    return values, numbers_of(lists.offsets).astype(np.int64)


def split_texts(texts: list[str], dialect: Dialect) -> list[list[str]]:
    """Split a few lines, each as a row by itself, and drop the empty fields at their ends."""
    return [without_empty_end(row) for row in field_lists(strings_of(texts), dialect)]


def field_lists(rows: Any, dialect: Dialect) -> list[list[str]]:
    """Return each row as a Python list of its fields."""
    values, offsets = split_fields(rows, dialect)
    fields, bounds = values.to_pylist(), offsets.tolist()
    return [fields[bounds[k] : bounds[k + 1]] for k in range(len(rows))]


def without_empty_end(fields: list[str]) -> list[str]:
    """Return a row without the empty fields at its end."""
    width = len(fields)
    while width and not fields[width - 1]:
        width -= 1
    return fields[:width]


class Cells(NamedTuple):
    """All the fields of some rows, each with its row and its place in that row."""

    values: Any
    row: NumpyArray
    position: NumpyArray
    widths: NumpyArray
    """As in `Columns`."""
    lines: NumpyArray

    def column(self, keep: NumpyArray) -> Columns:
        """Return the cells that a mask keeps, each as a row of one field."""
        rows = self.row[keep]
        return Columns([self.values.filter(arrow_of(keep))], self.widths[rows], self.lines[rows])


def split_cells(block: Block, dialect: Dialect, trim: bool = True) -> Cells:
    """Return every field beyond the margin, of each row that is neither blank nor a comment."""
    rows, lines, _ = split_rows(block, dialect)
    values, offsets = split_fields(rows, dialect, trim)
    row, position, widths = _placed(values if trim else pc.utf8_trim_whitespace(values), offsets)
    is_filled = widths > dialect.margin
    keep = is_filled[row] & (position >= dialect.margin)
    if trim:
        keep &= position < widths[row]
    return Cells(
        values.filter(arrow_of(keep)),
        (np.cumsum(is_filled) - 1)[row[keep]],
        position[keep] - dialect.margin,
        widths[is_filled] - dialect.margin,
        lines[is_filled],
    )


def _placed(values: Any, offsets: NumpyArray) -> tuple[NumpyArray, NumpyArray, NumpyArray]:
    """Return each field's row and position, and each row's width."""
    row = np.arange(offsets.size - 1).repeat(np.diff(offsets))
    position, widths = np.arange(len(values)) - offsets[row], np.zeros(offsets.size - 1, np.int64)
    np.maximum.at(widths, row, (position + 1) * filled(values))
    return row, position, widths
