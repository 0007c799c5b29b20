"""Compressed rows on CuPy. The kernels walk the rows in place, and never expand them."""

import copy
from collections.abc import Iterator
from functools import partial

import cupy

from lacc.algebra.operations.matrix import Matrix
from lacc.algebra.operations.pairs import quotient
from lacc.algebra.operations.rows import RowMatrix
from lacc.graphs.sampling import SAMPLES
from lacc.runtime.arrays import Array
from lacc.runtime.device import Entries
from lacc.runtime.forks import cached_property

from .vectors import DeviceVectors


class DeviceMatrix(RowMatrix):
    """An adjacency matrix in compressed rows, whose operations are CUDA kernels."""

    vectors: DeviceVectors
    _span: range | None = None
    """The entries that this is a part with, if it is one."""

    @cached_property
    def _walk(self) -> Entries:
        return self.vectors.entries(self.n, self.indptr, None, self.indices)

    def product(self, x: Array) -> Array:
        return self._lowered(x, x.copy(), None, pull=True, push=not self.symmetric)

    def pull(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        return self._lowered(x, self._start(x, least), rows, pull=True, push=False)

    def push(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        return self._lowered(x, self._start(x, least), rows, pull=False, push=True)

    def _lowered(self, x: Array, least: Array, rows: Array | None, pull: bool, push: bool) -> Array:
        """Lower `least` to A x if `pull`, and to Aᵀ x if `push`, from some rows or all."""
        self._count_entries(rows)
        self._walk.for_edges("product", x, least, rows, pull, push)
        return least

    def entries_in(self, rows: Array) -> int:
        return self.vectors.sampled_sum(self._walk, rows, self._walk.indptr) * self.n // SAMPLES

    def is_worth_sampling(self, parent: Array) -> bool:
        return True  # finding out would cost a wait

    def first_hook(self) -> Array:
        self._count_rows()
        self._walk.over("first_hook", self.n, hook := self.vectors.empty(self.n))
        return self._within_mask(hook)

    def _sample(self, r: int, parent: Array) -> tuple[Matrix, Array]:
        self._count_rows()
        fill = partial(self._walk.over, "crossing_sample", self.n, parent, r)
        return quotient(self.vectors, self.n, *self.vectors.collected_pairs(self.n, fill))

    def _reaching(self, columns: Array) -> Array:
        self.count(self.nnz)
        self._walk.for_edges("reaching", columns, found := cupy.zeros_like(columns))
        return found

    def _contract(self, parent: Array, rows: Array | None) -> tuple[Matrix, Array]:
        if self._span is None:
            self._count_entries(rows)
        both_ways = self.symmetric and rows is None
        fill = partial(self._walk.for_edges, "crossing", parent, rows, both_ways, span=self._span)
        room = min(self.nnz, self.n) if rows is not None else len(self._span or range(self.nnz))
        return quotient(self.vectors, self.n, *self.vectors.collected_pairs(room, fill))

    def _parts(self, rows: Array | None) -> Iterator[Matrix]:
        self._count_entries(rows)
        for start, stop in self.vectors.blocks(self.nnz, max(self.vectors.part, self.n)):
            part = copy.copy(self)
            # The stars change between parts, so each takes its entries whichever way they point.
            part.symmetric = self.symmetric and stop - start == self.nnz
            part._span = range(start, stop)
            yield part
