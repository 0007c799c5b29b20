"""The host's side of each method. At most a flag comes back in a round."""

from collections.abc import Callable
from typing import Any

import cupy

from lacc.errors import check_flag, whole_number
from lacc.runtime.rounds import Rounds, orders, segments_of

from .device_graph import DeviceGraph


def afforest(G: DeviceGraph, *, rounds: int = 2, skip: bool = True) -> Rounds:
    """Link a few neighbours of each vertex, then the rest, skipping the largest component."""
    skip = check_flag("skip", skip) and G.symmetric  # or an edge in the giant's rows would be lost
    parent = G.singletons()
    for r in range(whole_number("rounds", rounds, 0)):
        G.link_sample(parent, r)
        G.for_vertices("compress", parent)
        yield parent
    G.link_rest(parent, G.giant(parent) if skip else None)
    G.for_vertices("compress", parent)
    yield parent
    return parent


def adaptive(G: DeviceGraph, *, segments: int | None = None) -> Rounds:
    """Atomic hook, then multi-jump, on each of 2|E|/|V| segments of the edges."""
    parent = G.singletons()
    for segment in segments_of(G.n, G.nnz, G.symmetric, segments):
        G.for_edges("link_edges", parent, None, None, segment=segment)
        G.for_vertices("compress", parent)
        yield parent
    return parent


def soman(G: DeviceGraph) -> Rounds:
    """Hook, then jump one step at a time, until nothing hooks."""
    parent, hooking = G.singletons(), True
    while hooking:
        hooking = _raises_flag(G.for_edges, "hook", parent)
        while _raises_flag(G.for_vertices, "jump", parent):
            pass
        yield parent
    return parent


def contour(G: DeviceGraph, *, order: int | str = 2) -> Rounds:
    """Map each edge's ends, and their first h - 1 ancestors, to the smaller h-th ancestor."""
    label = G.singletons()
    for h in orders(order):
        G.for_edges("minimum_map", label, min(h, G.n))
        yield label
        if not _raises_flag(G.for_edges, "unsettled", label):
            break
    return label


def _raises_flag(launch: Callable[..., None], *args: Any) -> bool:
    """Launch a kernel whose last parameter is a flag, and wait for it."""
    raised = cupy.zeros(1, dtype=cupy.int32)
    launch(*args, raised)
    return bool(raised.item())
