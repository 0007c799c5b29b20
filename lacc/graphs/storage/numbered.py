"""What a `Graph` holds, for the layers below it."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple, Self

from ..findings import Finding
from ..findings.voices import PYTHON_OBJECTS
from . import Edges


class Doubt(NamedTuple):
    """A warning that is due only if a threshold is applied.

    That may be any threshold, one that does not say whether the weights are distances, or one that
    says they are.
    """

    due: Literal["any", "unsaid", "distances"]
    text: str

    def is_due(self, distances: bool | None) -> bool:
        """Whether a threshold with this ``distances=`` draws the warning."""
        return self.due in ("any", {None: "unsaid", True: "distances"}.get(distances))


def doubts_of(*findings: Finding | None) -> list[Doubt]:
    """Word some findings about a Python object's weights, to wait for a threshold."""
    return [
        Doubt(finding.level, finding.worded(PYTHON_OBJECTS))
        for finding in findings
        if finding and finding.level in ("any", "unsaid", "distances")
    ]


class KeyEdges(NamedTuple):
    """The edges that one key of `Graph.from_keys` has made. They follow those of the key before."""

    name: str
    edges: int
    values: Any = None
    """A number for each edge's value, if its first row does not tell that, as in lists."""


def keys_of_part(keys: Iterable[KeyEdges], edges: Any) -> Iterator[KeyEdges]:
    """Yield the keys of a subgraph that has the edges with these ascending positions."""
    start = 0
    for name, count, values in keys:
        own = edges[(start <= edges) & (edges < start + count)] - start
        yield KeyEdges(name, own.size, None if values is None else values[own])
        start += count


class Numbered:
    """Entries, and the id of each vertex unless that is its position. `lacc.Graph` is one."""

    _edges: Edges
    _ids: Any
    _distances: bool | None = None
    """What its maker said of the weights."""
    _doubts: tuple[Doubt, ...] = ()
    _keys: tuple[KeyEdges, ...] = ()
    _mutual = False
    """Whether each entry stands for an edge both ways."""

    _symmetric: bool | None = None

    def __init__(self, edges: Edges, ids: Any, mutual: bool = False) -> None:
        self._edges, self._ids, self._mutual = edges, ids, mutual

    def _is_symmetric(self) -> bool:
        """Return whether each edge is stored both ways. Only the first call has to find out."""
        if self._symmetric is None:
            self._symmetric = self._edges.to_coo().is_symmetric()
        return self._symmetric

    def _keyed(self, keys: Iterable[KeyEdges]) -> Self:
        """Note which key made which edges, and return the graph."""
        self._keys = tuple(keys)
        return self

    def _weighed(self, distances: bool | None, doubts: Iterable[Doubt]) -> Self:
        """Note what is known and doubted about the weights, and return the graph."""
        self._distances, self._doubts = distances, tuple(doubts)
        return self
