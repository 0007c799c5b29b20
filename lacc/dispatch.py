"""The table of backends and their methods, and what "auto" means.

A backend is imported only when it is used.
"""

import inspect
import sys
from collections.abc import Callable, Collection, Sequence
from functools import cache
from types import ModuleType
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict, cast

from .algebra.backends import ALGEBRAIC_BACKENDS, imported
from .algebra.custom import Method as CustomMethod
from .algebra.methods.afforest import afforest
from .algebra.methods.coloring import coloring
from .algebra.methods.contour import contour
from .algebra.methods.fastsv import fastsv
from .algebra.methods.labelprop import labelprop
from .algebra.methods.lacc import lacc
from .algebra.methods.sv import sv
from .algebra.sampled import with_sampling
from .errors import BackendUnavailable, one_of
from .graphs.adapters import arrays_of
from .graphs.storage import Coo, Edges
from .pointer import python
from .runtime.compiling import Kernels, kernels, setting
from .runtime.rounds import Rounds
from .runtime.threads import check_threads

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

Method: TypeAlias = Callable[..., Rounds]

Choice: TypeAlias = tuple[str, str]
"""A backend, and the name of one of its methods."""


class CcArguments(TypedDict, total=False):
    """The keywords of `lacc.cc` beside the backend: its own, and then the methods' options."""

    method: MethodName | CustomMethod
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


class Backend(NamedTuple):
    """A row of the table."""

    formulation: str
    methods: Sequence[str]
    strong: Sequence[str] = ()
    """The methods for strong components, the default first."""
    remedy: str = "in a clone of lacc, run pip install ."
    """What to do if a package that it needs is missing."""
    gives_vectors: bool = False
    """Whether it answers with a ``graphblas.Vector``."""

    def methods_for(self, strong: bool) -> Sequence[str]:
        """Return the names of the methods, for strong components or for weak ones."""
        return self.strong if strong else self.methods


_INSTALL_GPU = (
    'in a clone of lacc, run pip install ".[cuda13]" (or ".[cuda12]" with a CUDA 12 driver)'
)
_INSTALL_GRAPHBLAS = (
    "run pip install python-graphblas"
    if sys.version_info < (3, 14)
    else "lacc leaves it out on Python 3.14 and later, where its release 2025.2 cannot be "
    'installed. Run pip install "python-graphblas>2025.2" if there is such a release, or use '
    "Python 3.13. The backend 'fused' runs the same algebra without it"
)

_ON_AN_ADJACENCY: list[Method] = [contour, fastsv, labelprop, lacc, sv]
"""The algebraic methods that take an `Adjacency`. Each also gets the option `sample`."""
_ALGEBRAIC = sorted(method.__name__ for method in (afforest, *_ON_AN_ADJACENCY))

_PURE = ["afforest", "contour", "fastsv", "lacc"]
_CUDA = ["adaptive", "afforest", "contour", "soman"]
_NUMBA = [
    *("auto", "adaptive", "afforest", "bfs", "contour"),
    *("labelprop", "rem", "soman", "sv", "unionfind"),
]
TABLE = {
    "graphblas": Backend(
        "algebraic", _ALGEBRAIC, ["coloring"], _INSTALL_GRAPHBLAS, gives_vectors=True
    ),
    "graphblas-pure": Backend("algebraic", _PURE, [], _INSTALL_GRAPHBLAS, gives_vectors=True),
    "array": Backend("algebraic", _ALGEBRAIC, ["coloring"]),
    "fused": Backend("algebraic", _ALGEBRAIC, ["coloring"]),
    "numba": Backend("pointer", _NUMBA, ["multistep", "tarjan"]),
    "cupy": Backend("algebraic", _ALGEBRAIC, ["coloring"], _INSTALL_GPU),
    "cuda": Backend("pointer", _CUDA, [], _INSTALL_GPU),
}
_BACKENDS = ("auto", *TABLE)


