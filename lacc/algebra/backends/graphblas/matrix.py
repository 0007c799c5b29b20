"""The GraphBLAS calls that read the adjacency matrix, and for Borůvka the incidence matrix.

Each operator is typed, since an untyped one may fall on a generic kernel ten times as slow.
"""

from typing import Any

import graphblas as gb
import numpy as np

from lacc.algebra.operations.incidence import LARGEST, Incidence
from lacc.algebra.operations.matrix import Matrix, is_small
from lacc.algebra.operations.numpy_vectors import NumpyVectors
from lacc.algebra.operations.pairs import alike, quotient
from lacc.graphs.adapters.graphblas.memory import Vector, own_csr, own_vector, temporary
from lacc.graphs.sampling import SAMPLES
from lacc.graphs.storage import Coo
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.forks import cached_property

from .conversions import (
    lent,
    mask_vector,
    present,
    rows_of,
    sparse_vector,
    to_matrix,
    unpack_full,
    unpack_sparse,
)

MANY_ROWS = 1 << 18
"""With fewer rows, a mask on the product that counts their entries saves less than it costs."""
MANY_EMPTY = 1 / 8
"""With a smaller share of empty rows, a mask of the others costs more than reading those too."""


def _count(mask: NumpyArray) -> int:
    return int(np.count_nonzero(mask))


