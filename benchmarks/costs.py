"""What a call costs besides its warm time: threads and memory."""

import tracemalloc
from functools import partial

import numpy as np

import lacc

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

PACKAGES = ["numpy", "scipy", "numba", "suitesparse-graphblas"]
BACKENDS = ["numba", "fused", "graphblas", "array"]


def peak_bytes(call: partial) -> int:
    """This sees GraphBLAS's allocations too, though not every release of them."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def run(settings: Settings) -> str:
    graphs = [settings.workload(name) for name in WORKLOADS]
    expected = [smallest_member(scipy_labels(A)) for A in graphs]
    speed, memory = (
        [],
        [["the matrix's indices", *((A.indices.nbytes + A.indptr.nbytes) / 2**20 for A in graphs)]],
    )
    memory.append(["SciPy", *(peak_bytes(partial(scipy_labels, A)) / 2**20 for A in graphs)])
    for backend in BACKENDS:
        calls = [
            partial(lacc.cc, ready(A, backend), backend=backend, symmetric=True) for A in graphs
        ]
        speed.append([f"`{backend}`", *map(_one_and_two, calls, expected)])
        memory.append([f"`{backend}`", *(peak_bytes(call) / 2**20 for call in calls)])
    return "\n\n".join(
        [
            table(["ms, 1 thread / 2 threads, symmetric", *WORKLOADS], speed),
            table(["peak extra memory, MiB, symmetric", *WORKLOADS], memory),
        ]
    )


def _one_and_two(call: partial, expected: np.ndarray) -> str:
    runs = [median_ms(partial(call, threads=threads), 5) for threads in (1, 2)]
    for _, labels in runs:
        verify(call.keywords["backend"], labels, expected)
    return " / ".join(f"{ms:,.0f}" for ms, _ in runs)
