"""Seeded benchmark graphs.

Each function takes the number of vertices and returns a symmetric boolean CSR array with
sorted rows and no self-loops. The default sizes are those of the benchmark.

>>> from lacc import generate
>>> generate.path(5).nnz
8
"""

import math
import operator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

__all__ = ["dedup", "delaunay", "kron", "path", "road", "urand"]

_Ends = NDArray[np.integer]


def kron(n: int = 2**20, *, degree: int = 16, seed: int = 0) -> csr_array:
    """Graph500 Kronecker graph with `degree` edges drawn per vertex, ids permuted."""
    rng = _generator(n, seed)
    a, b, c = 0.57, 0.19, 0.19
    scale = max(n - 1, 0).bit_length()
    src, dst = np.zeros((2, n * degree), dtype=np.min_scalar_type(2**scale))
    for _ in range(scale):
        draw = rng.random(src.size, dtype=np.float32)
        lower = draw >= a + b
        src += src + lower
        dst += dst + (lower ^ (draw >= a) ^ (draw >= a + b + c))
    name = rng.permutation(2**scale) % max(n, 1)
    return _undirected(n, name[src], name[dst])


def urand(n: int = 2**20, *, degree: int = 16, seed: int = 0) -> csr_array:
    """Uniform random graph with `degree` edges drawn per vertex."""
    src, dst = _generator(n, seed).integers(max(n, 1), size=(2, n * degree))
    return _undirected(n, src, dst)


def road(n: int = 4_000_000, *, seed: int = 0) -> csr_array:
    """Square grid in row order, each edge kept with probability 0.6."""
    rng = _generator(n, seed)
    width = max(math.isqrt(n), 1)
    cell = np.arange(n)
    right = cell[(cell % width < width - 1) & (cell + 1 < n) & (rng.random(n) < 0.6)]
    down = cell[(cell + width < n) & (rng.random(n) < 0.6)]
    return _undirected(n, np.r_[right, down], np.r_[right + 1, down + width])


def delaunay(n: int = 2**20, *, seed: int = 0) -> csr_array:
    """Delaunay triangulation of random points, in random order."""
    from scipy.spatial import Delaunay

    if n < 3:
        return path(n, seed=seed)
    triangles = Delaunay(_generator(n, seed).random((n, 2))).simplices
    return _undirected(n, triangles.ravel(), np.roll(triangles, 1, axis=1).ravel())


def dedup(n: int = 4_000_000, *, seed: int = 0) -> csr_array:
    """Clusters of Zipf(2.2) size up to 200, with 3 random edges per vertex, ids permuted."""
    rng = _generator(n, seed)
    ends = np.cumsum(np.minimum(rng.zipf(2.2, n), 200))
    ends = np.r_[ends[ends < n], n]
    sizes = np.diff(ends, prepend=0)
    src = np.arange(n).repeat(3)
    dst = rng.integers(np.repeat(ends - sizes, 3 * sizes), np.repeat(ends, 3 * sizes))
    name = rng.permutation(n)
    return _undirected(n, name[src], name[dst])


def path(n: int = 2_000_000, *, seed: int = 0) -> csr_array:
    """One path through all the vertices, in random order."""
    name = _generator(n, seed).permutation(n)
    return _undirected(n, name[:-1], name[1:])


def _generator(n: int, seed: int) -> np.random.Generator:
    if operator.index(n) < 0:
        raise ValueError(f"n is a number of vertices and cannot be negative, got {n}")
    return np.random.default_rng(seed)


def _undirected(n: int, src: _Ends, dst: _Ends) -> csr_array:
    """Return the CSR array of some edges, each stored both ways, without loops or repeats."""
    index = np.int32 if n < 2**31 else np.int64
    src, dst = src.astype(index, copy=False), dst.astype(index, copy=False)
    return _directed(n, np.r_[src, dst], np.r_[dst, src])


def _directed(n: int, src: _Ends, dst: _Ends) -> csr_array:
    """Return the CSR array of some edges, without loops or repeats."""
    index, proper = np.int32 if n < 2**31 else np.int64, src != dst
    ends = src[proper].astype(index, copy=False), dst[proper].astype(index, copy=False)
    return csr_array((np.ones(ends[0].size, dtype=bool), ends), shape=(n, n))
