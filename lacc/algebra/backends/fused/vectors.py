"""Label vectors on NumPy, with compiled and threaded operations."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from lacc.algebra.operations.numpy_vectors import NumpyVectors
from lacc.runtime.arrays import NumpyArray, read_only
from lacc.runtime.loops import Loop

from . import bitmaps, row_kernels, vector_kernels as kernels

T = TypeVar("T")

SIEVE_SLACK = 16
"""A sieve helps if it has so many places for each root, and fewer than there are vertices."""


class CompiledVectors(NumpyVectors):
    """`NumpyVectors`, with a compiled loop in place of each of NumPy's slower steps."""

    block = 1 << 22

    def map_blocks(self, task: Callable[[int, int], T], size: int) -> list[T]:
        """Run a task on blocks of a range, with as few as one block for each thread.

        The steps that are left to NumPy read each item once, so small blocks would gain nothing.
        """
        if size > 2 * self.threads * self.block:  # so that their temporaries stay bounded
            return super().map_blocks(task, size)
        return self.workers.in_blocks(task, size, ns=0.4)

    def widened(self, indptr: NumpyArray, indices: NumpyArray) -> NumpyArray | None:
        rows, wide = (read_only(indptr), read_only(indices)), np.empty(indices.size, np.uint64)
        faults, _ = row_kernels.widen(self.workers, indices.size, *rows, wide)
        return None if faults else wide

    def collected_pairs(
        self, room: int, loop: Loop, size: int, *args: Any
    ) -> tuple[NumpyArray, NumpyArray]:
        """Return the pairs that a loop appends to a list. If they overflow, try again."""
        high, low, used = np.empty(room, self.dtype), np.empty(room, self.dtype), np.zeros(1, int)
        loop(self.workers, size, *args, (high, low, used))
        if (count := used.item()) > room:
            return self.collected_pairs(count, loop, size, *args)
        return high[:count], low[:count]

    def take(self, x: NumpyArray, index: NumpyArray) -> NumpyArray:
        kernels.take(self.workers, index.size, x, index, out := np.empty(index.size, x.dtype))
        return out

    def select(self, mask: NumpyArray, *arrays: NumpyArray) -> tuple[NumpyArray, ...]:
        index = self.positions(mask)
        return tuple(self.take(x, index) for x in arrays)

    def repeat(self, x: NumpyArray, bounds: NumpyArray) -> NumpyArray:
        kernels.repeat(self.workers, x.size, x, bounds, out := np.empty(bounds[-1], x.dtype))
        return out

    def scatter_min_inplace(
        self, x: NumpyArray, index: NumpyArray, values: NumpyArray
    ) -> NumpyArray:
        kernels.scatter_min_inplace(self.workers, index.size, x, index, values)
        return x

    def where(self, mask: NumpyArray, x: NumpyArray | int, y: NumpyArray) -> NumpyArray:
        if not isinstance(x, int):
            return super().where(mask, x, y)
        kernels.fill_where(self.workers, y.size, y.dtype.type(x), mask, y, out := np.empty_like(y))
        return out

    def at_most_own(self, x: NumpyArray) -> NumpyArray:
        kernels.at_most_own(self.workers, x.size, x)
        return x

    def _hook_two_steps(self, first: NumpyArray) -> NumpyArray:
        kernels.hook_two_steps(self.workers, first.size, first, out := np.empty_like(first))
        return out

    def changes(self, old: NumpyArray, new: NumpyArray) -> tuple[NumpyArray, NumpyArray]:
        changed, least = np.empty(new.size, bool), np.full(1, new.size, self.dtype)
        kernels.changes(self.workers, new.size, least[0], old, new, changed, least)
        return changed, self.elementwise(np.greater, new, least[0], bool)

    def compress_inplace(self, parent: NumpyArray) -> NumpyArray:
        kernels.compress(self.workers, parent.size, parent)
        return parent

    def relabel(self, parent: NumpyArray, roots: NumpyArray, merged: NumpyArray) -> NumpyArray:
        if roots.size == parent.size:  # then `roots` is simply all the vertices
            kernels.take_in_place(self.workers, parent.size, merged, parent)
        elif roots.size:
            kernels.move_roots(self.workers, roots.size, parent, roots, merged)
            self._follow(parent, roots)
        return parent

    def _follow(self, parent: NumpyArray, roots: NumpyArray) -> None:
        """Point the children of some roots, which may have moved, at their new root."""
        are_few = roots.size < kernels.SIEVE // SIEVE_SLACK
        if are_few and parent.size > kernels.SIEVE:
            sieve = np.zeros(kernels.SIEVE, bool)
            sieve[roots[parent[roots] != roots] % kernels.SIEVE] = True
            kernels.jump_where(self.workers, parent.size, sieve, parent)
        else:
            kernels.take_in_place(self.workers, parent.size, parent, parent)

    def in_star(self, parent: NumpyArray) -> NumpyArray:
        spoiled, star = np.zeros(parent.size, bool), np.empty(parent.size, bool)
        kernels.spoil(self.workers, parent.size, spoiled, parent, star)
        kernels.unspoiled(self.workers, parent.size, spoiled, parent, star)
        return star

    def members(self, n: int, *vertices: NumpyArray) -> NumpyArray:
        return bitmaps.mask_of(self.workers, n, *vertices)

    def positions(self, mask: NumpyArray) -> NumpyArray:
        return bitmaps.positions(self.workers, mask, self.dtype)

    def renumber(
        self, n: int, u: NumpyArray, v: NumpyArray
    ) -> tuple[NumpyArray, NumpyArray, NumpyArray]:
        return bitmaps.renumber(self.workers, n, u, v), u, v

    def crossing(
        self, parent: NumpyArray, src: NumpyArray, dst: NumpyArray, both_ways: bool = False
    ) -> tuple[NumpyArray, NumpyArray]:
        return self.collected_pairs(
            dst.size, kernels.crossing, dst.size, parent, src, dst, both_ways
        )

    def crossing_to(
        self, parent: NumpyArray, neighbor: NumpyArray
    ) -> tuple[NumpyArray, NumpyArray]:
        return self.collected_pairs(parent.size, kernels.crossing_to, parent.size, parent, neighbor)
