"""NumPy, and any other library of the array API. A graph is a dense matrix."""

import os
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from lacc.errors import BackendUnavailable
from lacc.runtime.arrays import Array, label_dtype, namespace
from lacc.runtime.machine import check_fits
from lacc.runtime.threads import Workers, map_spans

from ..checks import matrices
from ..findings import Finding, warn
from ..storage import Coo, Csr, Edges
from ..storage.weights import Threshold
from .entries import IDS_HINT, PAIRS_HINT
from .protocol import Adapter, View, ViewRequest, check_columns

HOST_BACKENDS = ("numba", "fused", "array")
"""The backends for arrays in host memory, the fastest first."""

_STEP = 1 << 17
"""The items in a block that stays in the cache, with its temporaries."""

_ANYWHERE = nullcontext()

_DLPACK_CUDA, _DLPACK_CUDA_MANAGED = 2, 13


def cuda_device(x: Any) -> int | None:
    """Return the GPU that holds an array, if DLPack says that one does."""
    try:
        kind, device = x.__dlpack_device__()
    except (AttributeError, TypeError, ValueError, BufferError):  # it is no array that DLPack takes
        return None
    return int(device) if kind in (_DLPACK_CUDA, _DLPACK_CUDA_MANAGED) else None


def can_use_cupy() -> bool:
    """Return whether CuPy is installed, and has a device and a compiler."""
    try:
        from lacc.runtime.device import require

        require()
    except (ImportError, BackendUnavailable):
        return False
    return True


def one_entry_rows(columns: Array, gaps: bool) -> tuple[Array, Array]:
    """Return the offsets and indices of rows with one column each, or with `gaps`, none for -1."""
    xp = namespace(columns)
    if not gaps:
        return xp.arange(columns.shape[0] + 1, dtype=columns.dtype), columns
    indptr = xp.zeros(columns.shape[0] + 1, dtype=columns.dtype)
    indptr[1:] = (columns >= 0).cumsum(dtype=columns.dtype)
    return indptr, columns[columns >= 0]


def passing_cells_left_out(
    values: Array, present: Array, threshold: Threshold, top: int = 0
) -> Finding | None:
    """Return a doubt if a 0 or an infinity is no edge, though it passes, and is off the diagonal.

    `values` are the rows from `top` on of a matrix, or of each in a stack.
    """
    xp = namespace(values)
    if values.dtype == xp.bool or not xp.any(lost := ~present & threshold.passes(values)):
        return None
    *_, rows, columns = xp.nonzero(lost)
    if not xp.any(apart := rows + top != columns):
        return None
    return Finding("passing_cells_left_out", value=f"{float(values[lost][apart][0]):g}")


def _with_masks(rows: Any) -> Array:
    """Return an array or nested lists in NumPy. ``asarray`` would drop the masks of some rows."""
    if isinstance(rows, list | tuple) and any(map(_is_masked, rows)):
        return np.ma.stack(rows)
    return rows if _is_masked(rows) else np.asarray(rows)


