"""Numbering integer ids where they are, if that is a GPU. Only the distinct ids leave it."""

from typing import Any

import numpy as np

from lacc.runtime.arrays import Array, label_dtype, namespace

from ..adapters import arrays_of, device_of, gpu_array, moved_to, to_host
from ..checks.markers import MarkerWatch
from ..checks.profile import SAMPLE_ROWS
from ..findings import warn
from ..ids import Ids
from ..ids.markers import marked_rows
from ..ids.missing import Missing
from ..ids.order import number
from ..storage import Coo
from .columns import as_ids, as_weights, check_lengths


def on_device(column: Any) -> Array | None:
    """Return a column as an array, if it is a vector of integers on a GPU."""
    if (x := gpu_array(column)) is None or x.ndim != 1:
        return None
    return x if namespace(x).isdtype(x.dtype, "integral") else None


def device_edges(
    src: Array, dst: Array, vertices: Any, weights: Any, missing: Missing | None
) -> tuple[Coo, Ids]:
    """Do what `Graph.from_edges` does, in the library of `src`."""
    library, xp, length = arrays_of(src), namespace(src), src.shape[0]
    check_lengths(length, dst.shape[0])
    with device_of(src):
        ends = [src, moved_to(library, dst, src)]
        seen = [to_host(xp.unique_values(x)) for x in ends]
        seen += [] if vertices is None else [as_ids("vertices", vertices, missing)]
        ids = number(seen)[0]
        table = library.from_host(ids, src)
        src, dst = (xp.searchsorted(table, xp.astype(x, table.dtype, copy=False)) for x in ends)
        weights = None if weights is None else _weights(weights, length, src)
        gone = marked_rows(ids) if missing is None else np.flatnonzero(missing.where(ids))
        if gone.size and missing is None:
            rows = xp.nonzero((src == int(gone[0])) | (dst == int(gone[0])))[0][:SAMPLE_ROWS]
            marked = (ids[to_host(xp.take(x, rows))] for x in (src, dst))
            warn(MarkerWatch().see(*marked).markers_tie_rows())
        elif gone.size:
            place = np.full(ids.size, -1)
            place[np.delete(np.arange(ids.size), gone)] = np.arange(ids.size - gone.size)
            ids, table = np.delete(ids, gone), library.from_host(place, src)
            src, dst = xp.take(table, src), xp.take(table, dst)
            kept = (src >= 0) & (dst >= 0)
            src, dst, weights = src[kept], dst[kept], None if weights is None else weights[kept]
        src, dst = (xp.astype(x, label_dtype(ids.size, xp)) for x in (src, dst))
    return Coo(ids.size, src, dst, weights, checked=True), ids


def _weights(weights: Any, length: int, like: Array) -> Array:
    if (given := gpu_array(weights)) is None:
        given = as_weights(weights, length)
    elif given.shape != (length,):
        raise ValueError(f"there are {length} edges, and weights of the shape {tuple(given.shape)}")
    return moved_to(arrays_of(like), given, like)
