"""A file's bytes in chunks, each searched once for what the later steps ask about.

A large plain file is read and searched on several threads, in chunks that end with a line.
"""

import os
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...runtime.machine import kernels_loaded
from ...runtime.threads import map_ahead
from ..sources import Source

WATCHED = b'\0\t\r "#%'
"""The bytes that call for special care: most files have few of them."""

LOOK_AHEAD = 1 << 12
"""How far beyond a chunk's usual end the end of a line is looked for."""

THREADS_A_READER = 4
"""Reading is a small part of the work, and each reader holds a chunk in memory."""


class Survey(NamedTuple):
    lines: int
    ascii: bool
    watched: bytes
    """Those of WATCHED that occur."""


def count_lines(data: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def survey(data: bytes) -> Survey:
    """Search some bytes: by a kernel, which lets other threads run, if the compiler is loaded."""
    if not kernels_loaded() or len(data) < LOOK_AHEAD:
        return Survey(count_lines(data), data.isascii(), bytes(x for x in WATCHED if x in data))
    from . import survey_kernel

    watched, found = np.frombuffer(WATCHED, np.uint8), np.zeros(len(WATCHED), bool)
    lines, ascii = survey_kernel.survey(np.frombuffer(data, np.uint8), watched, found)
    return Survey(lines, ascii, watched[found].tobytes())


def read_chunks(source: Source, size: int, threads: int) -> Iterator[tuple[bytes, Survey | None]]:
    """Yield all the bytes, about `size` at a time, each with its survey if that has been made."""
    file = source.descriptor
    if file is None or not hasattr(os, "pread") or os.fstat(file).st_size <= 2 * size:
        yield from ((data, None) for data in iter(lambda: source.stream.read(size), b""))
        return
    readers = min(threads, max(threads // THREADS_A_READER, 2))
    for data, found in map_ahead(partial(_read, file), _spans(file, size), readers):
        source.stream.report(len(data))
        yield data, found


def _spans(file: int, size: int) -> Iterator[tuple[int, int]]:
    start = 0
    while os.pread(file, 1, start):
        stop = start + size + os.pread(file, LOOK_AHEAD, start + size).find(b"\n") + 1
        yield start, stop
        start = stop


def _read(file: int, span: tuple[int, int]) -> tuple[bytes, Survey]:
    (start, stop), data = span, b""
    while more := os.pread(file, stop - start - len(data), start + len(data)):
        data += more
    return data, survey(data)
