"""Numba kernels for the commonest large files: bare words or integers, with no quotes or padding.

`plain_fields` splits a block of words, `plain_pairs` parses one of integers, and `spelled_pairs`
writes integers. They take many bytes at a time, and never read past the end of the text. All else
is left to Arrow, which takes several times as long.

Importing this module imports Numba, so its users do that only when they need a kernel.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from lacc.graphs.ids.buffers import strings_between
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.intrinsics import MATCHED_BYTES, Word, matches, put_word, trailing_zeros, word_at
from lacc.runtime.jit import inline, kernel

from .blocks import NEWLINE, Block

_ONES = 0x0101010101010101
_ZEROS, _TOPS, _NINE_UP = uint64(0x30 * _ONES), uint64(0x80 * _ONES), uint64(0x76 * _ONES)
_ZERO, _POINT = b"0."

_MOST_DIGITS = 19
"""The most digits of an int64. Any such number fits in a uint64."""

_LONGEST_LINE = 42
"""Two integers of 20 digits, a delimiter and a line break."""


class Gaps(NamedTuple):
    """How far a search for gaps has come. A gap is a delimiter or a newline."""

    start: int
    bits: Word
    """A bit for each of the MATCHED_BYTES from `start` on, set if it is a gap not yet passed."""


@inline
def gaps_from(text: NumpyArray, start: int, delimiter: int) -> Gaps:
    """Begin a search for gaps at this position."""
    if start + MATCHED_BYTES <= text.size:
        at = uint64(start)
        return Gaps(start, matches(text, at, delimiter) | matches(text, at, NEWLINE))
    bits = uint64(0)
    for k in range(text.size - start):
        byte = text[start + k]
        bits |= uint64((byte == delimiter) | (byte == NEWLINE)) << uint64(k)
    return Gaps(start, bits)


@inline
def next_gap(text: NumpyArray, gaps: Gaps, delimiter: int) -> tuple[int, Gaps]:
    """Return where the next gap is, and the search beyond it. There must be one."""
    while not gaps.bits:
        gaps = gaps_from(text, gaps.start + MATCHED_BYTES, delimiter)
    later_bits = gaps.bits & (gaps.bits - uint64(1))
    return gaps.start + trailing_zeros(gaps.bits), Gaps(gaps.start, later_bits)


@inline
def word_from(text: NumpyArray, at: int) -> Word:
    """Return eight bytes, which past the end of the text are zeros."""
    if at + 8 <= text.size:
        return word_at(text, uint64(at))
    word = uint64(0)
    for k in range(text.size - at):
        word |= uint64(text[at + k]) << uint64(8 * k)
    return word


def plain_fields(block: Block, delimiter: str, width: int, count: int) -> list[Any] | None:
    """Return the first `count` columns, if each line has `width` fields and none is empty."""
    text = block.raw
    offsets = np.empty((count, block.lines + 1), np.int64)
    columns = np.empty((count, text.size + 8), np.uint8)  # pages that stay unused cost nothing
    if not _split(text, ord(delimiter), width, offsets, columns):
        return None
    return [strings_between(x[: at[-1]], at) for x, at in zip(columns, offsets, strict=True)]


@kernel
def _split(
    text: NumpyArray, delimiter: int, width: int, offsets: NumpyArray, columns: NumpyArray
) -> bool:
    """Copy each line's first fields into columns. Return False at an empty field or odd width."""
    at, wanted = 0, offsets.shape[0]
    gaps = gaps_from(text, 0, delimiter)
    for column in range(wanted):
        offsets[column, 0] = 0
    for row in range(offsets.shape[1] - 1):
        for column in range(width):
            start = at
            at, gaps = next_gap(text, gaps, delimiter)
            if at == start or text[uint64(at)] != (delimiter if column + 1 < width else NEWLINE):
                return False
            if column < wanted:
                end = offsets[uint64(column), uint64(row)]
                offsets[uint64(column), uint64(row + 1)] = end + at - start
                while start < at:  # the next field overwrites what is too much
                    put_word(columns[uint64(column)], uint64(end), word_from(text, start))
                    start, end = start + 8, end + 8
            at += 1
    return True


def plain_pairs(
    block: Block, delimiter: str, width: int, ends: list[int]
) -> tuple[NumpyArray, NumpyArray] | None:
    """Return the two columns at `ends` as integers, or None if the block is not plain.

    In a plain block each line has `width` unsigned numbers, and those two have no leading zero.
    """
    src, dst = np.empty((2, block.lines), np.int64)
    good = _parse(block.raw, ord(delimiter), width, ends[0], ends[1], src, dst)
    return (src, dst) if good else None


