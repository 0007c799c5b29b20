"""`auto` on CPU threads: Afforest's plan, Rem's union, and loops arranged for the memory system.

1. Each vertex hooks onto its first neighbour, with no atomics.
2. If rows are long, and that has not made a giant of nearly all, the second neighbours are linked.
3. With a giant, only the edges that have an end outside it are linked. With none, all are, in
   batches: see `batches`.

A tiny graph takes none of these steps: one kernel unites all its edges.
"""

import numpy as np
from numpy import uint64

from lacc.graphs.adapters import arrays
from lacc.graphs.storage import Coo, Csr, check_indices
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.bits import packed
from lacc.runtime.intrinsics import popcount, prefetch, scratch, trailing_zeros
from lacc.runtime.jit import inline, kernel
from lacc.runtime.lanes import ALL, WIDTH, blend, count_from, fetch, gather, load, store, up_to
from lacc.runtime.loops import loop
from lacc.runtime.rounds import Rounds

from . import batches
from .forest import AHEAD, OUTSIDE, is_kept, unite
from .parallel_graph import ParallelGraph
from .walks import all_vertices, in_bitmap, row_of, row_span, row_spans, vertex, vertices

LONG_ROWS = 3.5
"""Below this mean length, a second sample would leave little to skip."""

NEARLY_ALL = 0.98
"""A giant with this share of the entries needs no second sample."""

WORTH_SKIPPING = 1 / 2
"""With a smaller giant, linking all the rows in batches is quicker than skipping its own."""

TRIES = 6
"""How many entries of a long row are searched for two that are inside the mask."""

VOTERS, GOLDEN_RATIO = 256, (1 + 5**0.5) / 2
"""How many entries are sampled for the giant. This ratio's multiples spread them evenly."""

CACHED = 1 << 23
"""More parents than this are far from fitting in the cache."""

TINY = 1 << 12
"""With so few vertices and entries, starting a loop takes longer than running it."""


def auto(G: ParallelGraph) -> Rounds:
    """Find the components by the quickest way that lacc has on CPU threads."""
    edges = G.edges
    if G.n + G.nnz <= TINY and G.kept is None:
        parent = G.empty()
        if isinstance(edges, Coo):
            _solve_pairs(edges.src, edges.dst, parent)
        else:
            _solve_rows(edges.indptr, edges.indices, parent)
        G.count(G.nnz)
    elif isinstance(edges, Coo) or G.nnz == 0:
        parent = G.singletons()
        if G.kept is not None:
            arrays("numpy").blanked(G.labels(parent), G.kept, G.threads)  # -1 is OUTSIDE
        pairs = edges.to_coo()
        G.walk(batches.link_pairs, G.nnz, pairs.src, pairs.dst, parent)
        G.compress(parent)
    else:
        parent = G.empty()
        yield from _link_rows(G, edges, parent)
    yield parent
    return G.labels(parent)


