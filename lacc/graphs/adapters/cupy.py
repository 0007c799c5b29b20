"""CuPy's arrays and sparse matrices, and other libraries' arrays on a GPU."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import cupy

from lacc.runtime.arrays import Array, as_index
from lacc.runtime.device import Entries, Program
from lacc.runtime.machine import check_fits

from ..storage import Coo, Csr, Edges
from .arrays import Arrays, cuda_device, one_entry_rows
from .protocol import View, ViewRequest
from .scipy import rebuilt_sparse, view_sparse


def entries(program: Program, edges: Coo | Csr) -> Entries:
    """Make a layout ready for a program's kernels."""
    edges = edges.moved(as_index)
    if isinstance(edges, Csr):
        return Entries(program, edges.n, edges.indptr, None, edges.indices)
    return Entries(program, edges.n, None, edges.src, edges.dst)


def _is_sound(edges: Coo | Csr) -> bool:
    """Check all the offsets and indices with one launch and one wait."""
    least, greatest, broken = entries(Program(), edges).survey()
    return not broken and least == 0 and (greatest < edges.n or edges.nnz == 0)


class _Loan:
    """Holds another library's array until the device has run all that was queued to read it.

    That library's allocator knows nothing of our stream, and would reuse the memory at once.
    """

    def __init__(self, view: Array) -> None:
        self._view, self._device = view, view.device

    def __del__(self) -> None:
        self._device.synchronize()


def _borrowed(view: Array) -> Array:
    """Return a view of another library's memory, whose release waits for the device."""
    if view.size == 0:
        return view
    memory = cupy.cuda.UnownedMemory(view.data.ptr, view.nbytes, _Loan(view), view.device.id)
    with view.device:
        return cupy.ndarray(
            view.shape, view.dtype, cupy.cuda.MemoryPointer(memory, 0), view.strides
        )


