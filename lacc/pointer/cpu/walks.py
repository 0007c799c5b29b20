"""Loops that apply an action to a span of the entries, checking each index as they read it.

An action's first field has one item per vertex: usually the parents. Each loop returns how many
entries it read, and how many of its visits returned true.
"""

from typing import Any

import numpy as np

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.jit import inline, visit
from lacc.runtime.lanes import beyond, gather, load
from lacc.runtime.loops import loop


class BadIndex(Exception):
    """A kernel met a bad index or offset. `load` finds it again, to word the error."""


@inline
def vertex(ends: NumpyArray, k: int, n: int) -> int:
    """Return ``ends[k]``, if it is a vertex."""
    v: Any = np.int64(ends[k])
    if np.uint64(v) >= np.uint64(n):
        raise BadIndex
    return int(v)


@inline
def vertices(ends: NumpyArray, k: int, mask: int, n: int) -> Any:
    """Do what `vertex` does for several from k on."""
    return all_vertices(load(ends, k, mask), n)


@inline
def all_vertices(lanes: Any, n: int) -> Any:
    """Return some lanes, if each is a vertex."""
    if beyond(lanes, n):
        raise BadIndex
    return lanes


@inline
def row_span(indptr: NumpyArray, u: int, nnz: int) -> tuple[int, int]:
    """Return where row u's entries start and stop, if they are entries."""
    first, last = vertex(indptr, u, nnz + 1), vertex(indptr, u + 1, nnz + 1)
    if first > last:
        raise BadIndex
    return first, last


@inline
def row_spans(indptr: NumpyArray, u: int, mask: int, nnz: int) -> tuple[Any, Any]:
    """Do what `row_span` does for several rows from u on."""
    first, last = vertices(indptr, u, mask, nnz + 1), vertices(indptr, u + 1, mask, nnz + 1)
    if first > last:
        raise BadIndex
    return first, last


@inline
def in_bitmap(bitmap: NumpyArray, v: Any, mask: int) -> Any:
    """Return those of the masked lanes whose vertex has its bit set, in words of 32 bits."""
    return (gather(bitmap, v >> 5, mask) >> (v & 31) & 1) != 0


@inline
def row_of(indptr: NumpyArray, k: int) -> int:
    """Return the row that holds entry k."""
    low, high = 0, indptr.size - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if indptr[middle] <= k else (low, middle)
    return low


@inline
def _skipped(action: Any, u: int, skip: int) -> bool:
    return bool(skip >= 0 and action[0][u] == skip)


@inline
def _cut(first: int, k: int, grain: int) -> int:
    """Return where the first unit at or after entry k begins. `grain` is a power of two."""
    return first + ((max(k - first, 0) + grain - 1) & -grain)


@inline
def unit_from(indptr: NumpyArray, k: int, grain: int) -> int:
    """Return where the first unit at or after entry k begins, in whichever row that is."""
    u = row_of(indptr, k)
    return int(min(_cut(indptr[u], k, grain), indptr[u + 1]))


@loop(ns=3)
def by_rows(
    indptr: NumpyArray,
    indices: NumpyArray,
    action: Any,
    grain: int,
    done: int,
    skip: int,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Cut rows into units of `grain` entries, and take the units that begin in the span.

    The first `done` entries of each row are left out, and so are the children of `skip`.
    """
    n, reads, hits = indptr.size - 1, 0, 0
    for u in range(row_of(indptr, start), row_of(indptr, stop - 1) + 1):
        if not _skipped(action, u, skip):
            first, last = indptr[u] + done, indptr[u + 1]
            first, last = _cut(first, start, grain), min(_cut(first, stop, grain), last)
            for k in range(first, last):
                hits += visit(action, u, vertex(indices, k, n))
            reads += max(last - first, 0)
    return reads, hits


@loop(ns=3)
def by_pairs(
    src: NumpyArray,
    dst: NumpyArray,
    action: Any,
    period: int,
    first: int,
    last: int,
    skip: int,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Take `first` to `last` of each `period` pairs, unless src is a child of `skip`."""
    n, reads, hits = action[0].size, 0, 0
    for base in range(start - start % period, stop, period):
        for k in range(max(base + first, start), min(base + last, stop)):
            u = vertex(src, k, n)
            if not _skipped(action, u, skip):
                reads, hits = reads + 1, hits + visit(action, u, vertex(dst, k, n))
    return reads, hits
