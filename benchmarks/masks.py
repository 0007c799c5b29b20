"""What ``mask=`` costs, beside no mask and beside cutting the matrix down first."""

from functools import partial
from statistics import median
from typing import Any

import graphblas as gb
import numpy as np
from scipy.sparse import csr_array

from .measure import (
    WORKLOADS,
    Settings,
    median_ms,
    ready,
    scipy_labels,
    smallest_member,
    table,
    verify,
)
from .race import REPEATS, TURNS, cc

PACKAGES = ["numpy", "scipy", "numba", "suitesparse-graphblas"]
KEPT = 0.7


def run(settings: Settings) -> str:
    rows: dict[str, list[str]] = {}
    for name in WORKLOADS:
        for call, ratio in _ratios(settings.workload(name)).items():
            rows.setdefault(call, []).append(f"{ratio:.1f}")
    header = [f"{KEPT:.0%} of the vertices: times as long as with no mask", *WORKLOADS]
    return table(header, [[call, *ratios] for call, ratios in rows.items()])


def _ratios(A: csr_array) -> dict[str, float]:
    keep = np.random.default_rng(0).random(A.shape[0]) < KEPT
    kept, M = np.flatnonzero(keep), ready(A, "graphblas")
    inner = smallest_member(scipy_labels(A[kept][:, kept]))
    expected = np.full(keep.size, -1)
    expected[kept] = kept[inner]
    mask = gb.Vector.from_coo(kept, True, size=keep.size).S
    return {
        "`lacc.cc(A, mask=keep)`": _ratio(A, partial(cc, A, mask=keep), expected),
        "`graphblas`, ready Matrix, `mask=v.S`": _ratio(M, partial(cc, M, mask=mask), expected),
        "`lacc.cc(A[kept][:, kept])`": _ratio(A, lambda: cc(A[kept][:, kept]), inner),
    }


def _ratio(graph: Any, call: Any, expected: np.ndarray) -> float:
    whole, part = [], []
    for _ in range(TURNS):
        whole.append(median_ms(partial(cc, graph), REPEATS)[0])
        ms, labels = median_ms(call, REPEATS)
        verify("a mask", labels.to_dense(-1) if hasattr(labels, "nvals") else labels, expected)
        part.append(ms)
    return median(part) / median(whole)
