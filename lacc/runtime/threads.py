"""Parallel loops, for work that releases the GIL.

Unlike OpenMP's, these threads can serve several callers at once, and are made anew in a forked
child. Unlike ThreadPoolExecutor's, they survive Ctrl-C at any moment: the caller touches only a
queue and locks that are written in C, and does any job that no helper has taken.
"""

import atexit
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import Any, Generic, TypeAlias, TypeVar

from ..errors import whole_number
from . import forks
from .machine import usable_cpus

S = TypeVar("S")
T = TypeVar("T")

Pool: TypeAlias = Callable[[Callable[[], None], int], None]
"""Threads to run a loop on: it does what `on_helpers` does."""


def check_threads(threads: int | None) -> int:
    return usable_cpus() if threads is None else whole_number("threads", threads, 1)


class Job(Generic[T]):
    """A call that one of at least `helpers` threads makes, or else whoever needs its result."""

    def __init__(self, call: Callable[[], T], helpers: int = 1) -> None:
        self._call: Callable[[], T] | None = call
        self._lock = threading.RLock()
        self._value: T
        self._error: BaseException | None = None
        _helpers.offer(self, helpers)

    def result(self) -> T:
        with self._lock:
            self._run()
        if self._error is not None:
            raise self._error
        return self._value

    def cancel(self) -> None:
        """Drop the call, or wait for it if it has begun."""
        with self._lock:
            self._call = None

    def help(self) -> None:
        if self._lock.acquire(blocking=False):
            self._run()
            self._lock.release()

    def _run(self) -> None:
        call, self._call = self._call, None
        if call is not None:
            try:
                self._value = call()
            except BaseException as error:
                self._error = error


class _Helpers:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._jobs: SimpleQueue[Job[Any]] = SimpleQueue()
        self._busy: set[Job[Any]] = set()
        self._count, self._closed = 0, False

    def offer(self, job: Job[Any], helpers: int) -> None:
        with suppress(RuntimeError):  # there are no more threads to be had
            while self._count < helpers and not self._closed:
                threading.Thread(target=self._serve, name="lacc", daemon=True).start()
                self._count += 1
        if self._count and not self._closed:
            self._jobs.put(job)

    def close(self) -> None:
        """A thread that is inside Arrow while Python exits would abort the process."""
        self._closed = True
        for job in self._busy.copy():
            job.cancel()

    def _serve(self) -> None:
        while True:
            self._busy.add(job := self._jobs.get())
            if not self._closed:
                job.help()
            self._busy.discard(job)
            del job


_helpers = _Helpers()
atexit.register(_helpers.close)
forks.in_child(_helpers.reset)


def on_helpers(work: Callable[[], None], threads: int) -> None:
    """Call ``work()`` on this thread and on others, and wait for each call that has begun."""
    jobs = []
    try:
        for _ in range(threads - 1):
            jobs.append(Job(work, threads - 1))
        work()
        for job in jobs:
            job.result()
    finally:
        for job in jobs:
            job.cancel()


def map_spans(
    task: Callable[[int, int], T], size: int, step: int, threads: int, pool: Pool = on_helpers
) -> list[T]:
    """Return ``task(start, stop)`` for consecutive spans of ``range(size)``, at least one.

    Spans are handed out in ascending order. The caller works too, so it sees Ctrl-C after
    each span, and never waits for helpers that other callers keep busy.
    """
    starts = range(0, max(size, 1), step)
    if threads == 1 or len(starts) == 1:
        return [task(start, min(start + step, size)) for start in starts]

    results: dict[int, T] = {}
    pending = deque(starts)

    def work() -> None:
        try:
            while True:
                try:
                    start = pending.popleft()
                except IndexError:
                    return
                results[start] = task(start, min(start + step, size))
        finally:
            pending.clear()

    try:
        pool(work, min(threads, len(starts)))
    finally:
        pending.clear()
    return [results[start] for start in starts]


def map_ahead(task: Callable[[S], T], items: Iterable[S], threads: int) -> Iterator[T]:
    """Yield ``task(item)`` in order, working on a few items ahead and holding no more."""
    if threads == 1:
        yield from map(task, items)
        return
    ahead: deque[Job[T]] = deque()
    try:
        for item in items:
            ahead.append(Job(partial(task, item), min(threads, len(ahead) + 1)))
            if len(ahead) > threads:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()
    finally:
        for job in reversed(ahead):
            job.cancel()
