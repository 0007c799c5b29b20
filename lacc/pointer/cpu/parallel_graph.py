"""`ParallelGraph`: a graph, and the threads that run kernels over it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

import numpy as np

from lacc.graphs.adapters import on_host, to_host
from lacc.graphs.storage import Coo, Csr, Edges, check_indptr
from lacc.runtime.arrays import NumpyArray, label_dtype, read_only
from lacc.runtime.compiling import require as require
from lacc.runtime.loops import Loop
from lacc.runtime.rounds import Counting
from lacc.runtime.threads import Workers

from . import batches, forest, walks

GRAINS = {"vertex": 1 << 60, "edge": 1, "tile": 512}
"""Galois's units of work, as the most entries of a row that stay together."""

FIRST_SEGMENT = 1 << 15
"""How many entries `any_edge` tests before it looks whether it has found one."""

_UINT64 = np.dtype(np.uint64)


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator["ParallelGraph"]:
    """Give the entries to the methods, and name the cause if a kernel meets a bad index."""
    edges = on_host(edges)
    try:
        yield ParallelGraph(edges, symmetric, threads)
    except walks.BadIndex:
        try:
            edges.check(threads)
        except ValueError as error:
            raise error from None
        raise ValueError("the graph changed while it was being read") from None


class ParallelGraph(Counting):
    """The parallel loops that the methods are written in. The entries are read in place."""

    kept: NumpyArray | None = None
    """Whether each vertex counts. Only the methods that `takes_mask` names look at it."""

    def __init__(self, edges: Coo | Csr, symmetric: bool, threads: int) -> None:
        self.edges = edges.moved(read_only)
        if isinstance(self.edges, Csr) and self.edges.indptr.dtype == _UINT64:
            self.edges = Csr(edges.n, self.edges.indptr.view(np.int64), self.edges.indices)
        self.n, self.nnz = edges.n, edges.nnz
        if max(self.n, self.nnz) >= 2**31:  # lanes are signed
            self.edges = self.edges.moved(
                lambda x: x.astype(np.int64) if x.dtype == np.uint32 else x
            )
        self.symmetric, self.threads, self.workers = symmetric, threads, Workers(threads)

    def with_mask(self, kept: NumpyArray) -> Self:
        """Count only the kept vertices from now on."""
        self.kept = read_only(np.ascontiguousarray(to_host(kept)))
        return self

    def alone(self) -> "ParallelGraph":
        """Return the same graph on one thread, which takes the entries in stored order."""
        return ParallelGraph(self.edges, self.symmetric, 1)

    def walk(self, loop: Loop, size: int, *args: Any, offset: int = 0) -> int:
        """Run a loop whose body returns (entries read, hits), and return all the hits."""
        reads, hits = loop(self.workers, size, *args, first=offset)
        self.count(reads)
        return hits

    def empty(self) -> NumpyArray:
        """Return room for the parents. Unsigned ones index without a test for wrap-around."""
        return np.empty(self.n, np.uint32 if label_dtype(self.n) is np.int32 else np.int64)

    def singletons(self) -> NumpyArray:
        """Start a method: check the row offsets, and return the forest of lone vertices."""
        if isinstance(self.edges, Csr) and not self.edges.checked:
            check_indptr(self.edges.indptr, self.threads)  # the loops trust the offsets
        forest.plant(self.workers, self.n, parent := self.empty())
        return parent

    def labels(self, parent: NumpyArray) -> NumpyArray:
        """End a method: return the flat forest as signed labels, without a copy."""
        return parent.view(label_dtype(self.n))

    def compress(self, parent: NumpyArray) -> None:
        """Point every vertex at its root."""
        forest.compress(self.workers, self.n, parent)

    def for_edges(
        self,
        action: Any,
        schedule: str = "tile",
        *,
        segment: range | None = None,
        sampled: int = 0,
        skip: int | None = None,
    ) -> int:
        """Visit the entries, and return the number of visits that returned true.

        `segment` picks a range of the entries. `sampled` leaves out that many rounds of
        `for_sample`, and `skip` the rows of that root's children.
        """
        edges, skip = self.edges, -1 if skip is None else skip
        segment = range(self.nnz) if segment is None else segment
        if isinstance(edges, Csr):
            args = (edges.indptr, edges.indices, action, GRAINS[schedule], sampled, skip)
            return self.walk(walks.by_rows, len(segment), *args, offset=segment.start)
        period = self._period() if sampled else self.nnz
        pairs = (edges.src, edges.dst, action, period, sampled, period, skip)
        return self.walk(walks.by_pairs, len(segment), *pairs, offset=segment.start)

    def for_unsettled(
        self,
        action: Any,
        schedule: str = "tile",
        *,
        segment: range | None = None,
        stars: bool = True,
    ) -> int:
        """Do what `for_edges` does, for an action that is the same both ways round.

        It passes over an edge whose ends have one parent; with `stars` false, only if that is a
        root. An edge that is stored both ways is visited once.
        """
        if not isinstance(edges := self.edges, Csr):
            return self.for_edges(action, schedule, segment=segment)
        segment = range(self.nnz) if segment is None else segment
        args = edges.indptr, edges.indices, action, self.symmetric, stars, GRAINS[schedule]
        return self.walk(batches.visit_rows, len(segment), *args, offset=segment.start)

    def any_edge(self, test: Any) -> bool:
        """Whether any unsettled edge passes. The segments double, so an early find is cheap."""
        start = 0
        while start < self.nnz:
            stop = min(2 * start + FIRST_SEGMENT, self.nnz)
            if self.for_unsettled(test, "edge", segment=range(start, stop), stars=False):
                return True
            start = stop
        return False

    def for_sample(self, action: Any, r: int) -> int:
        """Visit entry r of each row. Pairs have no rows, so runs of the mean degree stand in."""
        edges = self.edges
        if isinstance(edges, Csr):
            return self.walk(batches.visit_column, self.n, edges.indptr, edges.indices, action, r)
        period = self._period()
        args = (edges.src, edges.dst, action, period, r, min(r + 1, period), -1)
        return self.walk(walks.by_pairs, self.nnz, *args)

    def _period(self) -> int:
        """Return the mean degree: among pairs, so many consecutive ones stand for a row."""
        return max(self.nnz // max(self.n, 1), 1)
