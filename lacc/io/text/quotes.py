"""Finding the rows that span lines, and the quotes that are only characters.

A field is quoted if it begins with a quote, ends with one, and has any others doubled. It may then
hold delimiters and line breaks. Any other quote is a character: the ``"`` of ``5" disk``, and both
of ``"Big" Sur``. The rule looks no further than the next quote, so it reads a row the same way
wherever in the file it is.
"""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...findings import Finding
from ...ids.buffers import flags, taken
from ...runtime.arrays import NumpyArray
from ...runtime.threads import map_ahead
from ..errors import BadFile
from ..options import SPACES
from . import lines
from .blocks import CR, CRLF, NEWLINE, RETURN, Block, Quoting, joined
from .dialects import Dialect

QUOTE = ord('"')
INSIDE = r'(?:[^"]|"")*'
"""What a quoted field holds."""


class Patterns(NamedTuple):
    """Regular expressions for one delimiter. All but the first two match whole lines."""

    gap: str
    field: str
    regular: str
    ends_open: str
    closes: str
    """For a line that begins inside a quoted field, as does the next."""
    reopens: str
    hides_a_gap: str
    """A field begins with a quote, ends without one, and has a delimiter between its quotes."""


@cache
def patterns(delimiter: str) -> Patterns:
    """Return the regular expressions that find quoted fields between these delimiters."""
    marks = " \t" if delimiter == SPACES else rf"\x{{{ord(delimiter):x}}}"
    gap, pad = (f"[{marks}]+", "") if delimiter == SPACES else (f"[{marks}]", " *")
    bare, quoted = f'{pad}(?:[^ "{marks}][^{marks}]*)?', f'{pad}"{INSIDE}"'
    fields = f'(?:(?:{bare}|{quoted}(?:[^"{marks}][^{marks}]*)?){gap})*'
    sound = f"(?:{bare}|{quoted}{pad})"
    return Patterns(
        gap=gap,
        field=f'(?: *"{INSIDE}")?[^{marks}]*',
        regular=f"^(?:{sound}{gap})*{sound}$",
        ends_open=f'^{fields}{pad}"{INSIDE}$',
        closes=f'^{INSIDE}"{pad}(?:{gap}|$)',
        reopens=f'^{INSIDE}"{pad}{gap}{fields}{pad}"{INSIDE}$',
        hides_a_gap=f'^{fields}{pad}"{INSIDE}{gap}{INSIDE}"{pad}[^ "{marks}]',
    )


def whole_rows(blocks: Iterator[Block], dialect: Dialect, threads: int = 1) -> Iterator[Block]:
    """Rewrite the lines, move the cuts between blocks out of quoted fields, and mark those."""
    held: list[Block] = []
    for block in map_ahead(partial(_prepared, dialect), blocks, threads):
        block, rest = closed_rows(joined([*held, block]), dialect)
        held = [rest] if rest else []
        if block.data:
            yield block
        if rest and len(rest.data) > lines.LONGEST_LINE:
            break
    if held:
        raise BadFile(Finding("open_quote"), held[0].line)


def _prepared(dialect: Dialect, block: Block) -> Block:
    """On any thread: rewrite a block, and find its quotes as if it began with a row."""
    block = dialect.rewritten(block)
    if not (dialect.quotes and block.holds(b'"')):
        return block
    return block._replace(quoting=_quoting(block, dialect))


def closed_rows(block: Block, dialect: Dialect) -> tuple[Block, Block | None]:
    """Return the whole rows of a block that begins with one, and the last if it is left open."""
    if not (dialect.quotes and block.holds(b'"')):
        return block, None
    quoting = block.quoting or _quoting(block, dialect)
    continued, count = quoting.continued, block.lines
    if continued.size == 0 or continued[-1] < count - 1:
        return block._replace(quoting=quoting), None
    # The open row's lines are the last ones of both the block and `continued`.
    open_lines = int(np.count_nonzero(continued == np.arange(count - continued.size, count)))
    whole, rest = block.split(count - open_lines)
    stray = quoting.stray if quoting.stray is not None and quoting.stray < whole.lines else None
    return whole._replace(quoting=Quoting(continued[:-open_lines], quoting.is_regular, stray)), rest


def _quoting(block: Block, dialect: Dialect) -> Quoting:
    """Find what the quotes do in a block that begins with a row."""
    return _by_counting(block, dialect) or _line_by_line(block, dialect)