def _link_rows(G: ParallelGraph, edges: Csr, parent: NumpyArray) -> Rounds:
    """Take the three steps above on compressed rows, and leave every tree flat."""
    rows, sampling = (edges.indptr, edges.indices, parent), G.nnz >= LONG_ROWS * G.n
    second = G.empty() if sampling else parent[:0]
    if G.kept is None:
        G.walk(_first_neighbors, G.n, *rows, second)
    else:
        kept = packed(G.workers, G.kept).view(np.int32)  # `in_bitmap` reads words of 32 bits
        G.walk(_first_kept_neighbors, G.n, edges.indptr, edges.indices, kept, parent, second)
    _hook(G.workers, G.n, parent)
    yield parent

    giant, share = _giant(edges.indices, parent)
    if sampling and share < NEARLY_ALL:
        G.walk(batches.link_each, G.n, second, parent)
        G.compress(parent)
        yield parent
        giant, share = _giant(edges.indices, parent)

    if share < WORTH_SKIPPING:
        G.walk(batches.link_rows, G.nnz, *rows, G.symmetric)
        G.compress(parent)
        return parent
    if G.walk(batches.link_outsiders, G.nnz, *rows, giant):  # or else no tree has moved
        G.compress(parent)
    if not G.symmetric:  # an edge out of the giant may be stored in the giant's row alone
        outside = np.empty(-(-G.n // 32), np.int32)
        if G.walk(_mark_outside, outside.size, parent, int(parent[giant]), outside) == 0:
            if not edges.checked:  # no loop needs the other columns, but a bad one is an error
                check_indices(edges.indices, G.n, G.threads)
                G.count(G.nnz)
        elif G.walk(_link_to_outside, G.nnz, *rows, outside, 32 * int((outside != 0).argmax())):
            G.compress(parent)
    return parent


@kernel
def _giant(indices: NumpyArray, parent: NumpyArray) -> tuple[int, float]:
    """Return a root, and the share of a sample of the entries that lead to it.

    If one root has most of them, it is that one: this is Boyer and Moore's vote for a majority.
    """
    roots, count = scratch(parent, VOTERS), 0
    for k in range(VOTERS):
        v = vertex(indices, int(k * GOLDEN_RATIO % 1 * indices.size), parent.size)
        if is_kept(parent, v):
            roots[count] = parent[parent[parent[parent[v]]]]  # the trees need not be quite flat
            count += 1
    leader, lead, votes = 0, 0, 0
    for k in range(count):
        leader = roots[k] if lead == 0 else leader
        lead += 1 if roots[k] == leader else -1
    for k in range(count):
        votes += roots[k] == leader
    return leader, votes / max(count, 1)


@kernel
def _solve_rows(indptr: NumpyArray, indices: NumpyArray, parent: NumpyArray) -> None:
    """Find the labels of compressed rows, on one thread."""
    _plant(parent)
    for u in range(parent.size):
        first, last = row_span(indptr, u, indices.size)
        for k in range(first, last):
            unite(parent, u, vertex(indices, k, parent.size))
    _flatten(parent)


@kernel
def _solve_pairs(src: NumpyArray, dst: NumpyArray, parent: NumpyArray) -> None:
    """Find the labels of pairs, on one thread."""
    _plant(parent)
    for k in range(src.size):
        unite(parent, vertex(src, k, parent.size), vertex(dst, k, parent.size))
    _flatten(parent)


@inline
def _plant(parent: NumpyArray) -> None:
    for v in range(parent.size):
        parent[v] = v


@inline
def _flatten(parent: NumpyArray) -> None:
    for v in range(parent.size):
        parent[v] = parent[parent[v]]  # which is a root by now, since it is smaller


@loop(ns=3)
def _first_neighbors(
    indptr: NumpyArray,
    indices: NumpyArray,
    parent: NumpyArray,
    second: NumpyArray,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Check the offsets, and put each vertex's first neighbour in place of its parent.

    If there is room in `second`, note another neighbour there, while the row is in the cache.
    """
    n, nnz, reads = parent.size, indices.size, 0
    for base in range(start, stop, WIDTH):
        mask, u = up_to(stop - base), count_from(parent, base)
        first, end = row_spans(indptr, base, mask, nnz)
        filled = first < end
        v = blend(filled, all_vertices(gather(indices, first, filled), n), u)
        reads += popcount(filled)
        # In a run of vertices that each follow the one before, all may follow the run's leader.
        if (v == u - 1) == ALL and base > start:
            store(parent, base, min(parent[base - 1], base - 1), mask)
        else:
            store(parent, base, v, mask)
        if second.size:
            fetch(indices, indptr, base, stop)
            at = blend(v < u, first + 1, first)  # the first again, if it was too large to hook onto
            other = all_vertices(gather(indices, at, at < end), n)
            store(second, base, blend(at < end, other, u), mask)
    return reads, 0


@loop(ns=3)
def _first_kept_neighbors(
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


@loop(ns=3)
def _hook(parent: NumpyArray, start: int, stop: int) -> None:
    """Hang each vertex under its first neighbour, or else that one's, if it is smaller. Then climb.

    Each thread writes only its own vertices, so this needs no atomics. Whatever it reads of the
    others', sooner or later, is a vertex of the same component.
    """
    last = uint64(parent.size - 1)
    for u in range(start, stop):
        prefetch(parent, parent[uint64(min(u + 2 * AHEAD, stop - 1))])
        if parent.size > CACHED:  # the next step of the climb, too
            prefetch(parent, parent[min(uint64(parent[uint64(min(u + AHEAD, stop - 1))]), last)])
        if is_kept(parent, u):
            first = parent[uint64(u)]
            top = uint64(min(u, first, parent[first]))
            while parent[top] < top:
                top = uint64(parent[top])
            parent[uint64(u)] = top


@loop(ns=8)
def _mark_outside(
    parent: NumpyArray, giant: int, outside: NumpyArray, start: int, stop: int
) -> tuple[int, int]:
    """Fill a bitmap of the vertices outside the giant, and count them."""
    count = 0
    for word in range(start, stop):
        bits = 0
        for base in range(32 * word, min(32 * word + 32, parent.size), WIDTH):
            mask = up_to(parent.size - base)
            above = load(parent, base, mask)
            bits |= (mask & (above != giant) & (above != OUTSIDE)) << base % 32
        outside[word], count = bits, count + popcount(bits)
    return 0, count


@loop(ns=0.8)
def _link_to_outside(
    indptr: NumpyArray,
    indices: NumpyArray,
    parent: NumpyArray,
    outside: NumpyArray,
    least: int,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Stream the columns past the bitmap, and find the row only for an outsider.

    None is below `least`. A graph that was crawled has numbered most of its giant before them.
    """
    u, merges = row_of(indptr, start), 0
    for base in range(start, stop, WIDTH):
        mask = up_to(stop - base)
        v = vertices(indices, base, mask, parent.size)
        hits = in_bitmap(outside, v, mask) if mask & ~(v < least) else 0
        while hits:
            k = base + trailing_zeros(hits)
            while indptr[u + 1] <= k:
                u += 1
            if is_kept(parent, u):
                merges += unite(parent, u, vertex(indices, k, parent.size))
            hits &= hits - 1
    return stop - start, merges
