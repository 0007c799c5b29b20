"""Holding Ctrl-C back from code that would lose it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def deferred() -> Iterator[None]:
    """Deliver any Ctrl-C when the block ends, and not inside it.

    LLVM calls back into Python while it compiles or loads code. Python cannot raise an exception
    from such a call, so it prints the KeyboardInterrupt, drops it, and carries on.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    received: list[int] = []
    try:
        signal.signal(signal.SIGINT, lambda number, _: received.append(number))
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(signal.SIGINT, None)
