"""What it costs to wake threads: the time of an empty step that all of them take part in."""

import statistics
import threading
import time
from collections.abc import Callable
from functools import cache

import numpy as np
from numba.core import types

from lacc.runtime.intrinsics import fetch_add, words_at
from lacc.runtime.jit import c_address, kernel
from lacc.runtime.native_threads import BLOCKING, acquire, release
from lacc.runtime.threads import OWN_POOL

REPEATS = 101
UNTIL_ASLEEP = 0.002

# The items of a meeting. The caller waits on the lock until no thread is absent.
CALLER, ABSENT, LOCK = range(3)

_new_lock = types.ExternalFunction("PyThread_allocate_lock", types.intp())
_thread = types.ExternalFunction("PyThread_get_thread_ident", types.ulong())


@cache
def seconds_for_python_thread(threads: int = 32) -> float:
    """Return what one more thread costs a step that is written in Python.

    Each helper waits once it has arrived, or it could come again in the place of one that sleeps.
    """

    def seconds() -> float:
        arrivals: list[float] = []
        together = threading.Barrier(threads)

        def work() -> None:
            arrivals.append(time.perf_counter())
            together.wait()

        start = time.perf_counter()
        OWN_POOL.run(work, threads)
        return max(arrivals) - start

    return _median(seconds) / (threads - 1)


@cache
def seconds_for_compiled_loop(threads: int) -> float:
    """Return the time in which so many threads wake, arrive, and wake the caller again."""
    _prepare(meeting := np.zeros(3, np.int64))

    def seconds() -> float:
        meeting[ABSENT], start = threads, time.perf_counter()
        OWN_POOL.run_compiled(c_address(_arrive), meeting.ctypes.data, threads)
        return time.perf_counter() - start

    return _median(seconds)


def _median(seconds: Callable[[], float]) -> float:
    times = []
    for _ in range(REPEATS):
        time.sleep(UNTIL_ASLEEP)
        times.append(seconds())
    return statistics.median(times)


@kernel
def _prepare(meeting: np.ndarray) -> None:
    meeting[CALLER], meeting[LOCK] = _thread(), _new_lock()
    acquire(meeting[LOCK], BLOCKING)


@kernel
def _arrive(address: int) -> None:
    meeting = words_at(address, 3)
    if fetch_add(meeting, ABSENT, -1) == 1:
        release(meeting[LOCK])
    if meeting[CALLER] == np.int64(_thread()):
        acquire(meeting[LOCK], BLOCKING)
