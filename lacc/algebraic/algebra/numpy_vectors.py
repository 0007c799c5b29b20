"""Label vectors on NumPy, in blocks that fit the cache, on several threads."""

from collections.abc import Callable
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from ...runtime.arrays import Array
from ...runtime.threads import Pool, map_spans, on_helpers
from .vectors import Vectors

T = TypeVar("T")


class NumpyVectors(Vectors):
    """NumPy widens every index array to intp before it gathers: in blocks, that stays in cache."""

    block = 1 << 17
    part = 1 << 28
    few = 1 << 11

    def __init__(self, n: int, threads: int, pool: Pool = on_helpers) -> None:
        super().__init__(np.empty(0), n)
        self.threads, self.pool = threads, pool

    def map_blocks(self, task: Callable[[int, int], T], size: int) -> list[T]:
        return map_spans(task, size, self.block, self.threads, self.pool)

    def take(self, x: Array, index: Array) -> Array:
        # The indices are in range, and "wrap" is the mode that neither checks nor buffers.
        if index.size <= self.block:
            return x.take(index, mode="wrap")
        out = np.empty(index.size, x.dtype)
        self.map_blocks(lambda a, b: x.take(index[a:b], out=out[a:b], mode="wrap"), index.size)
        return out

    def take_or_none(self, x: Array, index: Array) -> Array:
        found = self.take(x, index)  # which wraps around
        found |= index >> (8 * index.itemsize - 1)  # the sign, in every bit
        return found

    def copy(self, x: Array) -> Array:
        return self.astype(x, x.dtype)

    def astype(self, x: Array, dtype: Any) -> Array:
        out = np.empty(x.size, dtype)
        self.map_blocks(lambda a, b: np.copyto(out[a:b], x[a:b], "unsafe"), x.size)
        return out

    def minimum(self, x: Array, y: Array) -> Array:
        out = np.empty(x.size, x.dtype)
        self.map_blocks(lambda a, b: np.minimum(x[a:b], y[a:b], out=out[a:b]), x.size)
        return out

    def where(self, mask: Array, x: Array | int, y: Array) -> Array:
        return y + mask * (x - y)  # numpy.where would branch on each item

    def equal(self, x: Array, y: Array) -> bool:
        return all(np.array_equal(x[a:b], y[a:b]) for a, b in self.blocks(x.size))

    def put(self, x: Array, index: Array, values: Array) -> Array:
        self.map_blocks(lambda a, b: x.put(index[a:b], values[a:b], mode="wrap"), index.size)
        return x

    def compress(self, parent: Array) -> Array:
        """Jump in ascending blocks: parents are smaller, so most lie in a finished block.

        Blocks may race, since whatever a jump reads is an ancestor.
        """

        def jump(start: int, stop: int) -> None:
            block = parent[start:stop]
            block[:] = self.take(parent, block)
            moving = np.flatnonzero(block != (above := self.take(parent, block)))
            while 4 * moving.size > block.size:
                block[:] = above
                block[:] = self.take(parent, block)
                moving = np.flatnonzero(block != (above := self.take(parent, block)))
            above = self.take(above, moving)
            while moving.size:
                block[moving] = above
                below, above = above, self.take(parent, above)
                moving, above = self.select(below != above, moving, above)

        self.map_blocks(jump, parent.size)
        return parent

    def members(self, n: int, *vertices: Array) -> Array:
        def marked(k: int, _: int) -> Array:
            mask = np.zeros(n, bool)  # one for each thread, or they fight over the cache lines
            for start, stop in self.blocks(vertices[k].size):
                mask[vertices[k][start:stop].astype(np.intp)] = True
            return mask

        threads = self.threads if vertices[0].size > self.block // 4 else 1
        return reduce(np.logical_or, map_spans(marked, len(vertices), 1, threads, self.pool))

    def enumerate(self, mask: Array) -> tuple[Array, Array]:
        vertices, number = np.flatnonzero(mask), np.empty(mask.size, self.dtype)
        number[vertices] = self.arange(vertices.size)
        return self.as_labels(vertices), number

    def widened(self, indptr: Array, indices: Array) -> Array | None:
        """Copy some rows' columns as uint64, if all are vertices and each row ascends strictly."""
        wide = np.empty(indices.size, np.uint64)

        def widen(start: int, stop: int) -> bool:
            wide[start:stop] = indices[start:stop]
            in_range, start = wide[start:stop].max() < indptr.size - 1, max(start, 1)
            ascends = indices[start:stop] > indices[start - 1 : stop - 1]
            first, last = indptr.searchsorted(np.array([start, stop], indptr.dtype))
            ascends[indptr[first:last] - start] = True  # where a row begins
            return bool(in_range and ascends.all())

        return wide if all(self.map_blocks(widen, indices.size)) else None
