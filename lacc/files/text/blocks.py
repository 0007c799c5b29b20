"""`Block`: some whole lines of UTF-8, and what is known about them."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from lacc.graphs.ids.buffers import bytes_of, offsets_of, strings_between, strings_of
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.compiling import kernels

NEWLINE, RETURN = ord("\n"), ord("\r")
LF, CRLF, CR = range(3)

WATCHED = b'\0\t\r "#%'
"""The bytes that call for special care: most files have few of them."""

_FEW_LINES = 1000

PARSING = kernels("parsing", seconds_to_compile=3)
SAVED_A_BYTE = 1e-9
"""Roughly how many seconds a kernel saves, in each pass over some text."""

FEW_BYTES = 1 << 12
"""On so few, it saves nothing."""


class Survey(NamedTuple):
    """What one search of some bytes has found."""

    lines: int
    ascii: bool
    watched: bytes
    """Those of WATCHED that occur."""


class Quoting(NamedTuple):
    """What a block's quotes do. Lines are counted from the block's first."""

    continued: NumpyArray
    """The lines that end inside a quoted field."""
    is_regular: bool
    """Whether each field that begins with a quote ends with one, so that Arrow can read it."""
    stray: int | None = None
    """The first line with a quote that opens a field but is taken as a character."""

    @property
    def breaks_in_first_row(self) -> int:
        """How many line breaks the first row has inside its quoted fields."""
        return int(np.count_nonzero(self.continued == np.arange(self.continued.size)))


class Block(NamedTuple):
    """Lines that each end in one newline, and the number of the first."""

    data: bytes
    line: int
    survey: Survey | None = None
    endings: NumpyArray | None = None
    """Which of LF, CRLF and CR each line ended in, unless all ended in LF."""
    quoting: Quoting | None = None
    """Given if it has quotes, once `rows.whole_rows` has passed it."""

    @property
    def lines(self) -> int:
        """How many lines it has."""
        return count_lines(self.data) if self.survey is None else self.survey.lines

    @property
    def raw(self) -> NumpyArray:
        """Its bytes as a NumPy array, without a copy."""
        return np.frombuffer(self.data, np.uint8)

    def surveyed(self) -> "Block":
        """Return the block with its `Survey`, which is made now if it has none."""
        return self if self.survey else self._replace(survey=survey(self.data))

    def holds(self, text: bytes) -> bool:
        """Return ``text in data``, without a search if the survey tells."""
        if self.survey is not None and len(text) == 1 and text in WATCHED:
            return text in self.survey.watched
        return text in self.data

    def line_ends(self) -> NumpyArray:
        """Return where each line ends, after its newline."""
        return np.flatnonzero(self.raw == NEWLINE) + 1

    def texts(self) -> Any:
        """Return the lines as Arrow's strings, without their newlines."""
        return pc.ascii_rtrim(strings_between(self.data, np.r_[0, self.line_ends()]), "\n")

    def with_texts(self, texts: Any) -> "Block":
        """Return the block with each line replaced."""
        lines = pc.binary_join_element_wise(texts, *strings_of(["", "\n"]))
        data = bytes_of(lines)[: offsets_of(lines)[-1]].tobytes()
        return Block(data, self.line, endings=self.endings)

    def top(self, size: int) -> "Block":
        """Return the lines that lie wholly within the first `size` bytes."""
        data = self.data[: self.data.rfind(b"\n", 0, size) + 1]
        endings = None if self.endings is None else self.endings[: count_lines(data)]
        return Block(data, self.line, endings=endings)

    def split(self, count: int) -> tuple["Block", "Block"]:
        """Return the first `count` lines, and the rest."""
        at = 0
        if count <= _FEW_LINES:
            for _ in range(count):
                at = self.data.index(b"\n", at) + 1
        else:
            at = int(self.line_ends()[count - 1])
        first, rest = (None, None) if self.endings is None else np.split(self.endings, [count])
        top = Block(self.data[:at], self.line, endings=first)
        return top, Block(self.data[at:], self.line + count, endings=rest)


def joined(blocks: list[Block]) -> Block:
    """Return some consecutive blocks as one."""
    if len(blocks) == 1:
        return blocks[0]
    endings = None
    if any(block.endings is not None for block in blocks):
        each = [np.full(x.lines, LF, np.uint8) if x.endings is None else x.endings for x in blocks]
        endings = np.concatenate(each)
    return Block(b"".join(block.data for block in blocks), blocks[0].line, endings=endings)


def count_lines(data: bytes) -> int:
    """Return how many newlines some bytes hold."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == NEWLINE))


def is_worth_a_kernel(data: bytes) -> bool:
    """Whether a kernel should make a pass over some text."""
    return PARSING.are_worth(SAVED_A_BYTE * (len(data) - FEW_BYTES))


def survey(data: bytes) -> Survey:
    """Search some bytes: if it pays, by a kernel, which lets other threads run."""
    if not is_worth_a_kernel(data):
        return Survey(count_lines(data), data.isascii(), bytes(x for x in WATCHED if x in data))
    from . import survey_kernel

    watched, found = np.frombuffer(WATCHED, np.uint8), np.zeros(len(WATCHED), bool)
    lines, ascii = survey_kernel.survey(np.frombuffer(data, np.uint8), watched, found)
    return Survey(lines, ascii, watched[found].tobytes())
