"""Sets of vertices as bitmaps, which stay in the cache where a table of numbers would not."""

from typing import Any

import numpy as np

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.bits import packed, unpacked
from lacc.runtime.intrinsics import popcount, trailing_zeros
from lacc.runtime.jit import inline
from lacc.runtime.loops import loop
from lacc.runtime.threads import Workers

from .vector_kernels import at

GROUP = 256
"""So many words are counted together. Only the running sum of the groups takes one thread."""


def positions(workers: Workers, mask: NumpyArray, dtype: Any) -> NumpyArray:
    """Return the positions at which a mask is true."""
    return _listed(workers, packed(workers, mask)[np.newaxis], dtype)[0]


def renumber(workers: Workers, n: int, u: NumpyArray, v: NumpyArray) -> NumpyArray:
    """Return the vertices below n in u or v, and replace each there by its place among them."""
    members, before = _listed(workers, shares := _marked(workers, n, (u, v)), u.dtype)
    _rank(workers, u.size, shares[0], before, u, v)
    return members


def mask_of(workers: Workers, n: int, *vertices: NumpyArray) -> NumpyArray:
    """Return which of the vertices below n are in some vectors."""
    shares = _marked(workers, n, vertices)
    _united(workers, shares)
    return unpacked(workers, shares[0], n)


def _marked(workers: Workers, n: int, vertices: tuple[NumpyArray, ...]) -> NumpyArray:
    """Return bitmaps whose union holds the vertices.

    Each thread marks a bitmap of its own, or they would fight over the cache lines.
    """
    words, size = -(-n // 64), sum(some.size for some in vertices)
    threads = max(min(workers.paid_by_compiled(_mark.ns * size), size // max(words, 1)), 1)
    _mark.each(workers, threads, vertices, shares := np.empty((threads, words), np.uint64))
    return shares


def _listed(workers: Workers, shares: NumpyArray, dtype: Any) -> tuple[NumpyArray, NumpyArray]:
    """Merge bitmaps into the first. Return its members, and how many come before each word."""
    earlier = _united(workers, shares)
    before, members = np.empty(shares.shape[1], dtype), np.empty(earlier[-1], dtype)
    _list_members(workers, earlier.size - 1, shares[0], earlier, before, members)
    return members, before


def _united(workers: Workers, shares: NumpyArray) -> NumpyArray:
    """Merge bitmaps into the first. Return its members before each group of words, and in all."""
    groups = -(-shares.shape[1] // GROUP)
    counts = np.zeros(groups + 1, np.int64)
    _unite_and_count(workers, groups, shares, counts[1:], cost=len(shares))
    return counts.cumsum(out=counts)


@inline
def _bit(v: int) -> Any:
    return at(1) << at(v & 63)


@loop(ns=1.5)
def _mark(vertices: tuple[NumpyArray, ...], shares: NumpyArray, start: int, stop: int) -> None:
    """Set a bit for each vertex. Each row of `shares` takes its own share of the vertices."""
    for share in range(start, stop):
        bits, count = shares[share], shares.shape[0]
        for i in range(bits.size):
            bits[i] = 0
        for some in vertices:
            for k in range(some.size * share // count, some.size * (share + 1) // count):
                bits[at(some[at(k)]) >> 6] |= _bit(some[at(k)])


@loop(ns=GROUP)
def _unite_and_count(shares: NumpyArray, counts: NumpyArray, start: int, stop: int) -> None:
    """Merge all the bitmaps into the first, and count the members of each group of words."""
    for group in range(start, stop):
        bits = shares[0, GROUP * group : GROUP * (group + 1)]
        for share in range(1, shares.shape[0]):
            for i in range(bits.size):
                bits[i] |= shares[at(share), at(GROUP * group + i)]
        count = 0
        for i in range(bits.size):
            count += popcount(bits[i])
        counts[group] = count


@loop(ns=20 * GROUP)
def _list_members(
    bits: NumpyArray,
    earlier: NumpyArray,
    before: NumpyArray,
    members: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """List the set bits in order, and note how many come `before` each word.

    `earlier` has that count for each group.
    """
    k = earlier[start]
    for i in range(GROUP * start, min(GROUP * stop, bits.size)):
        word, before[at(i)] = bits[at(i)], k
        for _ in range(popcount(word)):
            members[at(k)] = 64 * i + trailing_zeros(word)
            word, k = word & (word - at(1)), k + 1


@loop(ns=3)
def _rank(
    bits: NumpyArray, before: NumpyArray, u: NumpyArray, v: NumpyArray, start: int, stop: int
) -> None:
    """Replace each vertex in u and v by the number of members below it."""
    for vertices in (u, v):
        for k in range(start, stop):
            vertex = vertices[at(k)]
            lower_bits = bits[at(vertex) >> 6] & (_bit(vertex) - at(1))
            vertices[at(k)] = before[at(vertex) >> 6] + popcount(lower_bits)