class Arrays(Adapter):
    """The adapter of an array-API library, which can hold labels as well as a graph.

    Each method here uses only the standard. A subclass overrides what its library does better.
    """

    gets_labels = False
    """Whether ``backend="auto"`` answers in this library's arrays, and not in NumPy's."""

    as_vector = False
    """Whether labels are computed in NumPy, and handed back through `vector`."""

    compiles_each_shape = False
    """Whether an operation on arrays of a new length is slow the first time."""

    block_cells = 1 << 18
    """A dense matrix is searched for edges this many cells at a time."""

    def view(self, graph: Any, request: ViewRequest) -> View:
        return self._view_dense(graph, request, graph)

    def off_the_gpu(self, graph: Any) -> Any:
        return graph if cuda_device(graph) is None else self.to_host(graph)

    def _view_dense(self, A: Array, request: ViewRequest, given: Any) -> View:
        """Return the edges of a dense matrix, found a block of rows at a time.

        `given` is what the user passed, before it was made an array.
        """
        xp = namespace(A)
        if not xp.isdtype(A.dtype, ("bool", "numeric")):
            raise TypeError(
                f"a dense matrix must hold numbers, got {A.dtype}: for ids use {IDS_HINT}"
            )
        rows, columns = shape = request.shape(A.shape)
        if request.square and request.needs != "vertices" and not request.literal:
            self._check_square(A, request, given)

        threshold, index = request.threshold, label_dtype(max(shape), xp)
        weighted = threshold is None and (request.needs == "weights" or not request.square)
        step, parts, zeros = max(self.block_cells // max(columns, 1), 1), [], False
        loosest, doubt = None if _is_masked(A) else threshold or request.loosest, None
        for top in range(0, max(rows, 1), step):
            values, present = self.cells(A[top : min(top + step, rows), :], bool(request.distances))
            if loosest is not None and doubt is None:
                doubt = passing_cells_left_out(values, present, loosest, top)
            zeros = zeros or (not request.square and bool(xp.any(~present & (values == 0))))
            if threshold is not None:
                present = present & threshold.passes(values)
            src, dst = (xp.astype(ends, index) for ends in xp.nonzero(present))
            parts.append([src + top, dst, *([values[present]] if weighted else [])])
        warn(doubt)
        joined = parts[0] if len(parts) == 1 else [xp.concat(x) for x in zip(*parts, strict=True)]
        return View(Coo(rows, *joined), shape=shape, passed=threshold is not None, zeros=zeros)

    def _check_square(self, A: Array, request: ViewRequest, given: Any) -> None:
        """Warn if a dense square may be a few pairs, or distances where similarities are meant."""
        if _is_masked(A):
            return
        rows = int(A.shape[0])
        if 1 < rows <= matrices.SMALL_SQUARE and not self._has_names(given):
            of_tuples = isinstance(given, list) and isinstance(given[0], tuple)
            warn(matrices.pairs_make_a_square(self.to_host(A), of_tuples))
        if request.needs == "weights" and request.distances is not False:
            size = min(rows, matrices.CORNER)
            corner = self.to_host(A[:size, :size])
            if request.distances:
                warn(matrices.triangle_of_zeros(corner))
            else:
                warn(matrices.matrix_of_distances(corner))

    def _has_names(self, table: Any) -> bool:
        """Whether its columns are named and not just numbered. `Frames` judges such a table."""
        return str((self.names(table) or [0])[0]) != "0"

    def cells(self, A: Array, distances: bool) -> tuple[Array, Array]:
        """Return a dense matrix's values, and which are edges."""
        xp = namespace(A)
        if xp.isdtype(A.dtype, "bool"):
            return A, xp.ones_like(A) if distances else A
        return A, xp.isfinite(A) if distances else (A != 0) & xp.isfinite(A)

    def subgraph(self, graph: Any, view: View, kept: Array) -> Any:
        if self.rebuilds(graph):  # it is sparse
            return super().subgraph(graph, view, kept)
        xp = namespace(graph)
        return xp.take(xp.take(graph, kept, axis=0), kept, axis=1)

    def backends(self, like: Array) -> tuple[str, ...]:
        """Return the backends for data that is here, the fastest first."""
        if cuda_device(like) is not None and can_use_cupy():
            return ("cuda", "cupy", "array", "numba")
        return ("array", "numba")

    def checked(self, edges: Coo | Csr, threads: int = 1) -> Coo | Csr:
        """Return the entries, once their indices are known to be vertices."""
        edges.check(threads)
        return edges

    def spanned(self, pairs: Coo, threads: int = 1) -> Coo:
        """Return some pairs, with as many vertices as their largest index needs."""
        largest = max(int(namespace(x).max(x)) for x in (pairs.src, pairs.dst))
        return Coo(max(largest + 1, 0), pairs.src, pairs.dst)

    def check_fits(self, edges: Edges) -> None:
        """Raise MemoryError if the labels could not fit in this library's memory."""
        check_fits(edges.n)

    def device(self, x: Any) -> AbstractContextManager[object]:
        """Return a context in which new arrays go on x's device."""
        return _ANYWHERE

    def working_on(self, edges: Edges) -> AbstractContextManager[object]:
        """Return the context of a method that runs in this library."""
        return self.device(edges.like)

    def to_host(self, x: Array) -> Array:
        """Return x as a NumPy array."""
        return np.from_dlpack(x, device="cpu")

    def from_host(self, x: Array, like: Any) -> Array:
        """Return a NumPy array in this library, on the device of `like`."""
        return namespace(like).asarray(x, device=like.device)

    def exported(self, x: Array) -> Array:
        """Return x in a form that DLPack can share."""
        return x

    def from_cuda(self, x: Array, like: Any) -> Array | None:
        """View another library's array on a GPU in place, if `like` is on one too."""
        return None if cuda_device(like) is None else namespace(like).from_dlpack(x)

    def positions(self, name: str, x: Any) -> Array:
        """Return one end of ``(src, dst)`` as an array."""
        return x

    def column(self, x: Any) -> Any:
        """Return a column of ids or weights in NumPy, in Arrow, or as any iterable."""
        return self.to_host(x)

    def names(self, table: Any) -> list[Any] | None:
        """Return the names of the columns, if this is a table."""
        if isinstance(table, dict):
            return list(table)
        if isinstance(table, np.ndarray):
            return list(table.dtype.names or ()) or None
        schema = getattr(table, "schema", None)
        names = getattr(schema, "names", None) or getattr(table, "columns", None)
        return list(names) if names is not None and hasattr(table, "__arrow_c_stream__") else None

    def row_labels(self, x: Any) -> Any:
        """Return the index of a table or a column, if it has one."""
        return None

    def is_shuffled(self, table: Any) -> bool:
        """Whether a table's rows are labelled 0 to n - 1, but in another order."""
        return False

    def columns(self, table: Any, wanted: list[Any]) -> dict[Any, Any]:
        """Return some columns of a table, by name."""
        if not isinstance(table, dict | np.ndarray):
            return _streamed_columns(table, wanted)
        check_columns(self.names(table) or [], wanted)
        return {name: table[name] for name in wanted}

    def mask_size(self, mask: Any) -> int:
        """Return the length of a mask of vertices, if it is one."""
        return int(self.mask(mask).shape[0])

    def mask(self, mask: Any) -> Array:
        """Return a mask of vertices as a vector of booleans."""
        kept = self.positions("the mask", mask)
        if kept.ndim != 1 or (kept.shape[0] and kept.dtype != namespace(kept).bool):
            raise TypeError(
                "mask is one boolean for each vertex, or a GraphBLAS mask: got the type "
                f"{kept.dtype} and the shape {tuple(kept.shape)}"
            )
        return kept

    def mask_at(self, mask: Any, vertices: Array) -> Array:
        """Return whether a mask keeps each of some ascending vertices, in NumPy."""
        return self.to_host(self.mask(mask))[vertices]

    def blanked(self, labels: Array, kept: Array, threads: int) -> Array:
        """Return the labels with -1 where `kept` is false. It may be the same array."""
        return namespace(labels).where(kept, labels, namespace(labels).full_like(labels, -1))

    def vector(self, labels: Array, gaps: bool = False, copy: bool = True) -> Any:
        """Return labels as this library answers with them. With `gaps`, -1 stands for none."""
        return labels

    def indicator(self, dense: Array, count: int, gaps: bool = False) -> Any:
        """Return the sparse matrix with a 1 at ``(v, dense[v])``.

        It holds int64, or floats in a library that can multiply only those.
        """
        from .scipy import indicator

        return indicator(*one_entry_rows(self.to_host(dense), gaps), count)

    def cast_matrix(self, P: Any, dtype: Any) -> Any:
        """Return what `indicator` has given, with entries of another type."""
        return P.astype(dtype)

    def items(self, labels: Any) -> Array:
        """Return a label for each vertex as an array. A masked one says that some have none."""
        if isinstance(labels, tuple) and [*map(np.ndim, labels[:3])] == [0, 1]:
            raise TypeError("expected labels, got a count and labels, as SciPy gives: take [1]")
        if isinstance(labels, list) and len({*map(type, labels)}) > 1:  # NumPy would make "1" of 1
            return np.fromiter(labels, object, len(labels))
        return labels if _is_masked(labels) else self.positions("labels", labels)

    def stable_order(self, dense: Array, count: int) -> Array:
        """Return the order that sorts numbers below `count`, and keeps equal ones as they were."""
        return namespace(dense).argsort(dense, stable=True)

    def running_sum(self, x: Array) -> Array:
        """Return the cumulative sum of a vector, in its own type."""
        return namespace(x).cumulative_sum(x, dtype=x.dtype)

    def clip(self, x: Array, low: int, high: int) -> Array:
        """Return x with each item moved into the range from `low` to `high`."""
        return namespace(x).clip(x, low, high)

    def take(self, x: Array, index: Array) -> Array:
        """Return ``x[index]``."""
        return namespace(x).take(x, index)

    def scatter_min_inplace(self, x: Array, index: Array, values: Array) -> Array:
        """Return x with ``x[index[k]]`` lowered to ``values[k]``, for all k. It may be x itself."""
        xp, size = namespace(x), index.shape[0]
        if size == 0:
            return x
        # Sort by (index, value): then the first of each run of an index is its minimum.
        order = xp.argsort(values)
        order = xp.take(order, xp.argsort(xp.take(index, order), stable=True))
        index, values = xp.astype(xp.take(index, order), x.dtype), xp.take(values, order)
        slots = xp.arange(x.shape[0], dtype=x.dtype, device=x.device)
        first = xp.searchsorted(index, slots) % size
        return xp.where(xp.take(index, first) == slots, xp.minimum(x, xp.take(values, first)), x)

    def put(self, x: Array, index: Array, values: Array) -> Array:
        """Return x with ``x[index] = values``, where any of a repeat may win. It may be x."""
        xp = namespace(x)
        unset = xp.iinfo(x.dtype).max
        new = self.scatter_min_inplace(xp.full_like(x, unset), index, values)
        return xp.where(new == unset, x, new)


class NumPy(Arrays):
    """NumPy's arrays. It also takes nested lists, and whatever else NumPy can convert."""

    def view(self, graph: Any, request: ViewRequest) -> View:
        if isinstance(graph, str | os.PathLike):
            raise TypeError(
                f"expected a graph, got the path {str(graph)!r}: read it with lacc.read(path)"
            )
        graph = _from_dlpack(graph)
        if not isinstance(graph, list) and not hasattr(graph, "__array__"):
            raise TypeError(
                f"cannot use a {type(graph).__name__} as a graph: pass a sparse or dense matrix, "
                "a graphblas.Matrix, a lacc.Graph, or a tuple (src, dst)"
            )
        try:
            A = _with_masks(graph)
        except ValueError:
            raise ValueError(f"the rows have unequal lengths: {PAIRS_HINT}") from None
        empty = isinstance(graph, list) and not graph
        return self._view_dense(np.zeros((0, 0)) if empty else A, request, graph)

    def cells(self, A: Array, distances: bool) -> tuple[Array, Array]:
        if _is_masked(A):
            return np.asarray(A.data), ~np.ma.getmaskarray(A)
        return super().cells(A, distances)

    def subgraph(self, graph: Any, view: View, kept: Array) -> Any:
        if isinstance(graph, list):
            return np.array([[graph[i][j] for j in kept] for i in kept]).tolist()
        return np.asanyarray(graph)[np.ix_(kept, kept)]

    def backends(self, like: Array) -> tuple[str, ...]:
        return HOST_BACKENDS

    def to_host(self, x: Array) -> Array:
        return x

    def from_host(self, x: Array, like: Any) -> Array:
        return x

    def positions(self, name: str, x: Any) -> Array:
        if _is_masked(x) and np.ma.is_masked(x):
            raise ValueError(f"{name} has masked items: drop or fill them first")
        return np.asarray(_from_dlpack(x))

    def column(self, x: Any) -> Any:
        return np.array(x.tolist(), object) if _is_masked(x) else _from_dlpack(x)

    def spanned(self, pairs: Coo, threads: int = 1) -> Coo:
        def largest(start: int, stop: int) -> int:
            return max(int(pairs.src[start:stop].max()), int(pairs.dst[start:stop].max()))

        n = max(*Workers(threads).in_blocks(largest, pairs.nnz), -1) + 1
        return Coo(n, pairs.src, pairs.dst)

    def blanked(self, labels: Array, kept: Array, threads: int) -> Array:
        def blank(start: int, stop: int) -> None:  # numpy.where would branch on each item
            labels[start:stop] |= kept[start:stop].astype(np.int8) - 1

        map_spans(blank, labels.size, _STEP, threads)
        return labels

    def stable_order(self, dense: Array, count: int) -> Array:
        return self.indicator(dense, count).tocsc().indices  # a counting sort

    def scatter_min_inplace(self, x: Array, index: Array, values: Array) -> Array:
        for at in range(0, index.size, _STEP):  # it widens the indices, so keep those in cache
            np.minimum.at(x, index[at : at + _STEP], values[at : at + _STEP])
        return x


def _streamed_columns(table: Any, wanted: list[Any]) -> dict[Any, Any]:
    """Return some columns of a table that offers Arrow's C stream, such as a DuckDB result."""
    import pyarrow as pa

    if not hasattr(table, "__arrow_c_stream__"):
        raise TypeError(
            f"expected a table, got a {type(table).__name__}: pass one of pandas, Polars or Arrow, "
            "a dict of columns, or anything with Arrow's C stream"
        )
    with pa.RecordBatchReader.from_stream(table) as reader:
        check_columns(reader.schema.names, wanted)
        schema = pa.schema([reader.schema.field(name) for name in wanted])
        chosen = pa.Table.from_batches([batch.select(wanted) for batch in reader], schema)
    return dict(zip(wanted, chosen.columns, strict=True))


def _from_dlpack(x: Any) -> Any:
    return np.from_dlpack(x) if hasattr(x, "__dlpack__") and not hasattr(x, "__array__") else x


def _is_masked(x: object) -> bool:
    """Return whether x is a masked array, without importing ``numpy.ma`` for a plain one."""
    return isinstance(x, np.ndarray) and type(x) is not np.ndarray and np.ma.isMaskedArray(x)
