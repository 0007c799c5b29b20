"""A hash table that numbers ids batch after batch, on several threads.

Arrow's own cannot be kept between batches, and takes several times the memory. Here the ids are
stored once, in the order of their numbers. The table itself, in `slots`, holds only the numbers.

A batch takes two loops. In the first, a row with a new id claims a slot under a provisional number.
In the second, those rows get the next numbers, in their order. So ids that are all distinct are
numbered in the order given, whatever the threads do.
"""

from typing import Any

import numpy as np

from lacc.runtime.arrays import NumpyArray, label_dtype, read_only
from lacc.runtime.blocks import cast, grown
from lacc.runtime.intrinsics import prefetch
from lacc.runtime.jit import kernel
from lacc.runtime.loops import loop
from lacc.runtime.threads import Workers, map_spans

from . import BYTES, TEXT, Ids, from_plain, is_integer, plain
from .buffers import bytes_of, offsets_of, strings_between
from .order import inverse, sort
from .slots import GROUP, Claims, Keys, look_up, refill, settle
from .sorting import integer_order, text_order, text_taken

FULLEST = 5 / 8
"""The largest share of the slots that may be taken."""

AHEAD = 64
"""How many items ahead a loop asks for what it will load."""

_NO_KEYS, _NO_OFFSETS, _NO_TEXT = (read_only(np.empty(0, kind)) for kind in ("u8", "i8", "u1"))


class Numbering:
    """Gives the numbers 0, 1, 2 and so on to distinct ids. `size` says how many there are."""

    def __init__(self, threads: int) -> None:
        self.size, self._workers = 0, Workers(threads)
        self._slots: NumpyArray | None = None
        """None while they must not be trusted, since Ctrl-C may come between the two loops."""
        self._seen = Keys(np.empty(0, np.uint64), np.zeros(1, np.int64), np.empty(0, np.uint8))

    def find(self, ids: Ids) -> NumpyArray:
        """Return the number of each id, or -1."""
        numbers = np.empty(len(ids), label_dtype(self.size + len(ids)))
        self._look_up(self._with_room(0), _keys(ids), numbers, _claims(0))
        return numbers

    def add(self, ids: Ids) -> NumpyArray:
        """Return the number of each id, after numbering the new ones."""
        batch, numbers = _keys(ids), np.empty(len(ids), label_dtype(self.size + len(ids)))
        slots, claims = self._with_room(len(ids)), _claims(len(ids))
        self._slots = None
        self._look_up(slots, batch, numbers, claims)
        new, new_bytes = claims.totals.cumsum(axis=0, out=claims.totals)[-1].tolist()
        if new:
            self._reserve(new, new_bytes, is_text=batch.offsets.size > 0)
            table = slots, self._seen, self.size
            settle(self._workers, _groups(len(ids)), *table, batch, numbers, claims)
            self.size += new
        self._slots = slots
        return numbers

    def ids(self, kind: Any) -> Ids:
        """Return the ids in the order of their numbers, with the type that they had."""
        if self._seen.keys.size or isinstance(kind, np.dtype):
            return from_plain(self._seen.keys[: self.size], kind)
        offsets = self._seen.offsets[: self.size + 1]
        return from_plain(strings_between(self._seen.text, offsets, BYTES), kind)

    def sorted(self, kind: Any) -> tuple[Ids, NumpyArray]:
        """Return the ids in ascending order, and the number of each."""
        if isinstance(kind, np.dtype):
            keys = self._seen.keys[: self.size].view(kind if kind == np.uint64 else np.int64)
            ids, order = integer_order(keys, self._workers)
            return cast(ids, kind, self._workers), order
        if kind in (TEXT, BYTES):
            order = text_order(ids := self.ids(kind), self._workers.threads)
            return text_taken(ids, order, self._workers.threads), order
        ids, rank = sort(self.ids(kind))
        return ids, inverse(rank)

    def _look_up(self, slots: NumpyArray, batch: Keys, numbers: NumpyArray, claims: Claims) -> None:
        table = slots, self._seen, self.size
        look_up(self._workers, _groups(numbers.size), *table, batch, numbers, claims)

    def _with_room(self, more: int) -> NumpyArray:
        """Return the slots, filled anew if they are in doubt or have no room for more ids."""
        if self._slots is None or self.size + more > FULLEST * self._slots.size:
            self._slots = None  # which also frees them first
            bits = max(int((self.size + more) / FULLEST).bit_length(), 4)
            slots = np.zeros(1 << bits, np.uint32 if bits < 30 else np.uint64)
            refill(self._workers, _groups(self.size), slots, self._seen, self.size)
            self._slots = slots
        return self._slots

    def _reserve(self, new: int, new_bytes: int, is_text: bool) -> None:
        """Make room to store so many more ids."""
        (keys, offsets, text), size, workers = self._seen, self.size + new, self._workers
        if is_text:
            text = grown(text, offsets[self.size] + new_bytes, workers)
            self._seen = Keys(keys, grown(offsets, size + 1, workers), text)
        else:
            self._seen = Keys(grown(keys, size, workers), offsets, text)


def _groups(rows: int) -> int:
    return -(-rows // GROUP)


def _claims(rows: int) -> Claims:
    totals = np.zeros((_groups(rows) + 1, 2), np.int64)
    return Claims(np.empty(rows, np.uint64), np.empty(rows, np.uint16), totals)


def _keys(ids: Ids) -> Keys:
    if not is_integer(ids := plain(ids)):
        return Keys(_NO_KEYS, read_only(offsets_of(ids)), read_only(bytes_of(ids)))
    keys = np.require(ids, ids.dtype if ids.itemsize == 8 else np.int64, ["C", "A"]).view(np.uint64)
    return Keys(read_only(keys), _NO_OFFSETS, _NO_TEXT)


def renumbered(
    order: NumpyArray, columns: list[list[NumpyArray]], threads: int
) -> list[NumpyArray]:
    """Return each column of numbers as positions in `order`.

    A column comes as a list of pieces. The lists are emptied, to free them.
    """
    rank = np.empty(order.size, label_dtype(order.size))
    _invert(Workers(threads), order.size, order, rank)
    return [_joined(pieces, rank, threads) for pieces in columns]


def _joined(pieces: list[NumpyArray], rank: NumpyArray, threads: int) -> NumpyArray:
    bounds = np.cumsum([0, *map(len, pieces)])
    joined = np.empty(bounds[-1], rank.dtype)

    def fill(k: int, _: int) -> None:
        _take(rank, pieces[k], joined[bounds[k] : bounds[k + 1]])

    if pieces:
        map_spans(fill, len(pieces), 1, threads)
    pieces.clear()
    return joined


@kernel
def _take(x: NumpyArray, index: NumpyArray, out: NumpyArray) -> None:
    for i in range(index.size):
        prefetch(x, index[min(i + AHEAD, index.size - 1)])
        out[i] = x[index[i]]


@loop(ns=5)
def _invert(order: NumpyArray, rank: NumpyArray, start: int, stop: int) -> None:
    for i in range(start, stop):
        prefetch(rank, order[min(i + AHEAD, stop - 1)])
        rank[order[i]] = i
