"""The papers' claims, beside what lacc measures. Each verdict is computed from its table."""

from collections.abc import Iterable
from statistics import fmean, geometric_mean
from typing import Any

import numpy as np
from scipy.sparse import block_diag, csr_array

import lacc
from lacc import generate
from lacc.comparison.trials import Progress

from .measure import THREADS, WORKLOADS, Settings, sized, table

PACKAGES = ["numpy", "numba", "suitesparse-graphblas"]
SIZE = 2**19
CLOSE = 1.5
"""Two figures within this factor count as about the same."""


def run(settings: Settings) -> str:
    n = settings.size(SIZE)
    graphs = {name: sized(name, n) for name in WORKLOADS}
    parts = [
        f"Graphs have {n:,} vertices, and are passed with `symmetric=True`.",
        "## FastSV and LACC",
        _fastsv_and_lacc(graphs),
        "## Afforest",
        _sampling(graphs),
        _degree(n // 2),
        _component_count(n),
        _against_sv(graphs),
        "## Contour",
        _contour(graphs),
        "## Adaptive",
        _segments(graphs),
    ]
    return "\n\n".join(parts)


def _rows(A: csr_array, *pairs: tuple[Any, ...]) -> list[dict[str, Any]]:
    return lacc.compare(A, pairs, symmetric=True, threads=THREADS, repeats=7, budget=3).rows


def _ms(A: csr_array, *methods: str) -> list[float]:
    return [1000 * row["seconds"] for row in _rows(A, *(("numba", method) for method in methods))]


def _verdict(claim: str, holds: dict[str, bool]) -> str:
    against = [name for name, fine in holds.items() if not fine]
    where = "" if len(holds) == 1 else f" on {', '.join(against)}"
    return f"**{claim}** " + (f"Does not hold{where}." if against else "Holds.")


def _plain_sv_rounds(A: csr_array) -> int:
    """Count the rounds without FastSV's strategies: only roots hook, and there is one shortcut."""
    (u, v), parent, rounds = A.tocoo().coords, np.arange(A.shape[0]), 0
    while True:
        hooked, is_root = parent.copy(), parent[parent[u]] == parent[u]
        np.minimum.at(hooked, parent[u[is_root]], parent[v[is_root]])
        previous, parent, rounds = parent, hooked[hooked], rounds + 1
        if np.array_equal(previous, parent):
            return rounds


def _fastsv_and_lacc(graphs: dict[str, csr_array]) -> str:
    rows, converges, wins, spares = [], {}, {}, {"fastsv": {}, "lacc": {}}
    speedups = []
    for name, A in graphs.items():
        fastsv, lacc_ = _rows(A, ("graphblas", "fastsv"), ("graphblas", "lacc"))
        plain, cells = _plain_sv_rounds(A), []
        converges[name], wins[name] = fastsv["rounds"] < plain, fastsv["seconds"] < lacc_["seconds"]
        speedups.append(lacc_["seconds"] / fastsv["seconds"])
        for row, products in ((fastsv, 1), (lacc_, 2)):
            share = row["edges_read"] / (products * row["rounds"])
            spares[row["method"]][name] = share <= 1 / CLOSE
            cells += [f"{row['rounds']} in {1000 * row['seconds']:,.1f} ms", f"{share:.0%}"]
        rows.append([name, plain, *cells])
    claims = [
        _verdict("FastSV's ways of hooking take fewer rounds than plain SV.", converges),
        _verdict("FastSV beats LACC.", wins)
        + f" It has {fmean(speedups):.1f} times LACC's speed on average, and at most "
        f"{max(speedups):.1f}; the paper has 2.21 and 4.27.",
        _verdict("Sparsity spares LACC much of its work: here, a third or more.", spares["lacc"]),
        _verdict("Sparse operations do the same for FastSV.", spares["fastsv"]),
    ]
    read = "entries read ÷ all entries in every product"
    header = ["rounds, time", "plain SV", "FastSV", read, "LACC", read]
    return "\n\n".join([*claims, table(header, rows)])


def _sampling(graphs: dict[str, csr_array]) -> str:
    rows, holds = [], {}
    for name in ("kron", "urand", "delaunay"):
        A = graphs[name]
        src, dst = A.tocoo().coords
        neighbors = np.flatnonzero(np.arange(A.nnz) - A.indptr[src] < 2)
        edges = np.random.default_rng(0).permutation(A.nnz)[: neighbors.size]
        progress = Progress(lacc.cc(A))
        for chosen in (neighbors, edges, np.arange(neighbors.size)):
            progress.record(lacc.cc((src[chosen], dst[chosen]), n=A.shape[0]), chosen.size / A.nnz)
        shares = np.array([[p["linkage"], p["coverage"]] for p in progress.points])
        holds[name] = bool((shares[0] >= shares[1:]).all())
        cells = [f"{linkage:.1%} / {coverage:.1%}" for linkage, coverage in shares]
        rows.append([name, f"{neighbors.size / A.nnz:.1%}", *cells])
    claim = "Neighbour sampling converges faster than edge or row sampling (Figure 6a, 6b)."
    header = [
        "linkage / coverage",
        "edges read",
        "sampling 2 neighbours",
        "sampling random edges",
        "sampling the first rows",
    ]
    return f"{_verdict(claim, holds)}\n\n{table(header, rows)}"


def _flat(claim: str, header: str, cases: Iterable[tuple[int, csr_array]]) -> str:
    methods = ["afforest", "sv", "bfs"]
    rows = [[x, *_ms(A, *methods)] for x, A in cases]
    times = [row[1] for row in rows]
    spread = max(times) / min(times)
    verdict = _verdict(claim, {"": spread <= CLOSE})
    return f"{verdict} The slowest takes {spread:.1f} times as long as the fastest.\n\n" + table(
        [header, *(f"{method}, ms" for method in methods)], rows
    )


def _degree(n: int) -> str:
    cases = ((degree, generate.kron(n, degree=degree)) for degree in (4, 8, 16, 32, 64))
    claim = "Its time barely depends on degree (Figure 6c)."
    return _flat(claim, f"edges a vertex, kron of {n:,}", cases)


def _component_count(n: int) -> str:
    def graph(k: int) -> csr_array:
        A = block_diag([generate.urand(n // k, seed=i) for i in range(k)], format="csr")
        order = np.random.default_rng(0).permutation(n)
        return A[order][:, order].sorted_indices()

    claim = "Its time barely depends on the number of components (Figure 8c)."
    return _flat(claim, "components, urand", ((k, graph(k)) for k in (1, 4, 64, 4096)))


def _against_sv(graphs: dict[str, csr_array]) -> str:
    times = {name: _ms(A, "afforest", "sv") for name, A in graphs.items()}
    rows = [[name, ours, sv, sv / ours] for name, (ours, sv) in times.items()]
    verdict = _verdict(
        "It is at least 2.49 times as fast as SV.", {r[0]: r[3] >= 2.49 for r in rows}
    )
    return f"{verdict}\n\n{table(['', 'afforest, ms', 'sv, ms', 'ratio'], rows)}"


def _contour(graphs: dict[str, csr_array]) -> str:
    pairs = {
        **{f"order {h}": ("numba", "contour", {"order": h}) for h in (1024, 2, 1)},
        "synchronous": ("graphblas", "contour"),
        "FastSV": ("graphblas", "fastsv"),
        "Rem": ("numba", "rem"),
    }
    runs = {g: dict(zip(pairs, _rows(A, *pairs.values()), strict=True)) for g, A in graphs.items()}

    def claim(text: str, key: str, test: Any) -> str:
        return _verdict(
            text, {g: test({k: row[key] for k, row in run.items()}) for g, run in runs.items()}
        )

    def speedup(over: str) -> float:
        return geometric_mean(r[over]["seconds"] / r["order 2"]["seconds"] for r in runs.values())

    def cell(row: dict[str, Any]) -> str:
        if row["seconds"] is None:
            return f">{row['rounds']:,}, stopped"
        return f"{row['rounds']:,} in {1000 * row['seconds']:,.1f} ms"

    claims = [
        claim(
            "Rounds for order m ≤ order 2 ≤ order 1.",
            "rounds",
            lambda r: r["order 1024"] <= r["order 2"] <= r["order 1"],
        ),
        claim(
            "Synchronous Contour takes about FastSV's rounds.",
            "rounds",
            lambda r: 1 / CLOSE <= r["synchronous"] / r["FastSV"] <= CLOSE,
        ),
        claim("It beats FastSV.", "seconds", lambda s: s["order 2"] < s["FastSV"])
        + f" Order 2 has {speedup('FastSV'):.1f} times FastSV's speed; the paper has 6.3.",
        claim("It beats ConnectIt.", "seconds", lambda s: s["order 2"] < s["Rem"])
        + f" Order 2 has {speedup('Rem'):.2f} times the speed of Rem; the paper has 1.2.",
    ]
    rows = [[name, *map(cell, run.values())] for name, run in runs.items()]
    return "\n\n".join([*claims, table(["rounds, time", *pairs], rows)])


def _segments(graphs: dict[str, csr_array]) -> str:
    counts = [1, 2, 4, 8, 16, 32, 64]
    rows, holds = [], {}
    for name, A in graphs.items():
        pairs = [("numba", "adaptive", {"segments": k}) for k in (None, *counts)]
        measured = _rows(A, *pairs)
        default, *others = (1000 * row["seconds"] for row in measured)
        holds[name] = default <= 1.1 * min(others)
        rows.append([name, f"{default:.1f} ({measured[0]['rounds']})", *others])
    verdict = _verdict(
        "The best number of segments is the mean degree, to within 10% of the time.", holds
    )
    header = ["ms, by segments", "the mean degree (in brackets)", *map(str, counts)]
    return f"{verdict}\n\n{table(header, rows)}"
