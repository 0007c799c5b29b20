"""How long a new install waits for the compiler, and what is left of that afterwards."""

import tempfile
from pathlib import Path

from pyarrow import csv

from .files import clustered_pairs
from .measure import THREADS, Settings, process, table

PACKAGES = ["numba", "suitesparse-graphblas", "pyarrow"]

CALLS = """
import sys, time, lacc
n, backend, calls = int(sys.argv[1]), sys.argv[2], int(sys.argv[3])
A = lacc.generate.kron(n, degree=4)
for _ in range(calls):
    start = time.perf_counter()
    lacc.cc(A, backend=backend)
print(time.perf_counter() - start)
"""


def run(settings: Settings) -> str:
    n, pairs = settings.size(10**6), settings.size(10**7)
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "first `lacc.cc(A)`, 1,000 vertices": _call(1000, "auto", 1),
            f"first `lacc.cc(A)`, {n:,} vertices": _call(n, "auto", 1),
            f"second `lacc.cc(A)`, {n:,} vertices": _call(n, "auto", 2),
            "first call on `graphblas`, 1,000 vertices": _call(1000, "graphblas", 1),
            f"first call on `graphblas`, {n:,} vertices": _call(n, "graphblas", 1),
        }
        for kind in ("integer", "text"):
            path, unquoted = Path(folder, f"{kind}.csv"), csv.WriteOptions(quoting_style="none")
            csv.write_csv(clustered_pairs(pairs, kind == "text"), path, unquoted)
            flags = ["-o", Path(folder, "out.csv"), "--threads", str(THREADS)]
            commands[f"`lacc cc`, {pairs:,} pairs, {kind} ids"] = ["-m", "lacc", "cc", path, *flags]
        warm = Path(folder, "warm")
        rows = [["`lacc warmup`", *(_seconds(["-m", "lacc", "warmup"], warm) for _ in range(2))]]
        for i, (name, command) in enumerate(commands.items()):
            rows.append([name, _seconds(command, Path(folder, str(i))), _seconds(command, warm)])
    return table(["seconds", "in a new install", "after `lacc warmup`"], rows)


def _call(n: int, backend: str, calls: int) -> list[str | Path]:
    return ["-c", CALLS, str(n), backend, str(calls)]


def _seconds(command: list[str | Path], cache: Path) -> float:
    """Return the time of a script's last call, or else of the whole command."""
    whole, _, printed = process(*command, NUMBA_CACHE_DIR=str(cache))
    return float(printed) if command[0] == "-c" else whole
