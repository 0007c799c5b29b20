"""Tarjan's strong components: one depth-first search, in linear time, on stacks of our own."""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from lacc.graphs.storage import Coo, Csr
from lacc.runtime.arrays import NumpyArray, as_index, label_dtype, read_only
from lacc.runtime.intrinsics import prefetch
from lacc.runtime.jit import inline, kernel
from lacc.runtime.rounds import Rounds

from .neighbors import with_rows
from .parallel_graph import ParallelGraph

OPEN = -1
"""The label of a vertex that the search has yet to reach. Below that are those on its stack."""

STEPS = 1 << 22
"""The search returns to Python this often, so that Ctrl-C is seen."""


def tarjan(G: ParallelGraph) -> Rounds:
    """Find the strong components by one search, on one thread."""
    rows = checked_rows(G)
    label = search(G, rows, all_open(G), SearchOrder())
    yield label
    return label


def all_open(G: ParallelGraph) -> NumpyArray:
    """Return the labels to start from. A vertex outside the mask is finished, with the label 0."""
    dtype = label_dtype(G.n)
    return np.full(G.n, OPEN, dtype) if G.kept is None else np.multiply(G.kept, OPEN, dtype=dtype)


def checked_rows(G: ParallelGraph) -> Csr:
    """Return the graph as rows of successors, with every index known to be a vertex."""
    G.edges.check(G.threads)
    rows = with_rows(G, both_ways=False)
    indices = G.labels(rows.indices) if rows is not G.edges else rows.indices
    return Csr(G.n, rows.indptr, indices).moved(lambda x: read_only(as_index(x)))


def in_order_found(edges: Coo | Csr) -> tuple[int, NumpyArray]:
    """Do what `lacc.pointer.python.in_order_found` does, compiled."""
    G = ParallelGraph(edges, False, 1)
    label = search(G, checked_rows(G), all_open(G), SearchOrder(numbered=True))
    return int(label.max(initial=-1)) + 1, label


class SearchOrder(NamedTuple):
    """How a search is to run."""

    numbered: bool = False
    """Whether to name the components by a count, and not by their smallest vertex."""
    descending: bool = False
    """Whether to start from the last vertex. If edges point that way, the search stays shallow."""
    scattered: bool = True
    """Whether to fetch ahead, which only costs time if neighbours lie close together."""


def search(G: ParallelGraph, rows: Csr, label: NumpyArray, order: SearchOrder) -> NumpyArray:
    """Label the vertices that are OPEN. The others are finished components."""
    # Pages that a shallow search never touches cost nothing.
    waiting = np.empty(G.n, label.dtype)
    path = np.empty((G.n, 3), label_dtype(max(G.n, G.nnz)))
    state = np.zeros(7, np.int64)
    while state[0] < G.n:
        G.count(_search(rows.indptr, rows.indices, label, waiting, path, state, order, STEPS))
    return label


@kernel
def _search(
    indptr: NumpyArray,
    indices: NumpyArray,
    label: NumpyArray,
    waiting: NumpyArray,
    path: NumpyArray,
    state: NumpyArray,
    order: SearchOrder,
    steps: int,
) -> int:
    """Go on with the search for so many steps, from and to `state`. Return the entries read.

    `waiting` is Tarjan's stack, and a vertex at place p in it has the label -2 - p. The current
    vertex has a place, a next entry k, and the lowest place that it has reached. `path` holds the
    same for the vertices that led to it.
    """
    started, depth, size, count, place, k, low = state
    reads = 0
    for _ in range(steps):
        if size:
            first, v = indptr[uint64(waiting[uint64(place)])], -1
            while k > first and v < 0:
                k, reads = k - 1, reads + 1
                seen = label[uint64(indices[uint64(k)])]
                v = indices[uint64(k)] if seen == OPEN else -1
                low = min(low, -2 - seen) if seen < OPEN else low
            if v < 0:
                if low == place:
                    _complete(label, waiting, place, size, count if order.numbered else -1)
                    size, count = place, count + 1
                if depth:
                    depth -= 1
                    above = path[uint64(depth)]
                    place, k, low = above[0], above[1], min(above[2], low)
                continue
            step = path[uint64(depth)]
            step[0], step[1], step[2], depth = place, k, low, depth + 1
        elif started == label.size:
            break
        else:
            v = label.size - 1 - started if order.descending else started
            if label[uint64(v)] != OPEN:
                started += 1
                continue
        place, k, low = size, indptr[uint64(v + 1)], size
        label[uint64(v)], waiting[uint64(size)], size = -2 - size, v, size + 1
        for ahead in range(max(indptr[uint64(v)], k - 8), k if order.scattered else 0):
            prefetch(label, indices[uint64(ahead)])
            prefetch(indptr, indices[uint64(ahead)])
    state[0], state[1], state[2], state[3] = started, depth, size, count
    state[4], state[5], state[6] = place, k, low
    return reads


@inline
def _complete(label: NumpyArray, waiting: NumpyArray, start: int, stop: int, name: int) -> None:
    """Label the component on top of the stack with `name`, or for -1 with its smallest vertex."""
    if name < 0:
        name = label.size
        for place in range(start, stop):
            name = min(name, waiting[uint64(place)])
    for place in range(start, stop):
        label[uint64(waiting[uint64(place)])] = name
