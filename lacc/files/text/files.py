"""`TextFile`: a text file whose first lines can be studied, and which can then be read through."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from lacc.graphs.findings import Finding
from lacc.runtime.forks import cached_property

from ..batches import Decisions, Events, drained
from ..errors import BadFile, changed_while_read, check_memory
from ..options import Options
from ..sources import Source, Stream, suffix
from . import lines
from .blocks import Block, count_lines, joined
from .encodings import UTF8, WINDOWS, Decoder, wide_encoding

SAMPLE_BYTES = 1 << 16
"""The size of the first sample. It grows if it holds too few rows."""

MOST_LEADING_LINES = 100_000
"""The most lines of a sample. The first row must be among them."""

TAIL_BYTES = 1 << 12
"""How much of a file's end is searched for a footer."""


NOT_BLANK = re.compile(r"\s*\S")


class Line(NamedTuple):
    """A line of a file, and its number from 1."""

    number: int
    text: str


@dataclass(frozen=True)
class Sample:
    """A file's first lines."""

    block: Block
    is_whole: bool
    suffix: str
    """The file's extension, which is only a hint."""

    @cached_property
    def texts(self) -> list[str]:
        """Every line, without its line break."""
        return self.block.data.decode().split("\n")[:-1]

    def lines(self, wanted: re.Pattern[str] = NOT_BLANK) -> Iterator[Line]:
        """Return the lines that begin with a pattern: by default, those that are not blank."""
        numbered = enumerate(self.texts, self.block.line)
        return (Line(number, text) for number, text in numbered if wanted.match(text))

    def text_of(self, line: int) -> str:
        """Return the line that has this number in the file."""
        return self.texts[line - self.block.line]

    def after(self, line: int) -> "Sample":
        """Return the part of the sample below a line."""
        return Sample(self.block.split(line + 1 - self.block.line)[1], self.is_whole, self.suffix)


