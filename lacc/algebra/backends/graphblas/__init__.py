"""The `graphblas` backend: every read of the matrix is a GraphBLAS call.

Start at `matrix`, which has the products. `conversions` moves arrays into and out of GraphBLAS.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import graphblas as gb

from lacc.algebra.operations.matrix import is_small
from lacc.algebra.operations.numpy_vectors import NumpyVectors
from lacc.algebra.operations.short_vectors import ShortVectors
from lacc.algebra.operations.weighted import WeightedMatrix
from lacc.errors import BackendUnavailable
from lacc.graphs.adapters import on_host, to_host
from lacc.graphs.adapters.graphblas import GraphBLASEdges, is_by_row
from lacc.graphs.adapters.graphblas.memory import temporary
from lacc.graphs.adapters.graphblas.setup import check_versions, has_extensions
from lacc.graphs.adapters.graphblas.threads import (
    on_threads,
    openmp_pool,
    thread_limit as thread_limit,
)
from lacc.graphs.storage import Edges
from lacc.runtime.compiling import kernels

from .conversions import to_matrix
from .matrix import GraphBLASIncidence, GraphBLASMatrix

COMPILED = kernels("vectors", seconds_to_compile=5)
SAVED_A_VERTEX, SAVED_A_CALL = 2e-8, -5e-5
"""Roughly how many seconds the compiled steps on vectors save over NumPy's."""


def require() -> None:
    """Raise BackendUnavailable if this cannot run. GraphBLAS is left for the caller to start."""
    check_versions()
    if not has_extensions():
        raise BackendUnavailable(
            f"the graphblas backend needs SuiteSparse's extensions, and GraphBLAS was initialised "
            f"as {gb.backend!r}: use the backend 'graphblas-pure', or graphblas.init('suitesparse')"
        )


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator[GraphBLASMatrix]:
    """Give the entries as a GraphBLAS matrix: the caller's own, or else a checked copy."""
    V = _vectors(edges, threads)
    with on_threads(threads):
        if isinstance(edges, GraphBLASEdges):
            # A product along the stored rows is three times as fast as one across them.
            matrix = edges.matrix if is_by_row(edges.matrix) else edges.matrix.T
        else:
            matrix = temporary(to_matrix(on_host(edges), V))
        yield GraphBLASMatrix(matrix, symmetric, V)


@contextmanager
def load_weighted(edges: Edges, distances: bool, threads: int) -> Iterator[WeightedMatrix]:
    """Give checked entries with their weights, for Borůvka's algorithm."""
    with on_threads(threads):
        entries = edges.moved_with_weights(to_host, threads)
        yield WeightedMatrix(entries, distances, _vectors(edges, threads), GraphBLASIncidence)


def _vectors(edges: Edges, threads: int) -> NumpyVectors:
    """Return the operations on labels: compiled ones, if they are worth it."""
    if is_small(n := edges.n, edges.nnz):
        return ShortVectors(threads)
    if not COMPILED.are_worth(SAVED_A_CALL + SAVED_A_VERTEX * n):
        return NumpyVectors(n, threads, openmp_pool())
    from ..fused.vectors import CompiledVectors

    return CompiledVectors(n, threads, openmp_pool())
