"""Telling titles, above the header or the data, from both."""

import re
from itertools import takewhile

from ...ids.markers import MARKERS
from ...inputs.names import named_ends, names_the_ends, twins
from ..base import Options
from ..text.numbers import is_number, is_quantity
from .head import Row
from .headers import is_asked_for, is_header
from .likeness import are_numeric, counts_up, recurs, usual_width

MOST_TITLES = 10


def count_titles(rows: list[Row], options: Options, count: int) -> int:
    """Count the leading rows that are unlike both a header and the data."""
    for i, row in enumerate(rows[:MOST_TITLES]):
        named = names_the_ends(row.fields) or is_asked_for(row.fields, options)
        if named and (
            len(row.fields) == usual_width(rows[i:]) or _is_over_empty_columns(rows[i:], options)
        ):
            alike = [above for above in rows[:i] if len(above.fields) == len(row.fields)]
            data = any(all(map(is_number, r.fields)) or recurs(r, rows, count) for r in rows[:i])
            return 0 if data or len(alike) > 1 else i
    titles = 0
    while titles < min(MOST_TITLES, len(rows) - 1) and _is_title(rows[titles:], options, count):
        titles += 1
    return titles


def _is_title(rows: list[Row], options: Options, count: int) -> bool:
    first, below = rows[0].fields, rows[1:]
    width = usual_width(below)
    if _spans_columns(first, below) and is_header(below, options, count):
        return True
    if all(map(is_number, first[:count])) or width < count or _is_over_empty_columns(rows, options):
        return False
    if len(first) < count or not first[0]:
        return (
            bool(first[0]) and len(below[-1].fields) >= count and not recurs(rows[0], below, count)
        )
    if len(first) == width - 1 and counts_up(below):
        return False
    if are_numeric(below[1:] or below, range(count)):
        prose = any(" " in field for field in first[:count])
        return len(first) > width or (prose and any(map(is_number, first)))
    steady = len(below) > 1 and all(len(row.fields) <= width for row in below[1:])
    return len(first) > width and steady and not recurs(rows[0], below, count)


def _is_over_empty_columns(rows: list[Row], options: Options) -> bool:
    """Whether the first row is the wider only because the others' last fields are empty.

    They may keep the delimiters. If they leave those off too, only its names can tell.
    """
    top, below = rows[0], rows[1:]
    if not top.gaps or not below or len(top.fields) <= usual_width(below):
        return False
    if 2 * sum(row.gaps == top.gaps for row in below) > len(below):
        return True
    filled = top.fields[: max(len(row.fields) for row in below)]
    return bool(named_ends(filled) or twins(filled)) or is_asked_for(filled, options)


def _spans_columns(first: list[str], below: list[Row]) -> bool:
    """Whether it is a few names with gaps between, above a full row of words."""
    worded = all(below[0].fields) and not any(map(is_number, [*first, *below[0].fields]))
    return 2 * first.count("") >= len(first) > 2 and worded and len(below) > 1


def may_be_title(rows: list[Row]) -> bool:
    """Whether a first row that begins like an edge has words where the others have none."""
    first, below = rows[0].fields, rows[1:]
    said = list(takewhile(lambda field: field[:1] not in ("#", "%"), first))
    worded = any(re.search(r"[^\W\d]{3}", x) and not is_quantity(x) for x in set(said) - MARKERS)
    bare = all(is_quantity(field) for row in below for field in row.fields)
    return worded and bare and len(below) > 2 and len(said) != usual_width(below)
