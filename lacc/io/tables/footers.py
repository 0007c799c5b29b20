"""Telling the rows below the data from the data: a total, a source, or some other remark."""

import re
from collections.abc import Iterator

from ...errors import shown
from ...ids.markers import MARKERS
from ..text.fields import split_rows
from ..text.lines import Block, Text
from ..text.numbers import is_quantity
from .comments import content_pattern
from .layout import Layout
from .sample import Column, amount, form
from .totals import MOST_AMOUNTS, TOTAL, adds_up

TAIL_BYTES = 1 << 12
MOST_FOOTERS = 5

_TOTAL = re.compile(rf"{TOTAL.pattern}(?::.*| \(.*)?")
_REMARK = re.compile(
    r"(?i)(?:(?:data )?sources?|notes?):.*|(?:generated|exported|copyright|©) .*|\d+ rows?\b.*"
)


def doubting_footer(text: Text, layout: Layout, blocks: Iterator[Block]) -> Iterator[Block]:
    """Pass the blocks on, and then judge their last lines."""
    tail = b""
    for block in blocks:
        tail = (tail + block.data[-TAIL_BYTES:])[-TAIL_BYTES:]
        yield block
    part = text.options.part
    if text.options.skip_footer is None and (part is None or part.number == part.among - 1):
        # The first line may be cut, and is no footer if it is whole.
        _doubt(text, layout, tail.decode(errors="replace").rstrip().split("\n")[1:])


def _doubt(text: Text, layout: Layout, lines: list[str]) -> None:
    content, missing = content_pattern(layout.marks), text.options.missing
    filled = [i for i, line in enumerate(lines) if line.strip(f" \t{layout.delimiter}")]
    for i in filter(lambda i: content.match(lines[i]), filled[-MOST_FOOTERS:]):
        fields = split_rows([lines[i]], layout.delimiter)[0]
        at = next((at for at, field in enumerate(fields) if field), len(layout.columns))
        above = [row.fields for row in layout.rows]
        above = above[: above.index(fields)] if fields in above else above
        if at >= len(layout.columns) or not above or (missing and fields[at] in missing.texts):
            continue
        set_apart = i > 0 and i - 1 not in filled and filled.index(i) == i - 1
        columns = [Column(c.position, c.name, c.cells[: len(above)]) for c in layout.columns]
        if _is_footer(fields, at, columns, set_apart):
            count = sum(bool(line.strip()) for line in lines[i:])
            text.place.warn(
                "--skip-footer",
                f"took {shown(lines[i])}, at its end, as an edge. If it is a total or a remark, "
                f"pass --skip-footer {count}, which shortens every file; if not, --skip-footer 0",
                -1,
            )
            return


def _is_footer(fields: list[str], at: int, columns: list[Column], set_apart: bool) -> bool:
    """Judge a row by its first word, `fields[at]`, and by the `columns` above it."""
    word = fields[at]
    if not re.search(r"[^\W\d]{3}", word) or any(word in c.cells for c in columns):
        return False
    novel = form(word) not in map(form, columns[at].cells)
    if _TOTAL.fullmatch(word):
        return novel or word[0].isupper()
    if novel and (_REMARK.fullmatch(word) or (set_apart and " " in word)):
        return True
    cells = [(x, c) for x, c in zip(fields, columns, strict=False) if c.is_numeric]
    worded = (x.isalpha() and x not in MARKERS and not is_quantity(x) for x, _ in cells)
    if any(worded) and len(columns[at].cells) > 2 and columns[at].kind == "text":
        return True  # as in END OF INPUT, under names and distances
    numeric = [(amount(x), column) for x, column in cells]
    sums = [x for x, column in numeric[:MOST_AMOUNTS] if adds_up(x, [*map(amount, column.cells)])]
    no_chance = len(sums) > 1 or (len(columns[at].cells) > 2 and (novel or max([0, *sums]) >= 100))
    return bool(sums) and no_chance and not re.search(r"\d", word)