class CuPy(Arrays):
    """CuPy's dense arrays and sparse matrices, which stay on their device."""

    gets_labels = True
    block_cells = 1 << 28  # each block costs a wait

    def owns(self, obj: object) -> bool:
        return isinstance(obj, cupy.ndarray) or hasattr(obj, "tocoo")

    def like(self, graph: Any) -> object:
        return graph if isinstance(graph, cupy.ndarray) else graph.data

    def view(self, graph: Any, request: ViewRequest) -> View:
        if isinstance(graph, cupy.ndarray):
            return super().view(graph, request)
        if graph.format in ("csr", "csc") and request.square:
            n, _ = shape = request.shape(graph.shape)
            rows = Csr(n, graph.indptr, graph.indices, graph.data, checked=True)
            fits = (graph.indptr.shape, graph.data.shape) == ((n + 1,), graph.indices.shape)
            are_signed = graph.indptr.dtype.kind == graph.indices.dtype.kind == "i"
            if fits and are_signed and _is_sound(rows):
                return View(rows, None, shape, graph.format == "csc")
        if graph.format == "dia":  # its own `tocoo` would sort, in cuSPARSE
            height, width = shape = request.shape(graph.shape)
            diagonal, dst = cupy.nonzero(graph.data[:, :width] != 0)
            src = dst - graph.offsets[diagonal]
            inside = (src >= 0) & (src < height)
            weights = graph.data[diagonal, dst][inside]
            return View(Coo(height, src[inside], dst[inside], weights), shape=shape)
        return view_sparse(graph, request)  # which waits for each part, but names any fault

    def checked(self, edges: Coo | Csr, threads: int = 1) -> Coo | Csr:
        if not edges.checked and not _is_sound(edges):
            edges.check()
        return replace(edges, checked=True)

    def spanned(self, pairs: Coo, threads: int = 1) -> Coo:
        least, greatest, _ = entries(Program(), pairs).survey()
        return replace(pairs, n=greatest + 1, checked=least == 0)

    def cells(self, A: Array, distances: bool) -> tuple[Array, Array]:
        if distances or A.dtype != "float32":
            return super().cells(A, distances)
        return A, (A.view("int32") & 0x7FFFFFFF != 0) & cupy.isfinite(A)  # != flushes subnormals

    def rebuilds(self, graph: Any) -> bool:
        return not isinstance(graph, cupy.ndarray)

    def rebuilt(self, graph: Any, view: View, part: Coo, kept: Array) -> Any:
        from cupyx.scipy import sparse

        return rebuilt_sparse(sparse, graph, view, part)

    def backends(self, like: Array) -> tuple[str, ...]:
        return ("cuda", "cupy", "numba")

    def check_fits(self, edges: Edges) -> None:
        check_fits(edges.n, cupy.cuda.Device().mem_info[1], "GPU")

    def device(self, x: Any) -> Any:
        """Return a context in which x's device is the current one.

        CuPy works on the current device, and array-api-compat ignores ``device=``.
        """
        return cupy.cuda.Device(cuda_device(x))

    @contextmanager
    def working_on(self, edges: Edges) -> Iterator[None]:
        """Enter the edges' device, or the current one for host input, and explain a lack of memory.

        The stream stays the caller's.
        """
        try:
            with self.device(edges.like):
                self.check_fits(edges)
                yield
        except cupy.cuda.memory.OutOfMemoryError as error:
            raise MemoryError(
                f"the GPU ran out of memory on a graph of {edges.n:,} vertices and {edges.nnz:,} "
                f"entries ({error}): free some, or use a CPU backend"
            ) from error

    def off_the_gpu(self, graph: Any) -> Any:
        return self.to_host(graph)

    def to_host(self, x: Array) -> Array:
        return x.get()

    def from_host(self, x: Array, like: Any) -> Array:
        with self.device(like):
            return cupy.asarray(x)

    def from_cuda(self, x: Array, like: Any) -> Array:
        with self.device(x):  # DLPack has the producer's stream finish before our current one
            return _borrowed(cupy.from_dlpack(x))

    def indicator(self, dense: Array, count: int, gaps: bool = False) -> Any:
        from cupyx.scipy.sparse import csr_matrix

        indptr, columns = one_entry_rows(dense, gaps)
        ones = cupy.ones(columns.size, dtype=cupy.float64)
        return csr_matrix((ones, columns, indptr), shape=(dense.size, count))

    def running_sum(self, x: Array) -> Array:
        # The standard call passes an axis, and CuPy's scan along one counts in 32 bits.
        return cupy.cumsum(x, dtype=x.dtype)

    def clip(self, x: Array, low: int, high: int) -> Array:
        return cupy.clip(x, low, high)  # array-api-compat's version synchronises

    def scatter_min_inplace(self, x: Array, index: Array, values: Array) -> Array:
        cupy.minimum.at(x, index, values)
        return x

    def put(self, x: Array, index: Array, values: Array) -> Array:
        x[index] = values
        return x


class Foreign(CuPy):
    """An array on a GPU whose library has no adapter.

    CuPy views it in place, by DLPack or by the CUDA array interface, and waits for its stream as
    that protocol asks.
    """

    def owns(self, obj: object) -> bool:
        return True

    def like(self, graph: Any) -> object:
        return graph if cuda_device(graph) is not None else self.positions("", graph)

    def view(self, graph: Any, request: ViewRequest) -> View:
        return super().view(self.positions("", graph), request)

    def subgraph(self, graph: Any, view: View, kept: Array) -> Any:
        return super().subgraph(self.positions("", graph), view, kept)

    def rebuilds(self, graph: Any) -> bool:
        return False

    def positions(self, name: str, x: Any) -> Array:
        return _borrowed(cupy.asarray(x)) if cuda_device(x) is None else self.from_cuda(x, None)

    def to_host(self, x: Array) -> Array:
        return self.positions("", x).get()
