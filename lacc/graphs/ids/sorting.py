"""Sorting integers and text, and gathering text, on several threads."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy import uint64

from lacc.runtime.arrays import NumpyArray, label_dtype, read_only
from lacc.runtime.blocks import taken
from lacc.runtime.intrinsics import Word, atomic_min, prefetch
from lacc.runtime.jit import inline
from lacc.runtime.loops import loop
from lacc.runtime.threads import Workers

from .buffers import bytes_of, numbers_of, offsets_of, strings_between
from .hashing import copy_bytes

AHEAD = 64
"""How many items ahead a loop asks for what it will load."""

GROUP = 1 << 12
"""How many strings have their lengths added up together."""

TIE_NS = 200
"""About what it costs to compare in full an id that ties with another."""

DIGIT_BITS = 11
"""The bits that a pass of the radix sort takes. Its counters then stay in the nearest cache."""

DIGITS = 1 << DIGIT_BITS


def _radix_sorted(keys: NumpyArray, lowest: int, bits: int, workers: Workers) -> NumpyArray:
    """Sort some uint64 of our own, stably, by so many of their bits from the `lowest` up.

    NumPy's sort takes one thread, and on some processors is several times slower even than that.
    """
    shares, spare = workers.paid_by_compiled(_deal.ns * keys.size), np.empty_like(keys)
    for shift in range(lowest, lowest + bits, DIGIT_BITS):
        counts = np.zeros((shares, DIGITS), np.int64)
        _count_digits.each(workers, shares, keys, shift, counts)
        earlier = counts.cumsum(axis=0)  # a digit's keys come share after share
        places = earlier - counts + (earlier[-1].cumsum() - earlier[-1])
        _deal.each(workers, shares, keys, shift, places, spare)
        keys, spare = spare, keys
    return keys


def integer_order(ids: NumpyArray, workers: Workers) -> tuple[NumpyArray, NumpyArray]:
    """Return some 64-bit integers in ascending order, and the position that each came from.

    Each is packed with its position. If the two do not fit in 64 bits, its lowest bits are left
    out, and those that then tie are compared in full. Equal integers keep their order.
    """
    if (n := ids.size) < 2:
        return ids.copy(), np.arange(n, dtype=np.int32)
    ends = np.array(workers.in_blocks(lambda a, b: (ids[a:b].min(), ids[a:b].max()), n))
    least, shift = np.array([ends.min()]).view(np.uint64), n.bit_length()
    bits = (int(ends.max()) - int(ends.min())).bit_length()
    dropped = max(bits + shift - 64, 0)
    keys = np.empty(n, np.uint64)
    _pack_integers(workers, n, read_only(ids.view(np.uint64)), least, dropped, shift, keys)
    keys = _radix_sorted(keys, shift, bits - dropped, workers)
    order = _order_of(keys, shift, workers, lambda tied: ids[tied].argsort(kind="stable"))
    if dropped:
        return taken(ids, order, workers), order

    def restore_ids(start: int, stop: int) -> None:
        keys[start:stop] >>= uint64(shift)
        keys[start:stop] += least

    workers.in_blocks(restore_ids, n)
    return keys.view(ids.dtype), order


def text_order(strings: Any, threads: int) -> NumpyArray:
    """Return the order that sorts some strings by their bytes.

    Integers sort far faster than strings. So each string becomes one: its first characters after
    the prefix that all share, as digits of the alphabet in use, and then its position. Only those
    that tie are compared in full.
    """
    n, workers = len(strings), Workers(threads)
    if n < 2:
        return np.arange(n, dtype=np.int32)
    parts = read_only(offsets_of(strings)), read_only(bytes_of(strings))
    _shared_prefix(workers, n, *parts, shared := np.array([parts[1].size]))
    _mark_bytes(workers, n, *parts, skip := shared.item(), used := np.zeros(256, bool))
    digit = np.cumsum(used, dtype=np.uint64)
    base = max(int(digit[-1]) + 1, 2)  # the digit 0 is for the end of a string
    shift, keys = n.bit_length(), np.empty(n, np.uint64)
    places = next(k for k in range(64) if base ** (k + 1) > 1 << 64 - shift)
    _pack(workers, n, *parts, skip, digit, places, shift, keys)
    keys = _radix_sorted(keys, shift, (base**places - 1).bit_length(), workers)

    def order_in_full(tied: NumpyArray) -> NumpyArray:
        return numbers_of(pc.sort_indices(text_taken(strings, tied, 1)))

    return _order_of(keys, shift, workers, order_in_full)


def _order_of(
    keys: NumpyArray,
    shift: int,
    workers: Workers,
    order_in_full: Callable[[NumpyArray], NumpyArray],
) -> NumpyArray:
    """Return the positions in the lowest bits of sorted keys, with those that tie put in order."""
    order, is_tied = np.empty(keys.size, label_dtype(keys.size)), np.empty(keys.size, bool)
    ties, _ = _unpack(workers, keys.size, keys, shift, order, is_tied)

    def break_ties(start: int, stop: int) -> None:
        start, stop = (_start_of_tie(keys, shift, i) for i in (start, stop))
        tied = np.flatnonzero(is_tied[start:stop]) + start
        order[tied] = order[tied][order_in_full(order[tied])]

    if ties:
        workers.in_blocks(break_ties, keys.size, ns=0.2 + TIE_NS * ties / keys.size)
    return order


def _start_of_tie(keys: NumpyArray, shift: int, i: int) -> int:
    """Return where the keys begin that agree with key i above their lowest `shift` bits."""
    return i if i == keys.size else int(keys.searchsorted(uint64(keys.item(i) >> shift << shift)))


def text_taken(strings: Any, index: NumpyArray, threads: int) -> Any:
    """Return ``strings.take(index)``, for positions that are known to be good."""
    parts = read_only(offsets_of(strings)), read_only(bytes_of(strings))
    workers = Workers(threads)
    groups, index = -(-index.size // GROUP), read_only(index)
    starts, offsets = np.empty(index.size, np.int64), np.empty(index.size + 1, np.int64)
    offsets[0], earlier = 0, np.zeros(groups + 1, np.int64)
    _locate(workers, groups, parts[0], index, starts, offsets[1:], earlier[1:])
    text = np.empty(earlier.cumsum(out=earlier)[-1], np.uint8)
    _copy(workers, groups, parts[1], starts, earlier, offsets[1:], text)
    return strings_between(text, offsets, strings.type)


@inline
def _share(size: int, share: int, shares: int) -> slice:
    return slice(size * share // shares, size * (share + 1) // shares)


@inline
def _digit(key: Word, shift: int) -> Word:
    return key >> uint64(shift) & uint64(DIGITS - 1)


@loop(ns=1)
def _count_digits(keys: NumpyArray, shift: int, counts: NumpyArray, start: int, stop: int) -> None:
    for share in range(start, stop):
        own, count = keys[_share(keys.size, share, counts.shape[0])], counts[share]
        for i in range(own.size):
            count[_digit(own[i], shift)] += 1


@loop(ns=4)
def _deal(
    keys: NumpyArray, shift: int, places: NumpyArray, dealt: NumpyArray, start: int, stop: int
) -> None:
    """Put each key of some shares at the next place for its digit."""
    for share in range(start, stop):
        own, place = keys[_share(keys.size, share, places.shape[0])], places[share]
        for i in range(own.size):
            digit = _digit(own[i], shift)
            dealt[uint64(place[digit])] = own[i]
            place[digit] += 1


@loop(ns=3)
def _shared_prefix(
    offsets: NumpyArray, text: NumpyArray, shared: NumpyArray, start: int, stop: int
) -> None:
    """Lower ``shared[0]`` to the number of bytes that these strings share with the first."""
    length: int = offsets[1] - offsets[0]
    for i in range(start, stop):
        most, length = min(length, offsets[i + 1] - offsets[i]), 0
        while (
            length < most and text[uint64(offsets[i] + length)] == text[uint64(offsets[0] + length)]
        ):
            length += 1
    atomic_min(shared, 0, length)


@loop(ns=10)
def _mark_bytes(
    offsets: NumpyArray, text: NumpyArray, skip: int, used: NumpyArray, start: int, stop: int
) -> None:
    """Note which bytes occur in the strings, after the first `skip` of each."""
    for i in range(start, stop):
        for k in range(offsets[i] + skip, offsets[i + 1]):
            if not used[text[uint64(k)]]:  # threads that all write to one place slow each other
                used[text[uint64(k)]] = True


@loop(ns=12)
def _pack(
    offsets: NumpyArray,
    text: NumpyArray,
    skip: int,
    digit: NumpyArray,
    places: int,
    shift: int,
    keys: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Turn each string into a key: its first few characters as digits, and then its position."""
    base = max(digit[255] + uint64(1), uint64(2))
    for i in range(start, stop):
        key, first, end = uint64(0), offsets[i] + skip, offsets[i + 1]
        for k in range(first, first + places):
            key = key * base + (digit[text[uint64(k)]] if k < end else uint64(0))
        keys[i] = key << uint64(shift) | uint64(i)


