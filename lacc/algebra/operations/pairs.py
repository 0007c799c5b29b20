"""An adjacency matrix held as two vectors of endpoints."""

from collections.abc import Iterator

from lacc.runtime.arrays import Array

from .array_vectors import ArrayVectors, Ends
from .matrix import Matrix, is_small
from .numpy_vectors import NumpyVectors
from .short_vectors import ShortVectors


def min_across(
    V: ArrayVectors, nearest: Array, x: Array, ends: Ends, size: int, both_ways: bool = False
) -> Array:
    """Lower `nearest` at the first end of each edge to x at the second. It may be overwritten."""
    for span in V.blocks(size):
        u, v = ends(*span)
        nearest = V.scatter_min_inplace(nearest, u, V.take(x, v))
        if both_ways:
            nearest = V.scatter_min_inplace(nearest, v, V.take(x, u))
    return nearest


def alike(V: ArrayVectors, ends: Ends, size: int, mask: Array, *colors: Array) -> tuple[Array, ...]:
    """Return the ends of the edges that `Matrix.within` keeps."""

    def kept(start: int, stop: int) -> tuple[Array, ...]:
        u, v = (V.as_labels(end) for end in ends(start, stop))
        keep = (u != v) & V.take(mask, u) & V.take(mask, v)
        for color in colors:
            keep = keep & (V.take(color, u) == V.take(color, v))
        return V.select(keep, u, v)

    return V.joined(V.map_blocks(kept, size))


def quotient(V: ArrayVectors, n: int, high: Array, low: Array) -> tuple[Matrix, Array]:
    """Return the graph of some edges between roots below n, and the root of each vertex."""
    if high.shape[0] == 0:
        return DescendingPairs(0, high, low, False, V), high
    if n <= max(high.shape[0] // 4, V.few):  # so the idle vertices cost less than dropping them
        roots = V.arange(n)
    else:
        roots, high, low = V.renumber(n, high, low)
    if type(V) is NumpyVectors and roots.shape[0] + high.shape[0] <= V.few:
        V = ShortVectors(V.threads, V.dtype)
    return DescendingPairs(roots.shape[0], high, low, False, V), roots


class PairMatrix(Matrix):
    """An adjacency matrix whose entry k is at row ``src[k]`` and column ``dst[k]``."""

    reads_by_row = False

    def __init__(
        self, n: int, src: Array, dst: Array, symmetric: bool, vectors: ArrayVectors
    ) -> None:
        super().__init__(n, int(src.shape[0]), symmetric, vectors)
        self.src, self.dst = src, dst

    def product(self, x: Array) -> Array:
        self.count(self.nnz)
        V = self.vectors
        return min_across(V, V.copy(x), x, self._ends, self.nnz, both_ways=not self.symmetric)

    def entries_in(self, rows: Array) -> int:
        V = self.vectors
        return round(self.nnz * V.share(V.take(rows, V.sample(self.src)))) if self.nnz else 0

    def restricted(self, mask: Array, vertices: Array, number: Array) -> Matrix:
        V = self.vectors

        def inside(start: int, stop: int) -> list[Array]:
            u, v = self._ends(start, stop)
            return [V.take(number, ends) for ends in V.select(V.take(mask, u), u, v)]

        self.count(self.nnz)
        src, dst = V.joined(V.map_blocks(inside, self.nnz))
        return PairMatrix(vertices.shape[0], src, dst, self.symmetric, V)

    def first_hook(self) -> Array:
        V = self.vectors
        u, v = map(V.as_labels, self._sampled(0))
        high, low = V.maximum(u, v), V.minimum(u, v)
        return self._within_mask(V.scatter_min_inplace(V.arange(self.n), high, low))

    def _sample(self, r: int, parent: Array) -> tuple[Matrix, Array]:
        return quotient(self.vectors, self.n, *self.vectors.crossing(parent, *self._sampled(r)))

    def _contract(self, parent: Array, rows: Array | None) -> tuple[Matrix, Array]:
        self.count(self.nnz)
        V = self.vectors
        return quotient(V, self.n, *V.crossing(parent, self.src, self.dst, self.symmetric))

    def pull(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        self.count(self.nnz)
        return min_across(self.vectors, self._start(x, least), x, self._ends, self.nnz)

    def push(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        self.count(self.nnz)
        return PairMatrix(self.n, self.dst, self.src, False, self.vectors).pull(x, rows, least)

    def within(self, mask: Array, *colors: Array) -> Matrix:
        self.count(self.nnz)
        src, dst = alike(self.vectors, self._ends, self.nnz, mask, *colors)
        return PairMatrix(self.n, src, dst, False, self.vectors)

    def _parts(self, rows: Array | None) -> Iterator[Matrix]:
        step = max(self.vectors.part, self.n)
        if self.nnz <= step:
            yield self
            return
        self.count(self.nnz)
        for span in self.vectors.blocks(self.nnz, step):
            yield PairMatrix(self.n, *self._ends(*span), False, self.vectors)

    def _ends(self, start: int, stop: int) -> tuple[Array, Array]:
        return self.src[start:stop], self.dst[start:stop]

    def _sampled(self, r: int) -> tuple[Array, Array]:
        """Return evenly spaced entries for round r: about one a row, as rows cannot be found."""
        if is_small(self.n, self.nnz):
            self.count(self.nnz)
            return self.src, self.dst
        step = max(-(-self.nnz // max(self.n, 1)), 2)
        every = slice(min(r % step, self.nnz), None, step)
        src, dst = self.src[every], self.dst[every]
        self.count(src.shape[0])
        return src, dst


class DescendingPairs(PairMatrix):
    """Pairs with ``src > dst``, as contraction leaves them. So only the sources can hook."""

    def hook(self) -> Array:
        return self.vectors.scatter_min_inplace(self.vectors.arange(self.n), self.src, self.dst)
