"""Starting the hybrid inside a mask.

A vertex outside the mask gets the parent OUTSIDE, and no other vertex ever points at it. The later
loops load the parents at both ends of an edge anyway, so they need not read the mask itself.
"""

from numpy import uint64

from ...runtime.arrays import NumpyArray
from ...runtime.intrinsics import prefetch
from ...runtime.loops import loop
from .forest import AHEAD, OUTSIDE
from .walks import row_span, vertex

TRIES = 6
"""How many entries of a long row are searched for two that are inside the mask."""


@loop(ns=0.5)
def singletons(kept: NumpyArray, parent: NumpyArray, start: int, stop: int) -> None:
    """Make each kept vertex a tree of its own."""
    for u in range(start, stop):
        parent[uint64(u)] = u if kept[uint64(u)] else OUTSIDE


@loop(ns=5)
def first_neighbors(
    indptr: NumpyArray,
    indices: NumpyArray,
    kept: NumpyArray,
    parent: NumpyArray,
    second: NumpyArray,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Check the offsets, and put each vertex's first kept neighbour in place of its parent.

    If there is room in `second`, note another there. No branch depends on the mask.
    """
    n, last, tries = parent.size, indices.size - 1, TRIES if second.size else 1
    for u in range(start, stop):
        prefetch(indices, indptr[uint64(min(u + AHEAD, n))])
        first, end = row_span(indptr, u, indices.size)
        one = other = u
        for k in range(first + tries - 1, first - 1, -1):
            v = vertex(indices, min(k, last), n)
            found = (k < end) & kept[uint64(v)]
            one, other = v if found else one, one if found else other
        inside = kept[uint64(u)]
        parent[uint64(u)] = one if inside else OUTSIDE
        if second.size:  # the first again, if it is too large to hook onto
            second[uint64(u)] = other if one < u else one
    return tries * (stop - start), 0
