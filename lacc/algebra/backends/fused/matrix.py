"""Compressed rows in NumPy's arrays, whose products are compiled loops."""

import numpy as np

from lacc.algebra.operations.matrix import Matrix
from lacc.algebra.operations.pairs import quotient
from lacc.algebra.operations.rows import RowMatrix
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.loops import Loop

from . import row_kernels as kernels
from .vectors import CompiledVectors

_ALL = np.empty(0, bool)
"""In place of a mask of rows, this chooses them all."""


class FusedMatrix(RowMatrix):
    """An adjacency matrix in compressed rows, whose products are compiled loops."""

    vectors: CompiledVectors
    push_share, pull_share = 1 / 4, 3 / 4

    def product(self, x: NumpyArray) -> NumpyArray:
        return self.pull(x) if self.symmetric else self.push(x, least=self.pull(x))

    def pull(
        self, x: NumpyArray, rows: NumpyArray | None = None, least: NumpyArray | None = None
    ) -> NumpyArray:
        own, nearest = (x, np.empty_like(x)) if least is None else (least, least)
        self._read(kernels.pull, rows, x, own, nearest)
        return nearest

    def push(
        self, x: NumpyArray, rows: NumpyArray | None = None, least: NumpyArray | None = None
    ) -> NumpyArray:
        self._read(kernels.push, rows, x, nearest := self._start(x, least))
        return nearest

    def _ends(self) -> tuple[NumpyArray, ...]:
        first, last = np.empty(self.n, self.vectors.dtype), np.empty(self.n, self.vectors.dtype)
        kernels.ends(self.vectors.workers, self.n, self.indptr, self.indices, first, last)
        return first, last

    def _reaching(self, columns: NumpyArray) -> NumpyArray:
        if not self.vectors.any(columns):
            return columns
        self.count(self.nnz)
        rows = np.empty_like(columns)
        kernels.reaching(self.vectors.workers, self.nnz, self.indptr, self.indices, columns, rows)
        return rows

    def can_skip_all_but(self, rows: NumpyArray) -> bool:
        return self.entries_in(rows) <= self.push_share * self.nnz

    def _contract(self, parent: NumpyArray, rows: NumpyArray | None) -> tuple[Matrix, NumpyArray]:
        V, room, graph = self.vectors, min(self.nnz, self.n), (self.indptr, self.indices, parent)
        self._count_entries(rows)
        if rows is None:
            pairs = V.collected_pairs(room, kernels.crossing_all, self.nnz, *graph, self.symmetric)
        else:
            size = self.n if V.any(rows) else 0
            pairs = V.collected_pairs(room, kernels.crossing, size, *graph, rows)
        return quotient(V, self.n, *pairs)

    def _read(self, loop: Loop, rows: NumpyArray | None, *vectors: NumpyArray) -> None:
        """Run a loop that reads some rows, or else all."""
        self._count_entries(rows)
        chosen = _ALL if rows is None else rows
        loop(self.vectors.workers, self.nnz, self.indptr, self.indices, chosen, *vectors)
