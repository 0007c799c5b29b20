"""Telling the rows above the data from the data: titles, a header, and a row of units."""

import re
from collections import Counter
from itertools import takewhile

from ...ids.markers import MARKERS
from ...inputs.names import (
    MOST_COLUMNS,
    is_index,
    named_ends,
    names_a_label,
    names_an_end,
    names_ids,
    names_the_ends,
    plain,
    says_role,
    twins,
    words,
)
from ..base import Options
from ..text.numbers import is_number, is_quantity
from .head import Row
from .sample import ENOUGH_ROWS, form, shape

MOST_TITLES = 10

_KEY = re.compile(r"(?:[A-Za-z]+[_ ]|[a-z]+(?=I))?(?:id|Id|ID)|[a-z]+_name")
_SMALL = re.compile(r"[a-z][a-z_]{2,}")


def count_titles(rows: list[Row], options: Options, count: int) -> int:
    """Count the leading rows that are unlike both a header and the data."""
    for i, row in enumerate(rows[:MOST_TITLES]):
        named = names_the_ends(row.fields) or _is_asked_for(row.fields, options)
        if named and (
            len(row.fields) == _width(rows[i:]) or _is_over_empty_columns(rows[i:], options)
        ):
            alike = [above for above in rows[:i] if len(above.fields) == len(row.fields)]
            data = any(all(map(is_number, r.fields)) or _recurs(r, rows, count) for r in rows[:i])
            return 0 if data or len(alike) > 1 else i
    titles = 0
    while titles < min(MOST_TITLES, len(rows) - 1) and _is_title(rows[titles:], options, count):
        titles += 1
    return titles


def _width(rows: list[Row]) -> int:
    return Counter(len(row.fields) for row in reversed(rows)).most_common(1)[0][0]


def _is_over_empty_columns(rows: list[Row], options: Options) -> bool:
    """Whether the first row is the wider only because the others' last fields are empty.

    They may keep the delimiters. If they leave those off too, only its names can tell.
    """
    top, below = rows[0], rows[1:]
    if not top.gaps or not below or len(top.fields) <= _width(below):
        return False
    if 2 * sum(row.gaps == top.gaps for row in below) > len(below):
        return True
    filled = top.fields[: max(len(row.fields) for row in below)]
    return bool(named_ends(filled) or twins(filled)) or _is_asked_for(filled, options)


def asked_names(options: Options) -> set[str]:
    asked = (options.source, options.target, options.weight)
    return {plain(name) for name in asked if isinstance(name, str) and not name.isdecimal()}


def _is_asked_for(fields: list[str], options: Options) -> bool:
    return bool(asked_names(options) & set(map(plain, fields)))


def _is_title(rows: list[Row], options: Options, count: int) -> bool:
    first, below = rows[0].fields, rows[1:]
    width = _width(below)
    if _spans_columns(first, below) and is_header(below, options, count):
        return True
    if all(map(is_number, first[:count])) or width < count or _is_over_empty_columns(rows, options):
        return False
    if len(first) < count or not first[0]:
        return (
            bool(first[0]) and len(below[-1].fields) >= count and not _recurs(rows[0], below, count)
        )
    if len(first) == width - 1 and _counts_up(below):
        return False
    if _numeric(below[1:] or below, range(count)):
        prose = any(" " in field for field in first[:count])
        return len(first) > width or (prose and any(map(is_number, first)))
    steady = len(below) > 1 and all(len(row.fields) <= width for row in below[1:])
    return len(first) > width and steady and not _recurs(rows[0], below, count)


def _spans_columns(first: list[str], below: list[Row]) -> bool:
    """Whether it is a few names with gaps between, above a full row of words."""
    worded = all(below[0].fields) and not any(map(is_number, [*first, *below[0].fields]))
    return 2 * first.count("") >= len(first) > 2 and worded and len(below) > 1


def _recurs(row: Row, rows: list[Row], count: int) -> bool:
    """Whether one of the row's ids is in another row too, as a name or a title would not be."""
    ids = set(row.fields[:count]) - {""}
    return any(ids & set(other.fields[:count]) for other in rows if other.fields != row.fields)


