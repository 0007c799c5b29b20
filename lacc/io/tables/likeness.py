"""Comparing a row with the rows below it."""

from collections import Counter

from ...ids.markers import MARKERS
from ...inputs.names import MOST_COLUMNS
from ..text.numbers import is_number
from .head import Row
from .sample import form


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.fields) for row in reversed(rows)).most_common(1)[0][0]


def recurs(row: Row, rows: list[Row], count: int) -> bool:
    """Whether one of the row's ids is in another row too, as a name or a title would not be."""
    ids = set(row.fields[:count]) - {""}
    return any(ids & set(other.fields[:count]) for other in rows if other.fields != row.fields)


def are_numeric(rows: list[Row], columns: range | list[int]) -> bool:
    """Whether these columns hold numbers in nearly all the rows."""
    cells = [[f[i] if i < len(f) else "" for i in columns] for _, f, _ in rows]
    given = [row for row in cells if any(map(is_number, row)) or not MARKERS.issuperset(row)]
    good = sum(all(is_number(cell) or cell in MARKERS for cell in row) for row in given)
    return bool(given) and good >= 0.9 * len(given)


def counts_up(rows: list[Row]) -> bool:
    firsts = [row.fields[0] for row in rows]
    return any(firsts == [str(i + base) for i in range(len(rows))] for base in (0, 1))


def is_unlike(fields: list[str], rows: list[Row]) -> bool:
    """Whether each field has a form that its column has in none of the rows."""
    return len(fields) <= MOST_COLUMNS and all(
        form(field) not in {form(row.fields[i]) for row in rows if i < len(row.fields)}
        for i, field in enumerate(fields)
    )
