"""Totals among the data. Taken for a vertex, one ties together all that it adds up."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import isclose

import numpy as np

from ...adapters.dense import ROUNDING, margin_of
from ...errors import shown
from ..base import Place
from .sample import Column, amount

TOTAL = re.compile(r"(?i:(?:grand |sub-?)?totals?|sum)")
MOST_AMOUNTS = 5
"""How many columns of numbers are added up."""


def adds_up(total: float, parts: Sequence[float]) -> bool:
    return sum(part > 0 for part in parts) > 1 and isclose(total, sum(parts), rel_tol=ROUNDING)


def doubt_subtotals(place: Place, ends: Sequence[Column], columns: list[Column]) -> None:
    """Warn of rows such as ``France,World,70`` that sum up the other rows of their id."""
    amounts = [column for column in columns if column not in ends and column.is_numeric]
    for key, partner in (ends, ends[::-1]) if all(c.kind == "text" for c in ends) else ():
        sums = (_summing(key, partner, column) for column in amounts[:MOST_AMOUNTS])
        repeated = (name for name, count in Counter(partner.cells).items() if count > 1)
        if name := next(filter(_says_total, repeated), None) or next(filter(None, sums), None):
            _warn(place, name)


def _summing(key: Column, partner: Column, amounts: Column) -> str | None:
    """Return the partner whose amount is, for most keys, the sum of their others."""
    rows = defaultdict(list)
    for name, other, cell in zip(key.cells, partner.cells, amounts.cells, strict=False):
        rows[name].append((amount(cell), other))
    groups = [sorted(group, reverse=True) for group in rows.values() if len(group) > 2]
    found = Counter(top[1] for top, *rest in groups if adds_up(top[0], [x for x, _ in rest]))
    for name, count in found.most_common(1):
        if 2 * count > len(groups) and count > (1 if re.fullmatch(r"\D{3,}", name) else 3):
            return name
    return None


def doubt_margins(
    place: Place, names: Sequence[str], labels: Sequence[str], rows: list[list[str]]
) -> None:
    """Warn of a matrix's row or column of totals. `rows` are its first cells, without labels."""
    width = max(len(names), *map(len, rows))
    cells = np.array([[*map(amount, row), *[0.0] * (width - len(row))] for row in rows])
    found = [name for name in (*names, *labels) if _says_total(name)]
    for lines, heads in ((cells, names), (cells.T, labels)):
        if len(heads) == lines.shape[1] and (at := margin_of(lines)) is not None:
            found.append(heads[at])
    if found:
        _warn(place, found[0])


def _says_total(name: str) -> bool:
    """In small letters it may be one word among others."""
    return bool(TOTAL.fullmatch(name)) and name[0].isupper()


def _warn(place: Place, name: str) -> None:
    place.warn(
        "--missing",
        f"{shown(name)} was taken as a vertex, though it looks like a total of the others. If it "
        f"is one, pass --missing {shown(name)}; if it is an id, --missing ''",
    )
