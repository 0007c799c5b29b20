"""Telling the rows above the data from the data: a header, titles, and a row of units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lacc.graphs.checks.cells import LONGEST_CELL, form, is_number, shape
from lacc.graphs.checks.names import (
    MOST_COLUMNS,
    is_index,
    named_ends,
    names_ids,
    names_the_ends,
    plain,
    twins,
    words,
)
from lacc.graphs.checks.shares import ENOUGH_ROWS, at_least_half, most
from lacc.graphs.ids.markers import MARKERS
from lacc.runtime.forks import cached_property

from .first_rows import Row, are_numeric, counts_up, recurs, usual_width

SHORTEST_NAME = 4
"""The fewest characters of twins that are names, as Gene1 and Gene2 are. A1 and A2 are ids."""

_KEY = re.compile(r"(?:[A-Za-z]+[_ ]|[a-z]+(?=I))?(?:id|Id|ID)|[a-z]+_name")
_SMALL_WORD = re.compile(r"[a-z][a-z_]{2,}")
_WORD = re.compile(r"[^\W\d][^\d@/]{3,}[12]?")

MOST_TITLES = 10

Verdict: TypeAlias = Literal["units", "probably units", "probably data", "data"]

_DASHES = re.compile(r"[-–—=:]*")
_UNIT = re.compile(rf"{_DASHES.pattern}|\(\w*\)|\[\w*\]")


@dataclass(frozen=True)
class _FirstRow:
    """A first row, and the rows below it, each of which begins with `count` ids."""

    fields: list[str]
    below: list[Row]
    count: int

    @property
    def names(self) -> list[str]:
        """The first row's fields above the ids."""
        return self.fields[: self.count]

    @cached_property
    def ids(self) -> set[str]:
        """The ids of the rows below."""
        return {field for row in self.below for field in row.fields[: self.count]}


def is_header(rows: list[Row], asked: set[str], count: int) -> bool:
    """Whether the first row names the columns. `asked` are names that the user has given."""
    first = _FirstRow(rows[0].fields, rows[1:], count)
    if is_asked_for(first.fields, asked):
        return True
    if is_index(first.fields[0]) and len(first.fields) > count:
        return True
    if _has_pandas_numbers(first):
        return not any(map(is_number, first.ids))
    if len(first.fields) < count or any(map(is_number, first.names)):
        return False
    if recurs(rows[0], first.below, count):
        return False
    if names_the_ends(first.fields) or _stands_over_numbers(first):
        return True
    signs = (_has_names_of_ids, _has_twin_names, _has_a_key, _stands_over_codes, _stands_apart)
    return not _is_numbered_like_ids(first) and any(sign(first) for sign in signs)


def is_asked_for(fields: list[str], asked: set[str]) -> bool:
    """Return whether one of the fields is a name that the user has given."""
    return bool(asked) and not asked.isdisjoint(map(plain, fields))


def _has_pandas_numbers(first: _FirstRow) -> bool:
    """Whether its numbers are those that pandas gives to columns with no name."""
    in_place = all(name == str(i) or not is_number(name) for i, name in enumerate(first.fields))
    return first.names == ["0", "1"] and bool(first.below) and in_place


def _stands_over_numbers(first: _FirstRow) -> bool:
    """Whether it has words where the rows below have numbers, and is not just one odd id."""
    over_numbers = [
        i
        for i, name in enumerate(first.fields[:MOST_COLUMNS])
        if not is_number(name)
        and (i < first.count or name not in MARKERS)
        and are_numeric(first.below, [i])
    ]
    if not over_numbers:
        return False
    beyond_ids, all_ids = max(over_numbers) >= first.count, len(over_numbers) == first.count
    return len(first.below) > 2 or beyond_ids or all_ids


def _is_numbered_like_ids(first: _FirstRow) -> bool:
    """As ``node1,node2`` is, above ``node3,node4``."""
    shapes = {shape(field) for field in first.ids}
    return any(re.search(r"\d", name) and shape(name) in shapes for name in first.names)


def _has_names_of_ids(first: _FirstRow) -> bool:
    has_letters = are_letters(first.fields[:2], first.ids) and len(first.below) > 2
    return names_ids(first.fields, first.count) or has_letters


def are_letters(names: list[str], ids: Iterable[str]) -> bool:
    """Whether they are such as a and b, or x and y, where no id is a single letter."""
    return {*map(len, names)} == {1} and bool(twins(names)) and 1 not in map(len, ids)


def _has_twin_names(first: _FirstRow) -> bool:
    """Twins such as sender and receiver are names. Gene1 and Gene2 are, unless ids look so too."""
    for i, j in twins(first.fields) if first.count == 2 else ():
        name = first.fields[i]
        if not (sides := set(words(name)) ^ set(words(first.fields[j]))):
            continue
        if min(map(len, sides)) > 1 and not any(map(str.isdecimal, sides)):
            return True
        forms = (form(field) for row in first.below for field in row.fields[:MOST_COLUMNS])
        if len(plain(name)) >= SHORTEST_NAME and first.below and form(name) not in forms:
            return True
    return False


def _has_a_key(first: _FirstRow) -> bool:
    """Whether it has a name such as id or user_id, and no id is. ID is also Indonesia."""

    def is_key(name: str) -> bool:
        return bool(_KEY.fullmatch(name[:LONGEST_CELL]))

    codes = {form(field) for field in first.ids if len(field) == 2}
    keys = [
        name for name in first.names if is_key(name) and (len(name) > 2 or form(name) not in codes)
    ]
    return bool(keys) and not any(map(is_key, first.ids))


