"""Parallel loops whose threads claim their spans inside compiled code.

    @loop(ns=1)
    def double(x, start, stop):
        for i in range(start, stop):
            x[i] *= 2

    double(Workers(threads), x.size, x)

So each thread enters Python once for a loop, however many spans it takes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import overload

from .arrays import NumpyArray
from .intrinsics import fetch_add
from .jit import INLINE_OPTIONS, inline, kernel_for
from .threads import Workers

SPANS_A_THREAD = 8
"""Spans differ in cost, and so many for each thread even that out."""

SHORTEST_SPAN_NS, LONGEST_SPAN_NS = 20_000, 1_000_000
SPANS_AT_A_TIME = 64
"""After so many, a thread returns to Python, so that Ctrl-C is seen."""

# The items of a loop's schedule, which all its threads share.
NEXT, STOP, STEP, TOTALS = range(4)


class Loop:
    """A compiled ``body(*args, start, stop)``, to be run on all the spans of a range.

    Spans are claimed in ascending order. The body returns nothing, an integer, or two.
    """

    def __init__(self, body: Callable[..., Any], ns: float) -> None:
        self.ns, self.claim_spans = ns, kernel_for(body, _claiming(inline(body)))

    def __call__(self, workers: Workers, size: int, *args: Any, first: int = 0) -> tuple[int, int]:
        """Run on `size` items from `first` on, and return the sums of what the body returned."""
        threads = workers.paid_by(size * self.ns)
        span_ns = max(size * self.ns / (SPANS_A_THREAD * threads), SHORTEST_SPAN_NS)
        step = int(min(span_ns, LONGEST_SPAN_NS) / self.ns) or 1
        return self.run(
            workers, threads, np.array([first, first + size, step, 0, 0], np.int64), args
        )

    def each(self, workers: Workers, count: int, *args: Any) -> tuple[int, int]:
        """Run on a few items that each cost much, with a thread for each if there are enough."""
        schedule = np.array([0, count, 1, 0, 0], np.int64)
        return self.run(workers, min(workers.threads, count), schedule, args)

    def run(
        self, workers: Workers, threads: int, schedule: NumpyArray, args: tuple[Any, ...]
    ) -> tuple[int, int]:
        """Have so many threads claim the spans of a schedule, and return the two totals."""

        def work() -> None:
            try:
                while self.claim_spans(schedule, SPANS_AT_A_TIME, args):
                    pass
            finally:
                schedule[STOP] = 0  # after an error, this stops the other threads

        if threads > 1:
            workers.pool(work, threads)
        else:
            work()
        return schedule.item(TOTALS), schedule.item(TOTALS + 1)


def loop(ns: float) -> Callable[[Callable[..., Any]], Loop]:
    """Make a `Loop` of a body that takes roughly so many nanoseconds for each item."""
    return lambda body: Loop(body, ns)


def _claiming(body: Callable[..., Any]) -> Callable[..., bool]:
    def claim_spans(schedule: NumpyArray, most: int, args: tuple[Any, ...]) -> bool:
        """Run the body on at most so many spans, and return whether more may be left."""
        for _ in range(most):
            stop, step = schedule[STOP], schedule[STEP]
            start = fetch_add(schedule, NEXT, step)
            if start >= stop:
                return False
            _add_to_totals(schedule, body(*args, start, min(start + step, stop)))
        return True

    return claim_spans


def _add_to_totals(schedule: NumpyArray, result: Any) -> None:
    """Only kernels call this, and `_adder` gives them its code."""


def _adder(schedule: Any, result: Any) -> Callable[[NumpyArray, Any], None]:
    def add_two(schedule: NumpyArray, result: Any) -> None:
        fetch_add(schedule, TOTALS, result[0])
        fetch_add(schedule, TOTALS + 1, result[1])

    def add_one(schedule: NumpyArray, result: Any) -> None:
        fetch_add(schedule, TOTALS, result)

    if isinstance(result, types.NoneType):
        return lambda schedule, result: None
    return add_two if isinstance(result, types.BaseTuple) else add_one


overload(_add_to_totals, jit_options=INLINE_OPTIONS, strict=False)(_adder)
