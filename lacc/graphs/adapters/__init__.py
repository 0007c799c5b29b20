"""The adapters: how lacc reads the graphs, arrays and tables of other libraries, in one file each.

Start at `protocol`, which says what an adapter does, and then `igraph` or `scipy`. `arrays` and
`frames` have the base classes for array libraries and for tables, and `entries` their helpers.

This file finds an object's adapter, and moves arrays between libraries. An object is recognised by
the package that its class comes from, so an adapter is loaded, and may import its library, only
once an object of that library has been seen. A new adapter needs a case in `_by_package`.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache, lru_cache

import numpy as np

from lacc.runtime.arrays import Array

from ..storage import Coo, Csr, Edges
from .arrays import Arrays, NumPy, cuda_device
from .protocol import Adapter

_NUMPY, _ARRAY_API = NumPy(), Arrays()


def adapter_of(obj: object) -> Adapter:
    """Return the adapter of any object. What has no other is left to NumPy to convert."""
    kind: type = type(obj)
    adapter = _by_class(kind) or _by_protocol(obj)
    return adapter if adapter.owns(obj) else _NUMPY


def arrays_of(obj: object) -> Arrays:
    """Return the adapter of an array, or of `Edges.like`."""
    if type(obj) is np.ndarray:
        return _NUMPY
    return adapter if isinstance(adapter := adapter_of(obj), Arrays) else _NUMPY


def vectors_of(obj: object) -> Arrays:
    """Return the adapter of an array, or of a library's own kind of vector or mask."""
    kind: type = type(obj)
    adapter = _by_class(kind)
    return adapter if isinstance(adapter, Arrays) and adapter.as_vector else arrays_of(obj)


def arrays(package: str) -> Arrays:
    """Return the adapter of a library that holds labels."""
    adapter = _by_package(package)
    assert isinstance(adapter, Arrays)
    return adapter


@lru_cache(256)
def _by_class(kind: type) -> Adapter | None:
    for base in kind.__mro__:
        if adapter := _by_package(base.__module__.partition(".")[0]):
            return adapter
    return None


@cache
def _by_package(package: str) -> Adapter | None:
    """Return the adapter for the classes of a top-level package, and import it only now."""
    Kind: type[Adapter]
    match package:
        case "numpy":
            return _NUMPY
        case "scipy":
            from .scipy import SciPy as Kind
        case "graphblas":
            from .graphblas import GraphBLAS as Kind
        case "graphblas_algorithms":
            from .graphblas import GraphblasAlgorithms as Kind
        case "cupy" | "cupyx":
            from .cupy import CuPy as Kind
        case "jax" | "jaxlib":
            from .jax import Jax as Kind
        case "torch":
            from .torch import PyTorch as Kind
        case "pyarrow":
            from .frames import Frames as Kind
        case "pandas":
            from .pandas import Pandas as Kind
        case "polars":
            from .polars import Polars as Kind
        case "networkx":
            from .networkx import NetworkX as Kind
        case "igraph":
            from .igraph import Igraph as Kind
        case _:
            return None
    return Kind()


def _by_protocol(obj: object) -> Adapter:
    if cuda_device(obj) is not None or hasattr(obj, "__cuda_array_interface__"):
        return _foreign_gpu_arrays()
    standard = hasattr(obj, "__array_namespace__") and hasattr(obj, "__dlpack__")
    return _ARRAY_API if standard else _NUMPY


@cache
def _foreign_gpu_arrays() -> Adapter:
    from .cupy import Foreign

    return Foreign()


def to_host(x: Array) -> Array:
    """Return x as a NumPy array, without a copy if it is in host memory already."""
    return x if type(x) is np.ndarray else arrays_of(x).to_host(x)


def gpu_array(x: object) -> Array | None:
    """Return x as an array if it is on a GPU, and otherwise None."""
    library = arrays_of(x)
    return None if cuda_device(library.like(x)) is None else library.positions("", x)


def on_host(edges: Edges) -> Coo | Csr:
    """Return the structure of some entries in NumPy's arrays."""
    return edges.moved(to_host)


def pairs_on_host(edges: Edges) -> Coo:
    """Return some entries as pairs in NumPy's arrays, with any weights."""
    with device_of(edges.like):
        pairs = edges.to_coo()
    weights = None if pairs.weights is None else to_host(pairs.weights)
    return Coo(pairs.n, to_host(pairs.src), to_host(pairs.dst), weights, pairs.checked)


def device_of(x: object) -> AbstractContextManager[object]:
    """Return a context in which new arrays go on x's device."""
    return arrays_of(x).device(x)


def moved_to(library: Arrays, x: Array, like: object = None) -> Array:
    """Return x in a library, on the device of `like` or else on the current one."""
    if type(arrays_of(x)) is type(library):
        return x
    shared = None
    if cuda_device(x) is not None:
        with device_of(x):  # DLPack waits for the stream of the current device
            shared = library.from_cuda(arrays_of(x).exported(x), like)
    return library.from_host(to_host(x), like) if shared is None else shared


@contextmanager
def opened(edges: Edges, threads: int, library: Arrays) -> Iterator[Coo | Csr]:
    """Give the checked structure in a library's arrays, to work on there."""
    with library.working_on(edges):
        yield library.checked(edges.moved(lambda x: moved_to(library, x)), threads)
