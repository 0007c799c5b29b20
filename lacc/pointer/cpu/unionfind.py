"""Union-find: the variants of the Galois project's connected components, and Rem's."""

from typing import NamedTuple

import numpy as np

from lacc.errors import one_of
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.intrinsics import cas, fetch_add
from lacc.runtime.jit import inline
from lacc.runtime.loops import loop
from lacc.runtime.rounds import Rounds

from .forest import Unite, find
from .neighbors import with_rows
from .parallel_graph import GRAINS, ParallelGraph
from .walks import vertex

BLOCK_BITS = 15
"""A block is 2**BLOCK_BITS consecutive vertices, whose parents fit a core's own cache."""


def unionfind(G: ParallelGraph, *, schedule: str = "tile") -> Rounds:
    """Find the roots at both ends of each edge, and hang the larger under the smaller."""
    one_of("schedule", schedule, ["serial", "sync", "blocked", *GRAINS])
    parent = G.singletons()
    if schedule == "serial":
        G.alone().for_edges(SerialUnion(parent))
        G.count(G.nnz)
    elif schedule == "sync":
        yield from _synchronous(G, parent)
    elif schedule == "blocked":  # first the edges that no other block's thread contends for
        G.for_edges(BlockUnion(parent, True), "vertex")
        G.for_edges(BlockUnion(parent, False), "vertex")
    else:
        G.for_edges(Union(parent), schedule)
    G.compress(parent)
    yield parent
    return G.labels(parent)


def rem(G: ParallelGraph) -> Rounds:
    """Rem's algorithm with compare-and-swap and path splitting, as in ConnectIt."""
    parent = G.singletons()
    G.for_edges(Unite(parent))
    G.compress(parent)
    yield parent
    return G.labels(parent)


@inline
def _union(parent: NumpyArray, u: int, v: int) -> bool:
    while True:
        u, v = find(parent, u), find(parent, v)
        if u == v or cas(parent, max(u, v), max(u, v), min(u, v)):
            return u != v


class Union(NamedTuple):
    """The action that finds both roots, and hooks one by compare-and-swap."""

    parent: NumpyArray

    def visit(self, u: int, v: int) -> bool:
        return _union(self.parent, u, v)


class SerialUnion(NamedTuple):
    """The same for one thread, with a plain store."""

    parent: NumpyArray

    def visit(self, u: int, v: int) -> bool:
        u, v = find(self.parent, u), find(self.parent, v)
        self.parent[max(u, v)] = min(u, v)
        return u != v


class BlockUnion(NamedTuple):
    """`Union`, for only the edges that are `inside` one block of vertices, or only the others."""

    parent: NumpyArray
    inside: bool

    def visit(self, u: int, v: int) -> bool:
        return (u >> BLOCK_BITS == v >> BLOCK_BITS) == self.inside and _union(self.parent, u, v)


def _synchronous(G: ParallelGraph, parent: NumpyArray) -> Rounds:
    """Alternate between two worklists of the vertices that have edges left.

    Galois allows a vertex one merge a round. Here the allowance doubles, or a hub would take as
    many rounds as it has edges.
    """
    rows = with_rows(G, both_ways=False)
    cursor = rows.indptr[:-1].astype(np.int64)
    current, following, size, merges = parent.copy(), G.empty(), G.n, 1
    while size:
        tail = np.zeros(1, np.int64)
        args = (rows.indptr, rows.indices, parent, cursor, merges, current, following, tail)
        G.walk(_advance, size, *args)
        current, following, size, merges = following, current, int(tail[0]), 2 * merges
        if size:
            yield parent
    return parent


@loop(ns=10)
def _advance(
    indptr: NumpyArray,
    indices: NumpyArray,
    parent: NumpyArray,
    cursor: NumpyArray,
    merges: int,
    current: NumpyArray,
    following: NumpyArray,
    tail: NumpyArray,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Go on along each row of a worklist for so many merges. List the rows with more left."""
    reads = 0
    for i in range(start, stop):
        u = current[i]
        k, left = cursor[u], merges
        while k < indptr[u + 1] and left:
            left -= _union(parent, u, vertex(indices, k, parent.size))
            k += 1
        reads, cursor[u] = reads + k - cursor[u], k
        if k < indptr[u + 1]:
            following[fetch_add(tail, 0, 1)] = u
    return reads, 0
