"""Reading any graph and its mask through an adapter, and cutting subgraphs from it.

Start at `view_of`, which checks only shapes, types and sizes. Two inputs belong to no library, so
their adapters are here: a tuple ``(src, dst)`` and a `lacc.Graph`.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from lacc.errors import whole_number
from lacc.runtime.arrays import Array, label_dtype, namespace
from lacc.runtime.machine import check_fits
from lacc.runtime.threads import check_threads

from ..adapters import adapter_of, arrays_of, device_of, moved_to, to_host, vectors_of
from ..adapters.entries import coordinates, split
from ..adapters.protocol import Adapter, KeepsEach, View, ViewRequest
from ..findings import warn_guess
from ..storage import Coo, check_indices
from ..storage.numbered import Numbered, keys_of_part
from ..storage.weights import check_distances, check_threshold

_ENDS = ("src", "dst")


class _TupleAdapter(Adapter):
    """A tuple ``(src, dst)`` of positions."""

    def like(self, graph: Any) -> object:
        return arrays_of(graph[0]).like(graph[0]) if graph else None

    def in_numpy(self, graph: Any) -> Any:
        return tuple([arrays_of(ends).in_numpy(ends) for ends in graph])

    def view(self, graph: Any, request: ViewRequest) -> View:
        if len(graph) != 2:
            raise ValueError(
                f"a tuple of edges is (src, dst), got {len(graph)} items; "
                "for weights use lacc.Graph.from_edges(src, dst, weights=...)"
            )
        src, dst = (arrays_of(graph[i]).positions(end, graph[i]) for i, end in enumerate(_ENDS))
        edges = coordinates(request.n or 0, src, dst, None)
        if request.n is None and edges.nnz:
            edges = arrays_of(src).spanned(edges, check_threads(request.threads))
        return View(edges, shape=(edges.n, edges.n))

    def rebuilds(self, graph: Any) -> bool:
        return True

    def rebuilt(self, graph: Any, view: View, part: Coo, kept: Array) -> Any:
        return part.src, part.dst


class _GraphAdapter(Adapter):
    """A `lacc.Graph`."""

    def view(self, graph: Any, request: ViewRequest) -> View:
        for guess in graph._doubts if request.needs == "weights" else ():
            if guess.is_due(request.distances):
                warn_guess(guess.text)
        edges = graph._edges
        if graph._keys and request.needs == "vertices":  # so that a part knows which edges it has
            edges = replace(edges, weights=np.arange(edges.nnz))
        return View(edges, graph._ids, mutual=graph._mutual, is_symmetric=graph._is_symmetric)

    def rebuilds(self, graph: Any) -> bool:
        return True

    def rebuilt(self, graph: Any, view: View, part: Coo, kept: Array) -> Any:
        ids = to_host(kept) if view.ids is None else view.ids.take(to_host(kept))
        if graph._keys:
            keys = keys_of_part(graph._keys, part.weights)
            return type(graph)(replace(part, weights=None), ids, graph._mutual)._keyed(keys)
        return type(graph)(part, ids, graph._mutual)._weighed(graph._distances, graph._doubts)


_TUPLE, _GRAPH = _TupleAdapter(), _GraphAdapter()


def _adapter(graph: Any) -> Adapter:
    if isinstance(graph, tuple):
        return _TUPLE
    return _GRAPH if isinstance(graph, Numbered) else adapter_of(graph)


def view_of(
    graph: Any, request: ViewRequest, threshold: float | None = None, mask: Any = None
) -> View:
    """Return the entries of any input that pass the threshold, and its ids and mask if any."""
    adapter, n = _adapter(graph), request.n
    if request.to_numpy and (in_numpy := adapter.in_numpy(graph)) is not graph:
        adapter = _adapter(graph := in_numpy)
    if mask is not None:
        n = vectors_of(mask).mask_size(mask) if n is None and isinstance(graph, tuple) else n
        request = request._replace(outsiders=None)  # any edge may be needed
    n = None if n is None else whole_number("n", n, 0)
    distances = distances_in(graph, request.distances)
    if n is not request.n or distances is not request.distances:
        request = request._replace(n=n, distances=distances)
    if threshold is not None:
        request = request._replace(
            needs="weights", threshold=check_threshold(threshold, request.distances)
        )
    with device_of(adapter.like(graph)):
        view = adapter.view(graph, request)
    edges = view.edges
    if n is not None and n != edges.n:
        raise ValueError(f"n is {n}, but the graph has {edges.n} vertices: leave n out")
    with device_of(edges.like):
        # A view that is made anew has no shape: its entries are no longer the caller's own.
        if request.threshold is not None:
            threads = check_threads(request.threads)
            passing = edges if view.passed else edges.passing(request.threshold, threads)
            view = View(passing, view.ids, mutual=view.mutual)
        if request.directed and view.mutual:
            view = View(view.edges.to_coo().both_ways(), view.ids)
        if request.sparse:
            view = adapter.without_empty(graph, view, _keeps_each(mask, edges.n))
        if request.needs != "vertices":
            arrays_of(edges.like).check_fits(view.edges)
    if mask is not None and not request.sparse:
        view = view._replace(kept=_kept_vertices(mask, edges.n, view.edges.like))
    return view._replace(directed=True) if request.directed else view


def _kept_vertices(mask: Any, n: int, like: Any) -> Array:
    """Return whether each of n vertices counts, in the library and on the device of `like`."""
    _check_mask_size(mask, n)
    with device_of(like):
        kept = moved_to(arrays_of(like), vectors_of(mask).mask(mask), like)
        return namespace(kept).astype(kept, namespace(kept).bool, copy=False)


def _keeps_each(mask: Any, n: int) -> KeepsEach | None:
    """Return a test of vertices against any mask, whose cost need not grow with n."""
    if mask is None:
        return None
    _check_mask_size(mask, n)
    return partial(vectors_of(mask).mask_at, mask)


def _check_mask_size(mask: Any, n: int) -> None:
    """Refuse a mask unless it has one item for each of n vertices."""
    if (size := vectors_of(mask).mask_size(mask)) != n:
        raise ValueError(f"the mask has {size:,} items, and the graph {n:,} vertices")


def distances_in(graph: Any, distances: object) -> bool | None:
    """Return whether the weights are distances, as the caller or else the graph's maker says."""
    if distances is None and isinstance(graph, Numbered):
        return graph._distances
    return check_distances(distances)


