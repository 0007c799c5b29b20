"""JAX's arrays, and its sparse BCOO and BCSR."""

from contextlib import AbstractContextManager
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lacc.runtime.arrays import Array, label_dtype

from ..storage import Coo
from .arrays import HOST_BACKENDS, Arrays
from .entries import compressed, coordinates
from .protocol import View, ViewRequest


class Jax(Arrays):
    """JAX's dense and sparse arrays. Each new shape costs JAX a compilation."""

    compiles_each_shape = True
    block_cells = 1 << 28

    def owns(self, obj: object) -> bool:
        """Tell JAX's arrays, and refuse one that is being traced, since it has no values yet."""
        if any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree_util.tree_leaves(obj)):
            raise TypeError(
                "lacc cannot run inside jax.jit, vmap or grad: its steps depend on the values, and "
                "a traced array has none. Call it outside, or through jax.pure_callback"
            )
        return isinstance(obj, jax.Array) or hasattr(obj, "nse")

    def device(self, x: Any) -> AbstractContextManager[object]:
        """Compute at once, even if the caller is being traced and our arrays are its constants."""
        context: AbstractContextManager[object] = jax.ensure_compile_time_eval()
        return context

    def like(self, graph: Any) -> object:
        return graph if isinstance(graph, jax.Array) else graph.data

    def in_numpy(self, graph: Any) -> Any:
        is_free = _is_on_host(self.like(graph))
        return jax.tree_util.tree_map(self.to_host, graph) if is_free else graph

    def view(self, graph: Any, request: ViewRequest) -> View:
        if isinstance(graph, jax.Array):
            return super().view(graph, request)
        shape, graph = request.shape(graph.shape), _with_wide_indices(graph)
        if hasattr(graph, "indptr") and isinstance(graph.data, np.ndarray) and graph.data.ndim == 1:
            return View(compressed(shape[0], graph.indptr, graph.indices, graph.data), shape=shape)
        A = graph.to_bcoo() if hasattr(graph, "to_bcoo") else graph
        if getattr(A, "n_sparse", None) != 2:
            raise TypeError("a sparse JAX matrix must be BCOO or BCSR, with no batch or dense axis")
        src, dst, weights = A.indices[:, 0], A.indices[:, 1], A.data
        if not (stored := (src < shape[0]) & (dst < shape[1])).all():  # the rest is padding
            src, dst, weights = src[stored], dst[stored], weights[stored]
        return View(coordinates(shape[0], src, dst, weights), shape=shape)

    def rebuilds(self, graph: Any) -> bool:
        return not isinstance(graph, jax.Array)

    def rebuilt(self, graph: Any, view: View, part: Coo, kept: Array) -> Any:
        from jax.experimental.sparse import BCOO

        A = BCOO((part.weights, jnp.stack([part.src, part.dst], 1)), shape=(part.n, part.n))
        return A if isinstance(graph, BCOO) else type(graph).from_bcoo(A)

    def backends(self, like: Array) -> tuple[str, ...]:
        return HOST_BACKENDS if _is_on_host(like) else super().backends(like)

    def to_host(self, x: Array) -> Array:
        return np.asarray(x.astype(jnp.float32) if x.dtype == jnp.bfloat16 else x)

    def take(self, x: Array, index: Array) -> Array:
        return jnp.take(x, index, mode="clip")

    def scatter_min_inplace(self, x: Array, index: Array, values: Array) -> Array:
        return x.at[index].min(values)

    def put(self, x: Array, index: Array, values: Array) -> Array:
        return x.at[index].set(values)


def _is_on_host(x: Array) -> bool:
    return isinstance(x, jax.Array) and all(device.platform == "cpu" for device in x.devices())


def _with_wide_indices(A: Any) -> Any:
    """Return a sparse matrix whose type of index holds its size. JAX would wrap the size around."""
    index = jax.dtypes.canonicalize_dtype(label_dtype(max(A.shape)))
    (data, *positions), structure = jax.tree_util.tree_flatten(A)
    wide = [x if x.dtype.itemsize >= index.itemsize else x.astype(index) for x in positions]
    return jax.tree_util.tree_unflatten(structure, [data, *wide])
