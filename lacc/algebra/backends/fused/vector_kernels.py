"""Loops over vectors of labels. Each does one span of an operation of `CompiledVectors`.

Their loads depend on no branch, so that many are in flight at once.
"""

from typing import Any, TypeAlias

import numpy as np

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.intrinsics import atomic_min, fetch_add, prefetch, scratch
from lacc.runtime.jit import inline
from lacc.runtime.loops import loop

AHEAD = 48
"""How many items ahead a loop asks for what it will load."""

BATCH = 1024
"""How many items a loop collects on its stack, before it acts on them together."""

SIEVE = 1 << 15
"""A table of so many bytes stays in the nearest cache."""

PairList: TypeAlias = tuple[NumpyArray, NumpyArray, NumpyArray]
"""The larger ends of some edges, their smaller ends, and in one item how many there are."""


@inline
def at(i: int) -> Any:
    """Return an index as unsigned, which spares Numba the test for counting from the end."""
    return np.uint64(i)


@inline
def prefetch_ahead(x: NumpyArray, index: NumpyArray, k: int) -> None:
    """Start loading the item of x that a loop along `index`, now at k, will soon need."""
    prefetch(x, index[at(min(k + AHEAD, index.size - 1))])


@inline
def are_apart(u: int, v: int) -> bool:
    """Whether two parents differ, and neither is negative: a mask hides its vertices so."""
    return (u != v) & (u | v >= 0)


@inline
def lower_at(x: NumpyArray, i: int, value: int) -> None:
    """Lower ``x[i]`` to a value, atomically, unless it is that low already."""
    if value < x[at(i)]:
        atomic_min(x, i, value)


@inline
def append(out: PairList, us: Any, vs: Any, count: int) -> None:
    """Add a batch of pairs to a list, if it has room. It counts them either way."""
    high, low, used = out
    start = fetch_add(used, 0, count) if count else 0
    if start + count <= high.size:
        for i in range(count):
            high[at(start + i)], low[at(start + i)] = us[i], vs[i]


@loop(ns=2)
def take(x: NumpyArray, index: NumpyArray, out: NumpyArray, start: int, stop: int) -> None:
    """Compute ``out = x[index]``."""
    for k in range(start, stop):
        out[at(k)] = x[at(index[at(k)])]


@loop(ns=2)
def take_in_place(x: NumpyArray, index: NumpyArray, start: int, stop: int) -> None:
    """Compute ``index[:] = x[index]``."""
    for k in range(start, stop):
        prefetch_ahead(x, index, k)
        index[at(k)] = x[at(index[at(k)])]


@loop(ns=3)
def move_roots(
    parent: NumpyArray, roots: NumpyArray, merged: NumpyArray, start: int, stop: int
) -> None:
    """Point each root at the root that it was merged into: ``parent[roots] = roots[merged]``."""
    for k in range(start, stop):
        parent[at(roots[at(k)])] = roots[at(merged[at(k)])]


@loop(ns=0.7)
def jump_where(sieve: NumpyArray, parent: NumpyArray, start: int, stop: int) -> None:
    """Move each vertex to its grandparent, if the sieve has its parent modulo SIEVE."""
    for v in range(start, stop):
        if sieve[at(parent[at(v)] & SIEVE - 1)]:
            parent[at(v)] = parent[at(parent[at(v)])]


@loop(ns=4)
def scatter_min_inplace(
    x: NumpyArray, index: NumpyArray, values: NumpyArray, start: int, stop: int
) -> None:
    """Lower each ``x[index[k]]`` to ``values[k]``."""
    for k in range(start, stop):
        prefetch_ahead(x, index, k)
        lower_at(x, index[at(k)], values[at(k)])


@loop(ns=4)
def repeat(x: NumpyArray, bounds: NumpyArray, out: NumpyArray, start: int, stop: int) -> None:
    """Write each ``x[i]`` from ``bounds[i]`` up to ``bounds[i + 1]``."""
    for i in range(start, stop):
        for k in range(bounds[at(i)], bounds[at(i + 1)]):
            out[at(k)] = x[at(i)]


