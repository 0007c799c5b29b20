"""`lacc.hierarchy`, its cut, and `lacc.chain`, beside SciPy's functions."""

import time
from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, triu
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

import lacc
from lacc import generate

from .costs import peak_bytes
from .measure import THREADS, WORKLOADS, Settings, median_ms, table

PACKAGES = ["numpy", "scipy", "numba", "suitesparse-graphblas"]
MAX_SIZE = 50
CHAIN_EDGES = 3_000_000
REPEATS = 3


def run(settings: Settings) -> str:
    rows: dict[str, list[float]] = {}
    for name in WORKLOADS:
        for row, value in _forest(with_weights(settings.workload(name))).items():
            rows.setdefault(row, []).append(value)
    forests = table(["", *WORKLOADS], [[row, *values] for row, values in rows.items()])
    chains = [_chain(name, settings) for name in WORKLOADS]
    header = [f"{settings.size(CHAIN_EDGES):,} edges, ms", *WORKLOADS]
    labels = ["SciPy's `breadth_first_order`, from pairs", "`lacc.chain`"]
    lines = [[label, *ms] for label, ms in zip(labels, zip(*chains, strict=True), strict=True)]
    return f"{forests}\n\n{table(header, lines)}"


def with_weights(A: csr_array) -> csr_array:
    """Give each edge a random weight, the same both ways."""
    half = triu(A, format="csr").astype(np.float64)
    half.data = 1 - np.random.default_rng(0).random(half.nnz)
    return (half + half.T).tocsr()


def _forest(A: csr_array) -> dict[str, float]:
    ours = partial(lacc.hierarchy, A, distances=True, threads=THREADS)
    scipy_ms, theirs = _once(partial(minimum_spanning_tree, A))
    ms, tree = median_ms(ours, REPEATS)
    if not np.array_equal(tree.edges()["weight"], np.sort(theirs.data)):
        raise SystemExit("hierarchy gave a wrong forest")
    # A copy has forgotten what the first cut found.
    cut_ms, found = median_ms(lambda: copy(tree).cut(max_size=MAX_SIZE), REPEATS)
    if found.sizes.max() > MAX_SIZE:
        raise SystemExit("cut left too large a component")
    return {
        "SciPy's `minimum_spanning_tree`, ms": scipy_ms,
        "`lacc.hierarchy`, ms": ms,
        "times as fast": scipy_ms / ms,
        f"`cut(max_size={MAX_SIZE})`, ms": cut_ms,
        **{
            f"`{name}`, ms": _once(partial(ours, backend=name))[0]
            for name in ("graphblas", "array")
        },
        "SciPy's peak, MiB": peak_bytes(partial(minimum_spanning_tree, A)) / 2**20,
        "lacc's peak, MiB": peak_bytes(ours) / 2**20,
    }


def _once(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = call()
    return 1000 * (time.perf_counter() - start), answer


def _chain(name: str, settings: Settings) -> tuple[float, float]:
    """Search from a vertex of the largest component to the one that is furthest from it."""
    usual = settings.workload(name)
    size = int(settings.size(CHAIN_EDGES) * usual.shape[0] / (usual.nnz / 2))
    half = triu(getattr(generate, name)(size), format="coo")
    order = np.random.default_rng(0).permutation(half.nnz)
    graph = lacc.Graph.from_edges(half.row[order], half.col[order], np.arange(half.shape[0]))
    start = int(lacc.components(graph).largest()[0])
    src, dst = (graph.edges()[end].to_numpy() for end in ("source", "target"))

    def search() -> Any:
        A = coo_array((np.ones(src.size), (src, dst)), half.shape).tocsr()
        return breadth_first_order(A, start, directed=False)

    scipy_ms, (reached, before) = median_ms(search, REPEATS)
    ms, path = median_ms(partial(lacc.chain, graph, start, int(reached[-1])), REPEATS)
    v, steps = reached[-1], 0
    while v != start:
        v, steps = before[v], steps + 1
    if len(path) != steps:
        raise SystemExit("chain gave no shortest path")
    return scipy_ms, ms