@loop(ns=2)
def _pack_integers(
    ids: NumpyArray,
    least: NumpyArray,
    dropped: int,
    shift: int,
    keys: NumpyArray,
    start: int,
    stop: int,
) -> None:
    for i in range(start, stop):
        keys[i] = ids[i] - least[0] >> uint64(dropped) << uint64(shift) | uint64(i)


@loop(ns=2)
def _unpack(
    keys: NumpyArray, shift: int, order: NumpyArray, is_tied: NumpyArray, start: int, stop: int
) -> int:
    """Take the positions out of sorted keys, and note which agree with a neighbour above those."""
    positions, ties = (uint64(1) << uint64(shift)) - uint64(1), 0
    for i in range(start, stop):
        order[i] = keys[i] & positions
        before = i > 0 and keys[i - 1] ^ keys[i] <= positions
        is_tied[i] = before or (i + 1 < keys.size and keys[i + 1] ^ keys[i] <= positions)
        ties += is_tied[i]
    return ties


@loop(ns=6 * GROUP)
def _locate(
    offsets: NumpyArray,
    index: NumpyArray,
    starts: NumpyArray,
    lengths: NumpyArray,
    sums: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Find where each chosen string begins and how long it is, and add up each group's lengths."""
    for group in range(start, stop):
        total = 0
        for k in range(GROUP * group, min(GROUP * (group + 1), index.size)):
            ahead = index[min(k + AHEAD, index.size - 1)]
            prefetch(offsets, ahead)
            prefetch(offsets, ahead + 1)
            starts[k] = offsets[index[k]]
            lengths[k] = offsets[index[k] + 1] - starts[k]
            total += lengths[k]
        sums[group] = total


@loop(ns=12 * GROUP)
def _copy(
    text: NumpyArray,
    starts: NumpyArray,
    earlier: NumpyArray,
    lengths: NumpyArray,
    out: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Copy each string, and replace its length by where it ends."""
    at, end = earlier[start], min(GROUP * stop, starts.size)
    for k in range(GROUP * start, end):
        ahead = min(k + AHEAD, end - 1)
        prefetch(text, starts[ahead])  # a string may lie across two lines of the cache
        prefetch(text, starts[ahead] + lengths[ahead] - 1)
        copy_bytes(out, at, text, starts[k], lengths[k])
        lengths[k] = at = at + lengths[k]
