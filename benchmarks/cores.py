"""The speed-up with more cores: measured on those that are here, and beyond that predicted."""

import contextlib
import io
import statistics
import tempfile
import uuid
from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pyarrow import csv

import lacc
from lacc import generate
from lacc.cli import main
from lacc.runtime.machine import usable_cpus

from .core_model import Parts, predicted
from .files import clustered_pairs
from .measure import WORKLOADS, Settings, median_ms, table, verify
from .waking import seconds_for_compiled_loop, seconds_for_python_thread

PACKAGES = ["numpy", "numba", "pyarrow"]
MODELLED = [2, 8, 32]
TURNS = 3

Call = Callable[[int], object]


class Scaling:
    """One call's speed-ups over one thread, by the number of cores."""

    def __init__(self, call: Call) -> None:
        counts = range(1, usable_cpus() + 1)
        turns = [[median_ms(partial(call, t), 1)[0] for t in counts] for _ in range(TURNS)]
        self.ms = dict(zip(counts, np.median(turns, axis=0).tolist(), strict=True))
        self.parts: dict[int, Parts] = {cores: predicted(call, cores) for cores in MODELLED}

    def speedups(self) -> list[float]:
        measured = [self.ms[1] / ms for threads, ms in self.ms.items() if threads > 1]
        return [*measured, *(self.ms[1] / (1000 * parts.total) for parts in self.parts.values())]

    def shares(self) -> list[float]:
        parts = self.parts[MODELLED[-1]]
        return [seconds / parts.total for seconds in astuple(parts)]


def run(settings: Settings) -> str:
    found: dict[str, list[Scaling]] = {}
    for name, call in (*_graph_calls(settings, 1), *_file_calls(settings)):
        found.setdefault(name, []).append(Scaling(call))
    for name, call in _graph_calls(settings, 10):  # one large graph at a time
        found.setdefault(name, []).append(Scaling(call))
    header = [
        "times as fast as on one thread",
        *(f"measured, {threads} cores" for threads in range(2, usable_cpus() + 1)),
        *(f"model, {cores}" for cores in MODELLED),
        f"on {MODELLED[-1]}: serial / GIL / waking / longest share",
    ]
    rows = [[name, *_summary(each)] for name, each in found.items()]
    few, many = (1e6 * seconds_for_compiled_loop(x) for x in (MODELLED[0], MODELLED[-1]))
    return (
        f"{table(header, rows)}\n\nAn empty compiled loop took {few:.0f} µs on {MODELLED[0]} "
        f"threads and {many:.0f} µs on {MODELLED[-1]}. A step in Python took "
        f"{1e6 * seconds_for_python_thread():.0f} µs for each thread that it woke."
    )


def _summary(each: list[Scaling]) -> list[Any]:
    speedups = map(statistics.geometric_mean, zip(*(x.speedups() for x in each), strict=True))
    shares = np.mean([x.shares() for x in each], axis=0)
    return [*(f"{x:.2f}" if x < 3 else x for x in speedups), " / ".join(f"{x:.0%}" for x in shares)]


def _graph_calls(settings: Settings, times: int) -> Iterator[tuple[str, Call]]:
    for workload in WORKLOADS:
        A, size = settings.workload(workload), "" if times == 1 else ", ten times the size"
        A = A if times == 1 else getattr(generate, workload)(times * A.shape[0])
        expected = lacc.cc(A, method="unionfind", schedule="serial")
        for name, backend in {"`lacc.cc(A)`": "numba", "`fused`": "fused"}.items():
            verify(name, lacc.cc(A, backend=backend, threads=MODELLED[-1]), expected)
            yield name + size, lambda t, A=A, b=backend: lacc.cc(A, backend=b, threads=t)


def _file_calls(settings: Settings) -> Iterator[tuple[str, Call]]:
    pairs = settings.size(10**7)
    for text in (False, True):
        folder = tempfile.TemporaryDirectory()  # it lasts as long as the call that holds it
        path, unquoted = Path(folder.name, "pairs.csv"), csv.WriteOptions(quoting_style="none")
        csv.write_csv(clustered_pairs(pairs, text), path, unquoted)
        yield f"`lacc cc`, {pairs:,} pairs, imports aside", partial(_command, folder)


def _command(folder: Any, threads: int) -> None:
    """Each run writes a new file, since deleting the last one is not its work."""
    source, output = (Path(folder.name, name) for name in ("pairs.csv", f"{uuid.uuid4()}.csv"))
    words = ["cc", str(source), "-o", str(output), "--json", "--threads", str(threads)]
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        main(words, standalone_mode=False)
