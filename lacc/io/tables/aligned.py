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
_NAME = re.compile(r'(?![#%{])[^"@/]*(?:[^\W\d]|[.,]) [^\W\d][^@/]*')


def split_at_gaps(text: Text) -> None:
    """Put a tab for each run of spaces that is outside quotes."""
    text.rewrite(r'(\B"[^"\n]*")(?: {2,}| *$)|([^ \n]) {2,}', "\\1\\2\t")
    text.options = replace(text.options, delimiter=ALIGNED)


def is_aligned(text: Text, lines: Sequence[str], whole: bool) -> bool:
    """Whether single spaces are sure to lie within the ids. If they only may, warn."""
    if not lines or not all(re.search(r"\S(?:  |\t)", line) for line in lines[1:] or lines):
        return False
    found = [[*_CELL.finditer(line)] for line in lines]
    rows = [[cell[0] for cell in row] for row in found]
    body = rows[1:] or rows
    even = len({*map(len, body)}) == 1
    if min(map(len, body)) < 2 or _words_are_columns(lines, even):
        return False
    numbered = len(body[0]) > 2 and all(row[0].isdecimal() for row in body)  # as pandas prints
    ends = [row[numbered:][:2] for row in body]
    name = next((cell for pair in ends for cell in pair if _NAME.fullmatch(cell)), None)
    if name is None or any(pair[-1][0] in "#%" for pair in ends):
        return False
    if all(is_number(pair[-1]) for pair in ends) and not _is_padded(found):
        return False  # a pair, and its weight after a wider gap
    steady = whole and even and len(body[0]) - len(rows[0]) in (0, numbered)
    pairs = ends if numbered else [rows[0][:2], *ends]
    recurs = any(map(_NAME.fullmatch, {p[0] for p in pairs} & {p[-1] for p in pairs}))
    if steady and (recurs or named_ends(rows[0]) or twins(rows[0])):
        text.place.note("split the fields at runs of two spaces or more (see --delimiter)")
        return True
    text.place.warn(
        "--delimiter",
        f"split {shown(name)} at its space. If it is one id, pass --delimiter {ALIGNED!r}, with "
        "two spaces; if not, --delimiter space, or see --format",
    )
    return False


def _words_are_columns(lines: Sequence[str], even: bool) -> bool:
    """Whether all rows have as many words, and a header or the ids show each to be a field.

    So it is too if the wider gaps are not `even`ly many, as where some ids fill their column.
    """
    top, *below = (line.split() for line in lines)
    if len({*map(len, below)}) != 1:
        return False
    headed = len(top) == len(below[0]) and bool(named_ends(top) or twins(top) == [(0, 1)])
    firsts, seconds = ({word for row in (top, *below) for word in row[i : i + 1]} for i in (0, 1))
    return not even or (headed and len({*top}) == len(top)) or bool(firsts & seconds)


def _is_padded(rows: list[list[re.Match[str]]]) -> bool:
    """Whether the numbers line up, though the cells before them differ in length."""
    rows = [row for row in rows if len(row) > 1 and is_number(row[1][0])]
    spans = [row[1].span() for row in rows]
    level = any(len(set(side)) == 1 for side in zip(*spans, strict=True))
    return level and len({len(row[0][0]) for row in rows}) > 1
