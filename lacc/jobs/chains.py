"""`chain`: a shortest path between two ids."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from lacc.api import solve
from lacc.graphs.adapters import pairs_on_host
from lacc.graphs.adapters.protocol import View, ViewRequest
from lacc.graphs.ids.results import edge_table
from lacc.graphs.inputs.graphs import distances_in, view_of
from lacc.graphs.inputs.lookup import positions_of
from lacc.graphs.storage import Coo
from lacc.graphs.storage.numbered import KeyEdges, Numbered
from lacc.graphs.storage.weights import check_threshold
from lacc.runtime.arrays import NumpyArray, label_dtype
from lacc.runtime.optional_jit import compiled_if_large

UNSEEN = -1


def chain(
    graph: Any,
    source: Any,
    target: Any,
    *,
    threshold: float | None = None,
    n: int | None = None,
    distances: bool | None = None,
) -> "pa.Table | None":
    """Show why two ids are in one component: return a shortest path between them, or None.

    The path has the fewest edges, among those that pass the threshold. Direction is ignored. Of
    several such paths, it takes the smallest next id at each step.

    Parameters
    ----------
    graph : matrix, tuple or Graph
        Anything that `lacc.cc` takes.
    source, target : id
        Positions, if the graph has no ids.
    threshold, n, distances
        As for `lacc.cc`.

    Returns
    -------
    pyarrow.Table or None
        A row for each edge, in order from `source`: its `source`, its `target`, and if there are
        weights, the strongest `weight` between them. For a graph from `Graph.from_keys`, the column
        `key` names the key that the two rows share.

    Raises
    ------
    UnknownId
        If either id is not in the graph.

    Examples
    --------
    >>> import lacc
    >>> graph = lacc.Graph.from_edges(["ann", "cy"], ["bo", "bo"], weights=[0.9, 0.6])
    >>> chain(graph, "ann", "cy").to_pydict()
    {'source': ['ann', 'bo'], 'target': ['bo', 'cy'], 'weight': [0.9, 0.6]}
    >>> chain(graph, "ann", "cy", threshold=0.8) is None
    True
    """
    distances = distances_in(graph, distances)
    bound = None if threshold is None else check_threshold(threshold, distances)
    view = _view(graph, ViewRequest(n=n, distances=distances, loosest=bound))
    edges = pairs_on_host(view.edges)
    edges = edges.checked_pairs() if bound is None else edges.weighted()
    weights = edges.weights
    start, end = (position_of(name, view.ids, edges.n) for name in (source, target))
    if isinstance(graph, Numbered) and graph._keys:
        steps = through_keys(edges, graph._keys, view.ids, start, end)
        return None if steps is None else steps.table
    if weights is not None and bound is not None:
        kept = np.flatnonzero(bound.passes(weights))
        edges, weights = edges.moved(lambda ends: ends.take(kept)), weights.take(kept)
    if (path := shortest_path(edges, start, end)) is None:
        return None
    if weights is None or weights.dtype.kind not in "iuf":
        return edge_table(view.ids, path[:-1], path[1:])
    strongest = _strongest(edges, weights, path, bool(distances))
    return edge_table(view.ids, path[:-1], path[1:], strongest)


def _view(graph: Any, request: ViewRequest) -> View:
    """Return the entries, with their weights if they have any."""
    weighted = request._replace(needs="weights")
    if request.loosest is not None:
        return view_of(graph, weighted)
    if not isinstance(graph, Numbered):  # which has its weights at hand anyway
        with suppress(TypeError, ValueError):
            return view_of(graph, weighted._replace(distances=bool(request.distances)))
    return view_of(graph, request)


def position_of(name: Any, ids: Any, n: int) -> int:
    """Return the position of one end of a chain."""
    positions, is_one = positions_of(name, ids, n)
    if not is_one:
        raise TypeError(f"a chain is between two ids, and {name!r} is not one id")
    return int(positions[0])


def _strongest(edges: Coo, weights: NumpyArray, path: NumpyArray, distances: bool) -> NumpyArray:
    """Return the strongest weight of the edges along each step of a shortest path."""
    place = np.full(edges.n, -1, label_dtype(edges.n))
    place[path] = np.arange(path.size)
    near = np.flatnonzero((place >= 0).take(edges.src))
    a, b = place[edges.src[near]], place[edges.dst[near]]
    along = (b >= 0) & (a != b)  # no shortest path has a short cut, so those are steps
    step, weights = np.minimum(a, b)[along], weights[near[along]]
    strongest = np.empty(path.size - 1, weights.dtype)
    strongest[step] = weights
    (np.fmin if distances else np.fmax).at(strongest, step, weights)
    return strongest


class KeySteps(NamedTuple):
    """A chain of rows that share values."""

    table: pa.Table
    keys: NumpyArray
    """Which of the keys each step is through."""
    values: NumpyArray
    """The number that its value has in that key."""


def through_keys(
    edges: Coo, keys: Sequence[KeyEdges], ids: Any, start: int, end: int
) -> KeySteps | None:
    """Search the graph of rows and shared values, in which any two rows of a value are neighbours.

    The graph's own edges only join each row to the first that has its value.
    """
    values, firsts, done = [], [edges.n], 0
    for key in keys:  # its values are numbered after the rows, and after the earlier keys' values
        numbers = edges.dst[done : done + key.edges] if key.values is None else key.values
        values.append(firsts[-1] + numbers.astype(np.int64))
        firsts.append(firsts[-1] + int(numbers.max(initial=-1)) + 1)
        done += key.edges
    both = Coo(firsts[-1], np.r_[edges.src, edges.dst], np.tile(np.concatenate(values), 2))
    if (path := shortest_path(both, start, end)) is None:
        return None
    rows, shared = path[0::2], np.searchsorted(firsts, path[1::2], "right") - 1
    names = pa.array([keys[k].name for k in shared], pa.large_string())
    table = edge_table(ids, rows[:-1], rows[1:]).append_column("key", names)
    return KeySteps(table, shared, path[1::2] - np.take(firsts, shared))


def shortest_path(edges: Coo, start: int, end: int) -> NumpyArray | None:
    """Return the vertices from `start` to `end`, or None. Direction is ignored.

    Of several shortest paths, it takes the smallest next vertex at each step. So the order of the
    edges does not matter.
    """
    labels = solve(View(edges))._labels
    if labels[start] != labels[end]:
        return None
    n = edges.n
    src, dst = (ends.astype(label_dtype(n), copy=False) for ends in (edges.src, edges.dst))
    inside = labels == labels[start]
    if 2 * np.count_nonzero(inside) < n:  # then most edges need not be sorted into rows
        kept = np.flatnonzero(inside.take(src))
        src, dst = src.take(kept), dst.take(kept)
    indptr = np.zeros(n + 2, label_dtype(2 * src.size + 1))
    neighbors = np.empty(2 * src.size, label_dtype(n))
    compiled_if_large(_sort_into_rows, n + src.size)(src, dst, indptr, neighbors)
    place, (queue, nearer) = np.full(n, UNSEEN, label_dtype(n)), np.empty((2, n), label_dtype(n))
    search = compiled_if_large(_search, n + src.size)
    steps = search(indptr, neighbors, start, end, place, queue, nearer)
    return place[: steps + 1].copy()


def _sort_into_rows(
    src: NumpyArray, dst: NumpyArray, indptr: NumpyArray, neighbors: NumpyArray
) -> None:
    """List each vertex's neighbours, by a counting sort. `indptr` starts as n + 2 zeros."""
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
    indptr: NumpyArray,
    neighbors: NumpyArray,
    start: int,
    end: int,
    place: NumpyArray,
    queue: NumpyArray,
    nearer: NumpyArray,
) -> int:
    """Search from `end` until `start` is seen. Leave the path in `place`, and return its steps.

    ``place[v]`` is where v is in the queue. ``nearer[i]`` is where, in the queue, the smallest
    neighbour of ``queue[i]`` is that lies one level nearer to the end.
    """
    queue[0], place[end] = end, 0
    level_start, size, steps = 0, 1, 0
    while place[start] == UNSEEN:
        level_stop = size
        for i in range(level_start, level_stop):
            u = queue[i]
            for k in range(indptr[u], indptr[u + 1]):
                v = neighbors[k]
                if place[v] == UNSEEN:
                    place[v], queue[size], nearer[size] = size, v, i
                    size += 1
                elif place[v] >= level_stop and u < queue[nearer[place[v]]]:
                    nearer[place[v]] = i
        level_start, steps = level_stop, steps + 1
    i = place[start]
    for step in range(steps + 1):
        place[step], i = queue[i], nearer[i]
    return steps
