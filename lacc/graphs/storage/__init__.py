"""The layouts that every input is viewed as, `Coo` and `Csr`, and the checks of their indices.

Start here. `weights` has thresholds, `numbered` what a `Graph` holds, and `counting` the sizes of
components.

A transpose has the same components, weak or strong, so a matrix stored by column is taken as
the Csr of its transpose.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lacc.runtime.arrays import Array, as_index, label_dtype, namespace, nonzero
from lacc.runtime.blocks import concatenated
from lacc.runtime.threads import Workers

from .weights import Threshold

_UNSIGNED = {8: np.uint8, 16: np.uint16, 32: np.uint32, 64: np.uint64}


class Edges:
    """The entries of a matrix with n rows. An adapter may add its library's own layout."""

    n: int

    @property
    def nnz(self) -> int:
        """The number of stored entries."""
        return int(self.like.shape[0])

    @property
    @abstractmethod
    def like(self) -> Array:
        """An object of the library, and on the device, that holds the entries."""

    @abstractmethod
    def check(self, threads: int = 1) -> None:
        """Refuse an index that is no vertex."""

    @abstractmethod
    def moved(self, move: Callable[[Array], Array]) -> "Coo | Csr":
        """Return the structure, without weights, with each array passed through `move`."""

    @abstractmethod
    def to_coo(self) -> "Coo":
        """Return the entries as pairs, with any weights."""

    def checked_pairs(self) -> "Coo":
        """Return the entries as pairs, once their indices are known to be vertices."""
        (coo := self.to_coo()).check()
        return coo

    def weighted(self) -> "Coo":
        """Return checked entries that have weights."""
        _require_weights(coo := self.checked_pairs())
        return coo

    def moved_with_weights(self, move: Callable[[Array], Array], threads: int) -> "Coo | Csr":
        """Do what `moved` does, for checked entries and their weights."""
        entries = self if isinstance(self, Coo | Csr) else self.to_coo()
        _require_weights(entries)
        entries.check(threads)
        return replace(entries.moved(move), weights=move(entries.weights), checked=True)

    def passing(self, threshold: Threshold, threads: int = 1) -> "Edges":
        """Keep the entries whose weight passes."""
        is_numpy = isinstance(self.like, np.ndarray)
        if is_numpy and isinstance(self, Coo | Csr) and isinstance(self.weights, np.ndarray):
            return _passing(self, threshold, threads)
        coo = self.weighted()
        keep = nonzero(threshold.passes(coo.weights))
        return coo.moved(lambda ends: namespace(ends).take(ends, keep))

    def between(self, kept: Array) -> "Edges":
        """Copy the entries whose two ends are both kept. The vertices keep their numbers."""
        coo, xp = self.checked_pairs(), namespace(kept)
        src, dst = as_index(coo.src), as_index(coo.dst)
        inside = nonzero(xp.take(kept, src) & xp.take(kept, dst))
        return Coo(self.n, xp.take(src, inside), xp.take(dst, inside), checked=True)


@dataclass(eq=False)
class Coo(Edges):
    """Entry k joins ``src[k]`` and ``dst[k]``."""

    n: int
    src: Array
    dst: Array
    weights: Array | None = None
    checked: bool = False

    @property
    def like(self) -> Array:
        return self.src

    def check(self, threads: int = 1) -> None:
        if not self.checked:
            check_indices(self.src, self.n, threads)
            check_indices(self.dst, self.n, threads)

    def moved(self, move: Callable[[Array], Array]) -> "Coo":
        return Coo(self.n, move(self.src), move(self.dst), None, self.checked)

    def to_coo(self) -> "Coo":
        return self

    def ends_of(self, start: int, stop: int) -> tuple[Array, Array]:
        """Return the rows and the columns of some consecutive entries."""
        return self.src[start:stop], self.dst[start:stop]

    def is_symmetric(self) -> bool:
        """Return whether each entry is there the other way round too, and as often."""
        xp = namespace(self.src)
        if label_dtype(self.n, xp) != xp.int32:  # so that two ends might not fit in one key
            return False
        src, dst = (xp.astype(ends, xp.int64) for ends in (self.src, self.dst))
        if xp.sum(src) != xp.sum(dst):
            return False
        return bool(xp.all(xp.sort(src * self.n + dst) == xp.sort(dst * self.n + src)))

    def both_ways(self) -> "Coo":
        """Return the entries, and then each again with its ends swapped."""
        join = namespace(self.src).concat
        weights = None if self.weights is None else join([self.weights] * 2)
        return Coo(
            self.n, join([self.src, self.dst]), join([self.dst, self.src]), weights, self.checked
        )


