"""`hierarchy`: the best spanning forest, and the components that cutting it leaves."""

from bisect import bisect_left
from typing import Any

import numpy as np
import pyarrow as pa

from lacc import dispatch as table
from lacc.algebra.methods.boruvka import best_forest
from lacc.algebra.operations.incidence import RankedEdges
from lacc.algebra.operations.weighted import END_BITS, WeightedMatrix
from lacc.api import solve
from lacc.dispatch import ForestBackendName
from lacc.errors import plural, whole_number
from lacc.graphs.adapters import arrays_of, to_host
from lacc.graphs.adapters.protocol import View, ViewRequest
from lacc.graphs.components import Components
from lacc.graphs.ids.results import edge_table
from lacc.graphs.inputs.graphs import distances_in, view_of
from lacc.graphs.storage import Coo
from lacc.graphs.storage.weights import check_threshold, weights_of_keys
from lacc.pickles import Pickled, State
from lacc.runtime.arrays import INT32_VERTICES, NumpyArray
from lacc.runtime.blocks import concatenated, filled, taken
from lacc.runtime.compiling import kernels
from lacc.runtime.forks import cached_property
from lacc.runtime.threads import Workers

from . import merges

SORTING = kernels("sorting", seconds_to_compile=3)
SAVED_A_PAIR, SAVED_A_CALL = 1.5e-7, -1e-3
"""Roughly how many seconds the kernels save, when they sort pairs of integers."""


class Hierarchy(Pickled):
    """The best spanning forest of a graph, as `lacc.hierarchy` returns it.

    It has an edge less than the vertices of each component, yet at every threshold the same
    components as the graph. It is held in host memory, and can be pickled.

    Examples
    --------
    >>> import lacc
    >>> graph = lacc.Graph.from_edges([*"abca"], [*"bcdc"], weights=[0.9, 0.4, 0.8, 0.3])
    >>> tree = lacc.hierarchy(graph)
    >>> tree.edges().to_pydict()
    {'source': ['a', 'c', 'b'], 'target': ['b', 'd', 'c'], 'weight': [0.9, 0.8, 0.4]}
    >>> [group.tolist() for group in tree.cut(max_size=3).groups()]
    [['a', 'b'], ['c', 'd']]
    """

    _public_name = "Hierarchy"
    _forest: Coo
    _weights: NumpyArray
    _ids: Any
    _distances: bool
    _as_vector: bool
    _threads: int | None

    def __init__(
        self, forest: Coo, ids: Any, distances: bool, as_vector: bool, threads: int | None = None
    ) -> None:
        """Wrap a forest whose edges are in order, the strongest first."""
        self._forest, self._ids, self._distances = forest, ids, distances
        self._weights = np.asarray(forest.weights)
        self._as_vector, self._threads = as_vector, threads

    def __repr__(self) -> str:
        vertices = plural(self._forest.n, "vertex", "vertices")
        return f"<Hierarchy: {plural(self._forest.nnz, 'edge')} between {vertices}>"

    def _state(self) -> State:
        return {
            "n": self._forest.n,
            "source": self._forest.src,
            "target": self._forest.dst,
            "weight": self._weights,
            "ids": self._ids,
            "distances": self._distances,
            "as_vector": self._as_vector,
        }

    def _restore(self, state: State) -> None:
        forest = Coo(state["n"], state["source"], state["target"], state["weight"])
        Hierarchy.__init__(self, forest, state["ids"], state["distances"], state["as_vector"])

    def edges(self) -> pa.Table:
        """Return an Arrow table of `source`, `target` and `weight`, the strongest edge first.

        The source is the smaller id. Edges of equal weight are in the order of their ids.
        """
        return edge_table(self._ids, self._forest.src, self._forest.dst, self._weights)

    def cut(self, threshold: float | None = None, *, max_size: int | None = None) -> Components:
        """Return the components that are left once the weak edges are gone.

        Parameters
        ----------
        threshold : float, optional
            Keep only the edges that pass it, as `lacc.components` would.
        max_size : int, optional
            While a component has more vertices, all its edges of the weakest weight go. So ties
            and the order of the edges do not matter, but many ties may leave small pieces.
        """
        forest, count = self._forest, self._forest.nnz
        if threshold is not None:
            bound = check_threshold(threshold, self._distances)
            count = bisect_left(
                range(count), True, key=lambda k: not bound.passes(self._weights[k : k + 1])[0]
            )
        src, dst = forest.src[:count], forest.dst[:count]
        if max_size is not None:
            keep = self._sizes[:count] <= min(whole_number("max_size", max_size, 1), forest.n)
            src, dst = src.compress(keep), dst.compress(keep)
        found = solve(View(Coo(forest.n, src, dst)), "auto", "auto", False, self._threads)
        return Components._of(found._labels, self._ids, as_vector=self._as_vector)

    def linkage(self) -> NumpyArray:
        """Return SciPy's single-linkage matrix, for ``dendrogram`` and ``fcluster``.

        Observation v is vertex v. Separate components join at infinity. It needs a hierarchy that
        was made with ``distances=True``.
        """
        if not self._distances:
            raise ValueError(
                "a linkage is of distances: make the hierarchy with distances=True, from weights "
                "such as 1 - similarity"
            )
        forest, others = self._forest, self.cut().roots[1:]
        src, dst = np.r_[forest.src, np.zeros_like(others)], np.r_[forest.dst, others]
        return merges.linkage(
            forest.n, src, dst, np.r_[self._weights, np.full(others.size, np.inf)]
        )

    @cached_property
    def _sizes(self) -> NumpyArray:
        forest = self._forest
        return merges.sizes_at_each_weight(forest.n, forest.src, forest.dst, self._weights)


