"""NumPy's steps on long vectors, with a block for each thread."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from .arrays import NumpyArray
from .threads import Workers


def filled(
    out: NumpyArray, block: Callable[[int, int], NumpyArray | int], workers: Workers
) -> NumpyArray:
    """Put ``block(start, stop)`` into each block of `out`, and return that."""

    def fill(start: int, stop: int) -> None:
        np.copyto(out[start:stop], block(start, stop), "unsafe")

    workers.in_blocks(fill, out.size, ns=out.itemsize / 4)  # new pages cost more than the copy
    return out


def cast(x: NumpyArray, dtype: Any, workers: Workers) -> NumpyArray:
    """Return x in another type, or itself if it has that type."""
    if x.dtype == dtype:
        return x
    return filled(np.empty(x.size, dtype), lambda start, stop: x[start:stop], workers)


def grown(x: NumpyArray, size: int, workers: Workers) -> NumpyArray:
    """Return x with room for `size` items. Growing by half keeps the cost of an item constant."""
    if size <= x.size:
        return x
    larger = np.empty(max(size, 3 * x.size // 2), x.dtype)
    filled(larger[: x.size], lambda start, stop: x[start:stop], workers)
    return larger


def taken(x: NumpyArray, index: NumpyArray, workers: Workers) -> NumpyArray:
    """Return ``x[index]``, for indices that are known to be in range."""
    out = np.empty(index.size, x.dtype)

    def take(start: int, stop: int) -> None:
        x.take(index[start:stop], out=out[start:stop], mode="wrap")  # it neither checks nor buffers

    workers.in_blocks(take, index.size, ns=4)
    return out


def concatenated(parts: Sequence[NumpyArray], workers: Workers) -> NumpyArray:
    """Return some vectors of one type, one after another. A single one is not copied."""
    if len(parts) == 1:
        return parts[0]
    bounds = [0, *accumulate(part.size for part in parts)]
    out = np.empty(bounds[-1], parts[0].dtype)

    def place(first: int, after: int) -> None:
        np.concatenate(parts[first:after], out=out[bounds[first] : bounds[after]])

    workers.in_blocks(place, len(parts), ns=out.size / len(parts))
    return out


def ranks(members: NumpyArray, size: int, workers: Workers) -> NumpyArray:
    """Return a vector of this size with k at ``members[k]``. Its other items are not set."""
    out = np.empty(size, members.dtype)

    def put(start: int, stop: int) -> None:
        out[members[start:stop]] = np.arange(start, stop, dtype=members.dtype)

    workers.in_blocks(put, members.size, ns=3)
    return out