def _stands_over_codes(first: _FirstRow) -> bool:
    """Whether it is words, above ids that all have digits or are addresses."""
    are_codes = len(first.below) > 1 and all(re.search(r"[\d@/]", field) for field in first.ids)
    return are_codes and all(map(_WORD.fullmatch, first.fields))


def _stands_apart(first: _FirstRow) -> bool:
    """Whether it is three names or more in small letters, above ids that are never written so."""
    fields, below = first.fields, first.below
    if len(fields) <= 2 or len(below) < ENOUGH_ROWS or not all(map(_SMALL_WORD.fullmatch, fields)):
        return False
    return not any(_SMALL_WORD.match(row.fields[0]) or {*fields} & {*row.fields} for row in below)


def with_row_names(rows: list[Row]) -> list[str]:
    """Return the header's names. R leaves the column of row numbers out of it altogether."""
    names, below = rows[0].fields, rows[1:]
    unnamed = len(below) > 1 and len(names) == usual_width(below) - 1 and counts_up(below)
    return ["", *names] if unnamed else names


def count_titles(rows: list[Row], asked: set[str], count: int) -> int:
    """Count the leading rows that are unlike both a header and the data."""
    if len(asked) > 1 and asked <= set(map(plain, rows[0].fields)):
        return 0
    for i, row in enumerate(rows[:MOST_TITLES]):
        named = names_the_ends(row.fields) or is_asked_for(row.fields, asked)
        is_usual = named and len(row.fields) == usual_width(rows[i:])
        if is_usual or (named and _is_over_empty_columns(rows[i:], asked)):
            alike = [above for above in rows[:i] if len(above.fields) == len(row.fields)]
            data = any(all(map(is_number, r.fields)) or recurs(r, rows, count) for r in rows[:i])
            return 0 if data or len(alike) > 1 else i
    titles = 0
    while titles < min(MOST_TITLES, len(rows) - 1) and _is_title(rows[titles:], asked, count):
        titles += 1
    return titles


def _is_title(rows: list[Row], asked: set[str], count: int) -> bool:
    first, below = rows[0].fields, rows[1:]
    width = usual_width(below)
    if _spans_columns(first, below) and is_header(below, asked, count):
        return True
    if all(map(is_number, first[:count])) or width < count or _is_over_empty_columns(rows, asked):
        return False
    if len(first) < count or not first[0]:
        ends_in_data = len(below[-1].fields) >= count
        return bool(first[0]) and ends_in_data and not recurs(rows[0], below, count)
    if len(first) == width - 1 and counts_up(below):
        return False
    if are_numeric(below[1:] or below, range(count)):
        prose = any(" " in field for field in first[:count])
        return len(first) > width or (prose and any(map(is_number, first)))
    steady = len(below) > 1 and all(len(row.fields) <= width for row in below[1:])
    return len(first) > width and steady and not recurs(rows[0], below, count)


def _is_over_empty_columns(rows: list[Row], asked: set[str]) -> bool:
    """Whether the first row is the wider only because the others' last fields are empty.

    They may keep the delimiters. If they leave those off too, only its names can tell.
    """
    top, below = rows[0], rows[1:]
    if top.room <= 1 or not below or len(top.fields) <= usual_width(below):
        return False
    if most(sum(row.room == top.room for row in below), len(below)):
        return True
    filled = top.fields[: max(len(row.fields) for row in below)]
    return bool(named_ends(filled) or twins(filled)) or is_asked_for(filled, asked)


def _spans_columns(first: list[str], below: list[Row]) -> bool:
    """Whether it is a few names with gaps between, above a full row of words."""
    worded = all(below[0].fields) and not any(map(is_number, [*first, *below[0].fields]))
    is_sparse = len(first) > 2 and at_least_half(first.count(""), len(first))
    return is_sparse and worded and len(below) > 1


def judge_units(rows: list[Row], ends: list[int]) -> Verdict:
    """Say whether the first of some rows describes the columns, as ``-,-,km`` does.

    `ends` are the positions of the ids.
    """
    first, below = rows[0].fields, rows[1:]
    ids = [first[i] if i < len(first) else "" for i in ends]
    if not below or any(map(is_number, first)):
        return "data"
    judged = ids if len(ends) > 1 else first  # one cell alone is too little to go by
    if all(map(_DASHES.fullmatch, judged)):
        return "units"
    if recurs(rows[0], below, max(ends) + 1):
        return "data"

    forms_below = {form(row.fields[i]) for row in below for i in ends if i < len(row.fields)}
    is_like_ids = not forms_below.isdisjoint(map(form, ids))
    is_bracketed = all(map(_UNIT.fullmatch, judged)) and not is_like_ids
    others = [(i, cell) for i, cell in enumerate(first[:MOST_COLUMNS]) if i not in ends]
    over_numbers = [x for i, x in others if x not in MARKERS and are_numeric(below, [i])]
    if is_bracketed:
        return "units" if over_numbers or are_numeric(below, ends) else "probably units"
    if not any(re.match(r"\D", cell) for cell in over_numbers):  # 12B is a value, and km is not
        return "data"
    if are_numeric(below, ends) or len(set(ids)) < len(ids):  # as in string,string,float
        return "units"
    return "probably data" if is_like_ids else "probably units"
