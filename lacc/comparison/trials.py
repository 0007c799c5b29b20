"""Checking and timing methods and peers on one graph."""

import math
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lacc import dispatch as table
from lacc.algebra.custom import Method, Stopped, watched
from lacc.graphs.adapters import arrays_of, device_of, to_host
from lacc.graphs.adapters.protocol import View
from lacc.graphs.adapters.scipy import from_entries
from lacc.graphs.labelling import UNLABELLED
from lacc.graphs.storage import Coo, Csr
from lacc.runtime import compiling
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.forks import cached_property
from lacc.runtime.rounds import Rounds, run
from lacc.runtime.threads import check_threads

from .peers import Peer, peer_of

Row: TypeAlias = dict[str, Any]


class Entry(NamedTuple):
    """One run that `compare` is to make."""

    backend: str
    method: str | Method
    options: dict[str, Any]

    @property
    def name(self) -> str:
        """The method's name."""
        return self.method if isinstance(self.method, str) else self.method.__name__


class Trial:
    """The runs on one graph."""

    def __init__(
        self, view: View, symmetric: bool, threads: int | None, repeats: int, budget: float
    ) -> None:
        self._view, self._symmetric, self._threads = view, symmetric, threads
        self._repeats, self._budget = repeats, budget
        self._kept = None if view.kept is None else to_host(view.kept)

    def of_method(self, entry: Entry, trace: bool) -> Row:
        """Check a method, count its work, and time it."""
        code = partial(table.method_code(*entry), **entry.options)
        row = entry._asdict() | {"method": entry.name}
        row["formulation"], entries = table.TABLE[entry.backend].formulation, self._view.edges.nnz
        with self._loaded(entry) as (A, conversion), _timing(self._budget) as clock:
            A.reads, is_own = 0, isinstance(entry.method, str)
            with nullcontext() if is_own else watched(entry.method, clock.is_overdue):  # type: ignore[arg-type]
                rounds, labels = _count_rounds(code(A), clock)
            row |= {"rounds": rounds, "edges_read": A.reads / max(entries, 1)}
        if labels is None:
            return row | _untimed("stopped", conversion)
        if (vertex := self._first_wrong(labels)) is not None:
            if is_own:
                raise self._disagreement(entry, vertex)
            return row | _untimed("wrong", conversion)
        if trace:
            with self._loaded(entry) as (A, _):
                A.reads, progress = 0, Progress(self._answer)
                run(code(A), lambda parent: progress.record(parent, A.reads / max(entries, 1)))
            row["trace"] = progress.points
        times = []
        for _ in range(self._repeats):  # each on a new matrix, which remembers nothing
            with self._loaded(entry) as (A, conversion):
                times.append((_timed(partial(_to_the_end, code, A))[0], conversion))
        return row | _summary(times)

    def of_peer(self, peer: Peer) -> Row:
        """Check another library or a user's function, and time it."""
        row = {"backend": "peer", "method": peer.name, "options": {}, "formulation": "peer"}
        conversion, graph = _timed(partial(peer.build, self._matrix))
        untimed = row | {"rounds": None, "edges_read": None}
        try:
            with _timing(self._budget) as clock, watched(peer.solve, clock.is_overdue):
                answer = peer.solve(graph)
        except Stopped:
            return untimed | _untimed("stopped", conversion)
        if clock.is_overdue():
            return untimed | _untimed("stopped", conversion)
        labels = np.asarray(to_host(peer.labels(answer)))
        is_whole = labels.shape == self._answer.shape
        if not is_whole or self._first_wrong(_by_smallest(labels)) is not None:
            return untimed | _untimed("wrong", conversion)
        times = []
        for _ in range(self._repeats):
            peer.forget(graph)
            times.append((_timed(partial(peer.solve, graph))[0], conversion))
        return untimed | _summary(times)

    @contextmanager
    def _loaded(self, entry: Entry) -> Iterator[tuple[Any, float]]:
        """Give a method its argument, and the seconds that checking and converting took.

        The entries are checked here for every backend, so that no method's own time has that pass.
        """
        module, start = table.backend_module(entry.backend), time.perf_counter()
        edges, kept = self._view.edges, self._view.kept
        threads = table.threads_for(module, self._threads)
        with device_of(edges.like):
            if isinstance(edges, Coo | Csr):
                edges = replace(arrays_of(edges.like).checked(edges, threads), checked=True)
            if kept is not None and not table.takes_mask(entry.backend, entry.method):
                edges, kept = edges.between(kept), None
        with module.load(edges, self._symmetric, threads) as A:
            yield A if kept is None else A.with_mask(kept), time.perf_counter() - start

    @cached_property
    def _matrix(self) -> Any:
        """The graph as SciPy's, with only the edges that count."""
        with device_of(self._view.edges.like):
            self._view.edges.check(check_threads(self._threads))
            pairs = self._view.pairs().moved(to_host)
        pairs = pairs if self._kept is None else pairs.between(self._kept).to_coo()
        return from_entries(pairs if self._view.directed else pairs.both_ways())

    @cached_property
    def _answer(self) -> NumpyArray:
        """The right labels, by code that shares nothing with lacc's."""
        scipy = peer_of("scipy", self._view.directed)
        labels = _by_smallest(scipy.solve(self._matrix))
        return labels if self._kept is None else np.where(self._kept, labels, UNLABELLED)

    def _first_wrong(self, labels: NumpyArray) -> int | None:
        wrong = np.flatnonzero((labels != self._answer) & (self._answer != UNLABELLED))
        return int(wrong[0]) if wrong.size else None

    def _disagreement(self, entry: Entry, vertex: int) -> RuntimeError:
        fact = f"{entry.name} on {entry.backend} and SciPy disagree at vertex {vertex}"
        doubt = ": is every edge stored both ways, as symmetric promises?"
        return RuntimeError(fact + doubt if self._symmetric else fact)


