"""Telling whoever listens what the compiler does. Listening does not load the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

STARTED = "started"
"""A kernel was not in the cache, and is about to be compiled."""

NOT_SAVED = "not saved"
"""A kernel was compiled, and no cache folder took it."""

ADVICE = (
    "the compiled code cannot be saved, so each process will compile it again: set NUMBA_CACHE_DIR "
    "to a folder that can be written to"
)

_listeners: list[Callable[[str], object]] = []


def announce(event: str) -> None:
    """Call each listener, on the thread that compiles."""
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
