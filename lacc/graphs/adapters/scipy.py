"""SciPy's sparse matrices and arrays. CuPy's have the same formats."""

from operator import attrgetter
from typing import Any

import numpy as np
from scipy import sparse

from lacc.runtime.arrays import Array, label_dtype, namespace

from ..findings import Finding, warn
from ..storage import Coo, Csr, check_indices, check_indptr
from .entries import compressed, coordinates
from .protocol import Adapter, View, ViewRequest

_ON_HOST, _BOOL = np.empty(0), np.dtype(bool)
_CSR_ARRAYS = "indptr", "indices", "data"

RUNS, RUN = 1 << 10, 1 << 12
"""A matrix with more values than so many runs of this length is searched for False in only those.
To read all of them would add a quarter to the time of its components."""


class SciPy(Adapter):
    """A sparse matrix or array, in any format. CSR, CSC and COO are read in place."""

    def owns(self, obj: object) -> bool:
        return bool(sparse.issparse(obj))

    def like(self, graph: Any) -> object:
        return _ON_HOST

    def view(self, graph: Any, request: ViewRequest) -> View:
        view = view_sparse(graph, request)
        if request.needs == "edges" and (doubt := stored_false(view.edges.weights)):  # type: ignore[attr-defined]
            warn(doubt)
        return view

    def side_by_side(self, graphs: list[Any], request: ViewRequest) -> tuple[Csr, Array] | None:
        kinds = {*map(type, graphs)}
        if not kinds <= {sparse.csr_array, sparse.csr_matrix}:
            return None
        shapes = [A.shape for A in graphs]
        if any(len(shape) != 2 or shape[0] != shape[1] for shape in {*shapes}):
            return None
        return _joined_rows(graphs, np.array([shape[0] for shape in shapes]), request)

    def subgraph(self, graph: Any, view: View, kept: Array) -> Any:
        if graph.format in ("csr", "csc"):
            return graph[kept][:, kept]
        return super().subgraph(graph, view, kept)

    def rebuilds(self, graph: Any) -> bool:
        return True

    def rebuilt(self, graph: Any, view: View, part: Coo, kept: Array) -> Any:
        return rebuilt_sparse(sparse, graph, view, part)


def stored_false(values: Array) -> Finding | None:
    """Return a doubt if the stored values are booleans, and one is False."""
    if values.dtype.kind != "b":
        return None
    if values.size > RUNS * RUN:
        values = values[values.size % RUNS :].reshape(RUNS, -1)[:, :RUN]
    if values.all() if values.ndim > 1 else np.count_nonzero(values) == values.size:
        return None
    remedy = "call its eliminate_zeros() to drop those, or pass A.astype(int) to keep them all"
    return Finding("stored_false", remedy=remedy)


def _joined_rows(graphs: list[Any], sizes: Array, request: ViewRequest) -> tuple[Csr, Array] | None:
    """Do what `side_by_side` does for square CSR matrices, with each check on all at once."""
    offsets, columns, values = ([*map(attrgetter(name), graphs)] for name in _CSR_ARRAYS)
    try:
        indptr, indices = np.concatenate(offsets), np.concatenate(columns)
    except (TypeError, ValueError):
        return None
    if any(x.ndim != 1 or x.dtype.kind != "i" for x in (indptr, indices)):
        return None
    rows_and_one, counts, stored = (
        np.fromiter(map(len, arrays), np.intp, len(graphs)) for arrays in (offsets, columns, values)
    )
    if (rows_and_one != sizes + 1).any() or (stored != counts).any():
        return None
    lasts = rows_and_one.cumsum() - 1
    if indptr[lasts - sizes].any() or (indptr[lasts] != counts).any():
        return None
    starts, firsts = np.r_[0, sizes.cumsum()], np.r_[0, counts.cumsum()]
    dtype, filled = label_dtype(max(int(starts[-1]), indices.size)), np.flatnonzero(counts)
    # As unsigned, a negative number is too large, so one pass finds either fault.
    largest = np.maximum.reduceat(indices.view(f"u{indices.itemsize}"), firsts[filled])
    descents = np.count_nonzero(indptr[1:] < indptr[:-1])  # each last offset but 0 makes one
    if (largest >= sizes[filled]).any() or descents != np.count_nonzero(counts[:-1]):
        return None
    weights = None
    if request.needs == "weights":  # which are compared in their own precision
        if len({x.dtype for x in values}) > 1:
            return None
        weights = np.concatenate(values)
    elif flags := [x for x in values if x.dtype is _BOOL]:
        warn(stored_false(np.concatenate(flags)))
    indptr, indices = indptr.astype(dtype, copy=False), indices.astype(dtype, copy=False)
    indptr += firsts[:-1].astype(dtype).repeat(rows_and_one)
    indices += starts[:-1].astype(dtype).repeat(counts)
    return Csr(int(starts[-1]), np.delete(indptr, lasts[:-1]), indices, weights, True), starts