def _by_counting(block: Block, dialect: Dialect) -> Quoting | None:
    """Find the lines that end inside quotes by counting quotes, or return None if that is not safe.

    It is safe if each quote is at the edge of a field, or doubled.
    """
    if not dialect.delimiter.isascii():
        return None
    raw, ends = block.raw, block.line_ends()
    quotes, borders = np.flatnonzero(raw == QUOTE), np.zeros(256, bool)
    gaps = b" \t" if dialect.delimiter == SPACES else dialect.delimiter.encode()
    borders[[QUOTE, NEWLINE, *gaps]] = True
    if not (borders[raw[quotes[0::2] - 1]].all() and borders[raw[quotes[1::2] + 1]].all()):
        return None
    is_inside = quotes.searchsorted(ends) % 2 == 1
    marks = bytes({mark.encode()[0] for mark in dialect.comments if block.holds(mark[0].encode())})
    if marks:  # the quotes of a comment do not count
        first_bytes = raw[np.r_[0, ends[:-1][~is_inside[:-1]]]]
        if np.isin(first_bytes, [*marks, *b" \t"]).any():
            return None
    return Quoting(np.flatnonzero(is_inside), is_regular=True)


def _line_by_line(block: Block, dialect: Dialect) -> Quoting:
    """Follow each quote that is open at the end of its line to the next quote."""
    pattern, ends = patterns(dialect.delimiter), block.line_ends()
    at = np.unique(ends.searchsorted(np.flatnonzero(block.raw == QUOTE), "right"))
    texts = taken(block.texts(), at)

    def match(expression: str) -> NumpyArray:
        return flags(pc.match_substring_regex(texts, expression))

    is_odd = ~match(pattern.regular) & ~is_comment(texts, dialect)
    if not is_odd.any():
        return Quoting(at[:0], is_regular=True)
    opens, hides = is_odd & match(pattern.ends_open), is_odd & match(pattern.hides_a_gap)
    closes, reopens = match(pattern.closes), match(pattern.reopens)
    undoubled = np.flatnonzero(~match(f"^{INSIDE}$"))
    following = np.r_[undoubled, at.size][undoubled.searchsorted(np.arange(at.size), "right")]
    is_continued, strays, done = np.zeros(ends.size + 1, bool), [], -1
    for k in np.flatnonzero(opens).tolist():
        is_open = k > done
        while is_open:
            if (last := following[k]) == at.size:
                is_continued[at[k] : ends.size], done = True, last
                break
            if not closes[last]:
                strays.append(at[k])
                break
            is_continued[at[k] : at[last]] = True
            k = done = last
            is_open = reopens[last]
    strays += at[hides & ~is_continued[at - 1]][:1].tolist()
    return Quoting(np.flatnonzero(is_continued), False, int(min(strays)) if strays else None)


def is_comment(texts: Any, dialect: Dialect) -> NumpyArray:
    """Return which lines are comments."""
    found, bare = np.zeros(len(texts), bool), pc.ascii_ltrim(texts, " \t")
    for mark in dialect.comments:
        begins = flags(pc.starts_with(bare, mark.removesuffix("\n")))
        if mark.endswith("\n"):  # the mark is all that the line has
            begins &= np.asarray(pc.binary_length(bare)) == len(mark.encode()) - 1
        found |= begins
    return found


class RowSpans(NamedTuple):
    """A block's rows, with the line breaks in their quoted fields as the file had them."""

    data: bytes
    offsets: NumpyArray
    lines: NumpyArray
    """The number of each one's first line."""


def row_spans(block: Block) -> RowSpans:
    """Return where each row of a block begins and ends."""
    data, ends = block.data, block.line_ends()
    if block.quoting is None or (continued := block.quoting.continued).size == 0:
        return RowSpans(data, np.r_[0, ends], np.arange(block.line, block.line + ends.size))
    if block.endings is not None:
        raw, breaks, endings = block.raw.copy(), ends[continued] - 1, block.endings[continued]
        raw[breaks[endings == CR]] = RETURN
        doubled = breaks[endings == CRLF]
        data, ends = np.insert(raw, doubled, RETURN).tobytes(), ends + doubled.searchsorted(ends)
    last = np.delete(np.arange(ends.size), continued)
    return RowSpans(data, np.r_[0, ends[last]], block.line + np.r_[0, last[:-1] + 1])
