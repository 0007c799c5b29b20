"""`Matrix`: what each backend's matrix does.

FastSV, LACC, Contour, SV and label propagation need only the products. Afforest also samples and
contracts, and the method for strong components needs products with a direction.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Self

from lacc.graphs.adapters import moved_to
from lacc.runtime.arrays import Array
from lacc.runtime.forks import cached_property
from lacc.runtime.rounds import Counting

from .array_vectors import ArrayVectors

FEW_ENTRIES = 1 / 32
"""Reading so many entries for each vertex of the graph is quicker than sampling a column."""

SMALL = 1 << 13
"""With so few vertices and entries, it is the number of operations that takes time."""

HIDDEN = -1
"""In place of a parent, this marks a vertex whose edges do not count."""


def is_small(n: int, nnz: int) -> bool:
    """Whether a graph is so small that reading all of it is quicker than choosing what to read."""
    return n + nnz <= SMALL


class Matrix(Counting):
    """The structure of an n × n matrix. Labels and masks are arrays, which `vectors` works on."""

    push_share, pull_share = 1 / 8, 1 / 3
    """The largest share of the entries for which `push`, or `pull`, beats reading them all."""

    reads_by_row = True
    """Whether it can find a row's entries without reading the others."""

    kept: Array | None = None
    """Whether each vertex counts. Only Afforest and the method for strong components heed it."""

    def __init__(self, n: int, nnz: int, symmetric: bool, vectors: ArrayVectors) -> None:
        self.n, self.nnz, self.symmetric, self.vectors = n, nnz, symmetric, vectors

    @cached_property
    def vertices(self) -> Array:
        """0, 1, ..., n - 1. Nothing may overwrite it."""
        return self.vectors.arange(self.n)

    # Products, with the direction ignored

    @abstractmethod
    def product(self, x: Array) -> Array:
        """Return ``min(x, A min.second x, Aᵀ min.second x)``, from all the entries."""

    def hook(self) -> Array:
        """Return the smallest of each vertex and its neighbours."""
        return self.product(self.vertices)

    def entries_in(self, rows: Array) -> int:
        """Estimate, from a sample, how many entries some rows hold."""
        return self._entries_in_sample(self.vectors.sample(rows)) if self.nnz else 0

    def _entries_in_sample(self, sampled: Array) -> int:
        """Do what `entries_in` does, given only the sample of the mask. By default: all."""
        return self.nnz

    @abstractmethod
    def restricted(self, mask: Array, vertices: Array, number: Array) -> "Matrix":
        """Return ``A[vertices, vertices]``, for whole components. `number` inverts `vertices`."""

    # Products with a direction: the entry (u, v) is an edge from u to v

    @abstractmethod
    def pull(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        """Return ``min(least, A min.second x)``: each vertex takes the least x of its successors.

        Only the entries in `rows` need be read. `least` may be overwritten, and by default is x.
        """

    @abstractmethod
    def push(self, x: Array, rows: Array | None = None, least: Array | None = None) -> Array:
        """Do what `pull` does with Aᵀ: each vertex takes the least x of its predecessors."""

    def _start(self, x: Array, least: Array | None) -> Array:
        """Return the vector that a product is to lower."""
        return self.vectors.copy(x) if least is None else least

    @abstractmethod
    def within(self, mask: Array, *colors: Array) -> "Matrix":
        """Keep the entries between two vertices of the mask that are alike in each colour."""

    # Sampling, skipping rows, and shrinking stars to vertices

    @abstractmethod
    def first_hook(self) -> Array:
        """Return for each vertex a smaller one of its component, by one sample; or else itself."""

    def giant(self, parent: Array) -> int | None:
        """Return the root of a star whose rows are worth skipping, if a sample shows one."""
        return None if is_small(self.n, self.nnz) else self.vectors.giant(parent)

    def is_worth_sampling(self, parent: Array) -> bool:
        """Whether another sample would cost less than it can save: reading the outsiders' rows."""
        V = self.vectors
        if self.nnz == 0 or is_small(self.n, self.nnz):
            return False
        if (giant := self.giant(parent)) is None:
            return True
        outside = V.sample(parent) != giant
        outside = outside if self.kept is None else outside & V.sample(self.kept)
        return self._entries_in_sample(outside) > SMALL + FEW_ENTRIES * self.n

    def sample(self, r: int, parent: Array) -> tuple["Matrix", Array]:
        """Contract the subgraph that has one sampled column of each row, for round r >= 1."""
        return self._sample(r, self._visible(parent))

    @abstractmethod
    def _sample(self, r: int, parent: Array) -> tuple["Matrix", Array]:
        """`sample`, where some parents may be HIDDEN."""

    def contract(self, parent: Array, rows: Array | None = None) -> tuple["Matrix", Array]:
        """Return the graph between the stars of `parent`, and the root of each of its vertices.

        That is Pᵀ A P without its diagonal, and without the stars that it leaves alone, unless they
        are few. The roots ascend. Only the entries stored in `rows` need be in it.
        """
        return self._contract(self._visible(parent), rows)

    @abstractmethod
    def _contract(self, parent: Array, rows: Array | None) -> tuple["Matrix", Array]:
        """`contract`, where some parents may be HIDDEN."""

    def contractions(self, rows: Array | None) -> Iterator["Matrix"]:
        """Split the matrix into parts whose contractions of these rows take bounded memory."""
        for part in self._parts(rows):
            part.kept = self.kept
            yield part

    def _parts(self, rows: Array | None) -> Iterator["Matrix"]:
        yield self

    def can_skip_all_but(self, rows: Array) -> bool:
        """Whether `contract` would read just these rows. If not, it reads them all."""
        return self.reads_by_row

    def outside(self, parent: Array, root: Array | int) -> Array:
        """Return which vertices count, and are not in the star of this root."""
        outside = self.vectors.differs(parent, root)
        return outside if self.kept is None else self.vectors.both(outside, self.kept)

    def reaching(self, columns: Array) -> Array:
        """Return which vertices count, and have an entry in one of these columns."""
        rows = self._reaching(columns)
        return rows if self.kept is None else self.vectors.both(rows, self.kept)

    def _reaching(self, columns: Array) -> Array:
        """`reaching`, with no regard for the mask. Only a matrix that can skip rows is asked."""
        raise NotImplementedError

    # The mask of vertices

    def with_mask(self, kept: Array) -> Self:
        """Count only the edges between these vertices from now on."""
        V = self.vectors
        self.kept = V.copy(moved_to(V.library, kept, V.arange(0)))  # packed, and our own
        return self

    def _within_mask(self, hook: Array) -> Array:
        """Cancel each hook from or onto a vertex outside the mask."""
        if self.kept is None:
            return hook
        V = self.vectors
        return V.where(V.both(self.kept, V.take(self.kept, hook)), hook, self.vertices)

    def _visible(self, parent: Array) -> Array:
        return parent if self.kept is None else self.vectors.where(self._hidden, HIDDEN, parent)

    @cached_property
    def _hidden(self) -> Array:
        return self.vectors.differs(self.kept, True)
