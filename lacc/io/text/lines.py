"""From bytes in any usual encoding to blocks of whole UTF-8 lines."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any, BinaryIO, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ...errors import shown
from ..base import Options, Part, Place
from ..sources import Source, Stream
from .chunks import WATCHED, Survey, count_lines, read_chunks, survey

BLOCK_BYTES = 1 << 23
BLOCK_LINES = 1 << 20
LONGEST_LINE = 1 << 26
MOST_LEADING_LINES = 100_000
HEAD_BYTES = 1 << 16

NOT_BLANK = re.compile(r"\s*\S")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The mark comes first in the pattern, so that the search can skip ahead to it.
_LEADING_MARK = re.compile(rb'(?m)@(?:(?<=^@)|(?<=^"@))(?:@)*'.replace(b"@", codecs.BOM_UTF8))
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}")
_OTHER_ALPHABET = re.compile(r"[^\0-\x7f]{4,}|(?<![A-Za-z])[À-ÿ]{3}(?![A-Za-z])")


class Block(NamedTuple):
    """Lines that each end in one newline, and the number of the first."""

    data: bytes
    line: int
    survey: Survey | None = None
    """What is known of the data, if it has been searched."""

    @property
    def lines(self) -> int:
        return count_lines(self.data) if self.survey is None else self.survey.lines

    @property
    def is_known_ascii(self) -> bool:
        return self.survey is not None and self.survey.ascii

    def holds(self, text: bytes) -> bool:
        """Return ``text in data``, without a search if the survey tells."""
        if self.survey is not None and len(text) == 1 and text in WATCHED:
            return text in self.survey.watched
        return text in self.data


class Text:
    """A text file whose first lines can be studied, and then passed over."""

    def __init__(self, source: Source, options: Options) -> None:
        self.place, self.options = source.place, options
        self._blocks: Iterator[Block] = _blocks(source, options)
        if options.skip_footer:
            self._blocks = _without_footer(self._blocks, options.skip_footer, self.place)
        self._source, self._rewrites = source, list[Callable[[Block], Block]]()
        self._start: list[Block] = []
        size, self.is_short = 0, False
        while size <= HEAD_BYTES and not self.is_short:
            block = next(self._blocks, None)
            self.is_short = block is None
            self._start += [block] if block else []
            size += len(block.data) if block else 0
        data = b"".join(block.data for block in self._start)
        head = data[: data.find(b"\n", HEAD_BYTES) + 1 or None]
        self.head = list(enumerate(head.decode().split("\n")[:-1], 1))[options.skip_lines :]
        """The first lines, each with its number: all of them if `is_short`."""

    def first(self, wanted: re.Pattern[str]) -> tuple[int, str]:
        """Return the first wanted line and its number, reading on if the head has none."""
        searched = size = 0
        while not (found := next((x for x in self.head[searched:] if wanted.match(x[1])), None)):
            if self.is_short:
                return len(self.head) + 1, ""
            searched = len(self.head)
            size += self._extend_head()
            if searched > MOST_LEADING_LINES or size > 2 * LONGEST_LINE:
                raise self.place.error(
                    f"it begins with over {MOST_LEADING_LINES:,} blank or comment lines, or "
                    f"{LONGEST_LINE >> 19} MiB of them: see --comments and --skip-lines"
                )
        return found

    def look_further(self, wanted: re.Pattern[str], count: int) -> None:
        """Read on until the head has so many wanted lines, within the limits of `first`."""
        size = 0
        while not self.is_short and len(self.head) <= MOST_LEADING_LINES and size <= LONGEST_LINE:
            found = (line for _, line in self.head if wanted.match(line))
            if next(islice(found, count - 1, None), None):
                return
            size += self._extend_head()

    def rewrite(self, pattern: str, replacement: str) -> None:
        """Replace what matches within any line, here and in all that is still to be read."""

        def replaced(strings: list[Any]) -> Any:
            text = pa.array(strings, pa.large_string())
            return pc.replace_substring_regex(text, f"(?m){pattern}", replacement)

        def rewritten(block: Block) -> Block:
            return Block(replaced([block.data])[0].as_buffer().to_pybytes(), block.line)

        self._rewrites.append(rewritten)
        lines = replaced([line for _, line in self.head]).to_pylist()
        self.head = [(i, line) for (i, _), line in zip(self.head, lines, strict=True)]
        self._start, self._blocks = [*map(rewritten, self._start)], map(rewritten, self._blocks)

    def within(self, part: Part, line: int) -> Iterator[Block]:
        """Do what `after` does, for only a part of the file."""
        source = self._source
        with source.seekable().open("rb") as file:
            file.seek(part.span.start)
            stream = Stream(_Limited(file, len(part.span)))
            blocks = _blocks(
                Source(source.path, source.place, stream, source.stack),
                self.options,
                part.line,
            )
            for rewritten in self._rewrites:
                blocks = map(rewritten, blocks)
            yield from _after(blocks, line)

    def whole(self) -> str:
        return b"".join(block.data for block in self.after(self.options.skip_lines)).decode()

    def _extend_head(self) -> int:
        last = self.head[-1][0] if self.head else self.options.skip_lines
        while not (block := next(_after(iter(self._start), last), None)) and not self.is_short:
            self._start += (more := [*islice(self._blocks, 1)])
            self.is_short = not more
        data = block.data[: block.data.find(b"\n", 16 * HEAD_BYTES) + 1 or None] if block else b""
        self.head += enumerate(data.decode().split("\n", MOST_LEADING_LINES)[:-1], last + 1)
        return len(data)

    def after(self, line: int) -> Iterator[Block]:
        """Yield the rest of the file, from the line after this one."""
        return _after(chain(self._start, self._blocks), line)


class _Limited:
    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file, self._left = file, size

    def read(self, size: int) -> bytes:
        data = self._file.read(min(size, self._left))
        self._left -= len(data)
        return data


def _after(blocks: Iterator[Block], line: int) -> Iterator[Block]:
    for block in blocks:
        if block.line > line:
            yield block
        elif len(rest := block.data.split(b"\n", line + 1 - block.line)[-1]):
            yield Block(rest, line + 1, survey(rest))


def _without_footer(blocks: Iterator[Block], count: int, place: Place) -> Iterator[Block]:
    """Hold back the last lines of each block, until more follow."""
    held = b""
    for block in blocks:
        data, line = held + block.data, block.line - count_lines(held)
        end = footer_start(data, count)
        held = data[end:]
        if end:
            yield Block(data[:end], line)
    place.note(f"skipped {shown(held.decode().strip())} as a footer")


def footer_start(data: bytes, count: int) -> int:
    """Return where the last `count` lines begin. Blank ones do not count."""
    end = len(data)
    while count and end:
        start = data.rfind(b"\n", 0, end - 1) + 1
        count, end = count - bool(data[start:end].strip()), start
    return end


def _blocks(source: Source, options: Options, line: int = 1) -> Iterator[Block]:
    place, pending = source.place, b""
    encoding = options.encoding or _marked_encoding(source.stream.head)
    guesser = _Guesser(place)
    for chunk, known in chain(_chunks(source, encoding, options.threads), [(b"", None)]):
        end = chunk.rfind(b"\n") + 1
        end = max(end, chunk.rfind(b"\r", end, -1) + 1)  # a final CR may be half of a CRLF
        if end == len(chunk) and not pending:
            data = chunk
        elif end or not chunk:
            data, pending = b"".join([pending, memoryview(chunk)[:end]]), chunk[end:]
        else:
            data, pending = b"", pending + chunk
        if len(pending) > LONGEST_LINE:
            cause = f"the line is longer than {LONGEST_LINE >> 20} MiB"
            raise place.error(cause, line + count_lines(data))
        if not chunk and data and not data.endswith((b"\n", b"\r")):
            data += b"\n"
        found = known if known and data is chunk else survey(data)
        if b"\r" in found.watched:
            found = survey(data := _with_newlines(data))
        if b"\0" in found.watched:
            cause = "it holds a NUL byte, so it is damaged, or is no format that lacc reads"
            raise place.error(cause, line + count_lines(data[: data.find(b"\0")]))
        if not found.ascii:  # files that were joined may each have had a byte-order mark
            data = _LEADING_MARK.sub(b"", guesser.to_utf8(data, line))
        for piece, about in _pieces(data, found):
            yield Block(piece, line, about)
            line += about.lines


def _with_newlines(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def decoded(source: Source, encoding: str | None) -> bytes:
    """Return a whole file as UTF-8, with its line endings as they are."""
    chunks = _chunks(source, encoding or _marked_encoding(source.stream.head), threads=1)
    data = b"".join(chunk for chunk, _ in chunks)
    return (
        data
        if data.isascii()
        else _Guesser(source.place).to_utf8(data, 1).removeprefix(codecs.BOM_UTF8)
    )


def _pieces(data: bytes, found: Survey) -> Iterator[tuple[bytes, Survey]]:
    """A line costs a few words of memory however short it is, so halve a block of too many."""
    if found.lines > BLOCK_LINES:
        middle = data.rfind(b"\n", 0, len(data) // 2) + 1 or data.find(b"\n") + 1
        for half in (data[:middle], data[middle:]):
            yield from _pieces(half, survey(half))
    elif data:
        yield data, found


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, pattern in {"utf-16-le": rb"([^\0]\0){2}", "utf-16-be": rb"(\0[^\0]){2}"}.items():
        if re.match(pattern, head):
            return encoding
    return None


def _chunks(
    source: Source, encoding: str | None, threads: int
) -> Iterator[tuple[bytes, Survey | None]]:
    """Yield the bytes, turned into UTF-8 if their encoding is known, and perhaps their survey."""
    chunks = read_chunks(source, BLOCK_BYTES, threads)
    if encoding is None:
        return chunks
    return ((data, None) for data in _transcoded((x for x, _ in chunks), encoding, source.place))


def _transcoded(chunks: Iterator[bytes], encoding: str, place: Place) -> Iterator[bytes]:
    line = 1
    try:
        for text in codecs.iterdecode(chunks, encoding):
            line += text.count("\n")
            yield text.encode()
    except UnicodeDecodeError as error:
        line += error.object[: error.start].count(b"\n")
        raise place.error(f"it is not valid {encoding}: {error.reason}", line) from None
    except (LookupError, UnicodeError, TypeError) as error:
        raise place.error(f"it cannot be read as {encoding} ({error})") from None


class _Guesser:
    """The first block that is not ASCII decides between UTF-8 and Windows-1252."""

    def __init__(self, place: Place) -> None:
        self._place, self._encoding = place, ""

    def to_utf8(self, data: bytes, line: int) -> bytes:
        try:
            text = data.decode(self._encoding or "utf-8")
        except UnicodeDecodeError as error:
            if self._encoding or _UTF8_LETTER.search(data):
                cause = "it is neither UTF-8 nor Windows-1252 throughout: name its --encoding"
                raise self._place.error(cause, line + count_lines(data[: error.start])) from None
            self._encoding = "cp1252"
            self._place.note("read it as Windows-1252 (see --encoding)")
            return self.to_utf8(data, line)
        self._encoding = self._encoding or "utf-8"
        if self._encoding == "utf-8":
            return data
        if word := _OTHER_ALPHABET.search(text):
            self._place.warn(
                "--encoding",
                f"read it as Windows-1252, which gives the unlikely word {shown(word[0])}: name "
                "its --encoding, such as cp1251 for Cyrillic",
                line,
            )
        return text.encode()
