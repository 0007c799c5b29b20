"""A kernel that splits a large file of bare words: no quotes, no padding and no comments.

All else is left to Arrow, which takes about three times as long.
"""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy import uint64

from ...runtime.arrays import NumpyArray
from ...runtime.intrinsics import popcount, put_word, word_at
from ...runtime.jit import inline, kernel
from .blocks import Block

_ONES = uint64(0x0101010101010101)
_TOPS = uint64(0x8080808080808080)
_NEWLINE = ord("\n")


def plain_fields(block: Block, delimiter: str, width: int, count: int) -> list[Any] | None:
    """Return the first `count` columns, if each line has `width` fields and none is empty."""
    text = np.frombuffer(block.data, np.uint8)
    offsets = np.empty((count, block.lines + 1), np.int64)
    columns = np.empty((count, text.size + 8), np.uint8)  # pages that stay unused cost nothing
    if not _split(text, ord(delimiter), width, offsets, columns):
        return None
    buffers = (
        [None, pa.py_buffer(x), pa.py_buffer(y[: x[-1]])]
        for x, y in zip(offsets, columns, strict=True)
    )
    return [pa.Array.from_buffers(pa.large_string(), block.lines, parts) for parts in buffers]


@inline
def word_from(text: NumpyArray, at: int) -> Any:
    """Return eight bytes, which past the end of the text are zeros."""
    if at + 8 <= text.size:
        return word_at(text, at)
    word = uint64(0)
    for k in range(text.size - at):
        word |= uint64(text[at + k]) << uint64(8 * k)
    return word


@inline
def _before_first(word: Any, one: int, other: int) -> int:
    """Return how many of a word's bytes come before the first that is one of two: at most 8."""
    x, y = word ^ _ONES * uint64(one), word ^ _ONES * uint64(other)
    zeros = ((x - _ONES) & ~x | (y - _ONES) & ~y) & _TOPS
    return popcount(~zeros & (zeros - uint64(1))) >> 3


@kernel
def _split(
    text: NumpyArray, delimiter: int, width: int, offsets: NumpyArray, columns: NumpyArray
) -> bool:
    """Copy the first fields of each line into columns. Return False at an empty field or a wrong
    width.
    """
    at, wanted = 0, offsets.shape[0]
    for column in range(wanted):
        offsets[column, 0] = 0
    for row in range(offsets.shape[1] - 1):
        for column in range(width):
            start, length = at, 8
            end = offsets[uint64(column), uint64(row)] if column < wanted else 0
            while length == 8:  # each line ends in a newline, so this ends too
                word = word_from(text, at)
                length = _before_first(word, delimiter, _NEWLINE)
                if column < wanted:
                    put_word(columns[uint64(column)], end, word)
                at, end = at + length, end + length
            if at == start or text[uint64(at)] != (delimiter if column + 1 < width else _NEWLINE):
                return False
            if column < wanted:
                offsets[uint64(column), uint64(row + 1)] = end
            at += 1
    return True