def biadjacency_entries(B: Any, distances: bool | None = None) -> tuple[Coo, bool]:
    """Return a matrix's entries, and whether any zeros were left out.

    Its columns are numbered after its rows.
    """
    adapter = adapter_of(B)
    with device_of(adapter.like(B)):
        view = adapter.view(B, ViewRequest(square=False, distances=distances))
        if view.shape is None:
            raise TypeError(f"a biadjacency matrix is sparse or dense, got a {type(B).__name__}")
        rows, columns = view.shape
        check_fits(rows + columns)
        pairs = view.pairs()
        check_indices(pairs.src, rows)
        check_indices(pairs.dst, columns)
        xp = namespace(pairs.src)
        src, dst = (xp.astype(x, label_dtype(rows + columns, xp)) for x in (pairs.src, pairs.dst))
        return Coo(rows + columns, src, dst + rows, pairs.weights), view.zeros


def subgraph(graph: Any, n: int, kept: Array) -> Any:
    """Cut a graph of n vertices down to some ascending positions, in its own type."""
    view = _checked_view(graph, n)
    with device_of(like := view.edges.like):
        return _adapter(graph).subgraph(graph, view, moved_to(arrays_of(like), kept, like))


def subgraphs(graph: Any, n: int, members: Array, sizes: Array) -> Iterator[tuple[Any, Array]]:
    """Cut a graph into parts. `members` lists each part's positions in turn, ascending."""
    view, adapter = _checked_view(graph, n), _adapter(graph)
    like, spans = view.edges.like, [*pairwise([0, *np.cumsum(sizes).tolist()])]
    with device_of(like):
        here = moved_to(arrays_of(like), members, like)
        pieces = split(view.pairs(), here, sizes, to_host) if adapter.rebuilds(graph) else None

    def part(start: int, stop: int) -> Any:
        with device_of(like):
            if pieces is None:
                return adapter.subgraph(graph, view, here[start:stop])
            return adapter.rebuilt(graph, view, next(pieces), here[start:stop])

    return ((part(start, stop), members[start:stop]) for start, stop in spans)


def directed_pairs(graph: Any, n: int) -> tuple[Array, Array]:
    """Return the tail and the head of each edge of a graph of n vertices, in NumPy."""
    view = _checked_view(graph, n)
    with device_of(view.edges.like):
        pairs = view.pairs().moved(to_host)
    pairs = pairs.both_ways() if view.mutual else pairs
    return pairs.src, pairs.dst


def _checked_view(graph: Any, n: int) -> View:
    view = view_of(graph, ViewRequest("vertices", n if isinstance(graph, tuple) else None))
    edges = view.edges
    if edges.n != n:
        raise ValueError(f"the components are of {n:,} vertices, and this graph has {edges.n:,}")
    with device_of(edges.like):
        edges.check()
    return view
