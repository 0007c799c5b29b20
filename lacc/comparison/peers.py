"""Other libraries' functions for components. Each library is imported when it is asked for."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csgraph, triu

from lacc.errors import one_of
from lacc.graphs.adapters import vectors_of
from lacc.runtime.arrays import NumpyArray


class Peer(NamedTuple):
    """A library or a function. Only `solve` is timed as its work."""

    name: str
    build: Callable[[Any], Any]
    """Makes the library's own graph out of a SciPy CSR array."""
    solve: Callable[[Any], Any]
    labels: Callable[[Any], Any] = lambda answer: vectors_of(answer).items(answer)
    """Turns the answer into a label for each vertex, in any numbering."""
    forget: Callable[[Any], object] = id
    """Drops what the graph remembers of the last answer."""


def peer_of(peer: str | Callable[[Any], Any], strong: bool) -> Peer:
    """Return a library by its name, or a user's function. For weak components, A is symmetric."""
    if callable(peer):
        return Peer(getattr(peer, "__name__", type(peer).__name__), lambda A: A.copy(), peer)
    try:
        return _LIBRARIES[one_of("peer", peer, _LIBRARIES)](strong)
    except ImportError as error:
        raise ImportError(f"the peer {peer} is not installed: run pip install {peer}") from error


def _scipy(strong: bool) -> Peer:
    def solve(A: Any) -> NumpyArray:
        return csgraph.connected_components(A, strong, "strong" if strong else "weak")[1]

    return Peer("scipy", lambda A: A.astype(np.float64), solve)  # which spares it a cast


def _networkx(strong: bool) -> Peer:
    import networkx as nx

    def build(A: Any) -> Any:
        graph = nx.empty_graph(A.shape[0], nx.DiGraph if strong else nx.Graph)
        graph.add_edges_from(zip(*(x.tolist() for x in ends_of(A, strong)), strict=True))
        return graph

    search = nx.strongly_connected_components if strong else nx.connected_components
    return Peer("networkx", build, lambda G: list(search(G, backend="networkx")), from_sets)


def _igraph(strong: bool) -> Peer:
    import igraph

    def build(A: Any) -> Any:
        pairs = np.column_stack(ends_of(A, strong))
        return igraph.Graph(A.shape[0], pairs.data if pairs.size else [], directed=strong)

    def forget(graph: Any) -> None:
        graph.add_vertex()
        graph.delete_vertices(graph.vcount() - 1)

    def solve(graph: Any) -> list[int]:
        return igraph.GraphBase.connected_components(graph, "strong" if strong else "weak")

    return Peer("igraph", build, solve, forget=forget)


def _networkit(strong: bool) -> Peer:
    import networkit as nk

    def build(A: Any) -> Any:
        graph = nk.Graph(A.shape[0], directed=strong)
        graph.addEdges(tuple(ends.view(np.uint64) for ends in ends_of(A, strong)))
        return graph

    # Its parallel one needs a round for each hop.
    finders = nk.components
    kind = finders.StronglyConnectedComponents if strong else finders.ConnectedComponents
    return Peer("networkit", build, lambda G: kind(G).run(), lambda x: x.getPartition().getVector())


_LIBRARIES = {"scipy": _scipy, "networkx": _networkx, "igraph": _igraph, "networkit": _networkit}


def ends_of(A: Any, strong: bool = False) -> tuple[NumpyArray, NumpyArray]:
    """Return the ends of each edge, once, as int64."""
    src, dst = (A.tocoo() if strong else triu(A, format="coo")).coords
    return src.astype(np.int64), dst.astype(np.int64)


def from_sets(groups: Iterable[Iterable[int]]) -> NumpyArray:
    """Return a label for each vertex, given the members of each component."""
    members = [np.fromiter(group, np.int64) for group in groups]
    labels = np.empty(sum(map(len, members)), np.int64)
    for k, some in enumerate(members):
        labels[some] = k
    return labels
