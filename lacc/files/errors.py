"""`BadFile`, and the refusals that several formats share."""

import numpy as np

from lacc.errors import inert
from lacc.graphs.findings import Finding
from lacc.graphs.findings.voices import PYTHON_FILES, Voice
from lacc.graphs.ids import Ids
from lacc.runtime.machine import usable_memory

DEEPEST = 100
"""How deeply the lists, objects or elements of a file may be nested."""

_VERTEX_BYTES, _ENTRY_BYTES = 48, 16
"""About how much memory reading takes for each."""


class BadFile(ValueError):
    """A file is broken, or is not what lacc can read. The message names it, and the cause.

    Attributes
    ----------
    file : str
        The file's name.
    line : int or None
        The line at fault, counted from 1.
    """

    def __init__(self, cause: str | Finding, line: int | None = None, file: str = "") -> None:
        super().__init__(cause, line)
        self._cause, self.line, self.file = cause, line, file
        self._doubts: list[Finding] = []
        """The warnings about the file until then, one of which may be the true cause."""

    def __str__(self) -> str:
        return self._worded(PYTHON_FILES)

    def _worded(self, voice: Voice) -> str:
        cause = self._cause if isinstance(self._cause, str) else self._cause.worded(voice)
        where = self.file if self.line is None else f"{self.file}, line {self.line}"
        doubts = "".join(f". Also, {doubt.worded(voice)}" for doubt in self._doubts)
        return inert(f"{where}: {cause}{doubts}")


def too_deep(line: int | None = None) -> BadFile:
    """Return the error for a file that is nested too deeply."""
    return BadFile(f"it is nested more than {DEEPEST} deep", line)


def changed_while_read() -> BadFile:
    """Return the error for a file that another process has shortened or lengthened."""
    return BadFile("its size changed while it was being read: wait until it is whole, or copy it")


def no_weights() -> BadFile:
    """Return the error for a file without weights, when they are needed."""
    return BadFile(Finding("needs_weights"))


def no_list_of_ids(format: str) -> BadFile:
    """Return the error for a whole graph that was given as a list of more vertices."""
    return BadFile(f"it holds a graph ({format}), and the vertices must be a list of ids")


def declared_vertices(n: int, entries: int, line: int | None) -> Ids:
    """Return the ids 1 to n, unless the header declares more than memory holds."""
    check_memory(
        _VERTEX_BYTES * n + _ENTRY_BYTES * entries,
        f"it declares {n:,} vertices and {entries:,} entries, which need",
        line,
    )
    return np.arange(1, n + 1)


def check_memory(needed: int, what_needs: str, line: int | None = None) -> None:
    """Refuse a file that needs more memory than there is. `what_needs` begins the message."""
    if needed > usable_memory():
        cause = f"{what_needs} about {needed >> 30:,} GiB, more memory than this process may use"
        raise BadFile(cause, line)


def check_square(rows: int, columns: int, line: int | None = None) -> None:
    """Refuse a matrix that is not square."""
    if rows != columns:
        raise BadFile(Finding("not_square", rows=rows, columns=columns), line)


def check_count(found: int, declared: int, line: int, what: str = "entries") -> None:
    """Refuse a file that holds more or fewer things than it declares."""
    if found != declared:
        hint = ": is it truncated?" if found < declared else ""
        raise BadFile(f"it declares {declared:,} {what} and holds {found:,}{hint}", line)
