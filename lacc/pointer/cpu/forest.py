"""The primitives that the methods share: link, unite, find and compress.

While threads link, a root changes only by compare-and-swap. Any other vertex may be pointed at
any of its ancestors with a plain store, since it never becomes a root again.
"""

from typing import NamedTuple

from numpy import uint64

from ...runtime.arrays import Array
from ...runtime.intrinsics import cas
from ...runtime.jit import inline, kernel
from ...runtime.lanes import WIDTH, fetch, gather, load, store, up_to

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


@kernel
def compress(parent: Array, start: int, stop: int) -> int:
    """Point each vertex at its root: the Adaptive paper's multi-jump, in ascending order."""
    for base in range(start, stop, WIDTH):
        fetch(parent, parent, base, stop)
        above, jumps = load(parent, base, up_to(stop - base)), 0
        mask = up_to(stop - base) & (above != OUTSIDE)
        top = gather(parent, above, mask)
        while mask & (top != above) and jumps < FEW_JUMPS:
            store(parent, base, top, mask)
            above, top, jumps = top, gather(parent, top, mask), jumps + 1
        if mask & (top != above):
            for v in range(base, min(base + WIDTH, stop)):
                if counts(parent, v):
                    parent[v] = _root_of_chain(parent, parent[v])
    return 0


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