class GraphBLASMatrix(Matrix):
    """An adjacency matrix that is a ``graphblas.Matrix``. Only its structure is read."""

    vectors: NumpyVectors
    push_share, pull_share = 1 / 25, 1 / 4
    copy_share = 1 / 16
    """The largest share that is quicker to extract than to narrow down with a product first."""

    _sampled_have_entries: NumpyArray | None = None
    """Which of the sampled rows are not empty, once `first_hook` has seen that."""
    _has_entries: NumpyArray | None = None
    """The same for all the rows, if many are empty."""

    def __init__(self, matrix: "gb.Matrix", symmetric: bool, vectors: NumpyVectors) -> None:
        super().__init__(matrix.nrows, int(matrix.nvals), symmetric, vectors)
        self.A = matrix

    def hook(self) -> NumpyArray:
        if not self.symmetric:
            return super().hook()
        self._count_rows(None, each=1)  # the rows are sorted, so the first column is the least
        return self._mxv(self.vectors.arange(self.n), gb.semiring.ss.min_secondi, self._all)

    def product(self, x: NumpyArray) -> NumpyArray:
        if self.nnz == 0:
            return self.vectors.copy(x)
        nearest, y = own_vector(self.vectors.copy(x)), lent(x)
        for A in [self.A] if self.symmetric else [self.A, self.A.T]:
            nearest(gb.binary.min[x.dtype]) << A.mxv(y, gb.semiring.min_second[x.dtype])
            self.count(self.nnz)
        return unpack_full(nearest)

    def pull(
        self, x: NumpyArray, rows: NumpyArray | None = None, least: NumpyArray | None = None
    ) -> NumpyArray:
        if rows is None:
            self.count(self.nnz)
            return self._mxv(self._start(x, least), gb.semiring.min_second, lent(x))
        product = self.A.mxv(lent(x), gb.semiring.min_second[x.dtype])
        w = product.new(mask=sparse_vector(self.n, self._filled(rows)).S)
        return self.vectors.scatter_min_inplace(self._start(x, least), *unpack_sparse(w))

    def push(
        self, x: NumpyArray, rows: NumpyArray | None = None, least: NumpyArray | None = None
    ) -> NumpyArray:
        if rows is None:
            self.count(self.nnz)
            return self._mxv(self._start(x, least), gb.semiring.min_second, lent(x), self.A.T)
        vertices = self._filled(rows)
        changed = sparse_vector(self.n, vertices, self.vectors.take(x, vertices))
        w = self.A.T.mxv(changed, gb.semiring.min_second[x.dtype]).new()
        return self.vectors.scatter_min_inplace(self._start(x, least), *unpack_sparse(w))

    def _entries_in_sample(self, sampled: NumpyArray) -> int:
        if not sampled.any():
            return 0
        if (filled := self._sampled_have_entries) is not None:
            # Take each for a row of the mean length, which needs no product.
            return self.nnz * _count(sampled & filled) // max(_count(filled), 1)
        return int(self._sampled_degrees.sum(where=sampled)) * self.n // SAMPLES

    def restricted(self, mask: NumpyArray, vertices: NumpyArray, number: NumpyArray) -> Matrix:
        indptr, indices = rows_of(self.A, vertices)
        self.count(indices.size)
        columns = self.vectors.astype(self.vectors.take(number, indices), np.uint64)
        part = own_csr(indptr.astype(np.uint64), columns, vertices.size, bool)
        return GraphBLASMatrix(temporary(part), self.symmetric, self.vectors)

    def first_hook(self) -> NumpyArray:
        V = self.vectors
        self._count_rows(None, each=1)
        # With every column present, min.secondi reads just the first entry of each row.
        first = self._mxv(V.full(self.n, self.n), gb.semiring.ss.min_secondi, self._kept_columns)
        if self.kept is not None:
            return V.hook_onto(V.where(self._hidden, self.n, first), twice=False)
        if is_large := not is_small(self.n, self.nnz):
            self._sampled_have_entries = filled = V.sample(first) != self.n
            if _count(~filled) >= MANY_EMPTY * SAMPLES:
                self._has_entries = V.differs(first, self.n)
        return V.hook_onto(first, twice=is_large)

    def _sample(self, r: int, parent: NumpyArray) -> tuple[Matrix, NumpyArray]:
        """Contract one sampled column of each row.

        Round 1 takes the last column, and round r the last that is a multiple of r.
        """
        V = self.vectors
        columns = self._kept_columns if r == 1 else mask_vector(self.vertices % r == 0)
        last = self._mxv(V.full(self.n, -1), gb.semiring.ss.max_secondi, columns)
        self._count_rows(None, each=r)
        return quotient(V, self.n, *V.crossing_to(parent, last))

    def can_skip_all_but(self, rows: NumpyArray) -> bool:
        return self.entries_in(rows) <= self.copy_share * self.nnz

    def _reaching(self, columns: NumpyArray) -> NumpyArray:
        if self.nnz == 0 or not self.vectors.any(columns):
            return np.zeros(self.n, bool)
        self.count(self.nnz)
        x = mask_vector(self.vectors.copy(columns))
        found = self.A.mxv(x, gb.semiring.any_pair[bool]).new()
        return present(found) if found.nvals else np.zeros(self.n, bool)

    def _contract(self, parent: NumpyArray, rows: NumpyArray | None) -> tuple[Matrix, NumpyArray]:
        V = self.vectors
        if self.nnz == 0 or (rows is not None and not V.any(rows)):
            return quotient(V, 0, parent[:0], parent[:0])
        if is_small(self.n, self.nnz):
            self.count(self.nnz)
            src, dst = (ends.view(np.int64) for ends in self.A.to_coo(values=False)[:2])
            return quotient(V, self.n, *V.crossing(parent, src, dst, self.symmetric))
        vertices = self._filled(self._border(parent) if rows is None else rows)
        indptr, indices = rows_of(self.A, vertices)
        return quotient(V, self.n, *V.crossing(parent, V.repeat(vertices, indptr), indices))

    def within(self, mask: NumpyArray, *colors: NumpyArray) -> Matrix:
        V, vertices = self.vectors, self._filled(mask)
        indptr, dst = rows_of(self.A, vertices)
        src = V.repeat(vertices, indptr)
        src, dst = alike(V, lambda a, b: (src[a:b], dst[a:b]), dst.size, mask, *colors)
        part = to_matrix(Coo(self.n, src, dst, checked=True), V)
        return GraphBLASMatrix(temporary(part), False, V)

    def _border(self, parent: NumpyArray) -> NumpyArray:
        """Return rows that between them hold every edge from one star to another."""
        V = self.vectors
        self.count(self.nnz * (1 if self.symmetric else 2))
        # HIDDEN is below every parent, so a maximum passes over it.
        border = V.differs(self._mxv(V.copy(parent), gb.semiring.max_second, lent(parent)), parent)
        if not self.symmetric:  # so an edge need not be in the row of its smaller end
            y = parent if self.kept is None else V.where(self._hidden, self.n, parent)
            least = self._mxv(V.copy(parent), gb.semiring.min_second, lent(y))
            border = V.either(border, V.differs(least, parent))
        return border if self.kept is None else V.both(border, self.kept)

    def _filled(self, rows: NumpyArray) -> NumpyArray:
        """Return some rows that are about to be read, without the empty ones if those are many."""
        V = self.vectors
        self._count_rows(rows)
        if self._sampled_have_entries is not None:
            filled = self._has_entries
            return V.positions(rows if filled is None else V.both(rows, filled))
        sampled = V.sample(rows)
        has_empty = sampled.any() and not self._sampled_degrees[sampled].all()
        return V.positions(V.both(rows, V.differs(self._degrees, 0)) if has_empty else rows)

    def _mxv(self, x: NumpyArray, semiring: Any, y: Vector, A: "gb.Matrix" = None) -> NumpyArray:
        """Return ``x ⊕ A ⊕.⊗ y``, which GraphBLAS computes in x's own memory."""
        if self.nnz == 0:
            return x
        w, A = own_vector(x), self.A if A is None else A
        w(semiring.monoid.binaryop[w.dtype]) << A.mxv(y, semiring[w.dtype])
        return unpack_full(w)

    @cached_property
    def _all(self) -> Vector:
        """A full vector, for the products that read none of its values."""
        return lent(np.zeros(self.n, self.vectors.dtype))

    @cached_property
    def _kept_columns(self) -> Vector:
        return self._all if self.kept is None else mask_vector(self.vectors.copy(self.kept))

    @cached_property
    def _degrees(self) -> NumpyArray:
        return self._mxv(self.vectors.full(self.n, 0), gb.semiring.plus_pair, self._all)

    @cached_property
    def _sampled_degrees(self) -> NumpyArray:
        """The degrees of the rows that `ArrayVectors.sample` picks."""
        V, rows = self.vectors, self.vectors.sampled(self.n)
        if self.n < MANY_ROWS:
            return V.take(self._degrees, rows)
        product = self.A.mxv(self._all, gb.semiring.plus_pair[np.int64])
        degrees = gb.Vector.from_coo(rows, 0, np.int64, size=self.n)
        degrees(degrees.S, gb.binary.plus) << product
        distinct, values = degrees.to_coo()
        return values[distinct.view(np.int64).searchsorted(rows)]

    def _count_rows(self, rows: NumpyArray | None, each: int | None = None) -> None:
        """Count the entries of some rows, or at most `each` of every row."""
        if self.reads is not None:
            self.count(int(self._degrees.clip(0, each)[... if rows is None else rows].sum()))


class GraphBLASIncidence(Incidence):
    """The incidence matrix of Borůvka's algorithm, whose minimum over each row is an mxv."""

    def _least(self, rows: list[NumpyArray], values: list[NumpyArray]) -> NumpyArray:
        least = own_vector(np.full(self.n, LARGEST))
        for index, x in zip(rows, values, strict=True):
            if index.size:  # some of B's entries, one for each column, stored as their transpose
                offsets = np.arange(index.size + 1, dtype=np.uint64)
                half = temporary(own_csr(offsets, index.astype(np.uint64), self.n, bool))
                product = half.T.mxv(lent(x), gb.semiring.min_second[np.int64])
                least(gb.binary.min[np.int64]) << product
        return unpack_full(least)
