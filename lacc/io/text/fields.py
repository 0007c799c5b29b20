"""From a block of lines to columns of text, with no loop over the lines.

A regular block goes through a kernel or Arrow's CSV reader. Any other is split by Arrow's string
functions, which take comments, blank rows, stray spaces and ragged rows, and give the same fields.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...errors import shown
from ...ids.buffers import arrow_of, filled, flags, lengths, numbers_of, strings_of, taken
from ...runtime.arrays import Array
from ...runtime.machine import kernels_loaded
from ..base import Place
from .lines import LONGEST_LINE, Block

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""

Marks: TypeAlias = Sequence[str]
"""What a comment line begins with: any of some characters, or of some longer strings."""

_WIDEST = 1000  # Arrow's CSV reader has a cost for each column
_MOST_COPIED = 4  # the kernel sets aside a block's worth of addresses for each column
_SHORT = 1 << 16  # a shorter block is not worth loading the kernel for
_QUOTED = r'"(?:[^"]|"")*"'


class Columns(NamedTuple):
    """The leading fields of some rows. A field that a row lacks is empty."""

    fields: list[Any]
    widths: Array
    """How many fields each row has, leaving out empty ones at its end."""
    lines: Array
    comments: "Columns | None" = None
    """The comment lines among them, as a column of their own."""

    def where(self, keep: Array) -> "Columns":
        fields = [field.filter(arrow_of(keep)) for field in self.fields]
        return Columns(fields, self.widths[keep], self.lines[keep], self.comments)

    def require(self, place: Place, good: Array, cause: str, field: int | None = None) -> None:
        """Refuse the first row that is not good. `cause` may show its field at ``{}``."""
        if not good.all():
            row = int(good.argmin())
            value = "" if field is None else shown(self.fields[field][row].as_py())
            raise place.error(cause.replace("{}", value), int(self.lines[row]))


def split_columns(block: Block, delimiter: str, count: int, comments: Marks) -> Columns:
    """Return the first `count` fields of each row that is neither blank nor a comment."""
    asked = block, delimiter, count, comments
    return _regular(*asked) or _irregular(*asked)


def count_delimiters(line: bytes, delimiter: str) -> int:
    """Count those outside quotes."""
    return re.sub(_QUOTED.encode(), b"q", line).count(delimiter.encode())


def _regular(block: Block, delimiter: str, count: int, comments: Marks) -> Columns | None:
    data = block.data
    if delimiter == SPACES and block.holds(b"\t"):
        if block.holds(b" "):
            return None
        delimiter = "\t"
    if any(
        block.holds(mark) and b"\n" + mark in b"\n" + data for mark in map(str.encode, comments)
    ):
        return None
    width = count_delimiters(data[: data.find(b"\n")], delimiter) + 1
    if not count <= width <= _WIDEST or not delimiter.isascii() or delimiter == "\0":
        return None
    quoted = block.holds(b'"')
    spaces = (space.encode() for space in " \t" if space != delimiter)
    padded = not block.is_known_ascii or any(map(block.holds, spaces))
    if not quoted and not padded and count <= _MOST_COPIED and kernels_loaded():
        from .words import plain_fields

        fields = plain_fields(block, delimiter, width, count) if len(data) > _SHORT else None
        if fields is not None:
            return _full_rows(block, fields, width)
    names = [str(i) for i in range(width)]
    wanted = list(dict.fromkeys([*names[:count], names[-1]]))
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(
                delimiter=delimiter, quote_char=quoted and '"', ignore_empty_lines=False
            ),
            csv.ConvertOptions(
                column_types=dict.fromkeys(wanted, pa.large_string()),
                include_columns=wanted,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    fields = [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]
    for field in fields:
        trimmed = pc.utf8_trim_whitespace(field) if padded else field
        if not filled(field).all() or (padded and (lengths(trimmed) < lengths(field)).any()):
            return None
    if quoted and table.num_rows != block.lines:
        return None
    return _full_rows(block, fields[:count], width)


def _full_rows(block: Block, fields: list[Any], width: int) -> Columns:
    rows = len(fields[0])
    return Columns(fields, np.full(rows, width), np.arange(block.line, block.line + rows))


def _irregular(block: Block, delimiter: str, count: int, comments: Marks) -> Columns:
    rows, lines, skipped = split_lines(block, comments, delimiter)
    values, offsets = split_fields(rows, delimiter, b'"' in block.data)
    first, present, widths = offsets[:-1], np.diff(offsets), _placed(values, offsets)[2]
    values = pa.concat_arrays([values, strings_of([""])])
    fields = [taken(values, np.where(i < present, first + i, offsets[-1])) for i in range(count)]
    return Columns(fields, widths, lines, skipped).where(widths > 0)


def split_lines(
    block: Block, comments: Marks, delimiter: str | None = None
) -> tuple[Any, Array, Columns]:
    """Return the rows that are not comments, their line numbers, and the comments.

    Given the delimiter, a line break inside a quoted field does not end its row.
    """
    ends = np.flatnonzero(np.frombuffer(block.data, np.uint8) == 10) + 1
    starts_row = np.ones(ends.size, bool)
    for first, last in _quoted_breaks(block, delimiter, comments) if delimiter else ():
        starts_row[first + 1 : last + 1] = False
    offsets = np.r_[np.r_[0, ends][:-1][starts_row], len(block.data)]
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(block.data)]
    rows = pa.Array.from_buffers(pa.large_string(), offsets.size - 1, buffers)
    lines = block.line + np.flatnonzero(starts_row)
    keep = np.ones(len(rows), bool)
    for mark in comments:
        if mark.encode() in block.data:
            keep &= ~flags(pc.starts_with(pc.ascii_ltrim(rows, " \t"), mark))
    skipped = Columns([rows], np.ones(len(rows)), lines).where(~keep)
    return rows.filter(arrow_of(keep)), lines[keep], skipped


def split_fields(rows: Any, delimiter: str, quotes: bool = False) -> tuple[Any, Array]:
    """Return all the fields, trimmed and unquoted, and where each row's begin."""
    if delimiter == SPACES:
        rows = pc.utf8_trim_whitespace(rows)
    if quotes:  # mark the ends of the fields with NUL, which no text holds
        gap = "[ \t]+" if delimiter == SPACES else re.escape(delimiter)
        ended = pc.binary_join_element_wise(rows, *strings_of([delimiter, ""]))
        pattern = f"({_field(delimiter)}){gap}"
        lists = pc.split_pattern(pc.replace_substring_regex(ended, pattern, "\\1\0"), "\0")
    elif delimiter == SPACES:
        lists = pc.ascii_split_whitespace(rows)
    else:
        lists = pc.split_pattern(rows, delimiter)
    values = pc.utf8_trim_whitespace(lists.flatten())
    if quotes:
        inner = pc.replace_substring_regex(values, r'^"((?:[^"]|"")*)"', r"\1")
        values = pc.if_else(
            pc.starts_with(values, '"'), pc.replace_substring(inner, '""', '"'), values
        )
    return values, numbers_of(lists.offsets).astype(np.int64)


