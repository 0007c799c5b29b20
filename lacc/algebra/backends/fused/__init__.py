"""The `fused` backend: the algebra's operations as loops that Numba compiles.

None follows pointers to link an edge. Start at `matrix`, whose loops are in `row_kernels`, and at
`vectors`, whose loops are in `vector_kernels` and `bitmaps`. `weighted` and `incidence` have the
steps of Borůvka's algorithm.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from lacc.algebra.operations.matrix import Matrix
from lacc.algebra.operations.weighted import WeightedMatrix
from lacc.graphs.adapters import on_host, to_host
from lacc.graphs.storage import Edges
from lacc.runtime.arrays import as_index, read_only
from lacc.runtime.compiling import require as require

from .matrix import FusedMatrix
from .vectors import CompiledVectors
from .weighted import CompiledWeightedMatrix


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator[Matrix]:
    """Check the entries, and give them as a matrix in host memory."""
    (given := on_host(edges)).check(threads)
    layout = given.moved(lambda x: read_only(as_index(x)))
    yield FusedMatrix.of(layout, symmetric, CompiledVectors(edges.n, threads))


@contextmanager
def load_weighted(edges: Edges, distances: bool, threads: int) -> Iterator[WeightedMatrix]:
    """Give checked entries with their weights, for Borůvka's algorithm."""
    entries = edges.moved_with_weights(to_host, threads)
    yield CompiledWeightedMatrix(entries, distances, CompiledVectors(edges.n, threads))
