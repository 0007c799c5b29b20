"""The first rows of a table in a text file, split into fields."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..base import ALIGNED
from ..text.fields import SPACES, Marks, count_delimiters, split_rows
from ..text.lines import Text
from .aligned import is_aligned, split_at_gaps
from .comments import comment_marks, content_pattern
from .delimiters import find_delimiter
from .sample import SAMPLE_ROWS
from .syntax import remove_syntax

MOST_FIELDS = 100_000
FEWEST_ROWS = 12
"""However long they are, so many are studied."""

_OPEN_QUOTE = re.compile(r'(?:^|[\s,;|])"(?:[^"]|"")*+$')


class Row(NamedTuple):
    line: int
    fields: list[str]
    """Without the empty ones at its end."""
    gaps: int = 0
    """How many delimiters it has, outside quotes. Runs of spaces do not count."""


class Head(NamedTuple):
    delimiter: str
    marks: Marks
    rows: list[Row]
    whole: bool
    """Whether these are all the rows."""


def read_head(text: Text, hint: str, count: int, most_fields: float = MOST_FIELDS) -> Head:
    """Study a table whose rows hold `count` ids. `hint` is the file's extension."""
    marks = comment_marks(text)
    text.first(content := content_pattern(marks))
    text.look_further(content, FEWEST_ROWS)
    if text.options.delimiter == ALIGNED:
        split_at_gaps(text)
    if count == 2:
        remove_syntax(text, content)
    lines = list(islice(_lines(text, content), SAMPLE_ROWS))
    whole, delimiter = text.is_short and len(lines) < SAMPLE_ROWS, text.options.delimiter
    delimiter = "\t" if delimiter == ALIGNED else delimiter
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1], re.IGNORECASE)):
        delimiter, lines = delimiter or declared[1], lines[1:]
    starts = [line[:10_000] for _, line in lines[:100]]
    if delimiter is None:
        delimiter = find_delimiter(text.place, starts, hint, count)
        spaced = delimiter == SPACES and text.place.format == "edgelist"
        if spaced and is_aligned(text, [line[:1000] for _, line in lines], whole):
            split_at_gaps(text)
            return read_head(text, hint, count, most_fields)
    for i, line in lines:
        gaps = (
            len(line.split(None, MOST_FIELDS)) - 1 if delimiter == SPACES else line.count(delimiter)
        )
        if gaps >= most_fields:
            cause = f"the row has over {MOST_FIELDS:,} fields (see --delimiter and --format)"
            raise text.place.error(cause, i)
    split = split_rows([line for _, line in lines], delimiter)
    rows = [
        Row(i, fields, 0 if delimiter == SPACES else count_delimiters(line.encode(), delimiter))
        for (i, line), fields in zip(lines, split, strict=True)
        if fields
    ]
    return Head(delimiter, marks, rows, whole)


def _lines(text: Text, content: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    """Yield the first lines that have content, joining those that a quoted field spans."""
    lines = iter(text.head)
    for i, line in lines:
        if content.match(line):
            opened = line.count('"') % 2 and _OPEN_QUOTE.search(line)
            while opened and line.count('"') % 2 and (following := next(lines, None)):
                line += f"\n{following[1]}"
            yield i, line
