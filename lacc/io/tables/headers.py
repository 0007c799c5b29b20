"""Telling a header, and a row of units below it, from the data."""

import re
from collections import Counter
from collections.abc import Iterable

from ...ids.markers import MARKERS
from ...inputs.names import (
    MOST_COLUMNS,
    is_index,
    names_a_label,
    names_an_end,
    names_ids,
    names_the_ends,
    plain,
    says_relation,
    says_role,
    twins,
    words,
)
from ..base import Options
from ..text.numbers import is_number
from .head import Row
from .likeness import are_numeric, counts_up, recurs, usual_width
from .sample import ENOUGH_ROWS, form, shape

_KEY = re.compile(r"(?:[A-Za-z]+[_ ]|[a-z]+(?=I))?(?:id|Id|ID)|[a-z]+_name")
_SMALL = re.compile(r"[a-z][a-z_]{2,}")


def asked_names(options: Options) -> set[str]:
    asked = (options.source, options.target, options.weight)
    return {plain(name) for name in asked if isinstance(name, str) and not name.isdecimal()}


def is_asked_for(fields: list[str], options: Options) -> bool:
    return bool(asked_names(options) & set(map(plain, fields)))


def is_header(rows: list[Row], options: Options, count: int) -> bool:
    first, below = rows[0].fields, rows[1:]
    if is_asked_for(first, options) or (is_index(first[0]) and len(first) > count):
        return True
    if count == 2 and first[:2] == ["0", "1"] and _is_unnamed(first) and below:
        return not any(is_number(field) for row in below for field in row.fields[:count])
    if len(first) < count or any(map(is_number, first[:count])) or recurs(rows[0], below, count):
        return False
    if names_the_ends(first):
        return True
    seen = {field for row in below for field in row.fields[:count]}
    over_numbers = [
        i
        for i, name in enumerate(first[:MOST_COLUMNS])
        if not is_number(name) and (i < count or name not in MARKERS) and are_numeric(below, [i])
    ]
    if over_numbers and (
        len(below) > 2 or max(over_numbers) >= count or len(over_numbers) == count
    ):
        return True
    shapes = {shape(field) for field in seen}
    if any(re.search(r"\d", name) and shape(name) in shapes for name in first[:count]):
        return False  # node1,node2 above node3,node4
    coded = len(below) > 1 and all(re.search(r"[\d@/]", field) for field in seen)
    worded = all(re.fullmatch(r"[^\W\d][^\d@/]{3,}[12]?", name) for name in first)
    paired = count == 2 and any(_are_names(first[i], first[j], below) for i, j in twins(first))
    keyed = any(_is_key(name, seen) for name in first[:count])
    lettered = _are_letters(first[:2], seen) and len(below) > 2
    named = names_ids(first, count) or paired or keyed or lettered
    return named or (coded and worded) or _stands_apart(first, below)


def _are_letters(names: list[str], ids: Iterable[str]) -> bool:
    """Whether they are such as a and b, or x and y, where no id is a single letter."""
    return {*map(len, names)} == {1} and bool(twins(names)) and 1 not in map(len, ids)


def _is_key(name: str, ids: set[str]) -> bool:
    """Whether it is a name such as id or user_id, and no id is. ID is also Indonesia, and Idaho."""
    coded = len(name) == 2 and any(len(x) == 2 and form(x) == form(name) for x in ids)
    return bool(_KEY.fullmatch(name)) and not coded and not any(map(_KEY.fullmatch, ids))


def _is_unnamed(first: list[str]) -> bool:
    """Whether its numbers are those that pandas gives to columns with no name."""
    return all(name == str(i) or not is_number(name) for i, name in enumerate(first))


def _stands_apart(first: list[str], below: list[Row]) -> bool:
    """Whether it is three names or more in small letters, above ids that are never written so."""
    if len(first) < 3 or len(below) < ENOUGH_ROWS or not all(map(_SMALL.fullmatch, first)):
        return False
    ids = [field for row in below for field in row.fields[:1]]
    return not any(map(_SMALL.match, ids)) and not any({*first} & {*row.fields} for row in below)


def _are_names(one: str, other: str, below: list[Row]) -> bool:
    """Twins such as sender and receiver are names. Gene1 and Gene2 are, unless ids look so too."""
    if not (sides := set(words(one)) ^ set(words(other))):
        return False
    if min(map(len, sides)) > 1 and not any(map(str.isdecimal, sides)):
        return True
    forms = {form(field) for row in below for field in row.fields[:MOST_COLUMNS]}
    return len(plain(one)) > 3 and bool(below) and form(one) not in forms


def with_row_names(rows: list[Row]) -> list[str]:
    """R leaves the column of row numbers out of the header altogether."""
    names, below = rows[0].fields, rows[1:]
    unnamed = len(below) > 1 and len(names) == usual_width(below) - 1 and counts_up(below)
    return ["", *names] if unnamed else names


def is_units(rows: list[Row], ends: list[int]) -> bool:
    """Whether the first row under the header describes the columns, as ``-,-,km`` does."""
    first, below = rows[0].fields, rows[1:]
    ids = [first[i] if i < len(first) else "" for i in ends]
    if not below or any(map(is_number, first)):
        return False
    if all(re.fullmatch(r"[-–—=:]*|\(\w*\)|\[\w*\]", cell) for cell in ids):
        return not recurs(rows[0], below, 2) or not any(re.search(r"\w", cell) for cell in ids)
    worded = [i for i, cell in enumerate(first) if cell not in MARKERS and are_numeric(below, [i])]
    return bool(set(worded) - set(ends)) and not recurs(rows[0], below, max(ends) + 1)


def may_be_header(rows: list[Row], ends: list[int]) -> bool:
    """Whether a first row of words stands apart from the rows of text below it."""
    ids = [[row.fields[i] for i in ends] for row in rows if max(ends) < len(row.fields)]
    seen = Counter(name for pair in ids for name in pair)
    if len(ids) < 2 or any(seen[name] > 1 or not re.match(r"[^\W\d]", name) for name in ids[0]):
        return False
    if twins(ids[0]) and len(plain(ids[0][0])) > 3:
        return shape(ids[0][0]) not in {shape(name) for pair in ids[1:] for name in pair}
    styles = {_style(name) for pair in ids[1:] for name in pair}
    odd = [(len(name) > 2 or not name.isascii()) and _style(name) not in styles for name in ids[0]]
    labels = any(map(names_a_label, ids[0])) and sum(map(names_a_label, seen)) <= len(ends)
    others = seen.keys() - ids[0]
    related = len(ends) == 2 and says_relation(ids[0][1]) and not any(map(says_relation, others))
    if related or _are_letters(ids[0], others):
        return True
    if (len(ids) > 3 and all(odd)) or labels or any(map(names_an_end, ids[0])):
        return True
    if any(all(pair[i][0] in "#@" for pair in ids[1:] if pair[i]) for i in range(len(ends))):
        return True
    if len(ids[0]) > 1 and all(map(says_role, ids[0])) and sum(map(says_role, seen)) == len(ids[0]):
        return True
    alone = sum(all(seen[name] == 1 for name in pair) for pair in ids[1:])
    nouns = all(re.fullmatch(r"[^\W\d][^\d]{2,}", name) for name in ids[0])
    return nouns and len(ids) >= 20 and not alone and len(seen) < len(ids) / 2


def _style(name: str) -> tuple[bool, ...]:
    return name.islower(), name.isupper(), " " in name, any(map(str.isdecimal, name))
