"""Label vectors on NumPy, with compiled and threaded operations."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any, TypeVar

import numpy as np

from ....runtime.arrays import Array, read_only
from ....runtime.threads import map_spans
from ..numpy_vectors import NumpyVectors
from . import row_kernels, vector_kernels as kernels

T = TypeVar("T")


class CompiledVectors(NumpyVectors):
    block = 1 << 22
    shortest_span = 1 << 15
    """Waking a thread is worth a few spans of this length."""

    def map_blocks(self, task: Callable[[int, int], T], size: int) -> list[T]:
        if size <= 4 * self.shortest_span:
            return [task(0, size)]
        step = min(max(size // (4 * self.threads), self.shortest_span), self.block)
        return map_spans(task, size, step, self.threads, self.pool)

    def along(self, kernel: Callable[..., T], *vectors: Array) -> list[T]:
        """Call a kernel on each span of some vectors of one length."""
        if (size := vectors[0].size) <= 4 * self.shortest_span:
            return [kernel(*vectors)]
        return self.map_blocks(lambda a, b: kernel(*(x[a:b] for x in vectors)), size)

    def over_rows(self, kernel: Callable[..., T], indptr: Array, *args: Any) -> list[T]:
        """Call a kernel on spans of rows, each with about as many entries as the next."""

        def run(start: int, stop: int) -> T:
            top, bottom = indptr.searchsorted(np.array([start, stop], indptr.dtype)).tolist()
            return kernel(indptr, *args, top, indptr.size - 1 if stop == indptr[-1] else bottom)

        return self.map_blocks(run, int(indptr[-1]))

    def widened(self, indptr: Array, indices: Array) -> Array | None:
        wide = np.empty(indices.size, np.uint64)
        rows = read_only(indptr), read_only(indices)
        return wide if all(self.over_rows(row_kernels.widen, *rows, wide)) else None

    def gathered(self, room: int, fill: Callable[..., object]) -> tuple[Array, Array]:
        """Return the pairs that ``fill(high, low, used)`` appends. If they overflow, try again."""
        high, low, used = np.empty(room, self.dtype), np.empty(room, self.dtype), np.zeros(1, int)
        fill(high, low, used)
        return (
            (high[: used[0]], low[: used[0]]) if used[0] <= room else self.gathered(used[0], fill)
        )

    def arange(self, size: int) -> Array:
        return self._filled(size, 0, 1)

    def full(self, size: int, value: int) -> Array:
        return self._filled(size, value, 0)

    def _filled(self, size: int, first: int, step: int) -> Array:
        out = np.empty(size, self.dtype)
        self.map_blocks(lambda a, b: kernels.fill(first + step * a, step, out[a:b]), size)
        return out

    def take(self, x: Array, index: Array) -> Array:
        self.along(partial(kernels.take, x), index, out := np.empty(index.size, x.dtype))
        return out

    def put(self, x: Array, index: Array, values: Array) -> Array:
        self.along(partial(kernels.put, x), index, values)
        return x

    def select(self, mask: Array, *arrays: Array) -> tuple[Array, ...]:
        index = self.positions(mask)
        return tuple(self.take(x, index) for x in arrays)

    def lower(self, x: Array, index: Array, values: Array) -> Array:
        self.along(partial(kernels.lower, x), index, values)
        return x

    def where(self, mask: Array, x: Array | int, y: Array) -> Array:
        if not isinstance(x, int):
            return super().where(mask, x, y)
        self.along(partial(kernels.fill_where, y.dtype.type(x)), mask, y, out := np.empty_like(y))
        return out

    def at_most_own(self, x: Array) -> Array:
        self.map_blocks(lambda a, b: kernels.at_most_own(a, x[a:b]), x.size)
        return x

    def _hook_two_steps(self, first: Array) -> Array:
        self.map_blocks(
            partial(kernels.hook_two_steps, first, out := np.empty_like(first)), first.size
        )
        return out

    def differs(self, x: Array, y: Array | int) -> Array:
        out, y = np.empty(x.size, bool), np.broadcast_to(np.asarray(y, x.dtype), x.shape)
        self.along(np.not_equal, x, y, out)
        return out

    def equal(self, x: Array, y: Array) -> bool:
        same = np.array_equal
        return (
            same(self.sample(x), self.sample(y)) and all(self.along(same, x, y)) if x.size else True
        )

    def changes(self, old: Array, new: Array) -> tuple[Array, Array]:
        changed, above = np.empty(new.size, bool), np.empty(new.size, bool)
        least = min(self.along(partial(kernels.changes, self.dtype(new.size)), old, new, changed))
        self.along(lambda x, out: np.greater(x, least, out=out), new, above)
        return changed, above

    def compress(self, parent: Array) -> Array:
        self.along(partial(kernels.compress, parent), parent)
        return parent

    def relabel(self, parent: Array, roots: Array, merged: Array) -> Array:
        if roots.size == 0:
            return parent
        if roots.size < kernels.SIEVE // 16 < parent.size // 16:  # so few vertices will move
            sieve, targets = np.zeros(kernels.SIEVE, bool), self.take(roots, merged)
            sieve[roots[roots != targets] % kernels.SIEVE] = True
            self.put(parent, roots, targets)
            self.along(partial(kernels.jump_where, sieve, parent), parent)
            return parent
        if roots.size < parent.size:  # in place: a root that `merged` points to does not move
            merged = self.put(parent, roots, self.take(roots, merged))
        self.along(partial(kernels.take_in_place, merged), parent)
        return parent

    def in_star(self, parent: Array) -> Array:
        spoiled, star = np.zeros(parent.size, bool), np.empty(parent.size, bool)
        self.along(partial(kernels.spoil, spoiled, parent), parent, star)
        self.along(partial(kernels.unspoiled, spoiled), parent, star)
        return star

    def members(self, n: int, *vertices: Array) -> Array:
        mask = np.zeros(n, bool)
        for some in vertices:  # on one thread: several would fight over the cache lines
            kernels.flag(mask, some)
        return mask

    def positions(self, mask: Array) -> Array:
        packed = np.packbits(mask, bitorder="little")
        bits = np.zeros(-(-packed.size // 8), "<u8")
        bits.view(np.uint8)[: packed.size] = packed
        return self._set(bits)[0]

    def renumber(self, n: int, u: Array, v: Array) -> tuple[Array, Array, Array]:
        """A bitmap of the vertices stays in the cache, where a table of their numbers would not."""

        def marked(start: int, stop: int) -> Array:
            bits = np.zeros(-(-n // 64), np.uint64)  # each thread has its own
            kernels.mark(bits, u[start:stop])
            kernels.mark(bits, v[start:stop])
            return bits

        step = max(-(-u.size // self.threads), 2 * self.shortest_span, n // 64)
        bits = reduce(np.bitwise_or, map_spans(marked, u.size, step, self.threads, self.pool))
        vertices, before = self._set(bits)
        for ends in (u, v):
            self.along(partial(kernels.rank, bits, before), ends)
        return vertices, u, v

    def _set(self, bits: Array) -> tuple[Array, Array]:
        """Return the positions of the set bits, and how many come before each word."""
        before = np.zeros(bits.size + 1, self.dtype)
        np.cumsum(np.bitwise_count(bits), dtype=self.dtype, out=before[1:])
        fill = partial(kernels.positions, bits, before, out := np.empty(before[-1], self.dtype))
        map_spans(fill, bits.size, max(self.shortest_span // 4, 1), self.threads, self.pool)
        return out, before

    def crossing(
        self, parent: Array, src: Array, dst: Array, both_ways: bool = False
    ) -> tuple[Array, Array]:
        def fill(*out: Array) -> None:
            self.along(partial(kernels.crossing, parent, both_ways, *out), src, dst)

        return self.gathered(dst.size, fill)

    def crossing_to(self, parent: Array, neighbor: Array) -> tuple[Array, Array]:
        def fill(*out: Array) -> None:
            self.along(partial(kernels.crossing_to, parent, *out), parent, neighbor)

        return self.gathered(parent.size, fill)