def _module(backend: str) -> ModuleType:
    """Import a backend.

    It defines ``load(edges, symmetric, threads)``, a context manager that gives the methods their
    argument, and perhaps ``require()``, which raises BackendUnavailable, and ``thread_limit()``.
    If it finds the best spanning forest too, it defines ``load_weighted``.
    """
    module: ModuleType
    match backend:
        case "numba":
            import lacc.pointer.cpu.parallel_graph as module
        case "cuda":
            import lacc.pointer.cuda.device_graph as module
        case _:
            module = imported(backend)
    return module


def _code_of(backend: str) -> list[Method]:
    """Import a backend's methods. Each function has its method's name."""
    match backend:
        case "numba":
            return _numba_code()
        case "cuda":
            from .pointer.cuda import methods as cuda

            return [cuda.adaptive, cuda.afforest, cuda.contour, cuda.soman]
        case "graphblas-pure":
            from .algebra.backends import graphblas_pure as pure

            return [pure.afforest, pure.contour, pure.fastsv, pure.lacc]
    return [afforest, *map(with_sampling, _ON_AN_ADJACENCY), coloring]


def _numba_code() -> list[Method]:
    from .pointer.cpu.afforest import afforest
    from .pointer.cpu.bfs import bfs
    from .pointer.cpu.contour import contour
    from .pointer.cpu.hooking import adaptive, soman, sv
    from .pointer.cpu.hybrid import auto
    from .pointer.cpu.labelprop import labelprop
    from .pointer.cpu.multistep import multistep
    from .pointer.cpu.tarjan import tarjan
    from .pointer.cpu.unionfind import rem, unionfind

    weak: list[Method] = [auto, adaptive, afforest, bfs, contour, labelprop, rem, soman, sv]
    return [*weak, unionfind, multistep, tarjan]


def methods(backend: BackendName = "auto", *, connection: Connection = "weak") -> list[MethodName]:
    """Return the method names of a backend, usable here or not. By default, those of all.

    >>> methods("graphblas")
    ['afforest', 'contour', 'fastsv', 'labelprop', 'lacc', 'sv']
    >>> methods("numba", connection="strong")
    ['multistep', 'tarjan']
    """
    names = _method_names(one_of("backend", backend, _BACKENDS), is_strong(connection))
    return cast("list[MethodName]", [*names])


@cache
def _method_names(backend: str, strong: bool) -> list[str]:
    rows = TABLE.values() if backend == "auto" else [TABLE[backend]]
    return sorted({name for row in rows for name in row.methods_for(strong)} - {"auto"})


def is_strong(connection: object) -> bool:
    """Return whether ``connection=`` asks for strong components. Refuse any third value."""
    return one_of("connection", connection, ("weak", "strong")) == "strong"


def check_weak(connection: object, what: str) -> None:
    """Refuse strong components on behalf of `what`, which never holds all the edges."""
    if is_strong(connection):
        raise ValueError(
            f"{what} cannot find strong components, which need all the edges at once: use "
            "lacc.components(graph, connection='strong'), or lacc cc --strong"
        )


def check_choice(backend: str, method: str | CustomMethod, strong: bool = False) -> None:
    """Refuse names that are not in the table. Either may be "auto"."""
    if callable(method):
        _check_custom(one_of("backend", backend, _BACKENDS), method, strong)
        return
    known = _method_names(one_of("backend", backend, _BACKENDS), strong)
    if isinstance(method, str) and (method in known or (method == "auto" and known)):
        return
    if strong and not known:
        able = ", ".join(name for name, row in TABLE.items() if row.strong)
        raise ValueError(
            f"the {backend} backend finds only weak components: for strong ones use {able}"
        )
    if strong and method in methods("auto"):
        raise ValueError(
            f"{method} finds only weak components: for strong ones use {', '.join(known)}"
        )
    if not strong and method in _method_names(backend, strong=True):
        raise ValueError(f"{method} finds strong components: pass connection='strong', or --strong")
    one_of("method" if backend == "auto" else f"{backend} method", method, ["auto", *known])


