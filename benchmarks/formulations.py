"""Each algorithm on each CPU backend: what the formulation costs, and what the library."""

from statistics import geometric_mean, median
from typing import Any

import lacc

from .measure import THREADS, WORKLOADS, Settings, table

PACKAGES = ["numpy", "numba", "suitesparse-graphblas"]
BACKENDS = {
    "numba": "pointer code",
    "fused": "fused",
    "graphblas": "GraphBLAS",
    "array": "NumPy",
    "graphblas-pure": "pure GraphBLAS",
}
METHODS = ["auto", "afforest", "sv", "contour", "labelprop", "fastsv", "lacc"]
SHALLOW = ["kron", "urand", "dedup"]
"""Label propagation would take thousands of rounds on the others."""
TURNS = 3
PURE = "graphblas-pure"
"""Its calls take seconds, so each is timed once."""

Runs = dict[tuple[str, str], dict[str, dict[str, Any]]]
"""By method and backend, and then by graph: a row of `lacc.compare`."""


def run(settings: Settings) -> str:
    runs: Runs = {}
    for name in WORKLOADS:
        pairs = [
            (backend, method)
            for backend in BACKENDS
            for method in METHODS
            if method in ["auto", *lacc.methods(backend)]
            and (method != "labelprop" or name in SHALLOW)
        ]
        A, options = settings.workload(name), {"symmetric": True, "threads": THREADS, "budget": 60}
        quick, slow = ([p for p in pairs if (p[0] == PURE) == pure] for pure in (False, True))
        turns = [lacc.compare(A, quick, repeats=1, **options).rows for _ in range(TURNS)]
        once = [[row] for row in lacc.compare(A, slow, repeats=1, **options).rows]
        for rows in [*zip(*turns, strict=True), *once]:
            row = rows[0] | {"ms": 1000 * median(row["seconds"] for row in rows)}
            runs.setdefault((row["method"], row["backend"]), {})[name] = row
    return f"{_summary(runs)}\n\n{_by_graph(runs)}"


def _summary(runs: Runs) -> str:
    rows = []
    for method in METHODS:
        pointer, fused, graphblas, numpy, pure = (_mean(runs, method, b, "ms") for b in BACKENDS)
        ratios = [pointer and fused / pointer, graphblas / fused, numpy / fused, pure / graphblas]
        cells = [pointer, fused, graphblas, numpy, pure, *(x and f"**{x:.1f}**" for x in ratios)]
        rows.append([f"`{method}`", *(cell or "–" for cell in cells)])
    costs = ["fused ÷ pointer code", "GraphBLAS ÷ fused", "NumPy ÷ fused", "pure ÷ GraphBLAS"]
    return table(["ms, geometric mean", *BACKENDS.values(), *costs], rows)


def _mean(runs: Runs, method: str, backend: str, key: str) -> float:
    """Return 0 if the backend lacks the method."""
    rows = runs.get((method, backend))
    return geometric_mean(row[key] for row in rows.values()) if rows else 0.0


def _by_graph(runs: Runs) -> str:
    def cell(row: dict[str, Any] | None) -> str:
        return f"{row['ms']:,.0f} / {row['rounds']} / {row['edges_read']:,.0%}" if row else "–"

    rows = [
        [f"`{method}`, {BACKENDS[backend]}", *(cell(each.get(name)) for name in WORKLOADS)]
        for method in METHODS
        for backend in ("numba", "fused")
        if (each := runs.get((method, backend))) and (method, backend) != ("auto", "fused")
    ]
    return table(["ms / rounds / entries read", *WORKLOADS], rows)