@dataclass(eq=False)
class Csr(Edges):
    """Row v holds ``indices[indptr[v]:indptr[v + 1]]``, in any order, perhaps repeated."""

    n: int
    indptr: Array
    indices: Array
    weights: Array | None = None
    checked: bool = False

    @property
    def like(self) -> Array:
        return self.indices

    def check(self, threads: int = 1) -> None:
        if not self.checked:
            check_indptr(self.indptr, threads)
            check_indices(self.indices, self.n, threads)

    def moved(self, move: Callable[[Array], Array]) -> "Csr":
        return Csr(self.n, move(self.indptr), move(self.indices), None, self.checked)

    def to_coo(self) -> Coo:
        xp, indptr = namespace(self.indptr), as_index(self.indptr)  # a narrow type may not hold n
        lengths = indptr[1:] - indptr[:-1]
        if xp.count_nonzero(indptr[1:] < indptr[:-1]):
            check_indptr(self.indptr)  # which names the row
        rows = xp.arange(self.n, dtype=indptr.dtype, device=indptr.device)
        src = rows.repeat(lengths) if xp is np else xp.repeat(rows, lengths)
        return Coo(self.n, src, self.indices, self.weights, self.checked)

    def checked_pairs(self) -> Coo:
        coo = self.to_coo()
        if not self.checked:
            check_indices(self.indices, self.n)  # the rows are vertices by construction
        return coo

    def ends_of(self, start: int, stop: int) -> tuple[Array, Array]:
        """Return the rows and the columns of some consecutive entries. The arrays are NumPy's."""
        indptr = self.indptr
        first = int(indptr.searchsorted(indptr.dtype.type(start), "right")) - 1
        after = max(int(indptr.searchsorted(indptr.dtype.type(stop))), first)
        lengths = np.diff(indptr[first : after + 1].astype(np.intp).clip(start, stop))
        rows = np.arange(first, after, dtype=label_dtype(self.n)).repeat(lengths)
        return rows, self.indices[start:stop]


def strongest(entries: Coo, distances: bool) -> Coo:
    """Keep one entry for each position, that of the strongest weight. The arrays are NumPy's."""
    if entries.weights is None or entries.nnz == 0:
        return entries
    order = np.lexsort((entries.dst, entries.src))
    src, dst = entries.src[order], entries.dst[order]
    firsts = np.flatnonzero(np.r_[True, (src[1:] != src[:-1]) | (dst[1:] != dst[:-1])])
    weights = (np.fmin if distances else np.fmax).reduceat(entries.weights[order], firsts)
    return Coo(entries.n, src[firsts], dst[firsts], weights)


def _require_weights(entries: Coo | Csr) -> None:
    if entries.weights is None:
        raise ValueError(
            "a threshold or a hierarchy needs weights, and this graph has none: "
            "pass a weighted matrix or lacc.Graph.from_edges(src, dst, weights=...)"
        )


def _passing(edges: Coo | Csr, threshold: Threshold, threads: int) -> Coo:
    """Keep the entries whose weight passes, with a block of NumPy's arrays for each thread."""
    weights: Array = edges.weights
    edges.check(threads)

    def passing(start: int, stop: int) -> tuple[Array, Array]:
        keep = nonzero(threshold.passes(weights[start:stop]))
        src, dst = edges.ends_of(start, stop)
        return src.take(keep), dst.take(keep)

    workers = Workers(threads)
    src, dst = zip(*workers.in_blocks(passing, edges.nnz, ns=5), strict=True)
    return Coo(edges.n, concatenated(src, workers), concatenated(dst, workers), checked=True)


def check_indptr(indptr: Array, threads: int = 1) -> None:
    """Refuse row offsets that go down. Their two ends are checked at the door."""
    xp = namespace(indptr)

    def descends(start: int, stop: int) -> bool:
        return bool(xp.count_nonzero(indptr[start + 1 : stop + 1] < indptr[start:stop]))

    if any(Workers(threads if xp is np else 1).in_blocks(descends, indptr.shape[0] - 1, ns=0.4)):
        row = int(nonzero(indptr[1:] < indptr[:-1])[0])
        raise ValueError(
            f"broken indptr: it decreases from {int(indptr[row])} to {int(indptr[row + 1])} "
            f"at row {row}; rebuild the matrix from its entries"
        )


def check_indices(indices: Array, n: int, threads: int = 1) -> None:
    """Refuse an index outside ``range(n)``."""
    xp, size = namespace(indices), indices.shape[0]

    def check(start: int, stop: int) -> None:
        part = indices[start:stop]
        # As unsigned, a negative index is too large, so one pass finds either fault.
        bits = 8 * part.itemsize if xp is np else 0
        if bits and np.maximum.reduce(part.view(_UNSIGNED[bits])) < min(n, 2 ** (bits - 1)):
            return
        for index in (int(xp.min(part)), int(xp.max(part))):
            if not 0 <= index < n:
                raise _bad_index(index, n)

    if size:
        Workers(threads if xp is np else 1).in_blocks(check, size, ns=0.3)


def _bad_index(index: int, n: int) -> ValueError:
    problem = "negative" if index < 0 else "out of range"
    hint = f", with missing=[{index}] if that stands for no partner" if index < 0 else ""
    return ValueError(
        f"index {index} is {problem}: vertices are the positions 0 to n - 1, and n is {n}; for "
        f"other ids use lacc.Graph.from_edges(src, dst){hint}"
    )
