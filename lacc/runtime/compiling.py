"""When to compile: the one rule that chooses between a job's NumPy path and its kernels.

Kernels are loaded (free), on disk (a short wait), or not compiled (a long one). A caller states
what they would save on this call. `Kernels.are_worth` keeps the sum of what has been lost so far,
and buys once that passes the price. So it costs at most twice the best choice in hindsight.

What a process has lost beyond the price of loading is added to an account in the cache folder. So a
command that runs every day comes to compile too. Nothing here loads the compiler.
"""

import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from lacc.errors import BackendUnavailable, one_of

LOADING_THE_COMPILER, LOADING_KERNELS = 0.35, 0.01
"""Roughly how many seconds it takes to start Numba, and then to load one job's saved kernels."""

WORTH_RECORDING = 0.05
"""The account on disk is brought up to date whenever so many more seconds have been lost."""

STARTED = "started"
"""A kernel was not in the cache, and is about to be compiled."""

NOT_SAVED = "not saved"
"""A kernel was compiled, and no cache folder took it."""

MISSED = "missed"
"""A job went without kernels that would have been worth loading, had they been compiled."""

ADVICE = (
    "the compiled code cannot be saved, so each process will compile it again: set NUMBA_CACHE_DIR "
    "to a folder that can be written to"
)

_listeners: list[Callable[[str], object]] = []
_buyers: list[None] = []
"""It has an item for each `buying` block that is running."""


class Kernels:
    """The kernels of one job, and what this process has lost by going without them."""

    _any_loaded = False

    def __init__(self, job: str, seconds_to_compile: float) -> None:
        self._job, self._seconds_to_compile = job, seconds_to_compile
        self._is_loaded, self._lost, self._recorded = False, 0.0, 0.0

    def are_worth(self, saving: float) -> bool:
        """Return whether to use the kernels for a call in which they save so many seconds."""
        if (choice := setting()) == "never" or (choice == "auto" and saving <= 0):
            return False
        if self._is_loaded or choice == "always" or _buyers or self._have_paid(saving):
            self.buy()
        return self._is_loaded

    def buy(self) -> None:
        """Note that the kernels are being used, so that from now on they cost nothing."""
        if not self._is_loaded:
            from . import accounts

            self._is_loaded = Kernels._any_loaded = True
            accounts.add(self._job, math.inf)

    def _have_paid(self, saving: float) -> bool:
        """Add a loss to the sum, and return whether that has passed the price."""
        self._lost += saving
        loading = LOADING_KERNELS + (0 if Kernels._any_loaded else LOADING_THE_COMPILER)
        beyond_loading = self._lost - loading
        unrecorded = beyond_loading - self._recorded
        if unrecorded <= (WORTH_RECORDING if self._recorded else 0):
            return False
        from . import accounts

        self._recorded = beyond_loading
        if max(accounts.add(self._job, unrecorded), beyond_loading) >= self._seconds_to_compile:
            return True
        announce(MISSED)
        return False


kernels = cache(Kernels)
"""Returns the one `Kernels` of a job."""


@contextmanager
def buying() -> Iterator[None]:
    """While the block runs, use any kernels that save time, whatever their price."""
    _buyers.append(None)
    try:
        yield
    finally:
        _buyers.pop()


def setting() -> str:
    """Return "auto", "always" or "never": what LACC_KERNELS says, unless Numba is turned off."""
    choice = os.environ.get("LACC_KERNELS") or "auto"
    if choice != "auto":
        one_of("LACC_KERNELS", choice, ["auto", "always", "never"])
    return "never" if _is_numba_off() else choice


def require() -> None:
    """Raise BackendUnavailable if no kernel may run."""
    if setting() == "never":
        cause = "NUMBA_DISABLE_JIT is set" if _is_numba_off() else "LACC_KERNELS is never"
        raise BackendUnavailable(
            f"{cause}, and lacc's kernels run only compiled: unset it, or call lacc.cc with the "
            "backend 'auto', 'array' or 'graphblas'"
        )


def _is_numba_off() -> bool:
    if (config := getattr(sys.modules.get("numba"), "config", None)) is not None:
        return bool(config.DISABLE_JIT)
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def announce(event: str) -> None:
    """Call each listener, on this thread."""
    for listener in _listeners.copy():
        listener(event)


@contextmanager
def listening(listener: Callable[[str], object]) -> Iterator[None]:
    """Call ``listener(event)`` for each event, from any thread, while the block runs."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)
