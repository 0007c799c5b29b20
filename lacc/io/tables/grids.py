"""Telling a matrix, written out as text, from a list of edges."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...adapters.dense import CORNER, looks_like_matrix
from ...ids.markers import MARKERS
from ...inputs.names import named_ends, twins
from ...runtime.arrays import Array
from ..base import Options, Place
from ..text.numbers import is_number
from .head import Head, Row

TRUTHS = {"true": "1", "false": "0"}
TICKS = {"x": "1", "X": "1"}
BLANKS = MARKERS - {"-1", "-1.0"}
_EITHER = "took the block of numbers as a list of edges: pass --format matrix or edgelist"


class Grid(NamedTuple):
    line: int
    """The first row of numbers."""
    width: int
    names: list[str] | None = None
    labelled: bool = False
    """Whether each row begins with its label."""
    by_label: bool = False
    """Whether labels say which vertex a row is. If not, row k is column k."""
    triangle: bool = False
    """Whether each row is one cell longer than the last."""
    half: bool = False
    """Whether it is one triangle of a symmetric matrix."""


@dataclass
class _Frame:
    """The first rows, as names along the top, labels down the side, and numbers between."""

    rows: list[Row]
    whole: bool
    names: list[str] | None
    labels: list[str] | None
    body: Array
    has_corner: bool
    """Whether the header has no name above the labels."""

    @property
    def width(self) -> int:
        if self.names:
            return len(self.names)
        if _is_triangle(self.rows):
            return len(self.rows)
        return max(len(row.fields) for row in self.rows) - bool(self.labels)

    @property
    def could_be_square(self) -> bool:
        return len(self.rows) == self.width if self.whole else len(self.rows) <= self.width

    @property
    def looks_square(self) -> bool:
        corner = self.body[: min(self.body.shape), : min(self.body.shape)]
        regular = looks_like_matrix(corner) or not np.triu(corner, 1).any()
        filled = len(corner) >= min(len(self.rows) - 1, CORNER)  # a triangle may lack its diagonal
        return self.could_be_square and len(self.rows) > 2 and regular and filled

    @property
    def is_binary(self) -> bool:
        return bool(np.isin(self.body, (0, 1)).all())

    @property
    def has_no_ids(self) -> bool:
        """Whether the first two columns are unlike ids: all 0 or 1, fractions, or mostly 0."""
        body, ends = self.body, self.body[:, :2]
        if self.width < 3 or body.shape[1] < 2:
            return False
        fractions = (body != np.floor(body)).any(axis=0).all() and np.abs(ends).max() <= 100
        sparse = body.size >= 20 and min((body == 0).mean(), *(ends == 0).mean(axis=0)) >= 0.4
        counts = self.is_worded and bool(self.names) and (body == 0).mean() >= 0.3
        return bool(
            counts or (self.is_binary and (body.size > 6 or self.labels)) or fractions or sparse
        )

    @property
    def is_half(self) -> bool:
        """Whether one triangle is written out in full, and the other not at all."""
        size = min(len(self.rows), CORNER)
        rows = (row.fields[bool(self.labels) :] + [""] * size for row in self.rows[:size])
        cells, below = np.array([row[:size] for row in rows]), np.tri(size, k=-1, dtype=bool)
        for full in (below, below.T) if size > 2 else ():
            ticks = bool(self.names) and len(set(cells[full])) == 1  # of a graph with no cycle
            if all(cells[full]) and BLANKS.issuperset(cells[full.T]) and not ticks:
                return True
        return False

    @property
    def is_worded(self) -> bool:
        return bool(self.labels) and not all(map(is_number, self.labels or []))

    @property
    def labels_match(self) -> bool:
        """Whether the side repeats the top. Numbers may do so by chance."""
        shared = len(set(self.labels or []) & set(self.names or []))
        if self.is_worded:
            return self.width > 1 and 2 * shared >= min(len(self.rows), self.width)
        telling = self.width > 3 or self.looks_square or self.is_binary
        return shared == len(self.rows) and self.could_be_square and self.width > 1 and telling

    @property
    def is_by_label(self) -> bool:
        """R turns a column's name such as "1 a" into "X1.a", and pandas may number the rows."""
        if not (self.names and self.labels):
            return False
        top, side = ([re.sub(r"\W|^X", "", x) for x in xs] for xs in (self.names, self.labels))
        numbered = not self.is_worded and not self.labels_match and self.looks_square
        return not numbered and (self.labels == self.names[: len(side)] or side != top[: len(side)])