class TextFile:
    """An open text file, as UTF-8, without the lines that the options skip. `sample` is its top."""

    def __init__(self, source: Source, options: Options, is_sheet: bool = False) -> None:
        self._source, self._options = source, options
        self.is_sheet = is_sheet
        """Whether it was made from a sheet of a workbook."""
        self._encoding = options.encoding or wide_encoding(source.stream.head)
        self._decoder = Decoder(self._encoding and UTF8)
        blocks = lines.read_blocks(source, self._encoding, self._decoder, options.threads)
        self._unread = lines.after(self._watched(blocks), options.skip_lines)
        self._footer = self._tail = b""
        if options.skip_footer:
            self._unread = self._without_footer(self._unread, options.skip_footer)
        self._first_blocks: list[Block] = []
        self._is_read = False
        self.sample = self._sample_of(SAMPLE_BYTES)

    @property
    def size(self) -> int | None:
        """Its bytes, if it is a plain file."""
        file = self._source.descriptor
        return None if file is None else os.fstat(file).st_size

    def samples(self) -> Iterator[Sample]:
        """Yield the sample, and then longer ones, up to the whole file or to the limits."""
        yield self.sample
        while not self.sample.is_whole and self.sample.block.lines <= MOST_LEADING_LINES:
            if (size := len(self.sample.block.data)) > 2 * lines.LONGEST_LINE:
                return
            self.sample = self._sample_of(4 * size)
            yield self.sample

    def first(self, wanted: re.Pattern[str], below: int = 0) -> Line:
        """Return the first wanted line below some line; or else an empty one, after the last."""
        for sample in self.samples():
            if line := next((x for x in sample.lines(wanted) if x.number > below), None):
                return line
        if not self.sample.is_whole:
            raise no_rows_at_the_top()
        return Line(self.sample.block.line + self.sample.block.lines, "")

    def after(self, line: int) -> Iterator[Block]:
        """Yield the rest of the file, from the line after this one. It can be called only once."""
        return lines.after(chain(drained(self._first_blocks), self._unread), line)

    def part_after(self, line: int) -> Iterator[Block]:
        """Do what `after` does, for only the part of the file that the options name, if any."""
        if (part := self._options.part) is None:
            yield from self.after(line)
            return
        if (file := self._source.in_arrow()).size() < part.span.stop:
            raise changed_while_read()
        stream = Stream(file.get_stream(part.span.start, len(part.span)))
        source = Source(self._source.name, stream, self._source.stack)
        blocks = lines.read_blocks(source, self._encoding, self._decoder, 1, part.line)
        yield from lines.after(blocks, line)

    def whole(self) -> Block:
        """Return all the lines, if there is memory for what is made of them."""
        blocks, size = [], 0
        for block in self.after(0):
            blocks.append(block)
            size += len(block.data)
            check_memory(lines.DOCUMENT_GROWTH * size, "it is read whole, which needs")
        return joined(blocks or [self.sample.block])

    def last_lines(self, below: int) -> list[str] | None:
        """Return the last few lines below some line, if they have been read or are on disk."""
        if self.sample.is_whole:
            return self.sample.after(below).texts
        file, tail = self._source.descriptor, self._tail
        if not self._is_read:
            if file is None or self._encoding not in (None, UTF8) or not hasattr(os, "pread"):
                return None
            tail = os.pread(file, TAIL_BYTES, max(os.fstat(file).st_size - TAIL_BYTES, 0))
        # The first line may be cut.
        return re.split("\r\n?|\n", tail.decode(errors="replace").rstrip())[1:]

    def decisions(self) -> Events:
        """Yield what has been found about the text so far."""
        encoding = self._encoding or self._decoder.encoding
        if (encoding or self._is_read) and not self.is_sheet:
            yield Decisions({"encoding": encoding or UTF8})
        if encoding not in (None, UTF8):
            yield Finding("encoding", name="Windows-1252" if encoding == WINDOWS else encoding)
        if self._is_read and self._options.skip_footer:
            yield Finding("footer", text=self._footer.decode().strip())
        yield from self._decoder.findings[:1]

    def _sample_of(self, size: int) -> Sample:
        """Return the first lines, of at least so many bytes. They are kept, to be read again."""
        held, is_all = sum(len(block.data) for block in self._first_blocks), False
        while held <= size and not is_all:
            block = next(self._unread, None)
            is_all = block is None
            if block is not None:
                self._first_blocks.append(block)
                held += len(block.data)
        data = joined(self._first_blocks or [Block(b"", 0)]).data
        sample = Block(data[: data.find(b"\n", size) + 1 or None], self._options.skip_lines + 1)
        if sample.lines > MOST_LEADING_LINES + 1:
            sample = sample.split(MOST_LEADING_LINES + 1)[0]
        is_whole = is_all and len(sample.data) == len(data)
        return Sample(sample, is_whole, suffix(Path(self._source.name)))

    def _watched(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """Pass the blocks on, and remember the last bytes for `last_lines`."""
        for block in blocks:
            self._tail = (self._tail + block.data[-TAIL_BYTES:])[-TAIL_BYTES:]
            yield block
        self._is_read = True

    def _without_footer(self, blocks: Iterator[Block], count: int) -> Iterator[Block]:
        """Hold back the last lines of each block, until more follow."""
        held: list[Block] = []
        for block in blocks:
            block = joined([*held, block])
            body, footer = block.split(count_lines(block.data[: _footer_start(block.data, count)]))
            held, self._footer = [footer], footer.data
            if body.data:
                yield body


def no_rows_at_the_top() -> BadFile:
    """Return the error for a file that has only blank or comment lines, as far as lacc looks."""
    mebibytes = 2 * lines.LONGEST_LINE >> 20
    return BadFile(Finding("no_rows_at_the_top", lines=MOST_LEADING_LINES, mebibytes=mebibytes))


def _footer_start(data: bytes, count: int) -> int:
    """Return where the last `count` lines begin. Blank ones do not count."""
    for _ in range(count):
        if not (data := data.rstrip()):
            break
        data = data[: data.rfind(b"\n") + 1]
    return len(data)
