"""`compare`: what is to run, and on which graphs."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from lacc import dispatch as table
from lacc.algebra.backends import ALGEBRAIC_BACKENDS
from lacc.algebra.custom import Method
from lacc.api import outsiders
from lacc.dispatch import Connection
from lacc.errors import check_flag, one_of, whole_number
from lacc.graphs.adapters.protocol import ViewRequest
from lacc.graphs.inputs.graphs import view_of
from lacc.runtime import compiling

from .peers import peer_of
from .report import Comparison
from .trials import Entry, Trial

Pair: TypeAlias = str | Method | tuple[Any, ...]


@compiling.buying()
def compare(
    graph: Any,
    pairs: Iterable[Pair] | None = None,
    *,
    peers: Iterable[str | Callable[[Any], Any]] = (),
    connection: Connection = "weak",
    symmetric: bool = False,
    n: int | None = None,
    threshold: float | None = None,
    distances: bool | None = None,
    mask: Any = None,
    threads: int | None = None,
    repeats: int = 3,
    budget: float = 5.0,
    trace: bool = False,
) -> Comparison:
    """Run several methods on some graphs, check each against SciPy's answer, and measure it.

    Parameters
    ----------
    graph : graph or dict
        Whatever `cc` takes, or a dict of several by their names.
    pairs : iterable, optional
        Each item is ``(backend, method)``, ``(backend, method, options)``, or a backend's name
        for all its methods. A method may be your own. Without a backend, it runs on each
        algebraic one that is usable. By default, every backend that is usable.
    peers : list, optional
        Other libraries: "scipy", "networkx", "igraph", "networkit", or a function from a SciPy CSR
        array to labels in any numbering. For weak components, that array is symmetric.
    connection, symmetric, n, threshold, distances, mask, threads
        As for `cc`. With a dict of graphs, `mask` may be a dict too.
    repeats : int
        The number of timed calls, after one that warms up and counts rounds and reads.
    budget : float
        The seconds after which that first call is stopped, compiling aside. lacc's own methods stop
        when a round ends, and your functions at any line. A library's call is left to finish.
    trace : bool
        Record the progress after each round, in a call that is not timed.

    Returns
    -------
    Comparison
        It prints as two tables, in a notebook too: a row for each run, and then the times side by
        side. It has ``to_json()``, ``to_csv(path=None)``, ``to_latex(path=None)``,
        ``plot(path=None)``, which returns a Matplotlib figure, and `rows`, a list of dicts with
        these keys.

        - `backend`, `method`, `options` and `formulation` say what ran, and `graph` on which of a
          dict. A peer has the backend and formulation "peer", and its name as the method.
        - `status` is "ok"; "stopped" if it passed the budget; or "wrong", for a peer or a method
          of your own. Only "ok" has times.
        - `seconds` is the median time, between `min_seconds` and `max_seconds`. It leaves out
          `conversion_seconds`, the time to check the input and convert it for the backend or peer.
        - `rounds` counts the method's rounds. Afforest has its sampling rounds and one more.
          "bfs" counts a run of small levels as one.
        - `edges_read` is the number of entries read, divided by the number stored. A GraphBLAS
          product counts whole rows, even where it can stop early.
        - `trace` has `edges_read`, `linkage` and `coverage` after each round, if you asked for
          it. Linkage is the share of all the merges that is done. Coverage is the share of the
          largest component that is in one tree.

    Raises
    ------
    RuntimeError
        If one of lacc's own methods is wrong, as a broken promise of symmetry can make it.

    Examples
    --------
    >>> table = compare(([0, 1], [1, 2]), [("array", "sv")], peers=["scipy"])
    >>> [(row["method"], row["status"], row["rounds"]) for row in table.rows]
    [('sv', 'ok', 2), ('scipy', 'ok', None)]
    """
    entries = list(_entries(pairs, strong := table.is_strong(connection)))
    peers = [peers] if isinstance(peers, str) or callable(peers) else peers
    rivals = [peer_of(peer, strong) for peer in peers]
    repeats, symmetric = whole_number("repeats", repeats, 1), check_flag("symmetric", symmetric)
    if not budget >= 0:
        raise ValueError(f"budget is a number of seconds and cannot be negative, got {budget}")
    graphs = graph if isinstance(graph, dict) else {None: graph}
    if not graphs or (isinstance(mask, dict) and not mask.keys() <= graphs.keys()):
        raise ValueError("a dict needs at least one graph, and masks need the names of graphs")
    request = ViewRequest(n=n, outsiders=outsiders, distances=distances, directed=strong)

    rows, sizes = list[dict[str, Any]](), {}
    for name, each in graphs.items():
        view = view_of(each, request, threshold, mask.get(name) if isinstance(mask, dict) else mask)
        trial = Trial(view, symmetric and view.can_be_symmetric(), threads, repeats, budget)
        found, where = [], "" if name is None else f", for the graph {name!r}"
        for entry in entries:
            with _noting(f"{entry.name} on {entry.backend}{where}"):
                found.append(trial.of_method(entry, trace))
        for peer in rivals:
            with _noting(f"the peer {peer.name}{where}"):
                found.append(trial.of_peer(peer))
        rows += [row | {"graph": str(name)} for row in found] if graphs is graph else found
        sizes[str(name)] = {"vertices": view.edges.n, "edges": view.edges.nnz}
    return Comparison(sizes, rows, several=graphs is graph)


@contextmanager
def _noting(run: str) -> Iterator[None]:
    """Say which run an error came from."""
    try:
        yield
    except Exception as error:
        error.add_note(f"compare was running {run}")
        raise


def _entries(pairs: Iterable[Pair] | None, strong: bool) -> Iterator[Entry]:
    """Yield the runs that `pairs` asks for, once each is known to exist."""
    if pairs is None:
        pairs = [backend for backend in _usable() if table.TABLE[backend].methods_for(strong)]
    is_one_pair = isinstance(pairs, tuple) and len(pairs) > 1 and isinstance(pairs[0], str)
    if is_one_pair and (callable(pairs[1]) or pairs[1] in table.methods("auto")):  # type: ignore[index]
        raise TypeError(f"pairs is a list of pairs: pass [{pairs!r}]")
    for pair in [pairs] if isinstance(pairs, str) or callable(pairs) else pairs:
        backend, *rest = (pair,) if isinstance(pair, str) or callable(pair) else pair
        if callable(backend):  # a user's method, with no backend before it
            each = [(x, backend, *rest) for x in _usable() if x in ALGEBRAIC_BACKENDS]
            yield from _entries(each, strong)
            continue
        known = table.TABLE[one_of("backend", backend, table.TABLE)].methods_for(strong)
        options = dict(rest[1]) if len(rest) > 1 else {}
        for method in rest[:1] or known or ["auto"]:
            table.check_choice(backend, method, strong)
            if method == "auto" and (strong or options):  # so it is not the default that runs
                method = table.named_method(backend, method, bool(options), strong)
            table.backend_module(backend)
            table.method_code(backend, method, options)
            yield Entry(backend, method, options)


def _usable() -> list[str]:
    return [backend for backend, status in table.backends().items() if status]
