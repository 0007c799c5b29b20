"""What every method is: a generator that yields its forest after each round."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import chain, cycle, repeat
from typing import Self, TypeAlias

from lacc.errors import whole_number

from .arrays import Array

Forest: TypeAlias = Array | Callable[[], Array]
"""The parent of each vertex; or, if the round was not on all of them, a function that gives it."""

Rounds: TypeAlias = Generator[Forest, None, Array]
"""Yields the forest after each round, and returns the labels."""

LARGE_ORDER = 1024
"""The order that the Contour paper calls m."""


def run(rounds: Rounds, watch: Callable[[Array], None] | None = None) -> Array:
    """Run a method to its end, showing each round's parents to `watch`."""
    while True:
        try:
            forest = next(rounds)
        except StopIteration as end:
            return end.value
        if watch is not None:
            _parents(forest, watch)


def mapped(rounds: Rounds, view: Callable[[Array], Array]) -> Rounds:
    """Pass each round's parents, if they are asked for, through `view`."""
    while True:
        try:
            forest = next(rounds)
        except StopIteration as end:
            return end.value
        yield partial(_parents, forest, view)


def _parents(forest: Forest, view: Callable[[Array], Array]) -> Array:
    return view(forest() if callable(forest) else forest)


def orders(order: int | str) -> Iterator[int]:
    """Expand Contour's ``order=`` into the order of the minimum mapping in each round."""
    if not isinstance(order, str):
        return repeat(whole_number("order", order, 1))
    if order == "11mm":
        return chain((1, 1), repeat(LARGE_ORDER))
    if order == "1m1m":
        return cycle((1, LARGE_ORDER))
    raise ValueError(f"unknown order {order!r}: use a positive integer, '11mm' or '1m1m'")


def segments_of(n: int, nnz: int, symmetric: bool, segments: int | None) -> Iterator[range]:
    """Expand Adaptive's ``segments=`` into equal ranges of entries: by default 2|E|/|V| of them."""
    if segments is None:
        segments = round((nnz if symmetric else 2 * nnz) / max(n, 1))
    else:
        segments = whole_number("segments", segments, 1)
    count = max(min(segments, nnz), 1)
    return (range(i * nnz // count, (i + 1) * nnz // count) for i in range(count))


class Counting:
    """What a method is given. Set `reads` to 0, and it counts the entries that are read."""

    reads: int | None = None
    _whole: "Counting | None" = None

    def count(self, entries: int) -> None:
        """Note that so many entries have been read, if anyone is counting."""
        if self.reads is not None:
            self.reads += entries
            if self._whole is not None:
                self._whole.count(entries)

    def counted_by(self, whole: "Counting") -> Self:
        """Have the reads of a copy of some of a graph count as the graph's."""
        if whole.reads is not None:
            self.reads, self._whole = 0, whole
        return self
