"""What ``backend="auto"`` means: the fastest backend where the data already is.

On the host that is compiled code, but loading it takes as long as NumPy needs for a large graph.
So the first call loads it only if that call alone gains more, and the second if its graph is not
small. Small graphs wait until, together, they have lost that much.
"""

import sys
from collections.abc import Collection

from ..adapters import arrays_of
from ..adapters.arrays import cuda_device
from ..runtime.machine import can_compile, kernels_loaded
from ..storage import Coo, Edges, is_small
from .table import FOREST_BACKENDS, offers, strong_method

LOADING = 0.4
"""Seconds, roughly. So are the savings: for a call, a vertex, an entry of a row, and a pair."""
SAVINGS = 3e-4, 2e-8, 2e-9, 2e-8

TINY = 1000

LONG_FOREST = 1 << 21
"""The vertices and entries from which a spanning forest earns back the loading of the kernels."""

_forgone, _has_waited = 0.0, False


def choose_backend(edges: Edges, method: str, options: Collection[str]) -> str:
    """Return the most suitable backend that has the method, and if possible its options."""
    ranking = arrays_of(edges.like).backends(edges.like)
    plain = method == "auto" and not options
    patient = ranking[0] != "numba" or worth_kernels(edges, plain)
    for backend in ranking if patient else reversed(ranking):
        if offers(backend, method, options):
            return backend
    # An option is wrong. Its error should list the same options whatever the graph's size.
    return next(backend for backend in ranking if offers(backend, method, ()))


def choose_strong_backend(edges: Edges, method: str) -> str:
    """The algebra's rounds follow the diameter, so on the host it gets only tiny graphs."""
    ranking = arrays_of(edges.like).backends(edges.like)
    tiny = edges.n + edges.nnz <= TINY and not kernels_loaded()
    if cuda_device(edges.like) is None:
        algebra = [name for name in reversed(ranking) if name != "numba"]
        ranking = [*algebra, "numba"] if tiny or not can_compile() else ["numba", *algebra[::-1]]
    return next(name for name in ranking if offers(name, strong_method(name, method), ()))


def choose_forest_backend(edges: Edges) -> str:
    """Return the fastest backend for the best spanning forest."""
    ranking = [x for x in arrays_of(edges.like).backends(edges.like) if x in FOREST_BACKENDS]
    is_long = edges.n + edges.nnz > (LONG_FOREST >> 5 if kernels_loaded() else LONG_FOREST)
    return "array" if ranking[0] == "fused" and not (is_long and can_compile()) else ranking[0]


def worth_kernels(edges: Edges, plain: bool = True, eager: bool = False) -> bool:
    """`plain` is for the default method. `eager` takes a small graph as seriously as a large."""
    global _forgone, _has_waited
    if not can_compile():
        return False
    if is_small(edges) and not (plain and (eager or _forgone > LOADING or _compiled(edges))):
        _forgone += SAVINGS[0] * plain
        return False
    call, vertex, entry, pair = SAVINGS
    saving = call + vertex * edges.n + (pair if isinstance(edges, Coo) else entry) * edges.nnz
    worth = kernels_loaded() or _has_waited or _forgone + saving > LOADING
    _has_waited = True
    return worth


def _compiled(edges: Edges) -> bool:
    is_compiled = getattr(sys.modules.get("lacc.pointer.cpu.hybrid"), "is_compiled", None)
    return is_compiled is not None and bool(is_compiled(edges))