def split_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    """Split a few lines as the blocks are split, and drop the empty fields at their ends."""
    quotes = any('"' in line for line in lines)
    values, offsets = split_fields(strings_of(lines), delimiter, quotes)
    fields = values.to_pylist()
    rows = [fields[start:stop] for start, stop in pairwise(offsets.tolist())]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    return rows


class Cells(NamedTuple):
    """All the fields of some rows, each with its row and its place in that row."""

    values: Any
    row: Array
    position: Array
    widths: Array
    """As in `Columns`."""
    lines: Array

    def column(self, keep: Array) -> Columns:
        rows = self.row[keep]
        return Columns([self.values.filter(keep)], self.widths[rows], self.lines[rows])


def split_cells(block: Block, delimiter: str, comments: Marks) -> Cells:
    """Return every field of each row that is neither blank nor a comment."""
    rows, lines, _ = split_lines(block, comments, delimiter)
    values, offsets = split_fields(rows, delimiter, b'"' in block.data)
    row, position, widths = _placed(values, offsets)
    keep, number = position < widths[row], np.cumsum(widths > 0) - 1
    widths, lines = widths[widths > 0], lines[widths > 0]
    return Cells(values.filter(keep), number[row[keep]], position[keep], widths, lines)


def _placed(values: Any, offsets: Array) -> tuple[Array, Array, Array]:
    """Return each field's row and position, and each row's width."""
    row = np.arange(offsets.size - 1).repeat(np.diff(offsets))
    position, widths = np.arange(len(values)) - offsets[row], np.zeros(offsets.size - 1, np.int64)
    np.maximum.at(widths, row, (position + 1) * filled(values))
    return row, position, widths


def _field(delimiter: str) -> str:
    rest = "[^ \t]*" if delimiter == SPACES else f"[^{re.escape(delimiter)}]*"
    return f"(?: *{_QUOTED})?{rest}"


def _quoted_breaks(block: Block, delimiter: str, comments: Marks) -> Iterator[tuple[int, int]]:
    """Yield the first and last line of each row that spans lines; past the end if it is open."""
    if not block.holds(b'"'):
        return
    data = block.data
    raw = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(raw == 10)
    odd = np.flatnonzero(np.diff(np.flatnonzero(raw == 34).searchsorted(ends), prepend=0) % 2)
    gap = "[ \t]" if delimiter == SPACES else re.escape(delimiter)
    opens = re.compile(f'(?:(?>{_field(delimiter)}){gap})*? *"(?:[^"]|"")*+$')
    lines = iter(odd.tolist())
    for first in lines:
        text = data[ends[first - 1] + 1 if first else 0 : ends[first]].decode()
        if not text.lstrip().startswith(tuple(comments)) and opens.match(text):
            yield first, next(lines, ends.size)


def whole_rows(
    blocks: Iterator[Block], delimiter: str, comments: Marks, place: Place
) -> Iterator[Block]:
    """Move the cuts between blocks out of quoted fields."""
    held = None
    for block in blocks:
        if held:
            block, held = Block(held.data + block.data, held.line), None
        spans = list(_quoted_breaks(block, delimiter, comments))
        if spans and spans[-1][1] == block.lines:
            first = spans[-1][0]
            held = Block(block.data.split(b"\n", first)[-1], block.line + first)
            block = Block(block.data[: -len(held.data)], block.line)
            if len(held.data) > LONGEST_LINE:
                break
        if block.data:
            yield block
    if held:
        raise place.error("a quote opens here and is never closed", held.line)
