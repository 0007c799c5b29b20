"""What all the formats share: their options, the batches that they yield, and their errors."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..ids import NO_IDS, Ids
from ..ids.missing import Missing
from ..runtime.arrays import Array
from ..runtime.machine import usable_memory
from ..storage.numbered import Doubt

COMMENTS = "#%"
ALIGNED = "  "
"""As a delimiter: two spaces or more."""

BATCH_ROWS = 1 << 19
"""The rows of a batch from a binary file."""


class Part(NamedTuple):
    """One of `among` shares of a file. In text, it is some bytes, which begin with a line."""

    number: int
    among: int
    span: range
    line: int


@dataclass(frozen=True)
class Options:
    """The keywords of `lacc.read`, and what the reader's caller needs."""

    format: str | None = None
    source: int | str | None = None
    target: int | str | None = None
    weight: int | str | None = None
    header: bool | None = None
    skip_lines: int = 0
    skip_footer: int | None = None
    delimiter: str | None = None
    comments: str = COMMENTS
    encoding: str | None = None
    text_ids: bool = False
    bipartite: bool = False
    missing: Missing | None = None
    distances: bool | None = None
    decimal: str | None = None
    sheet: int | str | None = None
    weights: str = "optional"
    """"required", "unused", or "optional": read if they are there and are numbers."""
    threads: int = 1
    part: Part | None = None

    @property
    def names_columns(self) -> bool:
        return any(column is not None for column in (self.source, self.target, self.weight))


class Batch(NamedTuple):
    src: Ids = NO_IDS
    dst: Ids = NO_IDS
    weights: Array | None = None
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


Batches = Iterator[Batch]


def lone(left: Ids, right: Ids, options: Options) -> Batches:
    """Yield vertices with no edge, from the side of the sources and from that of the targets."""
    yield Batch(vertices=left)
    yield Batch(right_vertices=right) if options.bipartite else Batch(vertices=right)


class BadFile(ValueError):
    """A file is broken or ambiguous."""


@dataclass
class Place:
    """A file's name, for its errors, and what was decided about it.

    A note tells of the one sensible reading. A warning tells of a choice among several, and
    names the flag that settles it.
    """

    name: str
    notes: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, tuple[int, str]] = field(default_factory=dict)
    """For each flag, the first line that calls for it, and the warning."""
    doubts: dict[Doubt, None] = field(default_factory=dict)
    """Warnings about the weights, which matter only to a threshold."""

    found: bool = False
    """Whether it was found in a folder or an archive, and not named by the user."""
    format: str = ""
    """Empty unless it is a file of edges."""
    has_edges: bool = False
    names: tuple[str, ...] = ()
    id_columns: tuple[int, int] | None = None
    """Where the ids are, if a header has said."""
    sure: bool = False
    """Whether the user or the header has named the columns of ids."""

    def error(self, cause: str, line: int | None = None) -> BadFile:
        return BadFile(f"{self.name}{'' if line is None else f', line {line}'}: {cause}")

    def note(self, text: str) -> None:
        self.notes[text] = None

    def warn(self, flag: str, text: str, line: int = 0) -> None:
        """Keep one warning of a kind, however many blocks of the file would give it."""
        self.warnings[flag] = min(self.warnings.get(flag, (line, text)), (line, text))

    def doubt(self, doubt: Doubt) -> None:
        self.doubts[doubt] = None

    def declared_vertices(self, n: int, entries: int, line: int | None) -> Ids:
        """Return the ids 1 to n, unless the header declares more than memory holds."""
        self.check_declared(n, entries, line)
        return np.arange(1, n + 1)

    def check_declared(
        self, n: int, entries: int, line: int | None, vertex_bytes: int = 48
    ) -> None:
        if (needed := vertex_bytes * n + 16 * entries) > usable_memory():
            raise self.error(
                f"it declares {n:,} vertices and {entries:,} entries, which need about "
                f"{needed >> 30:,} GiB, more memory than this process may use",
                line,
            )

    def check_square(self, rows: int, columns: int, line: int | None = None) -> None:
        if rows != columns:
            remedy = "pass --bipartite if its rows and columns are different things"
            raise self.error(f"the matrix is {rows} × {columns}, not square: {remedy}", line)

    def check_count(self, found: int, declared: int, line: int, what: str = "entries") -> None:
        if found != declared:
            hint = ": is it truncated?" if found < declared else ""
            raise self.error(f"it declares {declared:,} {what} and holds {found:,}{hint}", line)
