"""The layout of an edge list: where its data begin, and what its columns are."""

from typing import NamedTuple

from ...errors import shown
from ...ids.buffers import strings_of
from ...inputs.names import (
    named_ends,
    named_weight,
    names_the_ends,
    says_distance,
    says_two_kinds,
    twins,
)
from ..text.fields import SPACES, Marks, split_rows
from ..text.lines import Text
from ..text.numbers import decimal_mark, is_number
from .head import Head, Row
from .headers import asked_names, is_header, is_units, may_be_header, with_row_names
from .roles import Roles, assign_roles
from .sample import Column, columns_of
from .syntax import doubt_syntax
from .titles import count_titles, may_be_title

HEADER_ROWS = 100
"""How many rows a title or a header is compared with."""


class Layout(NamedTuple):
    delimiter: str
    marks: Marks
    names: list[str] | None
    roles: Roles
    rows: list[Row]
    """The first rows of data."""
    columns: list[Column]
    decimal: str | None
    room: int
    """How many fields the header has room for, counting empty ones at its end."""


def find_layout(text: Text, head: Head, count: int) -> Layout | None:
    """Study a table whose rows hold `count` ids. None if it has no rows of data."""
    place, options = text.place, text.options
    titles, names, rows = _top(text, head, count)
    if not rows and not head.whole:
        raise place.error("it has a header, and then too many blank or comment lines")
    if not rows:
        return None
    width = max(len(names or []), *(len(row.fields) for row in rows), count)
    known = names or _commented_names(text, rows[0].line, head.delimiter, width)
    if names and is_units(rows[:HEADER_ROWS], [*(named_ends(names) or range(count))]):
        place.note(f"skipped line {rows[0].line}, which describes the columns (see --skip-lines)")
        rows = rows[1:]

    columns = columns_of(known, [row.fields for row in rows], width)
    roles = assign_roles(place, options, columns, count, names is not None)
    ends = [columns[i] for i in roles.ids]
    if count == 2 and not options.text_ids:
        doubt_syntax(place, *ends)
    if not known and options.header is None and not any(map(is_number, rows[0].fields[:count])):
        _doubt_top(text, titles, rows, roles.ids)
    elif not names and options.header is None and may_be_title(rows[:HEADER_ROWS]):
        place.warn(
            "--skip-lines",
            f"took line {rows[0].line}, {_shown(text, rows[0])}, as an edge. If it describes the "
            f"file, pass --skip-lines {rows[0].line}; if not, --no-header",
        )
    decimal = options.decimal
    if decimal is None and roles.weight is not None:
        decimal = decimal_mark(place, strings_of(columns[roles.weight].present))
    room = head.rows[len(titles)].gaps + 1
    return Layout(head.delimiter, head.marks, names, roles, rows, columns, decimal, room)


def _top(text: Text, head: Head, count: int) -> tuple[list[Row], list[str] | None, list[Row]]:
    """Return the titles, the header's names, and the rest."""
    place, options, rows = text.place, text.options, [*head.rows]
    if not rows or options.header is False:
        return [], None, rows
    first = rows[0].fields
    if head.delimiter == "\t" and len(first) == 1:  # a header that was typed with spaces
        typed = first[0].split()
        if names_the_ends(typed) or (twins(typed) and len(typed) == len(rows[-1].fields)):
            rows[0] = Row(rows[0].line, typed)
    titles = rows[: count_titles(rows[:HEADER_ROWS], options, count)]
    below = rows[len(titles) :]
    headed = options.header or is_header(below[:HEADER_ROWS], options, count)
    if not headed and options.missing and all(len(title.fields) == 1 for title in titles):
        return [], None, rows  # they are vertices with no partner
    for title in titles:
        place.note(f"skipped line {title.line}, {_shown(text, title)}, as a title")
    if not headed:
        if not any(map(is_number, below[0].fields)):
            place.note(f"took line {below[0].line} as data, not as a header (see --header)")
        return titles, None, below
    if not options.header:
        place.note(f"took line {below[0].line} as a header (see --no-header)")
    return titles, with_row_names(below[:HEADER_ROWS]), below[1:]


def _doubt_top(text: Text, titles: list[Row], rows: list[Row], ends: list[int]) -> None:
    """Above ids that are words, a title or a header looks much like a row."""
    if titles and len(ends) == 2:
        last = titles[-1]
        text.place.warn(
            "--skip-lines",
            f"skipped line {last.line}, {_shown(text, last)}, as a title. If it is one, pass "
            f"--skip-lines {last.line}; if not, see --no-header, --missing and --format",
        )
    if may_be_header(rows, ends):
        text.place.warn(
            "--header",
            f"took line {rows[0].line}, {_shown(text, rows[0])}, as data, though it is unlike the "
            "other rows: pass --header or --no-header",
        )


def _shown(text: Text, row: Row) -> str:
    return shown(dict(text.head)[row.line])


def _commented_names(text: Text, line: int, delimiter: str, width: int) -> list[str] | None:
    """SNAP, PLINK and NumPy write the header as the last comment. Prose is not taken for one."""
    above = [row for i, row in text.head if i < line and row.strip()]
    if not above or (bare := above[-1].lstrip(f"{text.options.comments} ")) == above[-1]:
        return None
    for names in (split_rows([bare], each)[0] for each in (delimiter, SPACES)):
        weighed = named_weight(names) is not None or any(map(says_distance, names[2:3]))
        sides = len(names) > 1 and says_two_kinds(*names[:2])
        telling = named_ends(names) or twins(names) or sides or (weighed and width <= 3)
        if len(names) == width and (asked_names(text.options) or (telling and width > 1)):
            return names
    return None