def _numeric(rows: list[Row], columns: range | list[int]) -> bool:
    """Whether these columns hold numbers in nearly all the rows."""
    cells = [[f[i] if i < len(f) else "" for i in columns] for _, f, _ in rows]
    given = [row for row in cells if any(map(is_number, row)) or not MARKERS.issuperset(row)]
    good = sum(all(is_number(cell) or cell in MARKERS for cell in row) for row in given)
    return bool(given) and good >= 0.9 * len(given)


def is_header(rows: list[Row], options: Options, count: int) -> bool:
    first, below = rows[0].fields, rows[1:]
    if _is_asked_for(first, options) or (is_index(first[0]) and len(first) > count):
        return True
    if count == 2 and first[:2] == ["0", "1"] and _is_unnamed(first) and below:
        return not any(is_number(field) for row in below for field in row.fields[:count])
    if len(first) < count or any(map(is_number, first[:count])) or _recurs(rows[0], below, count):
        return False
    if names_the_ends(first):
        return True
    seen = {field for row in below for field in row.fields[:count]}
    over_numbers = [
        i
        for i, name in enumerate(first[:MOST_COLUMNS])
        if not is_number(name) and (i < count or name not in MARKERS) and _numeric(below, [i])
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
    named = names_ids(first, count) or paired or keyed
    return named or (coded and worded) or _stands_apart(first, below)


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


def count_unlike(fields: list[str], rows: list[Row]) -> int:
    """Count the fields with a form that their column has in none of the rows."""
    return sum(
        form(field) not in {form(row.fields[i]) for row in rows if i < len(row.fields)}
        for i, field in enumerate(fields[:MOST_COLUMNS])
    )


def may_be_title(rows: list[Row]) -> bool:
    """Whether a first row that begins like an edge has words where the others have none."""
    first, below = rows[0].fields, rows[1:]
    said = list(takewhile(lambda field: field[:1] not in ("#", "%"), first))
    worded = any(re.search(r"[^\W\d]{3}", x) and not is_quantity(x) for x in set(said) - MARKERS)
    bare = all(is_quantity(field) for row in below for field in row.fields)
    return worded and bare and len(below) > 2 and len(said) != _width(below)


def _are_names(one: str, other: str, below: list[Row]) -> bool:
    """Twins such as sender and receiver are names. Gene1 and Gene2 are, unless ids look so too."""
    if not (sides := set(words(one)) ^ set(words(other))):
        return False
    if min(map(len, sides)) > 1 and not any(map(str.isdecimal, sides)):
        return True
    forms = {form(field) for row in below for field in row.fields[:MOST_COLUMNS]}
    return len(plain(one)) > 3 and bool(below) and form(one) not in forms


def _counts_up(rows: list[Row]) -> bool:
    firsts = [row.fields[0] for row in rows]
    return any(firsts == [str(i + base) for i in range(len(rows))] for base in (0, 1))


def with_row_names(rows: list[Row]) -> list[str]:
    """R leaves the column of row numbers out of the header altogether."""
    names, below = rows[0].fields, rows[1:]
    unnamed = len(below) > 1 and len(names) == _width(below) - 1 and _counts_up(below)
    return ["", *names] if unnamed else names


def is_units(rows: list[Row], ends: list[int]) -> bool:
    """Whether the first row under the header describes the columns, as ``-,-,km`` does."""
    first, below = rows[0].fields, rows[1:]
    ids = [first[i] if i < len(first) else "" for i in ends]
    if not below or any(map(is_number, first)):
        return False
    if all(re.fullmatch(r"[-–—=:]*|\(\w*\)|\[\w*\]", cell) for cell in ids):
        return not _recurs(rows[0], below, 2) or not any(re.search(r"\w", cell) for cell in ids)
    worded = [i for i, cell in enumerate(first) if cell not in MARKERS and _numeric(below, [i])]
    return bool(set(worded) - set(ends)) and not _recurs(rows[0], below, max(ends) + 1)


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
