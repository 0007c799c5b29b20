"""A hash table that numbers ids batch after batch, on several threads.

Arrow's own cannot be kept between batches, and takes several times the memory. Here the ids are
stored once, in the order of their numbers. A slot holds a number plus one in its low bits, so zero
is empty, and some of the id's hash in the rest, so that few lookups visit the wrong id.

A batch takes two loops. In the first, a row with a new id claims a slot under a passing number: the
table's size plus the row. In the second, those rows get the next numbers, in their order. So ids
that are all distinct are numbered in the order given, whatever the threads do.
"""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy import uint64

from ..runtime.arrays import NumpyArray, label_dtype, read_only
from ..runtime.blocks import cast, grown
from ..runtime.intrinsics import Word, cas, prefetch, scratch
from ..runtime.jit import inline
from ..runtime.loops import loop
from ..runtime.threads import Workers
from . import BYTES, TEXT, Ids, from_plain, is_integer, plain
from .buffers import bytes_of, offsets_of
from .hashing import copy_bytes, hashed, mixed, same_bytes
from .order import inverse, sort
from .sorting import integer_order, text_order, text_taken

GROUP = 1024
"""So many rows have their new ids counted together."""

AHEAD = 16
"""How many rows ahead a loop asks for what it will load."""

FULLEST = 5 / 8
"""The largest share of the slots that may be taken."""

_NO_KEYS, _NO_OFFSETS, _NO_TEXT = (read_only(np.empty(0, kind)) for kind in ("u8", "i8", "u1"))


class Keys(NamedTuple):
    """Ids as the kernels take them: integers, or else offsets into bytes."""

    keys: NumpyArray
    offsets: NumpyArray
    text: NumpyArray


class Claims(NamedTuple):
    """What the first loop over a batch leaves for the second."""

    slot: NumpyArray
    """For each row that has claimed a slot, that slot."""
    earlier: NumpyArray
    """For each such row, how many rows of its group did so before it."""
    totals: NumpyArray
    """For each group, its new ids and their bytes; then, those of all the groups before it."""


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
            _settle(self._workers, _groups(len(ids)), *table, batch, numbers, claims)
            self.size += new
        self._slots = slots
        return numbers

    def ids(self, kind: Any) -> Ids:
        """Return the ids in the order of their numbers, with the type that they had."""
        if self._seen.keys.size or isinstance(kind, np.dtype):
            return from_plain(self._seen.keys[: self.size], kind)
        buffers = [None, pa.py_buffer(self._seen.offsets), pa.py_buffer(self._seen.text)]
        return from_plain(pa.Array.from_buffers(BYTES, self.size, buffers), kind)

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
        _look_up(self._workers, _groups(numbers.size), *table, batch, numbers, claims)

    def _with_room(self, more: int) -> NumpyArray:
        """Return the slots, filled anew if they are in doubt or have no room for more ids."""
        if self._slots is None or self.size + more > FULLEST * self._slots.size:
            self._slots = None  # which also frees them first
            bits = max(int((self.size + more) / FULLEST).bit_length(), 4)
            slots = np.zeros(1 << bits, np.uint32 if bits < 30 else np.uint64)
            _refill(self._workers, _groups(self.size), slots, self._seen, self.size)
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


@inline
def _hash(ids: Keys, i: int, text: bool) -> Word:
    if text:
        return hashed(ids.text, ids.offsets[uint64(i)], ids.offsets[uint64(i + 1)])
    return mixed(ids.keys[uint64(i)])


@inline
def _length(ids: Keys, i: int) -> int:
    return int(ids.offsets[uint64(i + 1)] - ids.offsets[uint64(i)])


@inline
def _home(slots: NumpyArray, code: Word) -> Word:
    """Return the slot at which the search for a hash begins."""
    return code & uint64(slots.size - 1)


@inline
def _tag(slots: NumpyArray, code: Word) -> Word:
    """Return the hash's top bits, where a slot has them."""
    return code >> uint64(64 - 8 * slots.itemsize) & ~uint64(slots.size - 1)


@inline
def _number(slots: NumpyArray, entry: Word) -> int:
    """Return the number in a slot's entry, or -1 if it is empty."""
    return int(np.int64(_home(slots, uint64(entry))) - 1)


@inline
def _probe(slots: NumpyArray, code: Word, slot: Word) -> tuple[Word, int]:
    """Return the first slot from this one on that is empty or has the tag, and its number."""
    entry = uint64(slots[slot])
    while entry and entry ^ _tag(slots, code) >= uint64(slots.size):
        slot = _home(slots, slot + uint64(1))
        entry = uint64(slots[slot])
    return slot, _number(slots, entry)


@inline
def _same(ids: Keys, k: int, batch: Keys, i: int) -> bool:
    if not batch.offsets.size:
        return bool(ids.keys[uint64(k)] == batch.keys[uint64(i)])
    at, start, length = ids.offsets[uint64(k)], batch.offsets[uint64(i)], _length(batch, i)
    return _length(ids, k) == length and same_bytes(ids.text, at, batch.text, start, length)


