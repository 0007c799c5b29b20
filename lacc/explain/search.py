"""A shortest path, by breadth-first search."""

import numpy as np

from ..adapters.protocol import View
from ..api import solve
from ..runtime.arrays import Array, as_index, label_dtype
from ..runtime.optional_jit import compiled_if_large
from ..storage import Coo

UNSEEN = -1


def shortest_path(edges: Coo, start: int, end: int) -> Array | None:
    """Return the vertices from `start` to `end`, or None. Direction is ignored.

    Of several shortest paths, it takes the smallest next vertex at each step. So the order of the
    edges does not matter.
    """
    labels = solve(View(edges))._labels
    if labels[start] != labels[end]:
        return None
    src, dst, n = as_index(edges.src), as_index(edges.dst), edges.n
    inside = labels == labels[start]
    if 2 * np.count_nonzero(inside) < n:  # then most edges need not be sorted into rows
        kept = np.flatnonzero(inside.take(src))
        src, dst = src.take(kept), dst.take(kept)
    indptr = np.zeros(n + 2, label_dtype(2 * src.size + 1))
    neighbors = np.empty(2 * src.size, label_dtype(n))
    compiled_if_large(_sort_into_rows, n + src.size)(src, dst, indptr, neighbors)
    distance, path = np.full(n, UNSEEN, label_dtype(n)), np.empty(n, label_dtype(n))
    compiled_if_large(_search, n + src.size)(indptr, neighbors, start, end, distance, path)
    return path[: distance[start] + 1].copy()


def _sort_into_rows(src: Array, dst: Array, indptr: Array, neighbors: Array) -> None:
    """A counting sort of both ends of each edge. `indptr` starts as n + 2 zeros."""
    for k in range(src.size):
        indptr[src[k] + 2] += 1
        indptr[dst[k] + 2] += 1
    for v in range(2, indptr.size):
        indptr[v] += indptr[v - 1]
    for k in range(src.size):
        for u, v in ((src[k], dst[k]), (dst[k], src[k])):
            neighbors[indptr[u + 1]] = v
            indptr[u + 1] += 1


def _search(
    indptr: Array, neighbors: Array, start: int, end: int, distance: Array, path: Array
) -> None:
    """Find the distances from `end`, as far as `start`, and then go back along them."""
    queue, done, size = path, 0, 1
    queue[0], distance[end] = end, 0
    while distance[start] == UNSEEN:
        u = queue[done]
        done += 1
        for k in range(indptr[u], indptr[u + 1]):
            v = neighbors[k]
            if distance[v] == UNSEEN:
                distance[v], queue[size] = distance[u] + 1, v
                size += 1
    path[0] = start
    for step in range(distance[start]):
        u, nearer = path[step], distance.size
        for k in range(indptr[u], indptr[u + 1]):
            if distance[neighbors[k]] == distance[u] - 1:
                nearer = min(nearer, neighbors[k])
        path[step + 1] = nearer
