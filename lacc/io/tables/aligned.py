"""Columns that are lined up with spaces, and whose names have spaces too."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import shown
from ...inputs.names import named_ends, twins
from ..base import ALIGNED
from ..text.lines import Text
from ..text.numbers import is_number

_CELL = re.compile(r'"[^"]*"|\S+(?: \S+)*')
_NAME = re.compile(r'[^"#%{].*(?<=[^\W\d]|[.,]) [^\W\d].*|[^\W\d]+ [^\W\d]+')


def split_at_gaps(text: Text) -> None:
    """Put a tab for each run of spaces that is outside quotes."""
    text.rewrite(r'("[^"\n]*")(?: {2,}| *$)|([^ \n]) {2,}', "\\1\\2\t")
    text.options = replace(text.options, delimiter="\t")


def is_aligned(text: Text, lines: Sequence[str], whole: bool) -> bool:
    """Whether single spaces are sure to lie within the ids. If they only may, warn."""
    found = [[*_CELL.finditer(line)] for line in lines]
    rows = [[cell[0] for cell in row] for row in found]
    body = rows[1:] or rows
    if not rows or min(map(len, body)) < 2:
        return False
    even = len({*map(len, body)}) == 1
    if not even and len({len(line.split()) for line in lines[1:]}) == 1:
        return False  # some ids fill their column
    numbered = len(body[0]) > 2 and all(row[0].isdecimal() for row in body)  # as pandas prints
    ends = [row[numbered:][:2] for row in body]
    name = next((cell for pair in ends for cell in pair if _NAME.fullmatch(cell)), None)
    if name is None or any(second[0] in "#%" for _, second in ends):
        return False
    if all(is_number(second) for _, second in ends) and not _is_padded(found):
        return False  # a pair, and its weight after a wider gap
    steady = even and len(body[0]) - len(rows[0]) in (0, numbered)
    headed = len(rows) > 1 and bool(named_ends(rows[0]) or twins(rows[0]))
    firsts, seconds = (
        {row[numbered:][i] for row in rows[headed:] if row[numbered + 1 :]} for i in (0, 1)
    )
    if whole and steady and (headed or any(map(_NAME.fullmatch, firsts & seconds))):
        text.place.note("split the fields at runs of two spaces or more (see --delimiter)")
        return True
    text.place.warn(
        "--delimiter",
        f"split {shown(name)} at its space. If it is one id, pass --delimiter {ALIGNED!r}, with "
        "two spaces; if not, --delimiter space, or see --format",
    )
    return False


def _is_padded(rows: list[list[re.Match[str]]]) -> bool:
    """Whether the numbers line up, though the cells before them differ in length."""
    rows = [row for row in rows if len(row) > 1 and is_number(row[1][0])]
    spans = [row[1].span() for row in rows]
    level = any(len(set(side)) == 1 for side in zip(*spans, strict=True))
    return level and len({len(row[0][0]) for row in rows}) > 1
