"""What a format yields as it reads a file: batches of edges, findings, and its decisions."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

from lacc.graphs.findings import Finding
from lacc.graphs.ids import NO_IDS, Ids
from lacc.runtime.arrays import NumpyArray

T = TypeVar("T")

BATCH_ROWS = 1 << 19
"""The rows of a batch from a binary file."""


class Batch(NamedTuple):
    """Some edges, and any vertices that may have none."""

    src: Ids = NO_IDS
    dst: Ids = NO_IDS
    weights: NumpyArray | None = None
    vertices: Ids = NO_IDS
    right_vertices: Ids = NO_IDS
    """Vertices on the side of `dst`, where the sides differ."""
    respelled: bool = False
    """Whether some integer was written as a float, so that its text cannot be recovered."""
    bipartite: bool = False
    mutual: bool = False
    """Whether the file says that these edges go both ways."""
    listings: int = 1
    """How many times the file lists each edge."""
    dropped: tuple[Ids, ...] = ()
    """The ends of the edges that a threshold has taken out."""
    ordinary: bool = False
    """True if it holds only edges, and the thread that parsed them has found `are_ordinary`."""


class Header(NamedTuple):
    """What a table's header says, to compare it with the other shards'."""

    names: tuple[str, ...]
    id_positions: tuple[int, ...]
    names_the_ends: bool


class Decisions(NamedTuple):
    """How a file is read. Later decisions add to the earlier."""

    options: Mapping[str, Any]
    """Keywords of `lacc.read` that say so. None takes one back."""
    header: Header | None = None
    pending: bool = False
    """Whether more are to come, which only rows further down can tell."""


Event: TypeAlias = Batch | Finding | Decisions
Events: TypeAlias = Iterator[Event]
Batches: TypeAlias = Iterator[Batch]


def lone(left: Ids, right: Ids, bipartite: bool) -> list[Batch]:
    """Return vertices with no edge, from the side of the sources and from that of the targets."""
    return [
        Batch(vertices=left),
        Batch(right_vertices=right) if bipartite else Batch(vertices=right),
    ]


def with_starts(parts: Iterable[T], length: Callable[[T], int]) -> Iterator[tuple[T, int]]:
    """Yield each part of a file with the total length of those before it."""
    start = 0
    for part in parts:
        yield part, start
        start += length(part)


def drained(held: list[T]) -> Iterator[T]:
    """Yield the items of a list, and free each once it has been used."""
    while held:
        yield held.pop(0)