def view_sparse(A: Any, request: ViewRequest) -> View:
    """Return the entries of a sparse matrix of SciPy's or CuPy's."""
    shape, by_column = request.shape(A.shape), A.format == "csc"
    return View(_entries(A, shape[by_column]), None, shape, by_column)


def rebuilt_sparse(module: Any, like: Any, view: View, edges: Coo) -> Any:
    """Return the entries in the class of `like`, which is from that sparse module."""
    shape = edges.n, edges.n
    if like.format not in ("csr", "csc"):
        kind = module.coo_matrix if isinstance(like, module.spmatrix) else module.coo_array
        return kind((edges.weights, (edges.src, edges.dst)), shape=shape).asformat(like.format)
    # The entries are in order already, so only the offsets are needed.
    major, minor = (edges.dst, edges.src) if view.transposed else (edges.src, edges.dst)
    xp = namespace(major)
    indptr = xp.searchsorted(major, xp.arange(edges.n + 1, dtype=major.dtype)).astype(minor.dtype)
    return type(like)((edges.weights, minor, indptr), shape=shape)


def from_entries(entries: Coo) -> Any:
    """Return the CSR array of some entries in NumPy's arrays. It adds up repeated weights."""
    values = np.ones(entries.nnz, bool) if entries.weights is None else entries.weights
    values = values.astype(np.float32) if values.dtype == np.float16 else values  # SciPy has none
    src, dst = (x.astype(label_dtype(entries.n), copy=False) for x in (entries.src, entries.dst))
    return sparse.csr_array((values, (src, dst)), (entries.n, entries.n))


def indicator(indptr: Array, columns: Array, count: int) -> Any:
    """Return the CSR array of `count` columns that has a 1 for each of these entries."""
    ones = np.ones(columns.size, np.int64)
    return sparse.csr_array((ones, columns, indptr), (indptr.size - 1, count))


def _entries(A: Any, n: int) -> Coo | Csr:
    """Return the stored entries of a sparse matrix with n rows, or n columns if stored so."""
    match A.format:
        case "csr" | "csc":
            return compressed(n, A.indptr, A.indices, A.data)
        case "coo":
            return coordinates(n, A.row, A.col, A.data)
        case "bsr":
            return _blocks(A, n)
        case "dia":
            stored = A.tocoo()
            keep = stored.data != 0
            return Coo(n, stored.row[keep], stored.col[keep], stored.data[keep])
    return _entries(A.tocsr(), n)


def _blocks(A: Any, n: int) -> Coo:
    """Expand BSR. A zero in a block is padding, unless the block is that one entry."""
    height, width = A.blocksize
    blocks = compressed(n // height, A.indptr, A.indices, A.data)
    check_indptr(blocks.indptr)
    check_indices(blocks.indices, A.shape[1] // width)
    stored = blocks.to_coo()
    values = A.data[: stored.nnz]
    block, row, column = np.nonzero((values != 0) | (height * width == 1))
    src = stored.src[block].astype(np.int64) * height + row
    dst = stored.dst[block].astype(np.int64) * width + column
    return Coo(n, src, dst, values[block, row, column])