def spelled_pairs(left: NumpyArray, right: NumpyArray, delimiter: str) -> Any:
    """Return the lines of two columns of integers, none of which is negative."""
    text = np.empty(_LONGEST_LINE * left.size + 8, np.uint8)
    length = _spell(left.astype(np.uint64), right.astype(np.uint64), ord(delimiter), text)
    return text[:length].data


@inline
def _value_of_digits(text: NumpyArray, at: int, count: int) -> tuple[Word, Word]:
    """Return the value of one to eight digits, and some bits that are set if any is no digit."""
    word = (word_from(text, at) ^ _ZEROS) << uint64(64 - 8 * count)
    others = ((word + _NINE_UP) | word) & _TOPS
    # Each step joins neighbours: digits into pairs, those into fours, and those into all eight.
    word = word * uint64(10 << 8 | 1) >> uint64(8) & uint64(0x00FF00FF00FF00FF)
    word = word * uint64(100 << 16 | 1) >> uint64(16) & uint64(0x0000FFFF0000FFFF)
    return word * uint64(10_000 << 32 | 1) >> uint64(32), others


@inline
def _integer(text: NumpyArray, start: int, stop: int) -> int:
    """Return the integer that a field spells, or a negative one if it is not plain."""
    length = stop - start
    if length > _MOST_DIGITS or (text[uint64(start)] == _ZERO and length > 1):
        return -1
    first = (length - 1) % 8 + 1  # which leaves whole words
    value, others = _value_of_digits(text, start, first)
    at = start + first
    while at < stop:
        digits, more = _value_of_digits(text, at, 8)
        value, others, at = value * uint64(10**8) + digits, others | more, at + 8
    return -1 if others else int(np.int64(value))


@inline
def _is_decimal(text: NumpyArray, start: int, stop: int) -> bool:
    """Whether a field is digits, with at most one point after the first."""
    points = 0
    for at in range(start, stop):
        byte = text[uint64(at)]
        if byte == _POINT and at > start:
            points += 1
        elif not _ZERO <= byte < _ZERO + 10:
            return False
    return points <= 1


@kernel
def _parse(
    text: NumpyArray,
    delimiter: int,
    width: int,
    source: int,
    target: int,
    src: NumpyArray,
    dst: NumpyArray,
) -> bool:
    """Fill `src` and `dst` from the text. Return False at the first line that is not plain."""
    at, gaps = 0, gaps_from(text, 0, delimiter)
    for row in range(src.size):
        for column in range(width):
            start = at
            at, gaps = next_gap(text, gaps, delimiter)
            if at == start or text[uint64(at)] != (delimiter if column + 1 < width else NEWLINE):
                return False
            if column in (source, target):
                value = _integer(text, start, at)
                if value < 0:
                    return False
                if column == source:
                    src[row] = value
                else:
                    dst[row] = value
            elif not _is_decimal(text, start, at):
                return False
            at += 1
    return True


@inline
def _eight_digits(x: Word) -> Word:
    """Spell a number below 10**8, with leading zeros: halve it three times, all parts at once."""
    x = x // uint64(10_000) | x % uint64(10_000) << uint64(32)
    high = x * uint64(10486) >> uint64(20) & uint64(0x0000007F0000007F)
    x = high | x - high * uint64(100) << uint64(16)
    high = x * uint64(103) >> uint64(10) & uint64(0x000F000F000F000F)
    return high | x - high * uint64(10) << uint64(8)


@inline
def _write(x: Word, text: NumpyArray, at: int) -> int:
    """Spell an integer into the text, and return the position after it."""
    chunk = uint64(10**8)
    groups = 1 + (x >= chunk) + (x >= chunk * chunk)
    for group in range(groups):
        left = groups - 1 - group
        part = x // (chunk * chunk) if left == 2 else x // chunk % chunk if left else x % chunk
        word = _eight_digits(part)
        zeros = 0 if group else min(trailing_zeros(word) // 8, 7)
        put_word(text, at, (word | _ZEROS) >> uint64(8 * zeros))
        at += 8 - zeros
    return at


@kernel
def _spell(left: NumpyArray, right: NumpyArray, delimiter: int, text: NumpyArray) -> int:
    """Write a line for each pair, and return the length of the text."""
    at = 0
    for row in range(left.size):
        at = _write(left[row], text, at)
        text[at] = delimiter
        at = _write(right[row], text, at + 1) + 1
        text[at - 1] = NEWLINE
    return at
