"""`Incremental`: components of edges that come in batches and are never kept."""

import os
import threading
from typing import Any

import numpy as np

from lacc.dispatch import Connection, check_weak
from lacc.errors import whole_number
from lacc.graphs.adapters import on_host
from lacc.graphs.adapters.protocol import ViewRequest
from lacc.graphs.checks.markers import MarkerWatch
from lacc.graphs.components import Components
from lacc.graphs.findings import Finding, are_others_ids, warn
from lacc.graphs.ids import Ids
from lacc.graphs.ids.markers import marked_rows, repeated_markers
from lacc.graphs.ids.missing import check_missing, listed
from lacc.graphs.ids.order import number
from lacc.graphs.inputs.columns import as_columns, as_edge_columns
from lacc.graphs.inputs.graphs import view_of
from lacc.pickles import Pickled, State
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.machine import check_fits
from lacc.runtime.threads import check_threads

from .growing import GrowingForest


class Incremental(Pickled):
    """Connected components that grow as edges are added. It stores the vertices, and no edges.

    It can be copied and pickled.

    Parameters
    ----------
    n : int, optional
        With n, the vertices are the positions 0 to n - 1. Without, they are any ids, all
        of one kind, and the set grows.
    threads : int, optional
        By default, the number of CPUs that the process may use.
    missing : list, optional
        Values that mean "no partner", as in `Graph.from_edges`.
    connection : "weak"
        Strong components need `lacc.components`.

    Examples
    --------
    >>> groups = Incremental()
    >>> groups.add(["a", "c"], ["b", "d"])
    >>> groups.count, groups.connected("a", "d")
    (2, False)
    >>> groups.add(["b"], ["c"])
    >>> groups.components().table()["component"].to_pylist()
    ['a', 'a', 'a', 'a']
    """

    _public_name = "Incremental"
    _n: int | None
    _threads: int
    _missing: Any
    _forest: GrowingForest
    _markers: MarkerWatch
    _lock: threading.RLock

    def __init__(
        self,
        n: int | None = None,
        *,
        threads: int | None = None,
        missing: Any = None,
        connection: Connection = "weak",
    ) -> None:
        check_weak(connection, "Incremental")
        self._n = None if n is None else whole_number("n", n, 0)
        check_fits(self._n or 0)
        self._threads, self._missing = check_threads(threads), check_missing(missing)
        self._forest, self._markers = GrowingForest(self._n, self._threads), MarkerWatch()
        self._lock = threading.RLock()

    def __repr__(self) -> str:
        return f"<Incremental: {self.count:,} components of {self._forest.n:,} vertices>"

    def _state(self) -> State:
        found, missing = self.components(), listed(self._missing)
        table = {"id": found.ids if found._ids is None else found._ids, "component": found.labels}
        return {"table": table, "n": self._n, "threads": self._threads, "missing": missing}

    def _restore(self, state: State) -> None:
        # The components in this table are positions, which no marker may be taken for.
        restored = Incremental.from_table(state["table"], state["n"], threads=state["threads"])
        vars(self).update(vars(restored), _missing=check_missing(state["missing"]))

    @classmethod
    def from_table(
        cls, table: Any, n: int | None = None, *, threads: int | None = None, missing: Any = None
    ) -> "Incremental":
        """Start from a table of `id` and `component`. Rows with an equal component are joined.

        A row whose component is one of `missing`, such as the noise label -1, is joined to none.
        """
        if isinstance(table, str | os.PathLike):
            raise TypeError("expected a table, got a path: read it with PyArrow, pandas or Polars")
        try:
            columns = table["id"], table["component"]
        except Exception as error:  # each library has its own
            raise ValueError(f"the table needs the columns id and component ({error})") from None
        restored = cls(n, threads=threads, missing=missing)
        ids, names, _, (lone, _) = as_edge_columns(*columns, restored._missing, ("id", "component"))
        warn(noise_component(ids, names), missing=listed(restored._missing))
        distinct, (group,) = number([names])
        member = np.empty(len(distinct), np.int64)
        member[group] = np.arange(group.size)
        batches = [(ids, ids.take(member[group]))]
        if len(lone):
            batches.append((lone, lone))
        for ends in batches:
            restored._forest.add(*(ends if n is None else restored._positions(*ends)))
        return restored

    @property
    def count(self) -> int:
        """The number of components."""
        with self._lock:
            return self._forest.count

    def add(self, src: Any, dst: Any) -> None:
        """Link two ids, two columns of ids, or one id and a column.

        To add a vertex with no edge, link it to itself. A tuple such as ``(1, 2)`` is taken as a
        column, so put tuples that are ids in lists: ``add([(1, 2)], [(3, 4)])``.

        A bad batch raises an error, and nothing of it is added. After Ctrl-C, part of the batch
        may have been added. Adding it again is safe.
        """
        with self._lock:
            src, dst, _ = as_columns(src, dst, self._forest.has_tuples)
            if self._n is not None and self._missing is None:
                self._forest.add(*self._positions(src, dst))
                return
            src, dst, _, lone = as_edge_columns(src, dst, self._missing)
            if self._n is not None:
                src, dst = self._positions(src, dst)
                for ids in lone:  # which must be vertices too
                    self._positions(ids, ids)
            elif not are_others_ids(missing := listed(self._missing)):
                warn(self._markers.see(src, dst).markers_tie_rows(), missing=missing)
            self._forest.add(src, dst, *lone)

    def connected(self, u: Any, v: Any) -> Any:
        """Return whether u and v are in one component: a bool, or an array if either is one.

        An id that has not been added is connected only to itself.
        """
        u, v, scalars = as_columns(u, v, self._forest.has_tuples)
        ends = as_edge_columns(u, v)[:2] if self._n is None else self._positions(u, v)
        with self._lock:
            answer = self._forest.connected(*ends)
        return bool(answer[0]) if scalars else answer

    def components(self) -> Components[NumpyArray]:
        """Return a `Components`, which later batches do not change. This sorts the ids."""
        with self._lock:
            return self._forest.components()

    def _positions(self, src: Any, dst: Any) -> tuple[NumpyArray, NumpyArray]:
        edges = on_host(view_of((src, dst), ViewRequest(n=self._n)).edges).to_coo()
        edges.check(self._threads)
        return edges.src, edges.dst


def noise_component(ids: Ids, components: Ids) -> Finding | None:
    """A marker such as -1 names a component of several rows, and is not one of the ids."""
    own = ids.take(marked_rows(ids)).tolist()
    markers = [marker for marker in repeated_markers(components) if marker not in own]
    return Finding("noise_component", values=markers) if markers else None
