"""What an adapter does: it answers a `ViewRequest` with a `View` of a graph's edges.

One whose library also holds labels extends `arrays.Arrays`.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

from lacc.runtime.arrays import Array

from ..storage import Coo, Edges
from ..storage.weights import Threshold
from .entries import IDS_HINT, PAIRS_HINT, induced

KeepsEach: TypeAlias = Callable[[Array], Array]
"""A function that takes ascending vertices, and returns which of them a mask keeps."""


class ViewRequest(NamedTuple):
    """What the caller needs of a graph. An adapter that has to copy may leave out the rest."""

    needs: Literal["vertices", "edges", "weights"] = "edges"
    n: int | None = None
    square: bool = True
    sparse: bool = False
    outsiders: Callable[[Coo], Array | None] | None = None
    """Finds the vertices that some edges leave outside a giant component, if they make one.
    If it is given, the view need only have the graph's components, and not all its edges."""
    threshold: Threshold | None = None
    """An adapter may apply it as it reads, and say so in `View.passed`."""
    distances: bool | None = None
    directed: bool = False
    """Whether direction counts, so that every edge is needed."""
    literal: bool = False
    """Whether the input is a matrix for certain, as in SciPy's function, so nothing is guessed."""
    threads: int | None = 1
    to_numpy: bool = False
    """Whether arrays in host memory may be viewed as NumPy's, whatever their library."""
    loosest: Threshold | None = None
    """Of the thresholds that the caller will apply itself, the one that keeps the most."""

    def shape(self, shape: tuple[int, ...]) -> tuple[int, int]:
        """Return the rows and columns of a matrix, or refuse a shape that will not do."""
        if len(shape) == 2 and (shape[0] == shape[1] or not self.square):
            return int(shape[0]), int(shape[1])
        if not self.square:
            raise ValueError(f"a biadjacency matrix has two axes, got shape {tuple(shape)}")
        if len(shape) == 3:
            raise ValueError(
                f"an adjacency matrix has two axes, got shape {tuple(shape)}: for a stack of "
                "matrices use lacc.batch"
            )
        if len(shape) == 2 and 2 in shape:
            lines = "rows" if shape[1] == 2 else "columns"
            ends = "E[:, 0], E[:, 1]" if shape[1] == 2 else "E[0], E[1]"
            remedy = f"if its {lines} are pairs, pass the tuple ({ends}), or use "
            remedy += "lacc.Graph.from_pairs"
        else:
            remedy = f"{PAIRS_HINT}, or for ids {IDS_HINT}"
        raise ValueError(
            f"an adjacency matrix must be square, got shape {tuple(shape)}: {remedy}. Only a "
            "matrix whose rows and columns are different things needs lacc.Graph.from_biadjacency"
        )


class View(NamedTuple):
    """A graph's entries in one of lacc's layouts, with any ids, and what is known about them."""

    edges: Edges
    ids: Any = None
    shape: tuple[int, int] | None = None
    """Given if the entries are the caller's own, so that a promise of symmetry holds for them."""
    transposed: bool = False
    size: int | None = None
    """Given if the vertices with no entry were left out: the size that `ids` are indices below."""
    mutual: bool = False
    """Whether each entry stands for an edge both ways."""
    directed: bool = False
    """Whether the entries have been made ready for strong components."""
    passed: bool = False
    """Whether the threshold of the request has been applied."""
    zeros: bool = False
    """Whether the zeros of a dense matrix that is not square were left out."""
    kept: Array | None = None
    """Given if there is a mask: whether each vertex counts, in the library of the entries."""
    is_symmetric: Callable[[], bool] | None = None
    """Given if the caller cannot see how the entries are stored, so that a promise is checked."""

    def can_be_symmetric(self) -> bool:
        """Whether a promise of symmetry is to be heeded."""
        if self.directed:
            return False
        return self.is_symmetric() if self.is_symmetric else self.shape is not None

    def pairs(self) -> Coo:
        """Return the entries as (row, column) pairs, even if they are stored by column."""
        coo = self.edges.to_coo()
        return Coo(coo.n, coo.dst, coo.src, coo.weights) if self.transposed else coo


class Adapter:
    """How to read the graphs of one library, and to cut subgraphs from them."""

    def owns(self, obj: object) -> bool:
        """Whether this object, which comes from the library, is one that the adapter reads."""
        return True

    def like(self, graph: Any) -> object:
        """Return one of the graph's arrays, to tell its device before anything is computed."""
        return graph

    def in_numpy(self, graph: Any) -> Any:
        """Return the graph in NumPy's arrays, if that is free and its answer would be NumPy's."""
        return graph

    def off_the_gpu(self, graph: Any) -> Any:
        """Return a copy in host memory, if to view the graph would launch kernels on a GPU."""
        return graph

    @abstractmethod
    def view(self, graph: Any, request: ViewRequest) -> View:
        """Return the entries, in place if they can be. Their reader checks the indices."""

    def side_by_side(self, graphs: list[Any], request: ViewRequest) -> tuple[Edges, Array] | None:
        """Return the checked union of some graphs, and where each one's vertices start in it.

        This is a short cut for `lacc.batch`. With None, as for any fault, each is read by itself.
        """
        return None

    def subgraph(self, graph: Any, view: View, kept: Array) -> Any:
        """Return the part on some ascending positions, in the graph's own type.

        An adapter overrides either this, or `rebuilds` and `rebuilt`.
        """
        return self.rebuilt(graph, view, induced(view.pairs(), kept), kept)

    def rebuilds(self, graph: Any) -> bool:
        """Whether `subgraph` costs a pass over the whole graph.

        If it does, many subgraphs are cut in one pass, and each is made with `rebuilt`.
        """
        return False

    def rebuilt(self, graph: Any, view: View, part: Coo, kept: Array) -> Any:
        """Return some of the graph's entries, in stored order, in the graph's own type."""
        raise NotImplementedError

    def without_empty(self, graph: Any, view: View, keeps: KeepsEach | None) -> View:
        """Leave out the vertices that have no entry inside the mask, for ``sparse=True``."""
        raise TypeError(
            f"sparse=True is for a graphblas.Matrix, got a {type(graph).__name__}: for sparse ids "
            f"use {IDS_HINT}"
        )


def check_columns(names: list[Any], wanted: list[Any]) -> None:
    """Refuse a wanted column unless exactly one has its name."""
    for name in wanted:
        if (count := names.count(name)) != 1:
            problem = f"{count} columns are named" if count else "there is no column"
            raise ValueError(f"{problem} {name!r}: the columns are {', '.join(map(repr, names))}")