def _check_custom(backend: str, method: object, strong: bool) -> None:
    if not isinstance(method, CustomMethod):
        raise TypeError("to use a function as a method, put @lacc.algebra.method above it")
    if strong:
        raise ValueError(f"{method.__name__} sees no direction, so it finds only weak components")
    if backend not in ("auto", *ALGEBRAIC_BACKENDS):
        able = ", ".join(ALGEBRAIC_BACKENDS)
        raise ValueError(f"{backend} runs pointer code: for {method.__name__} use {able}")


FOREST_BACKENDS = ["fused", "graphblas", "array", "cupy"]


def check_forest_backend(backend: str) -> None:
    """Refuse a backend that has no Borůvka's algorithm."""
    if one_of("backend", backend, _BACKENDS) not in ("auto", *FOREST_BACKENDS):
        raise ValueError(
            f"the {backend} backend finds no hierarchy: use {', '.join(FOREST_BACKENDS)}"
        )


class Status(NamedTuple):
    """Whether a backend can run here. True if it can; otherwise `reason` says why not."""

    usable: bool
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.usable


def backends() -> dict[BackendName, Status]:
    """Return each backend's status: `usable`, and if it is not, the `reason`.

    A status is true if the backend is usable.

    >>> backends()["array"]
    Status(usable=True, reason=None)
    """
    return {cast("BackendName", name): _status(name) for name in TABLE}


def _status(backend: str) -> Status:
    try:
        backend_module(backend)
    except BackendUnavailable as error:
        return Status(False, str(error))
    return Status(True)


def backend_module(backend: str) -> ModuleType:
    """Import a backend, or say why it cannot run."""
    try:
        module = _module(backend)
        if hasattr(module, "require"):
            module.require()
    except ImportError as error:
        raise BackendUnavailable(
            f"the {backend} backend needs {(error.name or 'a package').partition('.')[0]}, which "
            f"cannot be imported ({error}): {TABLE[backend].remedy}"
        ) from error
    return module


def threads_for(module: ModuleType, threads: int | None) -> int:
    """Return the threads asked for; or else the usable CPUs, within the backend's own limit."""
    if threads is None and hasattr(module, "thread_limit"):
        return min(check_threads(None), int(module.thread_limit()))
    return check_threads(threads)


_HINTS = {
    "directed": "direction is ignored, unless you pass connection='strong'",
    "sample": f"the methods that take it are {', '.join(x.__name__ for x in _ON_AN_ADJACENCY)} and "
    "your own, on every algebraic backend but graphblas-pure",
}
"""For the keywords that people expect of every method."""


def method_code(backend: str, method: str | CustomMethod, options: Collection[str]) -> Method:
    """Return a method, if it has all the options."""
    if isinstance(method, str):
        code, known = _lookup(backend, named_method(backend, method, bool(options)))
    else:
        code, known = _with_options(method._code_for(backend))
    for name in options:
        if name not in known:
            has = f"its options are {', '.join(known)}" if known else "it has no options"
            hint = _HINTS.get(name, has)
            raise TypeError(f"{code.__name__} on {backend} has no option {name!r}: {hint}")
    return code


def offers(backend: str, method: str, options: Collection[str]) -> bool:
    """Whether a backend has the method, with all the options."""
    method = named_method(backend, method, bool(options))
    if method not in (*TABLE[backend].methods, *TABLE[backend].strong):
        return False
    return not options or set(options) <= set(_lookup(backend, method)[1])


def takes_mask(backend: str, method: str | CustomMethod) -> bool:
    """Whether a method leaves out the vertices outside ``A.with_mask(kept)`` as it reads A.

    Each backend's default method does, and so does each for strong components.
    """
    return method == named_method(backend, "auto", False) or method in TABLE[backend].strong


def named_method(backend: str, method: str, has_options: bool, strong: bool = False) -> str:
    """Resolve "auto". It stays if the backend has a hybrid of that name, which takes no options."""
    row = TABLE[backend]
    if method != "auto":
        return method
    if strong:
        return next(iter(row.strong), "")
    return "auto" if "auto" in row.methods and not has_options else "afforest"


@cache
def _lookup(backend: str, method: str) -> tuple[Method, list[str]]:
    code = next((code for code in _code_of(backend) if code.__name__ == method), None)
    assert code is not None, f"{method} is in the row of {backend}, and not in `_code_of`"
    return _with_options(code)


