"""Hook and compress: Shiloach and Vishkin's algorithm, and the two of Sutton, Ben-Nun, Barak, Pai
and Pingali, "Adaptive Work-Efficient Connected Components on the GPU" (2016)."""

from typing import NamedTuple

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.loops import loop
from lacc.runtime.rounds import Rounds, segments_of

from .forest import Link
from .parallel_graph import ParallelGraph


def sv(G: ParallelGraph) -> Rounds:
    """Hook, then shortcut each vertex to its root, until nothing hooks (Afforest, Figure 1)."""
    parent, hooking = G.singletons(), True
    while hooking:
        hooking = G.for_unsettled(Hook(parent), "vertex") > 0
        G.compress(parent)
        yield parent
    return G.labels(parent)


def soman(G: ParallelGraph) -> Rounds:
    """Hook, then jump one step at a time, until nothing hooks (Figure 1)."""
    parent, hooking = G.singletons(), True
    while hooking:
        hooking = G.for_unsettled(Hook(parent)) > 0
        while _jump(G.workers, G.n, parent)[0]:
            pass
        yield parent
    return G.labels(parent)


def adaptive(G: ParallelGraph, *, segments: int | None = None) -> Rounds:
    """Atomic hook, then multi-jump, on each of 2|E|/|V| segments of the edges (Figure 4)."""
    parent = G.singletons()
    for segment in segments_of(G.n, G.nnz, G.symmetric, segments):
        G.for_edges(Link(parent), "edge", segment=segment)
        G.compress(parent)
        yield parent
    return G.labels(parent)


class Hook(NamedTuple):
    """The atomic-free hook. A round starts from stars, so `high` was a root at its start."""

    parent: NumpyArray

    def visit(self, u: int, v: int) -> bool:
        """Hang the larger of the two parents under the smaller, and return whether it moved."""
        a, b = self.parent[u], self.parent[v]
        high, low = max(a, b), min(a, b)
        # The papers let any competing hook win. If the larger ones do, a hub takes n rounds.
        if a != b and low < self.parent[high]:
            self.parent[high] = low
            return True
        return False


@loop(ns=2)
def _jump(parent: NumpyArray, start: int, stop: int) -> bool:
    """Point each vertex at its grandparent, and return whether any moved."""
    moved = False
    for v in range(start, stop):
        grandparent = parent[parent[v]]
        moved |= grandparent != parent[v]
        parent[v] = grandparent
    return moved
