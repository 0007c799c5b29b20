"""`Graph`: edges between ids of the user's own."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pyarrow as pa

from lacc.errors import check_flag, one_of, whole_number
from lacc.pickles import Pickled, State
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.forks import cached_property
from lacc.runtime.threads import check_threads

from . import ids as id_columns
from .adapters import device_of, pairs_on_host
from .checks.matrices import zeros_left_out
from .findings import warn
from .ids import on_side
from .ids.columns import number
from .ids.missing import check_missing, listed
from .ids.results import edge_table
from .inputs.column_checks import (
    check_ends,
    check_weights,
    columns_in_two_orders,
    name_of,
    shuffled_rows,
)
from .inputs.columns import as_edge_columns, as_ids, as_weights
from .inputs.device_ids import device_edges, on_device
from .inputs.graphs import biadjacency_entries
from .inputs.groups import ends_of, group_edges
from .inputs.keys import key_cells, key_edges
from .inputs.neighbors import neighbor_edges, neighbors_by_distance
from .storage import Coo, strongest
from .storage.numbered import Doubt, KeyEdges, Numbered, doubts_of
from .storage.weights import check_distances


class Graph(Numbered, Pickled):
    """A graph whose vertices are its ids, numbered in ascending order.

    Make one with one of the `from_` methods or with `lacc.read`. Vertex v, in `lacc.cc`'s
    labels, is ``graph.ids[v]``.

    The ids of one graph are all of one kind: integers that int64 or uint64 holds, text, bytes,
    UUIDs, or tuples or structs of one shape. They come back as they went in. Whole floats below
    2**53 count as integers, and text is ordered by code point.

    Examples
    --------
    >>> import lacc
    >>> c = lacc.components(Graph.from_edges([70, 50, 20], [90, 20, 60]))
    >>> c.ids.tolist(), c.labels.tolist(), c.largest().tolist()
    ([20, 50, 60, 70, 90], [0, 0, 0, 3, 3], [20, 50, 60])
    """

    _public_name = "Graph"

    def __repr__(self) -> str:
        return f"<Graph: {self.n:,} vertices, {self._edges.nnz:,} edges>"

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._edges.n

    @cached_property
    def ids(self) -> NumpyArray:
        """The id of each vertex, as a NumPy array."""
        return np.arange(self.n) if self._ids is None else id_columns.to_numpy(self._ids)

    def edges(self) -> pa.Table:
        """Return an Arrow table of `source`, `target` and, if there are any, `weight`, in ids.

        The edges are in the order in which they came. From keys or groups, they join each member
        to the first of its group.

        Examples
        --------
        >>> Graph.from_edges(["b", "a"], ["c", "b"], weights=[0.5, 1.0]).edges().to_pydict()
        {'source': ['b', 'a'], 'target': ['c', 'b'], 'weight': [0.5, 1.0]}
        """
        edges = pairs_on_host(self._edges)
        return edge_table(self._ids, edges.src, edges.dst, edges.weights)

    def matrix(self, kind: Literal["scipy", "graphblas"] = "scipy") -> Any:
        """Return the adjacency matrix, as a SciPy CSR array or a ``graphblas.Matrix``.

        Row v is the vertex ``ids[v]``. An entry is the edge's weight, or True if there are no
        weights. An edge that came several times has the largest of its weights, or of distances
        the smallest. The edges of keys, groups and undirected files are stored both ways.

        Examples
        --------
        >>> Graph.from_edges(["a", "a"], ["b", "b"], weights=[0.5, 0.7]).matrix().toarray().tolist()
        [[0.0, 0.7], [0.0, 0.0]]
        """
        one_of("kind", kind, ["scipy", "graphblas"])
        edges = pairs_on_host(self._edges)
        edges = strongest(edges.both_ways() if self._mutual else edges, bool(self._distances))
        if kind == "scipy":
            from .adapters.scipy import from_entries
        else:
            from .adapters.graphblas import from_entries
        return from_entries(edges)

    @classmethod
    def from_edges(
        cls,
        src: Any,
        dst: Any,
        vertices: Any = None,
        weights: Any = None,
        *,
        missing: Any = None,
        bipartite: bool | None = None,
    ) -> "Graph":
        """Make a graph from two columns of ids.

        Parameters
        ----------
        src, dst : NumPy, Arrow, pandas or Polars column, or list
            The two ends of each edge.
        vertices : column, optional
            More ids, which may have no edge.
        weights : column, optional
            One number an edge, for ``threshold=``.
        missing : list, optional
            Values that mean "no partner": the row is no edge, and its other end is still a
            vertex. Once it is given, even as ``[]``, nulls and empty text are missing too.
            Without it, a null is an error.
        bipartite : bool, optional
            Sources and targets are different things, even where their ids are the same. The ids
            become "left:ID" and "right:ID", and `vertices` are on the left. False says that they
            are not, and silences the warning that the columns' names may draw.

        Examples
        --------
        >>> import lacc
        >>> graph = Graph.from_edges(["c", "b"], ["a", "c"], vertices=["z"])
        >>> lacc.components(graph).table().to_pydict()
        {'id': ['a', 'b', 'c', 'z'], 'component': ['a', 'a', 'a', 'z']}
        """
        missing = check_missing(missing)
        ends = [on_device(src), on_device(dst)]
        if all(x is not None for x in ends) and not bipartite:
            return cls(*device_edges(ends[0], ends[1], vertices, weights, missing))
        warn(columns_in_two_orders(src=src, dst=dst, weights=weights))
        rows, doubts = as_edge_columns(src, dst, missing), doubts_of(check_weights(weights))
        if weights is not None:
            weights = as_weights(weights, rows.length)[rows.kept]
        more = [] if vertices is None else [as_ids("vertices", vertices, missing)]
        left, right = [rows.src, *more, rows.lone[0]], [rows.dst, rows.lone[1]]
        if bipartite is not None and check_flag("bipartite", bipartite):
            left, right = [on_side("left", x) for x in left], [on_side("right", x) for x in right]
        ids, (tails, heads, *_) = number(
            [left[0], right[0], *filter(len, left[1:] + right[1:])], check_threads(None)
        )
        names = name_of(src), name_of(dst)
        for finding in check_ends(names, rows.src, rows.dst, weights, listed(missing)):
            # Here all the rows are known, so two numberings matter only if they do meet.
            if finding.code != "two_kinds" or (bipartite is None and np.isin(tails, heads).any()):
                warn(finding, missing=listed(missing))
        return cls(Coo(len(ids), tails, heads, weights), ids)._weighed(None, doubts)

    @classmethod
    def from_pairs(
        cls,
        pairs: Any,
        vertices: Any = None,
        weights: Any = None,
        *,
        missing: Any = None,
        bipartite: bool | None = None,
    ) -> "Graph":
        """Make a graph from pairs of ids: any iterable, an (m, 2) array, or a table of two columns.

        The other arguments are those of `from_edges`.

        Examples
        --------
        >>> import lacc
        >>> lacc.cc(Graph.from_pairs([(0, 1), (2, 3)])).tolist()
        [0, 0, 2, 2]
        """
        src, dst = ends_of(pairs)
        return cls.from_edges(src, dst, vertices, weights, missing=missing, bipartite=bipartite)

    @classmethod
    def from_groups(
        cls, groups: Any, *, missing: Any = None, max_shared: int | None = None
    ) -> "Graph":
        """Make a graph whose vertices are the members of some groups, each group connected.

        Parameters
        ----------
        groups : iterable of lists or sets, list column, or (m, k) array
            Such as hash buckets, or the faces of a mesh. A masked cell is no member.
        missing : list, optional
            Values that are no member, such as the padding -1. If it is given, nulls count too.
        max_shared : int, optional
            A group of more members than this joins none of them. They are still vertices.

        Examples
        --------
        >>> import lacc
        >>> graph = Graph.from_groups([["a", "b"], ["b", "c", "d"], ["z"]])
        >>> [group.tolist() for group in lacc.components(graph).groups()]
        [['a', 'b', 'c', 'd'], ['z']]
        """
        return cls(*group_edges(groups, check_missing(missing), _most(max_shared)), mutual=True)

    @classmethod
    def from_keys(
        cls, table: Any, on: Any, *, missing: Any = None, max_shared: int | None = None
    ) -> "Graph":
        """Make a graph whose vertices are a table's rows, joined where they share a value.

        Vertex v is row v, whatever the table's index, so the labels fit as a new column.

        Parameters
        ----------
        table : table or dict of columns
            Of pandas, Polars or Arrow, or anything with Arrow's C stream, such as a DuckDB result.
        on : list
            The keys. Each is a column's name, or a tuple of names that must all match. Values are
            compared only within one key. A column of lists gives a row several values, and a
            tuple is one value. A null joins nothing.
        missing : list, or dict of lists, optional
            More values that join nothing, such as "unknown": in any column, or by column. Where
            it is given, "" counts too.
        max_shared : int, optional
            A value that more rows than this hold joins none of them. `lacc.key_counts` shows the
            commonest values.

        Examples
        --------
        >>> import lacc
        >>> people = {"email": ["a@x", "b@x", "a@x", None], "phone": [None, 22, 11, 11]}
        >>> lacc.cc(Graph.from_keys(people, on=["email", "phone"])).tolist()
        [0, 1, 0, 0]
        """
        missing = missing if isinstance(missing, Mapping) else check_missing(missing)
        cells = key_cells(table, on, missing, check_threads(None))
        edges, keys, doubt = key_edges(cells, _most(max_shared))
        warn(doubt, missing=None if isinstance(missing, Mapping) else listed(missing))
        return cls(edges, None, mutual=True)._keyed(keys)

    @classmethod
    def from_neighbors(cls, indices: Any, distances: Any = None) -> "Graph":
        """Make the graph of a nearest-neighbour search: i is joined to each ``indices[i, j]``.

        Parameters
        ----------
        indices : (n, k) array of integers, or n rows of any lengths
            A search for the k nearest gives the first, and a search within a radius the second.
            -1 is padding, and so is n at an infinite distance, as SciPy's KDTree gives it. An
            array on a GPU stays there.
        distances : the same shape, optional
            The weights. Use ``threshold=..., distances=True`` to keep the nearest.

        Examples
        --------
        >>> import lacc
        >>> graph = Graph.from_neighbors([[1], [0], [1]], [[0.1], [0.1], [0.7]])
        >>> lacc.cc(graph, threshold=0.5, distances=True).tolist()
        [0, 0, 2]
        >>> lacc.cc(Graph.from_neighbors([[1], [0, 2], [1], []])).tolist()
        [0, 0, 0, 3]
        """
        warn(shuffled_rows("indices", indices))
        doubts = doubts_of(neighbors_by_distance(distances))
        return cls(neighbor_edges(indices, distances), None)._weighed(None, doubts)

    @classmethod
    def from_biadjacency(cls, B: Any, *, distances: bool | None = None) -> "Graph":
        """Make the bipartite graph of a matrix: its rows, then its columns, are the vertices.

        With ``distances=True``, a 0 in a dense matrix is an edge too, and a threshold keeps the
        smallest weights.

        Examples
        --------
        >>> import lacc
        >>> lacc.cc(Graph.from_biadjacency([[0, 0, 1], [1, 0, 0]])).tolist()
        [0, 1, 1, 3, 0]
        """
        distances = check_distances(distances)
        edges, zeros = biadjacency_entries(B, distances)
        return cls(edges, None, mutual=True)._weighed(distances, doubts_of(zeros_left_out(zeros)))

    def _state(self) -> State:
        with device_of(self._edges.like):
            edges = self._edges.to_coo()
        return {
            "n": edges.n,
            "source": edges.src,
            "target": edges.dst,
            "weight": edges.weights,
            "ids": self._ids,
            "mutual": self._mutual,
            "distances": self._distances,
            "doubts": [tuple(doubt) for doubt in self._doubts],
            "keys": [tuple(key) for key in self._keys],
        }

    def _restore(self, state: State) -> None:
        edges = Coo(state["n"], state["source"], state["target"], state["weight"])
        Numbered.__init__(self, edges, state["ids"], state["mutual"])
        self._weighed(state["distances"], (Doubt(*doubt) for doubt in state["doubts"]))
        self._keyed(KeyEdges(*key) for key in state["keys"])


def _most(max_shared: int | None) -> int | None:
    return None if max_shared is None else whole_number("max_shared", max_shared, 1)