def _with_options(code: Method) -> tuple[Method, list[str]]:
    parameters = inspect.signature(code).parameters.values()
    return code, [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]


_COMPILED = ("numba", "fused")

PYTHON = "python"
"""Stands for a backend where `pointer.python` runs. Only "auto" can choose it."""


class Saving(NamedTuple):
    """Roughly how many seconds a compiled backend saves over the best that needs no kernels."""

    a_call: float
    a_vertex: float
    an_entry: float
    """For each entry of a compressed row."""
    a_pair: float

    def on(self, edges: Edges) -> float:
        """Return the saving on a graph."""
        an_edge = self.a_pair if isinstance(edges, Coo) else self.an_entry
        return self.a_call + self.a_vertex * edges.n + an_edge * edges.nnz


_BY_DEFAULT = Saving(3e-5, 2e-8, 2e-9, 1e-8)
_BY_A_NAMED_METHOD = Saving(-1e-3, 1e-7, 2e-8, 3e-8)
_BY_STRONG = Saving(-1e-4, 5e-7, 1.5e-7, 2e-7)
_BY_BORUVKA = Saving(-2e-3, 5e-8, 1e-8, 1e-8)


def choose(
    edges: Edges, backend: str, method: str, options: Collection[str], strong: bool
) -> Choice:
    """Return the backend and the method that are to run. Either may be given as "auto".

    The backend is then the fastest, where the data is, that has the method and its options.
    """
    if backend != "auto":
        method = named_method(backend, method, bool(options), strong)
        if backend in _COMPILED and setting() != "never":
            _kernels(backend, method, edges).buy()
        return backend, method
    like = edges.like
    choices, plain = _choices(arrays_of(like).backends(like), method, bool(options), strong)
    backend, method = choices[0]
    if backend in _COMPILED and plain:
        saving = _BY_DEFAULT if method == "auto" else _BY_A_NAMED_METHOD
        saving = _BY_STRONG if plain[0][0] == PYTHON else saving
        if not _kernels(backend, method, edges).are_worth(saving.on(edges)):
            if method == "auto" and edges.n + edges.nnz <= python.TINY:
                return PYTHON, "rem"
            choices = plain + choices if options and setting() != "never" else plain
    if not options:
        return choices[0]
    # If an option is wrong, its error should list the same options whatever the graph's size.
    return next((x for x in choices if offers(*x, options)), (plain or choices)[0])


@cache
def _choices(
    ranking: tuple[str, ...], method: str, has_options: bool, strong: bool
) -> tuple[list[Choice], list[Choice]]:
    """Return the backends that have a method, and those of them that need no kernels."""
    named = [(backend, named_method(backend, method, has_options, strong)) for backend in ranking]
    choices = [(x, name) for x, name in named if name in TABLE[x].methods_for(strong)]
    if strong and method in ("auto", "tarjan") and not has_options and "cuda" not in ranking:
        # The algebra's rounds follow the diameter, so on the host it runs only if asked for.
        choices = [("numba", named_method("numba", method, False, strong)), (PYTHON, "tarjan")]
    return choices, [choice for choice in choices if choice[0] not in _COMPILED]


def choose_forest_backend(edges: Edges, backend: str) -> str:
    """Resolve "auto": the fastest backend for the best spanning forest."""
    boruvka = kernels("boruvka", seconds_to_compile=6)
    if backend == "fused" and setting() != "never":
        boruvka.buy()
    if backend != "auto":
        return backend
    best = next(x for x in arrays_of(edges.like).backends(edges.like) if x in FOREST_BACKENDS)
    return "array" if best == "fused" and not boruvka.are_worth(_BY_BORUVKA.on(edges)) else best


def _kernels(backend: str, method: str, edges: Edges) -> Kernels:
    """Return the kernels of a method. Each layout, and each width of index, has its own."""
    layout = "pairs" if isinstance(edges, Coo) else "rows"
    return kernels(f"{backend}_{method}_{layout}{getattr(edges.like, 'itemsize', 4)}", 4)
