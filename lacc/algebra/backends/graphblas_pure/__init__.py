"""The `graphblas-pure` backend: it hands a checked Matrix to the methods in `pure`.

Each of those is imported when it is called, since importing one initialises GraphBLAS.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial, wraps
from itertools import islice
from typing import Any, Self

import graphblas as gb
import numpy as np

from lacc.algebra.operations.numpy_vectors import NumpyVectors
from lacc.errors import whole_number
from lacc.graphs.adapters import on_host, to_host
from lacc.graphs.adapters.graphblas import GraphBLASEdges
from lacc.graphs.adapters.graphblas.memory import Matrix, Vector, true_at
from lacc.graphs.adapters.graphblas.setup import check_versions
from lacc.graphs.adapters.graphblas.threads import on_threads, thread_limit as thread_limit
from lacc.graphs.storage import Edges
from lacc.runtime.arrays import NumpyArray, label_dtype
from lacc.runtime.rounds import Counting, Rounds, mapped, orders

from ..graphblas.conversions import to_matrix

LARGE = 1 << 16
"""With fewer vertices, a collection takes longer than fresh memory does."""

require = check_versions


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator["PureGraph"]:
    """Give the entries as a GraphBLAS matrix: the caller's own, or else a checked copy."""
    with on_threads(threads):
        if isinstance(edges, GraphBLASEdges):
            yield PureGraph(edges.matrix, symmetric)
        else:
            yield PureGraph(to_matrix(on_host(edges), NumpyVectors(edges.n, threads)), symmetric)


class PureGraph(Counting):
    """A Matrix of any type, of which only the structure is read."""

    def __init__(self, matrix: Matrix, symmetric: bool) -> None:
        self.matrix, self.symmetric, self.n = matrix, symmetric, int(matrix.nrows)
        self.kept: Any = None

    def with_mask(self, kept: NumpyArray) -> Self:
        """Count only the kept vertices from now on."""
        self.kept = true_at(np.flatnonzero(to_host(kept)), self.n).S
        return self

    @property
    def undirected(self) -> Matrix:
        """The matrix with each edge stored both ways: a copy, unless that was promised."""
        if self.symmetric:
            return self.matrix
        self.count(self.matrix.nvals)
        structure = gb.Matrix(bool, self.n, self.n)
        structure(self.matrix.S) << True
        structure(gb.binary.lor) << structure.T
        return structure

    def run(self, A: Matrix, forests: Iterator[Vector]) -> Rounds:
        """Pass on the rounds of a method that reads A, and return its last forest as an array."""
        last = None
        while self.n:
            with nullcontext() if self.reads is None else _counting_reads(A, self.count):
                forest = next(forests, None)
            self._free(generation=1 if forest is None else 0)
            if forest is None:
                break
            yield partial(self.as_labels, last := forest)
        if last is None:  # there was nothing to do
            return np.arange(self.n, dtype=label_dtype(self.n))
        return self.as_labels(last)

    def _free(self, generation: int) -> None:
        """Free the young objects that a method has dropped, if they are large.

        Each refers to itself through its `ss`, so gigabytes would wait for the cycle collector.
        """
        if self.n >= LARGE:
            gc.collect(generation)

    def as_labels(self, f: Vector) -> NumpyArray:
        """Return the values of a full vector as NumPy labels."""
        return f.to_coo(label_dtype(self.n), indices=False)[1]


def in_standard_operations(method: Callable[..., Rounds]) -> Callable[..., Rounds]:
    """Return a method that runs one which is written in the public algebra."""
    from .operations import PureMatrix

    @wraps(method)
    def run(G: PureGraph, **options: Any) -> Rounds:
        rounds = method(PureMatrix(G.undirected, G.count), **options)
        return G.as_labels((yield from mapped(rounds, G.as_labels)))

    return run


def fastsv(G: PureGraph) -> Rounds:
    """Run `pure.fastsv` on the undirected graph."""
    from lacc.algebra.pure.fastsv import fastsv

    return G.run(A := G.undirected, fastsv(A))


def contour(G: PureGraph, *, order: int | str = 2) -> Rounds:
    """Run `pure.contour` on the undirected graph."""
    from lacc.algebra.pure.contour import contour

    schedule, A = orders(order), G.undirected
    return G.run(A, islice(contour(A, schedule), 1, None))  # the start is not a round


def lacc(G: PureGraph) -> Rounds:
    """Run `pure.lacc` on the undirected graph, and name each component by its smallest vertex."""
    from lacc.algebra.pure.lacc import lacc

    roots = yield from G.run(A := G.undirected, lacc(A))
    if G.n == 0:
        return roots
    # Name each component by its smallest vertex, which its root need not be.
    P = gb.Matrix.from_csr(np.arange(G.n + 1, dtype=np.uint64), roots, True, ncols=G.n)
    vertices = gb.Vector.from_dense(np.arange(G.n, dtype=roots.dtype))
    smallest, min_second = vertices.dup(), gb.semiring.min_second[vertices.dtype]
    smallest(gb.binary.min) << min_second(P.T @ vertices)
    return G.as_labels(min_second(P @ smallest).new())


def afforest(G: PureGraph, *, rounds: int = 2) -> Rounds:
    """Run `pure.afforest`, which takes the matrix as it is stored."""
    from lacc.algebra.pure.afforest import afforest

    rounds = whole_number("rounds", rounds, 0)
    return G.run(G.matrix, afforest(G.matrix, rounds, G.symmetric, G.kept))


@contextmanager
def _counting_reads(A: Matrix, count: Callable[[int], None]) -> Iterator[None]:
    """Count whole rows of A for each call that reads it: those that the call's other parts pick."""
    picked: list[Any] = []

    class Reads(gb.Recorder):  # type: ignore[misc]
        def record(self, name: str, args: list[Any], **_: Any) -> None:
            if name == "GrB_Matrix_extract" and args[3] is A:
                count(int(args[0].nvals))
            elif name == "GrB_mxv":
                _result, mask, _accumulator, _semiring, matrix, x = args[:6]
                if matrix is A:
                    picked.append(None if mask is None else mask.new().to_coo()[0])
                elif matrix.T is A:
                    picked.append(x.to_coo()[0])

    with Reads():
        yield
    for rows in picked:
        count(int(A.nvals if rows is None else A[rows, :].new().nvals))
