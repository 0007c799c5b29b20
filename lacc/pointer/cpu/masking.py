"""Starting the hybrid inside a mask.

A vertex outside the mask gets the parent OUTSIDE, and no other vertex ever points at it. The later
loops load the parents at both ends of an edge anyway, so they need not read the mask itself.
"""

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.lanes import ALL, WIDTH, blend, count_from, fetch, gather, store, up_to
from lacc.runtime.loops import loop

from .forest import OUTSIDE
from .walks import all_vertices, in_bitmap, row_spans

TRIES = 6
"""How many entries of a long row are searched for two that are inside the mask."""


@loop(ns=3)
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

    If there is room in `second`, note another there. `kept` is a bitmap, which stays in the cache.
    """
    n, tries = parent.size, TRIES if second.size else 1
    for base in range(start, stop, WIDTH):
        mask, u = up_to(stop - base), count_from(parent, base)
        first, end = row_spans(indptr, base, mask, indices.size)
        if second.size:
            fetch(indices, indptr, base, stop)
        one = other = blend(ALL, u, count_from(indices, 0))  # u, in lanes that fit an index too
        for k in range(tries - 1, -1, -1):
            filled = end - first > k
            v = all_vertices(gather(indices, first + k, filled), n)
            found = in_bitmap(kept, v, filled)
            one, other = blend(found, v, one), blend(found, one, other)
        store(parent, base, blend(in_bitmap(kept, u, mask), one, OUTSIDE), mask)
        if second.size:  # the first again, if it is too large to hook onto
            store(second, base, blend(one < u, other, one), mask)
    return tries * (stop - start), 0
