"""Parallel loops whose threads claim their spans inside compiled code.

    @loop(ns=1)
    def double(x, start, stop):
        for i in range(start, stop):
            x[i] *= 2

    double(Workers(threads), x.size, x)

Only the caller's thread is ever in Python. It describes the loop in a job, an array that all the
threads share, and each of them runs `claim_spans` on that.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import closures
from .arrays import NumpyArray
from .intrinsics import fetch_add, words_at
from .jit import c_address, inline, kernel, kernel_for
from .threads import Workers

SPANS_A_THREAD = 8
"""Spans differ in cost, and so many for each thread even that out."""

SHORTEST_SPAN_NS, LONGEST_SPAN_NS = 20_000, 1_000_000
PAUSE_AFTER_NS = 64_000_000
"""When one thread has done so much work, the loop pauses and Python looks for Ctrl-C."""

# The items of a job. The last is the start of the body's closure.
NEXT, STOP, STEP, MOST_SPANS, PAUSED, ERROR, TOTAL, OTHER_TOTAL, CLOSURE = range(9)
JOB_WORDS = CLOSURE + closures.CLOSURE_WORDS


class Loop:
    """A compiled ``body(*args, start, stop)``, to be run on all the spans of a range.

    Spans are claimed in ascending order. The body returns nothing, an integer, or two.
    """

    def __init__(self, body: Callable[..., Any], ns: float) -> None:
        self.ns, self.describe = ns, kernel_for(body, _describing(inline(body)))

    def __call__(
        self, workers: Workers, size: int, *args: Any, first: int = 0, cost: float = 1
    ) -> tuple[int, int]:
        """Run on `size` items from `first` on, and return the sums of what the body returned.

        With these arguments, an item takes `cost` times its usual time.
        """
        ns = cost * self.ns
        threads = workers.paid_by_compiled(size * ns)
        if threads == 1 and size * ns < LONGEST_SPAN_NS:  # one span, in as few calls as can be
            job = np.empty(JOB_WORDS, np.int64)
            return _claim_alone(self.describe(job, first, first + size, size or 1, 1, args))
        span_ns = max(size * ns / (SPANS_A_THREAD * threads), SHORTEST_SPAN_NS)
        step = int(min(span_ns, LONGEST_SPAN_NS) / ns) or 1
        starts, most = range(first, first + size, step), int(PAUSE_AFTER_NS / (step * ns)) or 1
        return self.run(workers, threads, starts, most, args)

    def each(self, workers: Workers, count: int, *args: Any) -> tuple[int, int]:
        """Run on a few items that each cost much, with a thread for each, and with no pause."""
        return self.run(workers, min(workers.threads, count), range(count), count, args)

    def run(
        self, workers: Workers, threads: int, starts: range, most: int, args: tuple[Any, ...]
    ) -> tuple[int, int]:
        """Have so many threads run the spans that begin at `starts`, and return the two totals.

        They pause whenever one has run `most`. The job only points at `args`, which live here.
        """
        job = np.empty(JOB_WORDS, np.int64)
        address = self.describe(job, starts.start, starts.stop, starts.step, most, args)
        while job.item(NEXT) < starts.stop:
            job[PAUSED] = False
            workers.pool.run_compiled(c_address(claim_spans), address, threads)
            if error := job.item(ERROR):
                _raise_again(error)
        return job.item(TOTAL), job.item(OTHER_TOTAL)


def loop(ns: float) -> Callable[[Callable[..., Any]], Loop]:
    """Make a `Loop` of a body that takes roughly so many nanoseconds for each item."""
    return lambda body: Loop(body, ns)


def _describing(body: Callable[..., Any]) -> Callable[..., int]:
    def describe(
        job: NumpyArray, start: int, stop: int, step: int, most: int, args: tuple[Any, ...]
    ) -> int:
        """Fill in a job for this body, and return its address."""
        job[NEXT], job[STOP], job[STEP], job[MOST_SPANS] = start, stop, step, most
        job[PAUSED] = job[ERROR] = job[TOTAL] = job[OTHER_TOTAL] = 0
        closures.bind(job[CLOSURE:], body, args)
        return job.ctypes.data

    return describe


@kernel
def claim_spans(address: int) -> None:
    """Run spans of the job at this address, until none is left or the loop is paused."""
    job = words_at(address, JOB_WORDS)
    for _ in range(job[MOST_SPANS]):
        start = job[STOP] if job[PAUSED] else fetch_add(job, NEXT, job[STEP])
        if start >= job[STOP]:
            return
        one, other, error = closures.call(job[CLOSURE:], start, min(start + job[STEP], job[STOP]))
        if error:
            job[ERROR] = error
            break
        fetch_add(job, TOTAL, one)
        fetch_add(job, OTHER_TOTAL, other)
    job[PAUSED] = True  # for an error or for Ctrl-C, all the threads stop


@kernel
def _claim_alone(address: int) -> tuple[int, int]:
    """Run the one span of a job, and return what its body does."""
    job = words_at(address, JOB_WORDS)
    if job[NEXT] >= job[STOP]:
        return 0, 0
    one, other, error = closures.call(job[CLOSURE:], job[NEXT], job[STOP])
    if error:
        closures.raise_again(error)
    return one, other


@kernel
def _raise_again(error: int) -> None:
    closures.raise_again(error)
