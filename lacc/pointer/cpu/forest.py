"""The primitives that the methods share: link, unite, find and compress.

While threads link, a root changes only by compare-and-swap. Any other vertex may be pointed at
any of its ancestors with a plain store, since it never becomes a root again.
"""

from typing import NamedTuple

from numpy import uint64

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.intrinsics import cas, prefetch
from lacc.runtime.jit import inline, kernel
from lacc.runtime.loops import loop

FEW_JUMPS = 12
"""A path that is longer is shortened for the other threads too."""


AHEAD = 32
"""How many items ahead a loop asks for what it will load."""

OUTSIDE = -1
"""The parent of a vertex that a mask leaves out. No other vertex ever points at it. The loops load
the parents at both ends of an edge anyway, so they need not read the mask itself."""


@inline
def is_kept(parent: NumpyArray, v: int) -> bool:
    """Whether a vertex is not OUTSIDE. Unsigned parents hold that as their largest value."""
    return bool(uint64(parent[uint64(v)]) < uint64(parent.size))


@inline
def link(parent: NumpyArray, u: int, v: int) -> bool:
    """Join the trees of u and v, and return whether they were two (Afforest, Figure 3)."""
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
def _halve(parent: NumpyArray, v: int) -> int:
    """Point v at its grandparent, and return that."""
    above = parent[v]
    top: int = parent[above]
    if top != above:
        parent[v] = top
    return top


@inline
def unite(parent: NumpyArray, u: int, v: int) -> bool:
    """Join the trees of u and v, and return whether they were two.

    This is Rem's union with path splitting: it climbs from whichever end has the larger parent.
    """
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
def find(parent: NumpyArray, v: int) -> int:
    """Return v's root, halving the path to it."""
    while parent[v] != v:
        v = _halve(parent, v)
    return v


@loop(ns=0.5)
def plant(parent: NumpyArray, start: int, stop: int) -> None:
    """Make each vertex a tree of its own."""
    for v in range(start, stop):
        parent[uint64(v)] = v


@loop(ns=2)
def compress(parent: NumpyArray, start: int, stop: int) -> None:
    """Point each vertex at its root: the Adaptive paper's multi-jump, in ascending order."""
    for v in range(start, stop):
        prefetch(parent, parent[uint64(min(v + AHEAD, stop - 1))])
        if is_kept(parent, v):
            top, jumps = parent[parent[uint64(v)]], 0
            while parent[top] != top and jumps < FEW_JUMPS:
                top, jumps = parent[top], jumps + 1
            parent[uint64(v)] = top if jumps < FEW_JUMPS else _root_of_chain(parent, top)


@inline
def _root_of_chain(parent: NumpyArray, root: int) -> int:
    """Return the root of a long chain, halving it on the way.

    Shorten the path for other threads too, or one long chain costs each its length.
    """
    while parent[root] != root:
        above = parent[root]
        # A plain store could overwrite the root that the vertex's own thread has just set.
        cas(parent, root, above, parent[above])
        root = parent[above]
    return root


@kernel
def mark_connected(
    parent: NumpyArray, us: NumpyArray, vs: NumpyArray, connected: NumpyArray
) -> None:
    """Set ``connected[i]`` where both are vertices, and of one tree."""
    for i in range(us.size):
        if 0 <= us[i] < parent.size and 0 <= vs[i] < parent.size:
            connected[i] = find(parent, us[i]) == find(parent, vs[i])


class Link(NamedTuple):
    """The action that applies `link` to each edge."""

    parent: NumpyArray

    def visit(self, u: int, v: int) -> bool:
        return link(self.parent, u, v)


class Unite(NamedTuple):
    """The action that applies `unite` to each edge."""

    parent: NumpyArray

    def visit(self, u: int, v: int) -> bool:
        return unite(self.parent, u, v)
