"""The `graphblas` backend: every read of the matrix is a GraphBLAS call.

Each operator is typed, since an untyped one may fall on a generic kernel ten times as slow.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import graphblas as gb
import numpy as np

from ...adapters import on_host
from ...adapters.graphblas import Grb
from ...adapters.graphblas_memory import Matrix, Vector, handed_over, own_csr, own_vector, temporary
from ...adapters.graphblas_setup import check_versions, start
from ...errors import BackendUnavailable
from ...rounds.sampling import SAMPLES
from ...runtime import forks
from ...runtime.arrays import Array
from ...runtime.machine import can_compile
from ...storage import Coo, Edges
from .graphblas_io import (
    mask_vector,
    rows_of,
    sparse_vector,
    to_matrix,
    unpack_full,
    unpack_present,
    unpack_sparse,
)
from .numpy_vectors import NumpyVectors
from .pairs import alike, quotient
from .protocol import Adjacency

COMPILED = 1 << 18
"""With fewer vertices, NumPy's steps take milliseconds, and loading compiled ones far longer."""


def require() -> None:
    """Raise BackendUnavailable if this cannot run. GraphBLAS is left for the caller to start."""
    check_versions()
    if gb.backend not in (None, "suitesparse"):
        raise BackendUnavailable(
            f"the graphblas backend needs SuiteSparse's extensions, and GraphBLAS was initialised "
            f"as {gb.backend!r}: call graphblas.init('suitesparse') instead"
        )


def thread_limit() -> int:
    """Return the number of threads that GraphBLAS has been told to use in this Python thread."""
    start()
    return int(gb.ss.Context(engage=False)["nthreads"])


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator[Adjacency]:
    start()
    V = _vectors(edges.n, threads)
    forks.in_child(_hold_to_one_thread)
    openmp = 1 if forks.inherited("graphblas.core") else threads
    with gb.ss.Context(engage=False, nthreads=openmp):  # for this Python thread only
        if isinstance(edges, Grb):
            # A product along the stored rows is three times as fast as one across them.
            matrix = edges.matrix if edges.matrix.ss.orientation == "rowwise" else edges.matrix.T
        else:
            matrix = temporary(to_matrix(on_host(edges), V))
        yield Semirings(matrix, symmetric, V)


def _hold_to_one_thread() -> None:
    """Our threads in the parent would hang even the child's own calls, such as on our result."""
    gb.ss.Context(nthreads=1)


def _vectors(n: int, threads: int) -> NumpyVectors:
    if n < COMPILED or not can_compile():
        return NumpyVectors(n, threads)
    from .compiled.vectors import CompiledVectors

    return CompiledVectors(n, threads)


