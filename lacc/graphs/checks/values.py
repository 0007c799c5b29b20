"""Checks for a value that is no vertex, and would tie together all the rows that have it."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import TypeVar

from ..findings import Finding
from .cells import adds_up, amount, says_total
from .choice import ColumnChoice
from .profile import ColumnProfile
from .shares import MANY_ROWS, hardly_any, most

T = TypeVar("T", bound=Hashable)

MOST_PLACEHOLDERS = 3
"""A column with more values that stand out holds categories."""

SUMS_BY_CHANCE = 3
"""The most ids whose rows may add up by chance, unless the total's name is a word."""

_NULL_LIKE = re.compile(r"0+|9{3,}")


def outstanding(counts: Counter[T]) -> list[T]:
    """Return the few values that many rows have, where all the others are rare beside them."""
    top = counts.most_common(MOST_PLACEHOLDERS + 1)
    gaps = [k for k in range(1, len(top)) if hardly_any(top[k][1], top[k - 1][1])]
    hubs = top[: max(gaps, default=0)]
    is_rare = hardly_any(sum(count for _, count in hubs), counts.total())
    return [] if is_rare else [value for value, _ in hubs]


def hub_ties_rows(choice: ColumnChoice) -> Finding | None:
    """Warn if each id has a row, but a common partner has none, and so may mean "no partner"."""
    key, partner = choice.ends
    if len(set(key.cells)) < len(key.cells) or not key.is_key or len(partner.values) < 2:
        return None
    hub, count = partner.counts.most_common(1)[0]
    if hub in key.values or count < 2:
        return None
    is_sure = choice.is_named or not key.name  # a table with no header is a list of edges
    is_null = bool(_NULL_LIKE.fullmatch(hub)) and (not is_sure or _is_far(hub, key))
    if not (is_null or most(count, len(key.cells))):
        return None
    if len(key.cells) >= MANY_ROWS:
        is_empty = is_null or _is_like_a_placeholder(hub, choice)
        stands_out = is_empty and hub in outstanding(partner.counts)
    else:
        stands_out = (is_null or not is_sure) and partner.values - {hub} <= key.values
    return Finding("hub_ties_rows", values=[partner.value_of(hub)]) if stands_out else None


def _is_far(hub: str, key: ColumnProfile) -> bool:
    """Whether a value lies far outside the range of the ids, as 0 does for 1101 to 1105."""
    if key.kind != "integer" or not key.numbers:
        return False
    low, high, value = min(key.numbers), max(key.numbers), amount(hub)
    return hardly_any(high - low, max(low - value, value - high))


def _is_like_a_placeholder(hub: str, choice: ColumnChoice) -> bool:
    """Whether a common partner is 0, or its rows are scattered. A real hub's come together."""
    rows = [i for i, cell in enumerate(choice.ends.b.cells) if cell == hub]
    return hub == "0" or any(b - a > 1 for a, b in pairwise(rows))


def subtotals(choice: ColumnChoice) -> Finding | None:
    """Warn if rows such as ``France,World,70`` sum up the other rows of their id."""
    ends = choice.ends
    if ends.kind != "text":
        return None
    amounts = [column for column in choice.columns if column not in ends and column.is_numeric]
    found = []
    for key, partner in (ends, ends[::-1]):
        found += [name for name, count in partner.counts.items() if count > 1 and says_total(name)]
        found += [name for column in amounts if (name := _summing(key, partner, column))]
    return Finding("subtotals", values=[*dict.fromkeys(found)]) if found else None


def _summing(key: ColumnProfile, partner: ColumnProfile, amounts: ColumnProfile) -> str | None:
    """Return the partner whose amount is, for most keys, the sum of their others."""
    rows = defaultdict(list)
    for name, other, cell in zip(key.cells, partner.cells, amounts.cells, strict=False):
        if key.counts[name] > 2:
            rows[name].append((amount(cell), other))
    groups = [sorted(group, reverse=True) for group in rows.values()]
    found = Counter(top[1] for top, *rest in groups if adds_up(top[0], [x for x, _ in rest]))
    for name, count in found.most_common(1):
        by_chance = 1 if re.fullmatch(r"\D{3,}", name) else SUMS_BY_CHANCE
        if most(count, len(groups)) and count > by_chance:
            return name
    return None