def hierarchy(
    graph: Any,
    distances: bool | None = None,
    *,
    n: int | None = None,
    backend: ForestBackendName = "auto",
    threads: int | None = None,
) -> Hierarchy:
    """Find the spanning forest of greatest weight, or of least distance, by Borůvka's algorithm.

    Direction is ignored, and an edge whose weight is NaN is none. Ties are broken by the ids, so
    every backend, thread count and order of the edges gives the same forest.

    Parameters
    ----------
    graph : matrix or Graph
        Anything that `lacc.cc` takes, if it has weights.
    distances : bool, optional
        True says that the weights are distances: the smallest are then the strongest, and a 0 in a
        dense matrix is an edge.
    backend : str
        "fused", "graphblas", "array" or "cupy". "auto" takes the fastest where the data is.
    n, threads
        As for `lacc.cc`.

    Examples
    --------
    >>> hierarchy([[0, 1, 5], [1, 0, 2], [5, 2, 0]], distances=True).linkage().tolist()
    [[0.0, 1.0, 1.0, 2.0], [2.0, 3.0, 2.0, 3.0]]
    """
    table.check_forest_backend(backend)
    distances = distances_in(graph, distances)
    tightest = check_threshold(-np.inf if distances else np.inf, distances)  # any cut keeps these
    view = view_of(graph, ViewRequest("weights", n, distances=distances, loosest=tightest))
    if view.edges.n > INT32_VERTICES:
        raise ValueError(f"a hierarchy has at most {INT32_VERTICES:,} vertices")
    chosen = table.choose_forest_backend(view.edges, backend)
    module = table.backend_module(chosen)
    workers = Workers(table.threads_for(module, threads))
    with module.load_weighted(view.edges, bool(distances), workers.threads) as A:
        forest = _collected(A, workers)
    library = arrays_of(view.edges.like)
    as_vector = library.as_vector if backend == "auto" else table.TABLE[backend].gives_vectors
    return Hierarchy(forest, view.ids, bool(distances), as_vector, threads)


def _collected(A: WeightedMatrix, workers: Workers) -> Coo:
    """Return the edges that `best_forest` finds, with their weights, the strongest first."""
    weights: Any = A.entries.weights
    dtypes, room = (np.int32, np.int32, to_host(weights[:0]).dtype), min(A.n, A.entries.nnz)
    columns, count = [np.empty(room, dtype) for dtype in dtypes], 0
    for parts in filter(None, best_forest(A)):
        count += _write_in_order(parts, [x[count:] for x in columns], A.distances, workers)
    # A copy gives back the room that was not needed.
    src, dst, weights = (x[:count] if 2 * count > room else x[:count].copy() for x in columns)
    return Coo(A.n, src, dst, weights, checked=True)


def _write_in_order(
    parts: list[RankedEdges], out: list[NumpyArray], distances: bool, workers: Workers
) -> int:
    """Sort a band's edges into columns of sources, targets and weights. Return how many."""
    keys, ends = (concatenated([*map(to_host, x)], workers) for x in zip(*parts, strict=True))
    parts.clear()
    keys, ends = sorted_by_two(keys, ends, workers)
    src, dst, weights = (column[: keys.size] for column in out)
    filled(src, lambda a, b: ends[a:b] >> END_BITS, workers)
    filled(dst, lambda a, b: ends[a:b] & (1 << END_BITS) - 1, workers)
    filled(weights, lambda a, b: weights_of_keys(keys[a:b], weights.dtype, distances), workers)
    return keys.size


def sorted_by_two(
    first: NumpyArray, second: NumpyArray, workers: Workers
) -> tuple[NumpyArray, NumpyArray]:
    """Return two vectors of int64 in the order of the first, and where that ties, of the second."""
    if not SORTING.are_worth(SAVED_A_CALL + SAVED_A_PAIR * first.size):
        order = np.lexsort((second, first))
        return first[order], second[order]
    from lacc.graphs.ids.sorting import integer_order

    first, order = integer_order(first, workers)
    second, as_before = taken(second, order, workers), np.r_[False, first[1:] == first[:-1]]
    if as_before.any():
        tied = np.flatnonzero(as_before | np.roll(as_before, -1))
        values, order = integer_order(second[tied], workers)
        # The numbers of the ties take few bits, so this sort is stable.
        _, by_tie = integer_order(np.cumsum(~as_before[tied], dtype=np.int64)[order], workers)
        second[tied] = values[by_tie]
    return first, second