def find_grid(place: Place, options: Options, head: Head) -> Grid | None:
    """Return how the matrix is laid out, if the file is one or is said to be."""
    rows, forced = head.rows, options.format == "matrix"
    while rows[2:] and len(rows[0].fields) == 1 < len(rows[-1].fields) and not _is_triangle(rows):
        rows = rows[1:]  # a title, or PHYLIP's count
    wide = forced or any(len(row.fields) > 2 for row in rows)
    frame = _framed(rows, head.whole, options.header) if rows and wide else None
    if frame and (forced or _is_matrix(place, options, frame)):
        line, labelled = frame.rows[0].line, frame.labels is not None
        shape = _is_triangle(frame.rows), frame.is_half
        return Grid(line, frame.width, frame.names, labelled, frame.is_by_label, *shape)
    if forced:
        raise place.error("its first rows are not those of a matrix of numbers (see --format)")
    return None


def _is_matrix(place: Place, options: Options, frame: _Frame) -> bool:
    names, width = frame.names or [], frame.width
    if frame.labels_match:
        return True
    paired = named_ends(names) or (width <= 3 and twins(names))
    ragged = not names and len({len(row.fields) for row in frame.rows}) > 1
    certain = (frame.is_worded and frame.has_no_ids) or (frame.is_binary and frame.looks_square)
    if (paired and not certain) or width < 3:
        tiny = frame.is_worded and not names and frame.whole and frame.body.shape == (2, 2)
        if tiny and looks_like_matrix(frame.body):
            place.warn("--format", _EITHER)
        return False
    if ragged and not (frame.labels and _is_triangle(frame.rows)):
        return False
    if frame.has_no_ids or (frame.looks_square and (width > 3 or frame.is_worded)):
        return True
    table = bool(names) and frame.is_worded and frame.has_corner
    if table and options.bipartite:
        return True
    hollow = frame.looks_square and not frame.body.diagonal().any()
    if not names and not frame.labels and len(frame.rows) == 2 and width > 4 and frame.whole:
        text = (
            "took its two long rows as two edges: if they are the sources and the targets, "
            "save their transpose; if not, see --format"
        )
        place.warn("--format", text)
    elif table or hollow or (width > 5 and frame.could_be_square and len(frame.rows) > 1):
        place.warn("--format", _EITHER)
    return False


def _framed(rows: list[Row], whole: bool, header: bool | None) -> _Frame | None:
    """Peel off a row of names and a column of labels, if what is left is numbers."""
    top, below = rows[0].fields, rows[1:]
    side = [row.fields[0] for row in below]
    short = len(top) > 2 and {len(row.fields) for row in below} == {len(top) + 1}  # as R writes it
    if header is None:
        titled = not _is_cell(top[0]) and all(map(_is_cell, side))
        worded = titled or not top[0] or not all(map(_is_cell, top[1:]))
        square = len(below) == len(top) if whole else len(below) <= len(top)
        counted = square and len(top) > 2 and top == [*map(str, range(len(top)))]  # as pandas does
        header = bool(below) and (short or worded or counted)
    if not header:
        below, side = rows, [row.fields[0] for row in rows]
    if not below:
        return None
    distinct = len(set(side)) == len(side)
    corner = header and (short or not top[0])
    flagged = len(top) > 3 and all(set(row.fields[1:]) <= {"0", "1", ""} for row in below)
    keyed = (
        header
        and distinct
        and not all(map(_is_cell, top))
        and (set(side) <= set(top[1:]) or (flagged and len(side) > 2))
    )
    labelled = corner or keyed or not all(map(_is_cell, side))
    names = (top[labelled and not short and top[0] not in side :]) if header else None
    repeated = (labelled and not distinct) or (names and len(set(names)) < len(names))
    if repeated and not (names and len(side) > 2 and side == names[: len(side)]):
        return None
    if names and any(len(row.fields) > len(names) + labelled for row in below):
        return None
    cells = [row.fields[labelled : labelled + CORNER] for row in below]
    body = _numbers([[TICKS.get(cell, cell) for cell in row] for row in cells] if corner else cells)
    labels = side if labelled else None
    return None if body is None else _Frame(below, whole, names, labels, body, corner)


def _is_triangle(rows: list[Row]) -> bool:
    widths = [len(row.fields) for row in rows]
    return len(rows) > 2 and widths[0] <= 2 and bool((np.diff(widths) == 1).all())


def _is_cell(cell: str) -> bool:
    return is_number(cell) or cell in BLANKS or cell.lower() in (*TRUTHS, "inf")


def _numbers(rows: list[list[str]]) -> Array | None:
    body = np.zeros((len(rows), max(map(len, rows))))
    for i, row in enumerate(rows):
        if not all(map(_is_cell, row)):
            return None
        cells = ["0" if cell in BLANKS else TRUTHS.get(cell.lower(), cell) for cell in row]
        body[i, : len(row)] = [float(cell.replace(",", ".").rstrip("%")) for cell in cells]
    return body
