"""The score when lacc's kernels are compiled for AVX2, as on a processor without AVX-512."""

import platform
import sys
from functools import partial
from pathlib import Path

import graphblas as gb

from .measure import WORKLOADS, Settings, process
from .race import Race, cc, on_cpu

PACKAGES = ["numpy", "scipy", "numba", "suitesparse-graphblas"]
AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2,+popcnt,+lzcnt,+cx16",
}


def run(settings: Settings) -> str:
    """Numba reads its target once, so the race runs in a new process."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return "AVX2 needs an x86 processor."
    arguments = ["quick" if settings.quick else "full", settings.gap or ""]
    _, _, printed = process("-m", "benchmarks.avx2", *arguments, **AVX2)
    return printed


def _race(settings: Settings) -> str:
    race = Race()
    for name in WORKLOADS:
        race.start(name, A := settings.workload(name))
        defaults = {"`graphblas`, ready Matrix, defaults": partial(cc, gb.io.from_scipy_sparse(A))}
        race.ours(on_cpu(A) | defaults, settings.gap)
    return race.tables()


if __name__ == "__main__":
    size, gap = sys.argv[1:]
    print(_race(Settings(size == "quick", Path(gap) if gap else None, Path())))