class Semirings(Adjacency):
    """A ``graphblas.Matrix`` of any type. Only its structure is read."""

    vectors: NumpyVectors
    push_share, pull_share = 1 / 25, 1 / 4
    copy_share = 1 / 16
    """The largest share that is quicker to extract than to narrow down with a product first."""

    def __init__(self, matrix: Matrix, symmetric: bool, vectors: NumpyVectors) -> None:
        super().__init__(matrix.nrows, int(matrix.nvals), symmetric, vectors)
        self.A = matrix

    def hook(self) -> Array:
        return self.first_hook() if self.symmetric else super().hook()  # rows are sorted

    def _product(self, x: Array) -> Array:
        V, y = self.vectors, self._operand(x)
        self.count(self.nnz * (1 if self.symmetric else 2))
        nearest = self._into(V.copy(x), self.A, gb.semiring.min_second, y)
        return (
            nearest if self.symmetric else self._into(nearest, self.A.T, gb.semiring.min_second, y)
        )

    def _pull(self, x: Array, rows: Array) -> Array:
        product = self.A.mxv(self._operand(x), gb.semiring.min_second[x.dtype])
        return self._lowered(x, product.new(mask=sparse_vector(self.n, self._filled(rows)).S))

    def _push(self, x: Array, rows: Array) -> Array:
        vertices = self._filled(rows)
        changed = sparse_vector(self.n, vertices, self.vectors.take(x, vertices))
        return self._lowered(x, self.A.T.mxv(changed, gb.semiring.min_second[x.dtype]).new())

    def _lowered(self, x: Array, w: Vector) -> Array:
        indices, values = unpack_sparse(w)
        return self.vectors.lower(self.vectors.copy(x), indices, values)

    def entries_in(self, rows: Array) -> int:
        if self.nnz == 0:
            return 0
        V = self.vectors
        return int(V.sample(self._degrees).sum(where=V.sample(rows))) * self.n // SAMPLES

    def restricted(self, mask: Array, vertices: Array, number: Array) -> Adjacency:
        indptr, indices = rows_of(self.A, vertices)
        self.count(indices.size)
        columns = self.vectors.take(number, indices).astype(np.uint64)
        part = own_csr(indptr.astype(np.uint64), columns, vertices.size, bool)
        return Semirings(temporary(part), self.symmetric, self.vectors)

    def first_hook(self) -> Array:
        # With every column present, min.secondi reads just the first entry of each row.
        self._count_rows(None, each=1)
        return self._into(
            self.vectors.arange(self.n), self.A, gb.semiring.ss.min_secondi, self._all()
        )

    def sample(self, r: int, parent: Array) -> tuple[Adjacency, Array]:
        """Round 1 takes each row's last column; round r takes the last that is a multiple of r."""
        V = self.vectors
        columns = self._all() if r == 1 else mask_vector(self.vertices % r == 0)
        last = self._into(V.full(self.n, -1), self.A, gb.semiring.ss.max_secondi, columns)
        self._count_rows(None, each=r)
        return quotient(V, self.n, *V.crossing_to(parent, V.or_else(last, parent)))

    def reaching(self, mask: Array) -> Array | None:
        if self.nnz == 0 or not mask.any():
            return mask
        if self.entries_in(mask) > self.copy_share * self.nnz:
            return None  # `contract` would read all the rows anyway
        self.count(self.nnz)
        product = self.A.mxv(mask_vector(mask), gb.semiring.any_pair[bool])
        return mask | unpack_present(product.new())

    def contract(self, parent: Array, rows: Array | None = None) -> tuple[Adjacency, Array]:
        V = self.vectors
        if self.nnz == 0 or (rows is not None and not rows.any()):
            return quotient(V, 0, parent[:0], parent[:0])
        if rows is None or self.entries_in(rows) > self.copy_share * self.nnz:
            rows = self._border(parent)
        vertices = self._filled(rows)
        indptr, indices = rows_of(self.A, vertices)
        return quotient(V, self.n, *V.crossing(parent, V.repeat(vertices, indptr), indices))

    def from_successors(self, x: Array, least: Array) -> Array:
        self.count(self.nnz)
        return self._into(least, self.A, gb.semiring.min_second, self._operand(x))

    def from_predecessors(self, x: Array, least: Array) -> Array:
        self.count(self.nnz)
        return self._into(least, self.A.T, gb.semiring.min_second, self._operand(x))

    def within(self, mask: Array, *colors: Array) -> Adjacency:
        V, vertices = self.vectors, self._filled(mask)
        indptr, dst = rows_of(self.A, vertices)
        src = V.repeat(vertices, indptr)
        src, dst = alike(V, lambda a, b: (src[a:b], dst[a:b]), dst.size, mask, *colors)
        return Semirings(temporary(to_matrix(Coo(self.n, src, dst, checked=True), V)), False, V)

    def _border(self, parent: Array) -> Array:
        """Return rows that between them hold every edge from one star to another."""
        V, y = self.vectors, self._operand(parent)
        self.count(self.nnz * (1 if self.symmetric else 2))
        border = self._into(V.copy(parent), self.A, gb.semiring.min_second, y) < parent
        if self.symmetric:  # so the edge is in the row of its larger end
            return border
        return border | (self._into(V.copy(parent), self.A, gb.semiring.max_second, y) > parent)

    def _filled(self, rows: Array) -> Array:
        """Return those of some rows, about to be read, that hold an entry."""
        self._count_rows(rows)
        return self.vectors.positions(rows & (self._degrees > 0))

    def _into(self, x: Array, A: Matrix, semiring: Any, y: Vector) -> Array:
        """Return ``x ⊕ A ⊕.⊗ y``, which GraphBLAS computes in x's own memory."""
        if self.nnz == 0:
            return x
        w = own_vector(x)
        w(semiring.monoid.binaryop[w.dtype]) << A.mxv(y, semiring[w.dtype])
        return unpack_full(w)

    def _operand(self, x: Array) -> Vector:
        return temporary(own_vector(self.vectors.copy(x)))

    def _all(self) -> Vector:
        return temporary(
            handed_over(gb.Vector.ss.import_full, values=np.ones(1, bool), size=self.n, is_iso=True)
        )

    @cached_property
    def _degrees(self) -> Array:
        return self._into(self.vectors.full(self.n, 0), self.A, gb.semiring.plus_pair, self._all())

    def _count_rows(self, rows: Array | None, each: int | None = None) -> None:
        """Count the entries of some rows, or at most `each` of every row."""
        if self.reads is not None:
            self.count(int(self._degrees.clip(0, each)[... if rows is None else rows].sum()))
