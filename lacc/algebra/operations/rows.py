"""An adjacency matrix held in compressed rows, on any array-API library."""

from collections.abc import Iterator
from functools import partial

from lacc.graphs.sampling import SAMPLES
from lacc.graphs.storage import Coo, Csr
from lacc.runtime.arrays import Array, as_index, nonzero
from lacc.runtime.forks import cached_property

from .array_vectors import ArrayVectors, Ends
from .matrix import Matrix
from .pairs import PairMatrix, alike, min_across, quotient

LONG_ROWS = 8
"""Above this mean length, a row's two ends are in different cache lines."""


class RowMatrix(Matrix):
    """A matrix, not empty, whose row v holds ``indices[indptr[v]:indptr[v + 1]]``."""

    push_share = pull_share = 1 / 2
    _last: Array = None
    """The last column of each row, from `first_hook` until it is sampled."""

    def __init__(
        self, n: int, indptr: Array, indices: Array, symmetric: bool, vectors: ArrayVectors
    ) -> None:
        super().__init__(n, int(indices.shape[0]), symmetric, vectors)
        self.indptr, self.indices = indptr, indices

    @classmethod
    def of(cls, edges: Coo | Csr, symmetric: bool, V: ArrayVectors) -> Matrix:
        """Wrap checked entries, as rows if they are rows."""
        edges = edges.moved(as_index)
        if isinstance(edges, Coo):
            return PairMatrix(edges.n, edges.src, edges.dst, symmetric, V)
        if edges.nnz == 0:
            return PairMatrix(edges.n, edges.indices, edges.indices, symmetric, V)
        return cls(edges.n, edges.indptr, edges.indices, symmetric, V)

    def product(self, x: Array) -> Array:
        V, entries = self.vectors, self._entries(self.vertices)
        return min_across(V, V.copy(x), x, *entries, both_ways=not self.symmetric)

    def pull(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        entries = self._entries(self.vertices, rows)
        return min_across(self.vectors, self._start(x, least), x, *entries)

    def push(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        V, (read, size), nearest = self.vectors, self._entries(x, rows), self._start(x, least)
        for span in V.blocks(size):
            values, columns = read(*span)
            nearest = V.scatter_min_inplace(nearest, columns, values)
        return nearest

    def _entries_in_sample(self, sampled: Array) -> int:
        xp = self.vectors.xp
        return int(xp.sum(xp.where(sampled, self._sampled_degrees, 0))) * self.n // SAMPLES

    @cached_property
    def _sampled_degrees(self) -> Array:
        return self.vectors.sample(self.indptr[1:]) - self.vectors.sample(self.indptr[:-1])

    def restricted(self, mask: Array, vertices: Array, number: Array) -> Matrix:
        V, (indptr, shift) = self.vectors, self._packed(vertices)
        position = V.xp.arange(int(indptr[-1]), dtype=shift.dtype, device=V.device)
        indices = V.take(number, V.take(self.indices, position + V.repeat(shift, indptr)))
        self.count(indices.shape[0])
        return self.of(Csr(vertices.shape[0], indptr, indices), self.symmetric, V)

    def first_hook(self) -> Array:
        self._count_rows()
        first, self._last = self._ends()
        return self._within_mask(self.vectors.hook_onto(first, twice=self.kept is None))

    def _sample(self, r: int, parent: Array) -> tuple[Matrix, Array]:
        V, column, self._last = self.vectors, self._last, None
        if r != 1 or column is None:
            column = V.joined(V.map_blocks(lambda a, b: self._columns([r], a, b), self.n))[0]
        self._count_rows()
        return quotient(V, self.n, *V.crossing_to(parent, column))

    def _ends(self) -> tuple[Array, ...]:
        """Return each row's first column, and either its last or None.

        The last are read now if the rows are long, since each lies beside a first one that must
        come from memory anyway.
        """
        V, rounds = self.vectors, [0, 1] if self.nnz > LONG_ROWS * self.n else [0]
        return (*V.joined(V.map_blocks(partial(self._columns, rounds), self.n)), None)[:2]

    def _reaching(self, columns: Array) -> Array:
        V, xp = self.vectors, self.vectors.xp

        def rows(start: int, stop: int) -> Array:
            hits = nonzero(V.take(columns, self.indices[start:stop])) + start
            after = xp.searchsorted(self.indptr, xp.astype(hits, self.indptr.dtype), side="right")
            return after - 1

        unreached = V.full(self.n, 1)
        if V.any(columns):
            self.count(self.nnz)
            for found in V.map_blocks(rows, self.nnz):
                unreached = V.scatter_min_inplace(unreached, found, V.full(found.shape[0], 0))
        return V.differs(unreached, 1)

    def _contract(self, parent: Array, rows: Array | None) -> tuple[Matrix, Array]:
        read, size = self._entries(parent, rows)

        def ends(start: int, stop: int) -> tuple[Array, Array]:
            root, column = read(start, stop)
            return root, self.vectors.take(parent, column)

        both_ways = self.symmetric and size == self.nnz
        return quotient(self.vectors, self.n, *self.vectors.unequal(ends, size, both_ways))

    def within(self, mask: Array, *colors: Array) -> Matrix:
        src, dst = alike(self.vectors, *self._entries(self.vertices, mask), mask, *colors)
        return PairMatrix(self.n, src, dst, False, self.vectors)

    def _parts(self, rows: Array | None) -> Iterator[Matrix]:
        step = max(self.vectors.part, self.n)
        if self.nnz <= step:
            yield self
            return
        read, size = self._entries(self.vertices, rows)
        for start, stop in self.vectors.blocks(size, step):
            yield PairMatrix(self.n, *read(start, stop), False, self.vectors)

    def _columns(self, rounds: list[int], start: int, stop: int) -> list[Array]:
        """Return some rows' column for each round: the first, last, second, last but one, ...

        In sorted rows the two ends are the least alike. An empty row gives itself.
        """
        V, xp = self.vectors, self.vectors.xp
        first, last = self.indptr[start:stop], self.indptr[start + 1 : stop + 1] - 1

        def column(r: int) -> Array:
            position = last if r % 2 else first
            if r > 1:
                inward = last - r // 2 if r % 2 else first + r // 2
                position = xp.minimum(xp.maximum(inward, first), last)
            found = V.as_labels(V.take(self.indices, V.library.clip(position, 0, self.nnz - 1)))
            return V.where(first <= last, found, self.vertices[start:stop])

        return [*map(column, rounds)]

    def _count_rows(self) -> None:
        """Count one entry read for each row that has any."""
        if self.reads is not None:
            self.count(int(self.vectors.xp.count_nonzero(self.indptr[1:] > self.indptr[:-1])))

    def _count_entries(self, rows: Array | None) -> None:
        """Count all the entries of some rows, or of all, as read."""
        if self.reads is not None:
            xp, lengths = self.vectors.xp, self.indptr[1:] - self.indptr[:-1]
            self.count(self.nnz if rows is None else int(xp.sum(lengths * rows)))

    def _packed(self, chosen: Array) -> tuple[Array, Array]:
        """Return the offsets of some rows if they stood alone, and how far each is from there."""
        V = self.vectors
        first = V.take(self.indptr, chosen)
        degrees = V.take(self.indptr[1:], chosen) - first
        offsets = V.xp.concat([self.indptr[:1], V.running_sum(degrees)])
        return offsets, first - offsets[:-1]

    def _entries(self, x: Array, rows: Array | None = None) -> tuple[Ends, int]:
        """Return a reader of (x[row], column) for a span of the rows' entries, and their number."""
        V, xp = self.vectors, self.vectors.xp
        offsets, shift = self.indptr, None
        if rows is not None:
            chosen = V.positions(V.both(rows, V.differs(self.indptr[1:], self.indptr[:-1])))
            x, (offsets, shift) = V.take(x, chosen), self._packed(chosen)

        def read(start: int, stop: int) -> tuple[Array, Array]:
            if start == stop:
                return x[:0], self.indices[:0]
            span = xp.asarray([start, stop - 1], dtype=offsets.dtype, device=V.device)
            after = xp.searchsorted(offsets, span, side="right")
            top, bottom = int(after[0]) - 1, int(after[1])
            bounds = V.library.clip(offsets[top : bottom + 1], start, stop) - start
            if shift is None:
                return V.repeat(x[top:bottom], bounds), self.indices[start:stop]
            position = xp.arange(start, stop, dtype=shift.dtype, device=V.device)
            position = position + V.repeat(shift[top:bottom], bounds)
            return V.repeat(x[top:bottom], bounds), V.take(self.indices, position)

        size = self.nnz if rows is None else int(offsets[-1])
        self.count(size)
        return read, size
