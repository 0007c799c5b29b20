"""The values that the public arguments take, as types for editors and type checkers."""

from typing import Any, Literal, Protocol, TypeAlias, TypedDict

BackendName: TypeAlias = Literal[
    "auto", "numba", "fused", "graphblas", "graphblas-pure", "array", "cuda", "cupy"
]

ForestBackendName: TypeAlias = Literal["auto", "fused", "graphblas", "array", "cupy"]
"""The backends that find a hierarchy."""

NumpyBackendName: TypeAlias = Literal["numba", "fused"]
"""The backends that answer with a NumPy array, whatever they are given."""

MethodName: TypeAlias = Literal[
    "auto",
    "adaptive",
    "afforest",
    "bfs",
    "coloring",
    "contour",
    "fastsv",
    "labelprop",
    "lacc",
    "multistep",
    "rem",
    "soman",
    "sv",
    "tarjan",
    "unionfind",
]

Connection: TypeAlias = Literal["weak", "strong"]


class SciPyMatrix(Protocol):
    """A sparse matrix or array of SciPy's, or of a library that imitates it."""

    def tocsr(self) -> Any:
        """Return it in compressed rows."""


class CuPyMatrix(Protocol):
    """A matrix of CuPy's, which has SciPy's methods too."""

    @property
    def device(self) -> Any:
        """The GPU that holds it."""

    def get(self) -> Any:
        """Return a copy in host memory."""


class CcArguments(TypedDict, total=False):
    """The keywords of `lacc.cc` beside the backend: its own, and then the methods' options."""

    method: MethodName
    connection: Connection
    symmetric: bool
    n: int | None
    threshold: float | None
    distances: bool | None
    threads: int | None
    sparse: bool
    mask: Any

    order: int | Literal["11mm", "1m1m"]
    rounds: int
    sample: int
    schedule: Literal["vertex", "edge", "tile", "serial", "sync", "blocked"]
    segments: int | None
    skip: bool
