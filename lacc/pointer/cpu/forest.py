"""The primitives that the methods share: link, unite, find and compress.

While threads link, a root changes only by compare-and-swap. Any other vertex may be pointed at
any of its ancestors with a plain store, since it never becomes a root again.
"""

from typing import NamedTuple

from numpy import uint64

from ...runtime.arrays import Array
from ...runtime.intrinsics import cas, prefetch
from ...runtime.jit import inline, kernel
from ...runtime.loops import loop

FEW_JUMPS = 12

AHEAD = 32
"""How many items ahead a loop asks for what it will load."""

OUTSIDE = -1
"""The parent of a vertex that a mask leaves out. See `masking`."""


@inline
def counts(parent: Array, v: int) -> bool:
    """Whether a vertex is not OUTSIDE. Unsigned parents hold that as their largest value."""
    return bool(uint64(parent[uint64(v)]) < uint64(parent.size))


@inline
def link(parent: Array, u: int, v: int) -> bool:
    """Figure 3 of the Afforest paper. Returns whether two trees were merged."""
    a, b = parent[u], parent[v]
    while a != b:
        high, low = max(a, b), min(a, b)
        if parent[high] == high and cas(parent, high, high, low):
            return True
        # Halving is not in the figure. Without it, a hub's neighbours in descending order
        # build one chain and climb it again and again.
        a, b = _halve(parent, high), _halve(parent, low)
    return False


@inline
def _halve(parent: Array, v: int) -> int:
    """Point v at its grandparent, and return that."""
    above = parent[v]
    top: int = parent[above]
    if top != above:
        parent[v] = top
    return top


@inline
def unite(parent: Array, u: int, v: int) -> bool:
    """Rem's union, with path splitting: climb from whichever end has the larger parent."""
    while True:
        a, b = parent[u], parent[v]
        if a == b:
            return False
        if a < b:
            u, v, a, b = v, u, b, a
        if a != u:
            parent[u], u = parent[a], a
        elif cas(parent, u, u, b):
            return True


@inline
def find(parent: Array, v: int) -> int:
    """Return v's root, halving the path to it."""
    while parent[v] != v:
        v = _halve(parent, v)
    return v


@loop(ns=0.5)
def plant(parent: Array, start: int, stop: int) -> None:
    """Make each vertex a tree of its own."""
    for v in range(start, stop):
        parent[uint64(v)] = v


@loop(ns=2)
def compress(parent: Array, start: int, stop: int) -> None:
    """Point each vertex at its root: the Adaptive paper's multi-jump, in ascending order."""
    for v in range(start, stop):
        prefetch(parent, parent[uint64(min(v + AHEAD, stop - 1))])
        if counts(parent, v):
            top, jumps = parent[parent[uint64(v)]], 0
            while parent[top] != top and jumps < FEW_JUMPS:
                top, jumps = parent[top], jumps + 1
            parent[uint64(v)] = top if jumps < FEW_JUMPS else _root_of_chain(parent, top)


@inline
def _root_of_chain(parent: Array, root: int) -> int:
    """Shorten the path for other threads too, or one long chain costs each its length."""
    while parent[root] != root:
        above = parent[root]
        # A plain store could overwrite the root that the vertex's own thread has just set.
        cas(parent, root, above, parent[above])
        root = parent[above]
    return root


@kernel
def mark_connected(parent: Array, us: Array, vs: Array, connected: Array) -> None:
    """Set ``connected[i]`` where both are vertices, and of one tree."""
    for i in range(us.size):
        if 0 <= us[i] < parent.size and 0 <= vs[i] < parent.size:
            connected[i] = find(parent, us[i]) == find(parent, vs[i])


class Link(NamedTuple):
    parent: Array

    def visit(self, u: int, v: int) -> bool:
        return link(self.parent, u, v)


class Unite(NamedTuple):
    parent: Array

    def visit(self, u: int, v: int) -> bool:
        return unite(self.parent, u, v)
