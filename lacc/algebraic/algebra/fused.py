"""The `fused` backend: the algebra on compiled, threaded operations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from ...adapters import arrays, opened
from ...runtime.arrays import Array, read_only
from ...storage import Edges
from .compiled import row_kernels as kernels
from .compiled.vectors import CompiledVectors
from .contraction import Contractible
from .pairs import quotient
from .protocol import Adjacency
from .rows import Rows

_ALL = np.empty(0, bool)


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator[Adjacency]:
    with opened(edges, threads, arrays("numpy")) as checked:
        yield FusedRows.of(checked.moved(read_only), symmetric, CompiledVectors(edges.n, threads))


class FusedRows(Rows):
    vectors: CompiledVectors
    push_share, pull_share = 1 / 4, 3 / 4

    def _product(self, x: Array) -> Array:
        nearest = self._pull(x, _ALL)
        return nearest if self.symmetric else self._filled(kernels.push, x, nearest, _ALL)

    def _pull(self, x: Array, rows: Array) -> Array:
        return self._filled(kernels.pull, x, np.empty_like(x), rows, x)

    def from_successors(self, x: Array, least: Array) -> Array:
        return self._filled(kernels.pull, x, least, _ALL, least)

    def from_predecessors(self, x: Array, least: Array) -> Array:
        return self._filled(kernels.push, x, least, _ALL)

    def _push(self, x: Array, rows: Array) -> Array:
        return self._filled(kernels.push, x, self.vectors.copy(x), rows)

    def _ends(self) -> tuple[Array, ...]:
        first, last = (np.empty(self.n, self.vectors.dtype) for _ in range(2))
        rows = partial(kernels.ends, self.indptr, self.indices, first, last)
        self.vectors.map_blocks(rows, self.n)  # a row costs the same however long it is
        return first, last

    def _reaching(self, columns: Array) -> Array:
        if not columns.any():
            return columns
        self.count(self.nnz)
        self._run(kernels.reaching, columns, found := np.empty_like(columns))
        return found

    def can_skip_all_but(self, rows: Array) -> bool:
        return self.entries_in(rows) <= self.push_share * self.nnz

    def _contract(self, parent: Array, rows: Array | None) -> tuple[Contractible, Array]:
        V = self.vectors
        if rows is not None and not rows.any():
            return quotient(V, 0, parent[:0], parent[:0])
        if rows is None:
            walk = partial(self._run, kernels.crossing_all, parent, self.symmetric)
            self.count(self.nnz)
        else:
            walk = partial(self._run, kernels.crossing, parent, rows)
            self._count_entries(rows)
        return quotient(V, self.n, *V.gathered(min(self.nnz, self.n), lambda *out: walk(out)))

    def _filled(
        self, kernel: Callable[..., None], x: Array, nearest: Array, rows: Array, *more: Array
    ) -> Array:
        self._count_entries(rows)
        self._run(kernel, x, nearest, rows, *more)
        return nearest

    def _run(self, kernel: Callable[..., None], *args: Any) -> None:
        self.vectors.over_rows(kernel, self.indptr, self.indices, *args)

    def _count_entries(self, rows: Array) -> None:
        if self.reads is not None:
            self.count(int(np.diff(self.indptr)[rows].sum()) if rows.size else self.nnz)
