"""`components`, on a Dask DataFrame."""

from functools import partial
from typing import Any

import dask.dataframe as dd

from ..dispatch.table import check_weak
from ..errors import whole_number
from ..ids.markers import Suspects
from ..ids.missing import check_missing
from ..inputs.labels import doubt_index
from ..io.base import Options, Place
from ..io.report import Report
from ..io.tables.roles import assign_roles
from ..io.tables.sample import SAMPLE_ROWS, Column, columns_of
from ..storage.weights import check_distances, check_threshold
from . import tasks
from .forests import MERGE_ROWS, each, label


def components(
    edges: Any,
    source: Any = None,
    target: Any = None,
    *,
    weight: Any = None,
    threshold: float | None = None,
    distances: bool | None = None,
    missing: Any = None,
    connection: str = "weak",
    merge_rows: int = MERGE_ROWS,
) -> Any:
    """Find the components of a Dask DataFrame of edges, on the current Dask scheduler.

    The work is done in this call, and the result is held by the cluster. Until you release it,
    the scheduler remembers the finished tasks, so that it can repeat those of a lost worker.

    Parameters
    ----------
    edges : dask.dataframe.DataFrame
    source, target : column label, optional
        Two columns of integer ids, or of text. By default, those with such names as source and
        target, or else the first two.
    weight : column label, optional
        The weights, for `threshold`. By default they are chosen as in a file.
    threshold, distances
        As for `lacc.cc`. The ends of an edge that is dropped are still vertices.
    missing : list, optional
        As for `lacc.Graph.from_edges`.
    connection : "weak"
        Strong components need `lacc.components`.
    merge_rows : int
        The most rows that one task merges. Larger results are shrunk by shuffles, which are
        slower, in partitions of about this size.

    Returns
    -------
    dask.dataframe.DataFrame
        The rows of `Components.table`: each `id`, ascending, and its `component`.
    """
    check_weak(connection, "Dask")
    if not isinstance(edges, dd.DataFrame):
        raise TypeError(f"expected a Dask DataFrame, got {type(edges).__name__}: see lacc.Graph")
    merge_rows, columns = whole_number("merge_rows", merge_rows, 2), list(edges.columns)
    for name in (source, target, weight):
        if name is not None and name not in columns:
            raise ValueError(f"there is no column {name!r}: the columns are {columns}")
    distances, missing = check_distances(distances), check_missing(missing)
    bound = None if threshold is None else check_threshold(threshold, distances)
    asked = [None if name is None else columns.index(name) for name in (source, target, weight)]
    need = "unused" if bound is None else "required"
    options = Options(
        None, asked[0], asked[1], asked[2], missing=missing, distances=distances, weights=need
    )

    place, guessing = Place("the frame"), None in asked[: 2 + bool(bound)]
    if None in asked[:2]:
        doubt_index(edges.index.name, columns)
    roles = assign_roles(place, options, _sample(edges, SAMPLE_ROWS * guessing), 2, True)
    Report([place], options).tell_python(("source", "target", "weight", "distances", "missing"))
    parts = edges[[columns[i] for i in (*roles.ids, roles.weight) if i is not None]].to_delayed()
    reduced = each(partial(tasks.reduce_partition, threshold=bound, missing=missing), parts)
    table, attrs = label(reduced, merge_rows)
    suspects = Suspects()
    for found in attrs:
        suspects.merge(found["suspects"])
    suspects.warn()
    return table


def _sample(edges: Any, rows: int) -> list[Column]:
    cells = []
    if rows:
        first = edges.partitions[0].map_partitions(lambda part: part.head(rows)).compute()
        cells = first.astype(object).where(first.notna(), "").astype(str).to_numpy().tolist()
    return columns_of([*map(str, edges.columns)], cells, len(edges.columns))
