"""A file's bytes in chunks. A large plain file is read, and tidied, on several threads."""

import codecs
import os
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lacc.graphs.ids.buffers import strings_between
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.threads import map_ahead

from ..sources import Source
from .blocks import CR, CRLF, LF, NEWLINE, RETURN, Survey, survey

LOOK_AHEAD = 1 << 12
"""How far beyond a chunk's usual end the end of a line is looked for."""

SMALLEST_SHARE = 1 << 20
"""A file too small to give each thread a whole chunk is cut into chunks of at least this size."""

THREADS_A_READER = 4
"""Reading is a small part of the work, and each reader holds a chunk in memory."""

# The mark comes first in the pattern, so that the search can skip ahead to it.
_LEADING_MARK = re.compile(rb"(?m)@(?<=^@)(?:@)*".replace(b"@", codecs.BOM_UTF8))
QUOTED_MARK = re.compile(rb'(?m)^"(?:@)+'.replace(b"@", codecs.BOM_UTF8))
"""A program that took the mark for a part of the first name has saved it inside the quotes."""


class Tidied(NamedTuple):
    """Whole lines that each end in one newline, in some encoding that includes ASCII."""

    data: bytes
    survey: Survey
    endings: NumpyArray | None
    is_utf8: bool


def tidied(data: bytes) -> Tidied:
    """Make all line endings alike, and drop byte-order marks, of which joined files have many."""
    found, endings = survey(data), None
    if b"\r" in found.watched:
        data, endings = _with_newlines(data)
        found = found._replace(lines=endings.size)
    is_utf8 = found.ascii or _is_utf8(data)
    if is_utf8 and not found.ascii and codecs.BOM_UTF8 in data:
        found = survey(data := _LEADING_MARK.sub(b"", data))
    return Tidied(data, found, endings, is_utf8)


def _with_newlines(data: bytes) -> tuple[bytes, NumpyArray]:
    """Return the lines with a newline each, and how each one ended."""
    raw = np.frombuffer(data, np.uint8)
    is_return, is_newline = raw == RETURN, raw == NEWLINE
    returns, newlines = np.count_nonzero(is_return), np.count_nonzero(is_newline)
    if returns == newlines == np.count_nonzero(is_return[:-1] & is_newline[1:]):
        return data.translate(None, b"\r"), np.full(newlines, CRLF, np.uint8)
    at = np.flatnonzero(is_newline | (is_return & ~np.r_[is_newline[1:], False]))
    follows_return = is_return[at - 1] & (at > 0)
    endings = np.where(is_return[at], CR, np.where(follows_return, CRLF, LF)).astype(np.uint8)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"), endings


def _is_utf8(data: bytes) -> bool:
    try:
        strings_between(data, np.array([0, len(data)])).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def read_chunks(source: Source, size: int, threads: int) -> Iterator[tuple[bytes, Tidied | None]]:
    """Yield all the bytes, about `size` at a time, each also tidied if a thread has done that."""
    file = source.descriptor
    total = 0 if file is None or not hasattr(os, "pread") else os.fstat(file).st_size
    size = min(size, max(total // threads + 1, SMALLEST_SHARE)) if total else size
    if file is None or total <= size:
        yield from ((data, None) for data in iter(lambda: source.stream.read(size), b""))
        return
    readers = min(threads, max(threads // THREADS_A_READER, 2))
    for data, tidy in map_ahead(partial(_read, file), _spans(file, size), readers):
        source.stream.report(len(data))
        yield data, tidy


def _spans(file: int, size: int) -> Iterator[tuple[int, int]]:
    start = 0
    while os.pread(file, 1, start):
        stop = start + size + os.pread(file, LOOK_AHEAD, start + size).find(b"\n") + 1
        yield start, stop
        start = stop


def _read(file: int, span: tuple[int, int]) -> tuple[bytes, Tidied | None]:
    (start, stop), data = span, b""
    while more := os.pread(file, stop - start - len(data), start + len(data)):
        data += more
    return data, tidied(data) if data.endswith(b"\n") else None