@loop(ns=0.5)
def fill_where(
    value: int, mask: NumpyArray, y: NumpyArray, out: NumpyArray, start: int, stop: int
) -> None:
    """Compute ``out = where(mask, value, y)``."""
    for k in range(start, stop):
        other = y[at(k)]
        out[at(k)] = value if mask[at(k)] else other


@loop(ns=0.4)
def at_most_own(x: NumpyArray, start: int, stop: int) -> None:
    """Lower each ``x[v]`` to v."""
    for v in range(start, stop):
        x[at(v)] = min(x[at(v)], v)


@loop(ns=2)
def hook_two_steps(first: NumpyArray, out: NumpyArray, start: int, stop: int) -> None:
    """Hook each vertex onto the least of itself, its first neighbour, and that one's first."""
    for u in range(start, stop):
        v = first[at(u)] if first[at(u)] < first.size else u
        out[at(u)] = min(u, v, first[at(v)])


@loop(ns=0.6)
def changes(
    none: int,
    old: NumpyArray,
    new: NumpyArray,
    changed: NumpyArray,
    least: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Note where the vector has changed, and lower ``least[0]`` to the least new value there."""
    lowest = none
    for k in range(start, stop):
        value = new[at(k)]
        changed[at(k)] = differs = old[at(k)] != value
        lowest = min(lowest, value if differs else none)  # in this form, LLVM vectorises it
    atomic_min(least, 0, lowest)


@loop(ns=3)
def compress(parent: NumpyArray, start: int, stop: int) -> None:
    """Point each vertex at its root.

    Parents are smaller, and spans are taken in order, so most parents have been done.
    """
    for v in range(start, stop):
        prefetch_ahead(parent, parent, v)
        root = parent[at(parent[at(v)])]
        while parent[at(root)] != root:
            root = parent[at(root)]
        parent[at(v)] = root


@loop(ns=2)
def spoil(spoiled: NumpyArray, parent: NumpyArray, star: NumpyArray, start: int, stop: int) -> None:
    """Half of the star check: a vertex that is deep tells its grandparent."""
    news = scratch(parent, BATCH)
    for base in range(start, stop, BATCH):
        count = 0
        for v in range(base, min(base + BATCH, stop)):
            above = parent[at(v)]
            news[count] = grandparent = parent[at(above)]
            star[at(v)] = fine = grandparent == above
            count += not fine
        for i in range(count):
            if not spoiled[at(news[i])]:  # threads that all write to one place slow each other
                spoiled[at(news[i])] = True


@loop(ns=1)
def unspoiled(
    spoiled: NumpyArray, parent: NumpyArray, star: NumpyArray, start: int, stop: int
) -> None:
    """The other half of the star check: a vertex whose parent was told is in no star."""
    for v in range(start, stop):
        star[at(v)] &= not spoiled[at(parent[at(v)])]


@loop(ns=3)
def crossing(
    parent: NumpyArray,
    src: NumpyArray,
    dst: NumpyArray,
    both_ways: bool,
    out: PairList,
    start: int,
    stop: int,
) -> None:
    """Append the parents at the two ends of each edge, where they differ."""
    us, vs = scratch(parent, BATCH), scratch(parent, BATCH)
    for base in range(start, stop, BATCH):
        count = 0
        for k in range(base, min(base + BATCH, stop)):
            u, v = parent[at(src[at(k)])], parent[at(dst[at(k)])]
            us[count], vs[count] = max(u, v), min(u, v)
            count += are_apart(u, v) & ((u > v) | (not both_ways))
        append(out, us, vs, count)


@loop(ns=4)
def crossing_to(parent: NumpyArray, dst: NumpyArray, out: PairList, start: int, stop: int) -> None:
    """`crossing`, for one edge from each vertex. A dst of -1 is none."""
    us, vs = scratch(parent, BATCH), scratch(parent, BATCH)
    for base in range(start, stop, BATCH):
        count = 0
        for k in range(base, min(base + BATCH, stop)):
            prefetch_ahead(parent, dst, k)
            u, v = parent[at(k)], parent[at(max(dst[at(k)], 0))]
            us[count], vs[count] = max(u, v), min(u, v)
            count += are_apart(u, v) & (dst[at(k)] >= 0)
        append(out, us, vs, count)
