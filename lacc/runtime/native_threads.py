"""Helper threads that run compiled functions and never enter Python, so never wait for the GIL.

Each helper has a mailbox, and sleeps on a lock in it. A caller offers its call to some helpers,
makes the call itself, withdraws the offers that were not taken, and waits for the rest. All that is
one compiled call, so Ctrl-C cannot leave a helper at work on memory that has been freed.

The threads and locks come from Python's C interface, since every system has it. Those locks need no
GIL, and one thread may release what another acquired.
"""

import ctypes
import threading
from typing import Any

import numba  # noqa: F401 - before its parts, or two threads could each load half of it
import numpy as np
from numba.core import types

from . import forks
from .arrays import NumpyArray
from .intrinsics import call_address, cas, fetch_add, words_at
from .jit import c_address, inline, kernel

# The items of a mailbox. The two locks are held, except to signal what they are named for.
STATE, WAKE, DONE = range(3)
MAILBOX_WORDS = 16
"""More than are used, so that no two mailboxes have their items on one cache line."""

# The states of a helper that is free: the second was woken, and has yet to see that it is too late.
# Otherwise its state is the address of the call that it has been offered, or minus that address
# once it has taken the call.
ASLEEP, WITHDRAWN = range(2)

# The items of a call.
FUNCTION, ARGUMENT = range(2)

_NO_MAILBOXES = np.empty(0, np.int64)
BLOCKING = 1
_NO_THREAD = ctypes.c_ulong(-1).value
acquire = types.ExternalFunction("PyThread_acquire_lock", types.intc(types.intp, types.intc))
release = types.ExternalFunction("PyThread_release_lock", types.void(types.intp))


def run(function: int, argument: int, threads: int) -> None:
    """Call the C function at an address on this thread, and on others if they wake in time."""
    mailboxes = _helpers.at_least(threads - 1) if threads > 1 else _NO_MAILBOXES
    _lead(np.array([function, argument], np.int64), mailboxes, threads - 1)


@kernel
def _lead(call: NumpyArray, mailboxes: NumpyArray, wanted: int) -> None:
    """Make a call, with up to so many helpers, and return once none of them is in it."""
    offer = types.int64(call.ctypes.data)
    for address in mailboxes:
        if wanted and _give(words_at(address, MAILBOX_WORDS), offer):
            wanted -= 1
    call_address(call[FUNCTION], call[ARGUMENT])
    for address in mailboxes:
        cas(words_at(address, MAILBOX_WORDS), STATE, offer, WITHDRAWN)
    for address in mailboxes:
        mailbox = words_at(address, MAILBOX_WORDS)
        if mailbox[STATE] == -offer:  # which no other thread will change
            acquire(mailbox[DONE], BLOCKING)
            cas(mailbox, STATE, -offer, ASLEEP)


@inline
def _give(mailbox: NumpyArray, offer: int) -> bool:
    """Offer a call to a helper, and return False if another caller has that helper."""
    if cas(mailbox, STATE, WITHDRAWN, offer):  # it is waking already
        return True
    if cas(mailbox, STATE, ASLEEP, offer):
        release(mailbox[WAKE])
        return True
    return False


@kernel
def _serve(address: int) -> None:
    """Be the helper with this mailbox, for as long as the process lasts."""
    mailbox = words_at(address, MAILBOX_WORDS)
    while True:
        acquire(mailbox[WAKE], BLOCKING)
        offer = _take(mailbox)
        if offer:
            call = words_at(offer, 2)
            call_address(call[FUNCTION], call[ARGUMENT])
            release(mailbox[DONE])


@inline
def _take(mailbox: NumpyArray) -> int:
    """Take the call that is on offer. If it was withdrawn, return 0 and count as asleep."""
    while True:
        state = fetch_add(mailbox, STATE, 0)  # an atomic read
        if state == WITHDRAWN:
            if cas(mailbox, STATE, WITHDRAWN, ASLEEP):
                return 0
        elif cas(mailbox, STATE, state, -state):
            return state


class _Helpers:
    """The process's native helpers, which are started when they are first wanted."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Start with no threads, as a forked child must."""
        self._mailboxes: NumpyArray = _NO_MAILBOXES
        self._starting = threading.RLock()

    def at_least(self, count: int) -> NumpyArray:
        """Return the addresses of all mailboxes, after starting helpers until there are so many."""
        if self._mailboxes.size < count:
            serve = c_address(_serve)
            with self._starting:
                while self._mailboxes.size < count and (address := _start(serve)):
                    self._mailboxes = np.append(self._mailboxes, address)
        return self._mailboxes


def _start(serve: int) -> int:
    """Start a helper and return its mailbox, or 0 if there are no more threads to be had."""
    # The helper outlives the interpreter's objects, so its mailbox cannot be one.
    address: int = _c_call("PyMem_RawCalloc", ctypes.c_size_t, MAILBOX_WORDS, 8)
    locks = [_c_call("PyThread_allocate_lock", ctypes.c_size_t) for _ in (WAKE, DONE)]
    if address and all(locks):
        (ctypes.c_int64 * 3).from_address(address)[:] = [ASLEEP, *locks]
        for lock in locks:
            _c_call("PyThread_acquire_lock", ctypes.c_int, lock, BLOCKING)
        thread = _c_call("PyThread_start_new_thread", ctypes.c_ulong, serve, address)
        if thread != _NO_THREAD:
            return address
    for lock in filter(None, locks):
        _c_call("PyThread_free_lock", None, lock)
    _c_call("PyMem_RawFree", None, address)
    return 0


def _c_call(name: str, result: Any, *args: int) -> Any:
    """Call a function of Python's C interface on sizes and addresses."""
    kind = ctypes.PYFUNCTYPE(result, *[ctypes.c_size_t] * len(args))
    return kind((name, ctypes.pythonapi))(*args)


_helpers = _Helpers()
forks.in_child(_helpers.reset)
