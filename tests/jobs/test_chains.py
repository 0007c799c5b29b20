from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, strategies as st

import lacc
from lacc import Graph

from .test_hierarchies import graph_of, rows_of, weighted_edges

pytestmark = pytest.mark.usefixtures("both_paths")


@given(case=weighted_edges(), distances=st.booleans(), data=st.data())
def test_a_chain_is_the_first_of_the_shortest_paths(case, distances, data):
    n, edges = case
    threshold = data.draw(st.sampled_from([0.5, *(w for *_, w in edges if w == w)]))
    G = nx.MultiGraph()
    G.add_nodes_from(range(n))
    G.add_weighted_edges_from(
        e for e in edges if (e[2] <= threshold if distances else e[2] >= threshold)
    )
    for end in range(n):
        found = lacc.chain(graph_of(*case), 0, end, threshold=threshold, distances=distances)
        if not nx.has_path(G, 0, end):
            assert found is None
            continue
        strongest = min if distances else max
        steps = pairwise(min(nx.all_shortest_paths(G, 0, end)))
        assert rows_of(found) == [
            (u, v, strongest(x["weight"] for x in G[u][v].values())) for u, v in steps
        ]


@pytest.mark.parametrize(
    ("graph", "ends", "rows"),
    [
        (([0, 2], [1, 1]), (2, 0), [(2, 1), (1, 0)]),
        (sp.csr_array([[0, 5], [0, 0]]), (1, 0), [(1, 0, 5)]),
        (sp.csr_array([[False, True], [False, False]]), (1, 0), [(1, 0)]),
        ([[0, 1, 3], [1, 0, 2], [3, 2, 0]], (0, 2), [(0, 2, 3)]),
        (nx.Graph([("a", "b")]), ("b", "a"), [("b", "a")]),
        (nx.Graph([("a", "b", {"weight": 2})]), ("b", "a"), [("b", "a", 2)]),
        (Graph.from_edges([1, 1], [2, 2], weights=[np.nan, 3]), (1, 2), [(1, 2, 3)]),
        (Graph.from_pairs([((1, "x"), (2, "y"))]), ((1, "x"), (1, "x")), []),
    ],
)
def test_any_graph_with_or_without_weights(graph, ends, rows):
    assert rows_of(lacc.chain(graph, *ends)) == rows


CELLS = st.none() | st.integers(0, 4)


@given(
    rows=st.lists(
        st.tuples(CELLS, CELLS, CELLS, st.lists(st.integers(0, 9), max_size=2)), min_size=1
    )
)
def test_the_key_that_joins_each_two_rows(rows):
    def shared(one, other):
        return {
            "a": one[0] is not None and one[0] == other[0],
            "b+c": None not in one[1:3] and one[1:3] == other[1:3],
            "tags": bool({*one[3]} & {*other[3]}),
        }

    table = dict(zip(["a", "b", "c", "tags"], map(list, zip(*rows, strict=True)), strict=True))
    graph, G = (
        Graph.from_keys(table, ["a", ("b", "c"), "tags"], missing=[]),
        nx.empty_graph(len(rows)),
    )
    G.add_edges_from(
        (i, j) for i, j in combinations(G, 2) if any(shared(rows[i], rows[j]).values())
    )
    found, last = lacc.chain(graph, 0, len(rows) - 1), len(rows) - 1
    assert (found is not None) == nx.has_path(G, 0, last)
    if found is not None:
        assert len(found) == nx.shortest_path_length(G, 0, last)
        assert all(shared(rows[i], rows[j])[key] for i, j, key in rows_of(found))
        assert [0, *found["target"].to_pylist()] == [*found["source"].to_pylist(), last]


def test_refusals():
    graph = Graph.from_pairs([("ann", "bo")])
    with pytest.raises(lacc.UnknownId, match="'cy' is not in the graph"):
        lacc.chain(graph, "ann", "cy")
    with pytest.raises(lacc.UnknownId, match="7 is not in the graph"):
        lacc.chain(([0], [1]), 7, 0)
    with pytest.raises(TypeError, match="not one id"):
        lacc.chain(graph, ["ann"], "bo")
    with pytest.raises(ValueError, match="needs weights"):
        lacc.chain(graph, "ann", "bo", threshold=1)


@pytest.mark.parametrize("cut", ["subgraph", "subgraphs"])
def test_a_subgraph_keeps_its_keys(cut):
    table = {"a": [5, 1, 1, 1, 2, 5], "tags": [[], [], [], ["x", "y"], ["y"], []]}
    graph = lacc.Graph.from_keys(table, ["a", "tags"])
    found = getattr(lacc.components(graph), cut)(graph)
    part, _ = found if cut == "subgraph" else next(found)
    expected = {"source": [2, 3], "target": [3, 4], "key": ["a", "tags"]}
    assert lacc.chain(part, 2, 4).to_pydict() == lacc.chain(graph, 2, 4).to_pydict() == expected
    assert part.edges().column_names == ["source", "target"]
