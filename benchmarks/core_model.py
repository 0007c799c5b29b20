"""Predicting a call's time on any number of cores, from its parts as measured on one.

The call is run as if it had that many threads, but each span and task of a parallel step is timed
in turn on this thread. The prediction is the sum of four parts:

- the serial time, outside those steps;
- the time that holds the GIL: a measured cost for each thread that a step in Python wakes, and
  whatever its tasks hold the GIL for;
- the measured time of an empty compiled loop on as many threads, for each compiled loop;
- the longest core's share of each step, if each span goes to the core that is free first.

It ignores that cores share the memory's bandwidth, caches and cache lines.
"""

import heapq
import statistics
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any
from unittest import mock

import numpy as np

from lacc.runtime import loops, threads as runtime
from lacc.runtime.loops import Loop
from lacc.runtime.threads import Workers

from .waking import seconds_for_compiled_loop, seconds_for_python_thread

PROBE_BYTES = 1 << 20
"""Searching so many takes tens of microseconds, and NumPy lets go of the GIL for it."""


@dataclass
class Parts:
    """In seconds."""

    serial: float = 0
    gil: float = 0
    waking: float = 0
    longest_shares: float = 0

    @property
    def total(self) -> float:
        return self.serial + self.gil + self.waking + self.longest_shares


def predicted(call: Callable[[int], object], cores: int, repeats: int = 3) -> Parts:
    """Return the parts of ``call(threads)`` on so many cores: the median of a few runs."""
    runs = sorted((_Recorder().run(call, cores) for _ in range(repeats)), key=_Recorder.total)
    run = runs[len(runs) // 2]
    held = _Recorder().share_holding_the_gil(call, cores) if run.task_seconds else 0
    return Parts(
        run.serial,
        run.task_wakes * seconds_for_python_thread() + held * run.task_seconds,
        sum(map(seconds_for_compiled_loop, run.loop_wakes)),
        run.loop_shares + (1 - held) * run.task_shares,
    )


def longest_share(spans: list[float], cores: int) -> float:
    loads = [0.0] * cores
    for seconds in spans:
        heapq.heapreplace(loads, loads[0] + seconds)
    return max(loads)


class _Recorder:
    """Takes the place of lacc's three kinds of parallel step."""

    def __init__(self) -> None:
        self.serial = self.task_seconds = self.task_shares = self.loop_shares = 0.0
        self.task_wakes, self.in_task = 0, False
        self.loop_wakes: list[int] = []
        """The number of threads, for each time that a compiled loop wakes some."""

    def total(self) -> float:
        return self.serial + self.task_shares + self.loop_shares

    def run(self, call: Callable[[int], object], cores: int) -> "_Recorder":
        self._steps: list[tuple[bool, int, list[float]]] = []
        with self._in_place():
            start = time.perf_counter()
            call(cores)
            self.serial = time.perf_counter() - start
        for is_loop, threads, spans in self._steps:
            self.serial -= sum(spans)
            if is_loop:
                self.loop_wakes.append(threads)
                self.loop_shares += longest_share(spans, threads)
            else:
                self.task_wakes += threads - 1
                self.task_seconds += sum(spans)
                self.task_shares += longest_share(spans, threads)
        return self

    def share_holding_the_gil(self, call: Callable[[int], object], cores: int) -> float:
        """Have another thread take the GIL again and again, and see how long it waits in tasks."""
        data, delays, done = np.zeros(PROBE_BYTES, np.uint8), [], threading.Event()

        def probe() -> None:
            while not done.is_set():
                watching, start = self.in_task, time.perf_counter()
                data.max()
                if watching and self.in_task:
                    delays.append(time.perf_counter() - start)

        (thread := threading.Thread(target=probe)).start()
        try:
            self.run(call, cores)
        finally:
            done.set()
            thread.join()
        return 1 - statistics.median(delays) / statistics.mean(delays) if len(delays) > 20 else 0

    @contextmanager
    def _in_place(self) -> Iterator[None]:
        ours = {runtime.map_spans: self._map_spans, runtime.map_ahead: self._map_ahead}
        modules = [module for name, module in sys.modules.items() if name.startswith("lacc.")]
        with ExitStack() as stack:
            stack.enter_context(mock.patch.object(Loop, "run", lambda *a: self._loop(*a)))
            for module in modules:
                for real, recorded in ours.items():
                    if getattr(module, real.__name__, None) is real:
                        stack.enter_context(mock.patch.object(module, real.__name__, recorded))
            yield

    def _step(self, is_loop: bool, threads: int) -> list[float]:
        """Return the list for a step's times. One that is not parallel, or is nested, has none."""
        if threads == 1 or self.in_task:
            return []
        self._steps.append((is_loop, threads, spans := []))
        return spans

    def _loop(
        self, loop: Loop, _: Workers, threads: int, starts: range, most: int, args: Any
    ) -> Any:
        """Run a compiled loop, one span at a time, and read the clock after each."""
        job, at_a_time = np.empty(loops.JOB_WORDS, np.int64), 1 if threads > 1 else most
        address = loop.describe(job, starts.start, starts.stop, starts.step, at_a_time, args)
        spans_a_step, clock = threads * most, time.perf_counter()
        spans = self._step(True, threads)
        while job.item(loops.NEXT) < starts.stop:  # all of this counts as the spans' time
            if len(spans) == spans_a_step:  # the real loop pauses here, and wakes its threads anew
                spans = self._step(True, threads)
            job[loops.PAUSED] = False
            loops.claim_spans(address)
            start, clock = clock, time.perf_counter()
            spans.append(clock - start)
        return job.item(loops.TOTAL), job.item(loops.OTHER_TOTAL)

    def _map_spans(self, task: Any, size: int, step: int, threads: int, *_: Any) -> list[Any]:
        spans = [(start, min(start + step, size)) for start in range(0, max(size, 1), step)]
        return list(self._map_ahead(lambda span: task(*span), spans, min(threads, len(spans))))

    def _map_ahead(self, task: Any, items: Iterable[Any], threads: int) -> Iterator[Any]:
        spans = self._step(False, threads)
        for item in items:
            was_in_task, self.in_task = self.in_task, self.in_task or threads > 1
            start = time.perf_counter()
            result = task(item)
            spans.append(time.perf_counter() - start)
            self.in_task = was_in_task
            yield result