class Progress:
    """How far a forest is on its way to some labels: section V-B of the Afforest paper."""

    def __init__(self, labels: NumpyArray) -> None:
        self._vertices = np.flatnonzero(labels >= 0)  # those inside any mask
        sizes = np.bincount(labels[self._vertices], minlength=1)
        self._merges = self._vertices.size - np.count_nonzero(sizes)
        self._largest = np.flatnonzero(labels == sizes.argmax())
        self.points: list[dict[str, float]] = []

    def record(self, parent: NumpyArray, edges_read: float) -> None:
        """Add a point to the trace: the linkage and the coverage of a forest."""
        root = to_host(parent).astype(np.int64).clip(0, parent.shape[0] - 1)
        for _ in range(root.size.bit_length()):  # which ends even if a user's method makes a cycle
            below, root = root, root[root]
            if np.array_equal(below, root):
                break
        merges = np.count_nonzero(root[self._vertices] != self._vertices)
        covered = np.bincount(root[self._largest], minlength=1).max()
        linkage = float(merges / self._merges) if self._merges else 1.0
        coverage = float(covered / self._largest.size) if self._largest.size else 1.0
        self.points.append({"edges_read": edges_read, "linkage": linkage, "coverage": coverage})


class _Clock:
    """The time that a call has left."""

    def __init__(self, budget: float) -> None:
        self._budget, self._deadline = budget, time.perf_counter() + budget

    def restart(self) -> None:
        """Give the whole budget again."""
        self._deadline = math.inf

    def is_overdue(self) -> bool:
        """Whether the time has run out."""
        self._deadline = min(self._deadline, (now := time.perf_counter()) + self._budget)
        return now >= self._deadline


@contextmanager
def _timing(budget: float) -> Iterator[_Clock]:
    """Give a clock that starts anew after any wait for the compiler."""
    clock = _Clock(budget)
    with compiling.listening(lambda event: clock.restart() if event == compiling.STARTED else None):
        yield clock


def _count_rounds(rounds: Rounds, clock: _Clock) -> tuple[int, NumpyArray | None]:
    """Run a method, and return its rounds and its labels, or None for those if its time ran out."""
    count = 0
    try:
        while count == 0 or not clock.is_overdue():
            next(rounds)
            if (count := count + 1) == 1:  # which may have had to wait for a GPU's compiler
                clock.restart()
    except StopIteration as end:
        return count, to_host(end.value)
    except Stopped:
        pass
    return count, None


def _to_the_end(code: Callable[[Any], Rounds], A: Any) -> None:
    labels = run(code(A))
    if labels.shape[0]:
        int(labels[0])  # waits for a GPU


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = call()
    return time.perf_counter() - start, answer


def _by_smallest(labels: NumpyArray) -> NumpyArray:
    _, first, number = np.unique(labels, return_index=True, return_inverse=True)
    return first[number]


def _untimed(status: str, conversion: float) -> Row:
    times = dict.fromkeys(["seconds", "min_seconds", "max_seconds"])
    return times | {"status": status, "conversion_seconds": conversion}


def _summary(times: list[tuple[float, float]]) -> Row:
    """Describe the seconds of some calls, each given with those of its conversion."""
    seconds, conversions = zip(*times, strict=True)
    return {
        "status": "ok",
        "seconds": statistics.median(seconds),
        "min_seconds": min(seconds),
        "max_seconds": max(seconds),
        "conversion_seconds": statistics.median(conversions),
    }
