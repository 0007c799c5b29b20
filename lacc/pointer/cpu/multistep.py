"""Strong components after Slota, Rajamanickam and Madduri's Multistep: cheap steps first, and
Tarjan's search for what they leave. None needs the transpose, and each is linear or gives up.

1. If rows are long, all threads sweep forward and backward from a pivot, to find a giant.
2. Vertices with no edge in are trimmed, in a queue whose cache misses overlap.
"""

import numpy as np
from numpy import uint64

from lacc.graphs.sampling import sample_of
from lacc.graphs.storage import Csr
from lacc.runtime.arrays import NumpyArray, label_dtype
from lacc.runtime.intrinsics import prefetch
from lacc.runtime.jit import kernel
from lacc.runtime.loops import loop
from lacc.runtime.rounds import Rounds

from .forest import AHEAD
from .parallel_graph import ParallelGraph
from .tarjan import OPEN, SearchOrder, all_open, checked_rows, search

LONG_ROWS = 3
"""With a lower mean degree, even a random graph takes too many sweeps."""

MOST_SWEEPS = 16
"""After so many in one direction, the pivot is given up."""

ORDER_SAMPLES = 64
NEAR = 1 << 10
"""If edges are mostly shorter, the graph is long and thin, and its search misses no cache."""

# The states of a vertex during the sweeps.
UNSEEN, REACHED, EXPANDED, RETURNS, MASKED = range(5)


def multistep(G: ParallelGraph) -> Rounds:
    """Find a giant by sweeps, lone vertices by trimming, and the rest by a search."""
    rows, label = checked_rows(G), all_open(G)
    order = _search_order(rows) if G.nnz else SearchOrder(scattered=False)
    if order.scattered:
        if G.nnz >= LONG_ROWS * G.n and (giant := _giant(G, rows)) is not None:
            label[giant] = giant.argmax()
            yield lambda: np.where(label < 0, np.arange(G.n), label)
        edges_in, queue = np.zeros(G.n, label_dtype(G.nnz + 1)), np.empty(G.n + 1, label.dtype)
        G.count(_trim(rows.indptr, rows.indices, label, edges_in, queue))
        yield lambda: np.where(label < 0, np.arange(G.n), label)
    yield search(G, rows, label, order)
    return label


def _search_order(rows: Csr) -> SearchOrder:
    """Judge from a sample which way the edges point, and how far."""
    entries = sample_of(rows.nnz)[:ORDER_SAMPLES].astype(rows.indptr.dtype)
    steps = rows.indices[entries] - (rows.indptr.searchsorted(entries, "right") - 1)
    return SearchOrder(
        descending=bool(np.median(steps) > 0), scattered=bool(np.median(np.abs(steps)) >= NEAR)
    )


def _giant(G: ParallelGraph, rows: Csr) -> NumpyArray | None:
    """Return the mask of a pivot's component, unless it takes too many sweeps."""
    entered = rows.indices[sample_of(G.nnz)]
    state = np.zeros(G.n, np.uint8)
    if G.kept is not None:
        entered, state = entered[G.kept[entered]], np.multiply(~G.kept, MASKED, dtype=np.uint8)
    if entered.size == 0:
        return None
    pivot = entered[np.argmax(rows.indptr[entered + 1] - rows.indptr[entered])]
    for sweep, mark in ((_forward, REACHED), (_backward, RETURNS)):
        state[pivot] = mark
        sweeps = (G.walk(sweep, G.n, rows.indptr, rows.indices, state) for _ in range(MOST_SWEEPS))
        if all(sweeps):
            return None
    return state == RETURNS


@loop(ns=5)
def _forward(
    indptr: NumpyArray, indices: NumpyArray, state: NumpyArray, start: int, stop: int
) -> tuple[int, int]:
    """Expand each vertex that has been reached. A race may make one do so twice."""
    reads = expanded = 0
    for u in range(start, stop):
        if state[uint64(u)] == REACHED:
            state[uint64(u)], expanded = EXPANDED, expanded + 1
            for k in range(indptr[uint64(u)], indptr[uint64(u + 1)]):
                if state[uint64(indices[uint64(k)])] == UNSEEN:
                    state[uint64(indices[uint64(k)])] = REACHED
            reads += indptr[uint64(u + 1)] - indptr[uint64(u)]
    return reads, expanded


@loop(ns=5)
def _backward(
    indptr: NumpyArray, indices: NumpyArray, state: NumpyArray, start: int, stop: int
) -> tuple[int, int]:
    """Of the vertices that the pivot reaches, mark those with a successor that returns to it."""
    reads = marked = 0
    for u in range(start, stop):
        if state[uint64(u)] == EXPANDED:
            returns = False
            for k in range(indptr[uint64(u)], indptr[uint64(u + 1)]):
                returns |= state[uint64(indices[uint64(k)])] == RETURNS
            if returns:
                state[uint64(u)], marked = RETURNS, marked + 1
            reads += indptr[uint64(u + 1)] - indptr[uint64(u)]
    return reads, marked


@kernel
def _trim(
    indptr: NumpyArray,
    indices: NumpyArray,
    label: NumpyArray,
    edges_in: NumpyArray,
    queue: NumpyArray,
) -> int:
    """Label each open vertex that no cycle of open ones leads to. Return the entries read."""
    n, reads, size = label.size, 0, 0
    for u in range(n):
        if label[uint64(u)] == OPEN:
            for k in range(indptr[uint64(u)], indptr[uint64(u + 1)]):
                prefetch(edges_in, indices[uint64(min(k + AHEAD, indices.size - 1))])
                edges_in[uint64(indices[uint64(k)])] += 1
            reads += indptr[uint64(u + 1)] - indptr[uint64(u)]
    for u in range(n):
        edges_in[uint64(u)] += label[uint64(u)] != OPEN  # so that it never falls to 0
        queue[uint64(size)] = u
        size += edges_in[uint64(u)] == 0
    at = 0
    while at < size:
        if at + AHEAD < size:
            prefetch(indptr, queue[at + AHEAD])
            prefetch(indices, indptr[uint64(queue[at + AHEAD // 2])])
            entry = min(indptr[uint64(queue[at + AHEAD // 4])], indices.size - 1)
            prefetch(edges_in, indices[uint64(entry)])
        u = queue[uint64(at)]
        for k in range(indptr[uint64(u)], indptr[uint64(u + 1)]):
            v = indices[uint64(k)]
            edges_in[uint64(v)] -= 1
            queue[uint64(size)] = v
            size += edges_in[uint64(v)] == 0
        at, reads = at + 1, reads + indptr[uint64(u + 1)] - indptr[uint64(u)]
    for u in range(n):
        label[uint64(u)] = u if edges_in[uint64(u)] == 0 else label[uint64(u)]
    return reads
