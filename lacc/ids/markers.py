"""Values that look as if they stood for "no partner", though the user has not said so."""

import re
from collections import Counter
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..errors import doubt, shown
from ..runtime.arrays import Array
from . import BYTES, UUID, Ids, is_integer, is_text, plain, to_numpy
from .buffers import bytes_of, flags, offsets_of, strings_of, taken

_WORDS = "na n/a n.a. nan null none nil missing unknown undefined #n/a <na> (null) <null> (blank)"
SHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!")
_SIGNS = "NaN NaT \\N - -- – — . ? * -1 -1.0"
MARKERS = frozenset(
    [spell(word) for word in _WORDS.split() for spell in (str.lower, str.upper, str.title)]
    + ["", " ", "N/a", *_SIGNS.split(), *SHEET_ERRORS]
) - {"Na", "Nan", "NAN", "Nil", "NIL"}
"""Text that tools and people write where they have no value."""

SENTINEL = re.compile(f"-(1|9+|{2**31}|{2**63})")
_SMALL_SENTINEL = re.compile("-(1|9+)")
_LAST_BYTES = np.isin(np.arange(256), [marker.encode()[-1] for marker in MARKERS if marker])
_LONGEST = max(map(len, MARKERS))


def advice(markers: list[Any]) -> str:
    """Say how to settle it in Python. Empty text is missing whenever ``missing=`` is given."""
    real = "put other text in its place" if "" in markers else "missing=[]"
    return f"pass missing={markers}; if not, {real}"


def marked_rows(column: Any) -> Array:
    """Return the rows that hold one of MARKERS, or numbers such as -1 if all negatives are such."""
    if is_text(column):
        return _marked_text(column)
    if not is_integer(column) and column.type in (BYTES, UUID):
        return np.flatnonzero(flags(pc.is_in(plain(column), pa.array([b"", bytes(16)], BYTES))))
    if is_integer(column) or pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        values = np.asarray(column)
        rows = np.flatnonzero(values < 0)
        if _are_sentinels(_distinct(values[rows])):
            return rows
    return np.empty(0, np.int64)


def are_ordinary(ids: Ids) -> bool:
    """Whether some ids are integers from 0 to 2**63 - 1, or text that has no marker."""
    if is_integer(ids):
        return bool(ids.dtype.kind == "i" and ids.min(initial=0) >= 0)
    return is_text(ids) and marked_rows(ids).size == 0


def repeated_markers(column: Any) -> list[Any]:
    """Return those in several rows of a column, which may have nulls."""
    column = column if isinstance(column, np.ndarray) else column.drop_null()
    counts = Counter(column.take(marked_rows(column)).tolist())
    found = (int(x) if isinstance(x, float) else x for x, rows in counts.items() if rows > 1)
    return [marker for marker in found if marker]


def _distinct(negatives: Array) -> set[Any]:
    """Return them all, or enough to show that they are no sentinels."""
    first = set(negatives[:100].tolist())
    return set(np.unique(negatives).tolist()) if _are_sentinels(first) else first


def _are_sentinels(negatives: set[Any]) -> bool:
    """Several may be, as -1 and -999 are. Beside another, the least integer is just an id."""
    pattern = SENTINEL if len(negatives) == 1 else _SMALL_SENTINEL
    return all(pattern.fullmatch(str(x).removesuffix(".0")) for x in negatives)


def _marked_text(strings: Any) -> Array:
    """Return the rows that hold one of MARKERS. Few need more than a look at their last byte."""
    offsets, text = offsets_of(strings), bytes_of(strings)
    size = np.diff(offsets)
    rows = np.flatnonzero(size <= _LONGEST)
    if text.size:
        rows = rows[
            _LAST_BYTES.take(text.take(offsets.take(rows + 1) - 1)) | (size.take(rows) == 0)
        ]
    return rows[flags(pc.is_in(taken(strings, rows), strings_of(MARKERS)))]


class Suspects:
    """Watches batches of edges for a marker that, taken as a vertex, ties others together."""

    def __init__(self) -> None:
        self._partners: dict[Any, set[str]] = {}
        self._negatives: set[int] = set()
        self._told: set[Any] = set()

    def see(self, src: Ids, dst: Ids, one_way: bool = False) -> Self:
        for ends, others in ((src, dst), (dst, src))[: 2 - one_way] if len(src) else ():
            rows = self._sentinel_rows(ends) if is_integer(ends) else marked_rows(ends)
            rows = rows[:: rows.size // 1000 + 1]
            sides = [to_numpy(x.take(rows)).tolist() for x in (ends, others) if rows.size]
            for marker, other in zip(*sides, strict=True):
                partners = self._partners.setdefault(marker, set())
                if len(partners) < 2 and other != marker:
                    partners.add(str(other))
        return self

    def see_zeros(self, src: Ids, dst: Ids) -> Self:
        """In a table with a row for each id from 1 up, most may have 0 for a partner."""
        step = len(src) // 1000 + 1
        if len(src) >= 20 and is_integer(src) and is_integer(dst):
            keys, zero = src[::step], dst[::step] == 0
            one_each = 0.5 < zero.mean() < 1 and np.unique(keys).size == keys.size
            if one_each and np.unique(dst[::step]).size > 2 and src.min() > 0:
                self._partners[0] = {*map(str, keys[zero][:2])}
        return self

    def found(self) -> list[Any]:
        """Return the markers with two partners or more, each only once."""
        ties = {marker for marker, partners in self._partners.items() if len(partners) > 1}
        if not _are_sentinels(self._negatives):  # then they are just ids
            ties -= self._negatives
        new, self._told = sorted(ties - self._told, key=str), self._told | ties
        return new

    def merge(self, other: "Suspects") -> None:
        self._negatives |= other._negatives
        for marker, partners in other._partners.items():
            self._partners.setdefault(marker, set()).update(partners)

    def warn(self) -> None:
        """Tell a Python caller what has been found."""
        if markers := self.found():
            doubt(
                f"{shown(markers[0])} was taken as a vertex, and ties together all the rows that "
                f"have it. If it means no partner, {advice(markers)}"
            )

    def _sentinel_rows(self, ids: Array) -> Array:
        if _are_sentinels(self._negatives) and ids.min() < 0:
            rows = np.flatnonzero(ids < 0)
            self._negatives |= _distinct(ids[rows])
            if _are_sentinels(self._negatives):
                return rows
        return np.empty(0, np.int64)
