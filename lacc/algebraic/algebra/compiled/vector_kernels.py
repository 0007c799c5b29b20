"""Loops over vectors of labels. Each gets one span of the arrays that it goes along.

Their loads depend on no branch, so that many are in flight at once.
"""

from typing import Any

import numpy as np

from ....runtime.arrays import Array
from ....runtime.intrinsics import atomic_min, fetch_add, popcount, prefetch, scratch
from ....runtime.jit import inline, kernel

AHEAD = 48
"""How many items ahead a loop asks for what it will load."""

BATCH = 1024

SIEVE = 1 << 15
"""A table of so many bytes stays in the nearest cache."""


@inline
def at(i: int) -> Any:
    """An unsigned index needs no test for counting from the end."""
    return np.uint64(i)


@inline
def ask(x: Array, index: Array, k: int) -> None:
    """Start loading the item of x that a loop along `index`, now at k, will soon need."""
    prefetch(x, index[at(min(k + AHEAD, index.size - 1))])


@inline
def apart(u: int, v: int) -> bool:
    """Whether two parents differ, and neither is negative: a mask hides its vertices so."""
    return (u != v) & (u | v >= 0)


@inline
def lower_at(x: Array, i: int, value: int) -> None:
    if value < x[at(i)]:
        atomic_min(x, i, value)


@inline
def append(high: Array, low: Array, used: Array, us: Any, vs: Any, count: int) -> None:
    """Add a batch of pairs to the two vectors, if they have room. `used` counts it either way."""
    start = fetch_add(used, 0, count)
    if start + count <= high.size:
        for i in range(count):
            high[at(start + i)], low[at(start + i)] = us[i], vs[i]


@kernel
def take(x: Array, index: Array, out: Array) -> None:
    for k in range(index.size):
        out[k] = x[at(index[k])]


@kernel
def take_in_place(x: Array, index: Array) -> None:
    for k in range(index.size):
        ask(x, index, k)
        index[k] = x[at(index[k])]


@kernel
def jump_where(sieve: Array, parent: Array, span: Array) -> None:
    """Move each vertex to its grandparent, if the sieve has its parent modulo SIEVE."""
    for k in range(span.size):
        if sieve[at(span[k] & SIEVE - 1)]:
            span[k] = parent[at(span[k])]


@kernel
def put(x: Array, index: Array, values: Array) -> None:
    for k in range(index.size):
        x[at(index[k])] = values[k]


@kernel
def lower(x: Array, index: Array, values: Array) -> None:
    for k in range(index.size):
        ask(x, index, k)
        lower_at(x, index[k], values[k])


@kernel
def fill_where(value: int, mask: Array, y: Array, out: Array) -> None:
    for k in range(mask.size):
        other = y[k]
        out[k] = value if mask[k] else other


@kernel
def at_most_own(first: int, x: Array) -> None:
    for k in range(x.size):
        x[k] = min(x[k], first + k)


@kernel
def hook_two_steps(first: Array, out: Array, start: int, stop: int) -> None:
    for u in range(start, stop):
        v = first[at(u)] if first[at(u)] < first.size else u
        out[at(u)] = min(u, v, first[at(v)])


@kernel
def changes(none: int, old: Array, new: Array, changed: Array) -> int:
    least = none
    for k in range(old.size):
        value = new[k]
        changed[k] = differs = old[k] != value
        least = min(least, value if differs else none)  # in this form, LLVM vectorises it
    return least


@kernel
def compress(parent: Array, span: Array) -> None:
    """Parents are smaller, and spans are taken in order, so most parents have been done."""
    for k in range(span.size):
        ask(parent, span, k)
        root = parent[at(span[k])]
        while parent[at(root)] != root:
            root = parent[at(root)]
        span[k] = root


@kernel
def spoil(spoiled: Array, parent: Array, span: Array, star: Array) -> None:
    """Half of the star check: a vertex that is deep tells its grandparent."""
    news = scratch(parent, BATCH)
    for base in range(0, span.size, BATCH):
        count = 0
        for k in range(base, min(base + BATCH, span.size)):
            above = span[at(k)]
            news[count] = grandparent = parent[at(above)]
            star[at(k)] = fine = grandparent == above
            count += not fine
        for i in range(count):
            if not spoiled[at(news[i])]:  # threads that all write to one place slow each other
                spoiled[at(news[i])] = True


@kernel
def unspoiled(spoiled: Array, span: Array, star: Array) -> None:
    for k in range(span.size):
        star[k] &= not spoiled[at(span[k])]


@kernel
def fill(first: int, step: int, out: Array) -> None:
    for k in range(out.size):
        out[k] = first + step * k


@kernel
def flag(mask: Array, vertices: Array) -> None:
    for k in range(vertices.size):
        mask[at(vertices[k])] = True


@kernel
def mark(bits: Array, vertices: Array) -> None:
    for k in range(vertices.size):
        bits[at(vertices[k]) >> 6] |= _bit(vertices[k])


@kernel
def rank(bits: Array, before: Array, vertices: Array) -> None:
    """Replace each vertex by the number of bits below its own. `before` has that for each word."""
    for k in range(vertices.size):
        word = at(vertices[k]) >> 6
        vertices[k] = before[word] + popcount(bits[word] & (_bit(vertices[k]) - at(1)))


@kernel
def positions(bits: Array, before: Array, out: Array, start: int, stop: int) -> None:
    for i in range(start, stop):
        word = bits[i]
        for k in range(before[i], before[i + 1]):
            out[at(k)] = 64 * i + popcount(~word & (word - at(1)))
            word &= word - at(1)


@inline
def _bit(v: int) -> Any:
    return at(1) << at(v & 63)


@kernel
def crossing(
    parent: Array, both_ways: bool, high: Array, low: Array, used: Array, src: Array, dst: Array
) -> None:
    us, vs = scratch(parent, BATCH), scratch(parent, BATCH)
    for base in range(0, dst.size, BATCH):
        count = 0
        for k in range(base, min(base + BATCH, dst.size)):
            u, v = parent[at(src[at(k)])], parent[at(dst[at(k)])]
            us[count], vs[count] = max(u, v), min(u, v)
            count += apart(u, v) & ((u > v) | (not both_ways))
        append(high, low, used, us, vs, count)


@kernel
def crossing_to(
    parent: Array, high: Array, low: Array, used: Array, span: Array, dst: Array
) -> None:
    """`crossing`, for one edge from each vertex, whose parents are `span`. A dst of -1 is none."""
    us, vs = scratch(parent, BATCH), scratch(parent, BATCH)
    for base in range(0, dst.size, BATCH):
        count = 0
        for k in range(base, min(base + BATCH, dst.size)):
            ask(parent, dst, k)
            u, v = span[at(k)], parent[at(max(dst[at(k)], 0))]
            us[count], vs[count] = max(u, v), min(u, v)
            count += apart(u, v) & (dst[at(k)] >= 0)
        append(high, low, used, us, vs, count)