@inline
def _names(seen: Keys, size: int, number: int, batch: Keys, i: int) -> bool:
    """Whether a number, which may be a passing one, is that of the batch's id i."""
    return _same(seen, number, batch, i) if number < size else _same(batch, number - size, batch, i)


@inline
def _ask_for_text(seen: Keys, size: int, number: int) -> None:
    """Start loading both ends of a stored id. Any other number asks for the first id."""
    known = uint64(number) * (uint64(number) < uint64(size))
    prefetch(seen.text, seen.offsets[known])
    prefetch(seen.text, seen.offsets[known + uint64(size > 0)] - 1)


@loop(ns=25 * GROUP)
def _look_up(
    slots: NumpyArray,
    seen: Keys,
    size: int,
    batch: Keys,
    numbers: NumpyArray,
    claims: Claims,
    start: int,
    stop: int,
) -> None:
    """Find the number of each id. If there is room for claims, one that is new claims a slot.

    A row passes through four steps, each of which asks for what the next will load. The steps of
    different rows are interleaved, so that the processor computes while it waits for memory.
    """
    codes, places = scratch(seen.keys, GROUP), scratch(seen.keys, GROUP)
    text, claiming = batch.offsets.size > 0, claims.slot.size > 0
    for group in range(start, stop):
        base, new, new_bytes = GROUP * group, 0, 0
        found = numbers[base : base + GROUP]
        for k in range(-3 * AHEAD, found.size):
            j = uint64(k + 3 * AHEAD)
            if j < uint64(found.size):
                codes[j] = _hash(batch, base + k + 3 * AHEAD, text)
                prefetch(slots, _home(slots, codes[j]))
            j = uint64(k + 2 * AHEAD)
            if j < uint64(found.size):
                places[j], found[j] = _probe(slots, codes[j], _home(slots, codes[j]))
                if text:
                    prefetch(seen.offsets, found[j])
                else:
                    prefetch(seen.keys, found[j])
            j = uint64(k + AHEAD)
            if text and j < uint64(found.size):
                _ask_for_text(seen, size, found[j])
            if k < 0:
                continue
            i, slot, number = base + k, places[k], int(np.int64(found[uint64(k)]))
            while claiming if number < 0 else not _names(seen, size, number, batch, i):
                if number >= 0:
                    slot = _home(slots, slot + uint64(1))
                elif cas(slots, slot, 0, _tag(slots, codes[k]) | uint64(size + i + 1)):
                    claims.slot[i], claims.earlier[i], number = slot, new, size + i
                    new, new_bytes = new + 1, new_bytes + (_length(batch, i) if text else 0)
                    break
                slot, number = _probe(slots, codes[k], slot)
            found[uint64(k)] = number
        if claiming:
            claims.totals[group + 1, 0], claims.totals[group + 1, 1] = new, new_bytes


@loop(ns=6 * GROUP)
def _settle(
    slots: NumpyArray,
    seen: Keys,
    size: int,
    batch: Keys,
    numbers: NumpyArray,
    claims: Claims,
    start: int,
    stop: int,
) -> None:
    """Replace each passing number by a lasting one, and store the ids that have claimed a slot."""
    text, rows = batch.offsets.size > 0, scratch(claims.totals, GROUP)
    for group in range(start, stop):
        count, at = 0, (seen.offsets[size] if text else 0) + claims.totals[group, 1]
        for i in range(GROUP * group, min(GROUP * (group + 1), numbers.size)):
            rows[count] = i
            count += numbers[uint64(i)] >= size
        for k in range(count):
            ahead = numbers[uint64(rows[min(k + AHEAD, count - 1)])] - size
            prefetch(slots, claims.slot[uint64(ahead)])
            i = rows[k]
            owner = uint64(numbers[uint64(i)] - size)
            number = size + claims.totals[owner // uint64(GROUP), 0] + claims.earlier[owner]
            numbers[uint64(i)] = number
            if owner != uint64(i):
                continue
            slot = claims.slot[owner]
            slots[slot] = uint64(slots[slot]) & ~uint64(slots.size - 1) | uint64(number + 1)
            if text:
                copy_bytes(seen.text, at, batch.text, batch.offsets[owner], _length(batch, i))
                seen.offsets[uint64(number + 1)] = at = at + _length(batch, i)
            else:
                seen.keys[uint64(number)] = batch.keys[owner]


@loop(ns=12 * GROUP)
def _refill(slots: NumpyArray, seen: Keys, size: int, start: int, stop: int) -> None:
    """Enter all the stored ids into empty slots."""
    codes, text = scratch(seen.keys, GROUP), seen.keys.size == 0
    for base in range(GROUP * start, GROUP * stop, GROUP):
        count = min(GROUP, size - base)
        for k in range(count):
            codes[k] = _hash(seen, base + k, text)
        for k in range(count):
            prefetch(slots, _home(slots, codes[min(k + AHEAD, count - 1)]))
            slot, entry = _home(slots, codes[k]), _tag(slots, codes[k]) | uint64(base + k + 1)
            while slots[slot] or not cas(slots, slot, 0, entry):
                slot = _home(slots, slot + uint64(1))
