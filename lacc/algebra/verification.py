"""`verify`: trying a user's method on every small graph, and on hard shapes."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations, count
from types import ModuleType
from typing import Any

import numpy as np

from lacc.errors import BackendUnavailable, one_of, plural
from lacc.graphs.adapters import to_host
from lacc.graphs.storage import Coo, Csr
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.rounds import Rounds, run

from .backends import ALGEBRAIC_BACKENDS, imported
from .custom import Method, Stopped, watched

EVERY_GRAPH_UP_TO = 5
"""The first backend gets all the graphs with so many vertices: 1,099 of them."""

ON_THE_OTHERS = 3
"""The others, which differ only in how each operation is done, get those with so many."""

SHAPES = 6, 7, 9, 16, 40, 100
"""The sizes of the hard shapes."""

ROUNDS_A_VERTEX, LINES_A_VERTEX = 10, 1000
"""A method is taken not to end after so many rounds, or lines of its code, for each vertex."""


class WrongLabels(AssertionError):
    """A method gave wrong labels, or did not end.

    Attributes
    ----------
    graph : scipy.sparse.csr_array
        A smallest graph on which it fails, with each edge stored both ways.
    """

    def __init__(self, message: str, graph: Any = None) -> None:
        super().__init__(message)
        self.graph = graph


def verify(method: Method, backends: str | Iterable[str] | None = None, **options: Any) -> None:
    """Check a method against an independent answer, and raise `WrongLabels` if it fails.

    It runs on every graph of up to 5 vertices, and then on paths, stars, grids, trees and random
    graphs of up to 100, in several orders. A larger graph that fails is cut down until no edge or
    vertex can go. An error of the method's own is passed on, with a note that gives the graph.

    Parameters
    ----------
    method
        A function under `@algebra.method`.
    backends : list of str, optional
        By default, each algebraic backend that can run here and needs no compiling. The first gets
        all the small graphs, and the others those of up to 3 vertices.
    **options
        The method's own, or ``sample=``.
    """
    if not isinstance(method, Method):
        raise TypeError(f"verify takes a function under @lacc.algebra.method, got {method!r}")
    for place, (backend, module) in enumerate(_usable(backends, "sample" in options)):
        fault = partial(_fault, method, module, partial(method._code_for(backend), **options))
        for graph in _graphs(ON_THE_OTHERS if place else EVERY_GRAPH_UP_TO, 1 if place else 4):
            if fault(graph):
                graph = _smallest(graph, fault)
                message = f"{method.__name__} on {backend} {fault(graph)}, for {_described(graph)}"
                raise WrongLabels(message, _matrix(graph))


def _usable(
    backends: str | Iterable[str] | None, sampling: bool
) -> Iterator[tuple[str, ModuleType]]:
    names = [backends] if isinstance(backends, str) else backends
    if names is None:
        left_out = {"array", "fused", *(["graphblas-pure"] if sampling else [])}
        names = ["array", *(name for name in ALGEBRAIC_BACKENDS if name not in left_out)]
    if not (names := [one_of("algebraic backend", name, ALGEBRAIC_BACKENDS) for name in names]):
        raise ValueError("verify needs at least one backend")
    if sampling and "graphblas-pure" in names:
        raise TypeError("graphblas-pure has no option 'sample': name the other backends")
    for name in names:
        try:
            module = imported(name)
            getattr(module, "require", lambda: None)()
        except (ImportError, BackendUnavailable) as error:
            if backends is not None:
                raise BackendUnavailable(f"the {name} backend cannot run here: {error}") from error
        else:
            yield name, module


def _fault(
    method: Method, module: ModuleType, code: Callable[[Any], Rounds], graph: Coo
) -> str | None:
    """Return what is wrong with a method on a graph, if anything is."""
    A, lines, rounds = _matrix(graph), count(), count(1)
    room = graph.n + 10

    def after_a_round(_: object) -> None:
        if next(rounds) > ROUNDS_A_VERTEX * room:
            raise Stopped

    try:
        with (
            module.load(Csr(graph.n, A.indptr, A.indices), True, 1) as matrix,
            watched(method, lambda: next(lines) > LINES_A_VERTEX * room),
        ):
            labels = to_host(run(code(matrix), after_a_round)).tolist()
    except Stopped:
        return "does not end"
    except Exception as error:
        error.add_note(f"verify was running {method.__name__} on {_described(graph)}")
        raise
    right = _searched(graph)
    return None if labels == right else f"gives {labels} and not {right}"


def _searched(graph: Coo) -> list[int]:
    """Return the right labels, by a search that shares nothing with the algebra."""
    neighbors: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v in _edges(graph):
        neighbors[u].append(v)
        neighbors[v].append(u)
    labels: dict[int, int] = {}
    for start in range(graph.n):
        queue = [start]
        for u in queue:
            if u not in labels:
                labels[u] = start
                queue += neighbors[u]
    return [labels[v] for v in range(graph.n)]


def _graphs(every_up_to: int, shuffles: int) -> Iterator[Coo]:
    """Yield the graphs to try, the smallest first."""
    for n in range(1, every_up_to + 1):
        possible = list(combinations(range(n), 2))
        for size in range(len(possible) + 1):
            yield from (_graph(n, edges) for edges in combinations(possible, size))
    rng = np.random.default_rng(0)
    for n in SHAPES if shuffles > 1 else SHAPES[::2]:
        for edges in _shapes(n, rng):
            v = np.arange(n)
            orders = [v, v[::-1], np.where(v % 2, n - 1 - v // 2, v // 2)] if shuffles > 1 else []
            for order in (*orders, *(rng.permutation(n) for _ in range(shuffles))):
                yield _graph(n, order[edges])


def _shapes(n: int, rng: np.random.Generator) -> Iterator[NumpyArray]:
    v, side = np.arange(1, n), int(n**0.5)
    yield np.c_[v - 1, v]  # a path
    yield np.c_[v - 1, v][v != n // 2]  # two paths
    yield np.c_[0 * v, v]  # a star
    yield np.c_[(v - 1) // 2, v]  # a binary tree
    yield np.c_[(v * rng.random(n - 1)).astype(int), v]  # a random tree
    yield np.r_[np.c_[v - 1, v][v % side > 0], np.c_[v - side, v][v >= side]]  # a grid
    for edges in (n // 2, n):
        yield rng.integers(n, size=(edges, 2))  # which may have loops


def _smallest(graph: Coo, fault: Callable[[Coo], str | None]) -> Coo:
    """Take vertices and edges away from a graph, for as long as it still fails."""
    while graph.n > EVERY_GRAPH_UP_TO and (smaller := next(filter(fault, _smaller(graph)), None)):
        graph = smaller
    return graph


def _smaller(graph: Coo) -> Iterator[Coo]:
    """Yield the graph without each vertex, with each edge contracted, and without each edge."""
    edges = np.array(_edges(graph), int).reshape(-1, 2)
    for v in range(graph.n):
        others = edges[(edges != v).all(axis=1)]
        yield _graph(graph.n - 1, others - (others > v))
    for low, high in np.sort(edges[edges[:, 0] != edges[:, 1]]):
        merged = np.where(edges == high, low, edges - (edges > high))
        yield _graph(graph.n - 1, merged[merged[:, 0] != merged[:, 1]])
    for k in range(len(edges)):
        yield _graph(graph.n, np.delete(edges, k, axis=0))


def _graph(n: int, edges: Any) -> Coo:
    src, dst = np.unique(np.sort(np.array(edges, np.int32).reshape(-1, 2)), axis=0).T
    return Coo(n, src, dst)


def _edges(graph: Coo) -> list[tuple[int, int]]:
    return list(zip(graph.src.tolist(), graph.dst.tolist(), strict=True))


def _described(graph: Coo) -> str:
    return f"the graph of {plural(graph.n, 'vertex', 'vertices')} with the edges {_edges(graph)}"


def _matrix(graph: Coo) -> Any:
    from lacc.graphs.adapters.scipy import from_entries

    return from_entries(graph.both_ways())
