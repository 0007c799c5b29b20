"""Adjacency, similarity and incidence matrices as text, with labels or without."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lacc.graphs.checks.cells import amount
from lacc.graphs.checks.matrices import margins
from lacc.graphs.checks.shares import at_least_half
from lacc.graphs.findings import Finding
from lacc.graphs.ids import Ids
from lacc.graphs.ids.buffers import flags, parsed_as, strings_of
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.threads import map_ahead

from ..batches import Batch, Decisions, Events, lone, with_starts
from ..errors import BadFile, check_square
from ..guess.first_rows import FirstRows
from ..guess.matrices import BLANKS, TICKS, TRUTHS, MatrixPlan
from ..options import SPACES, Options
from ..text.dialects import Dialect
from ..text.fields import Cells, Columns, split_cells
from ..text.files import TextFile
from ..text.rows import whole_rows
from ..text.values import as_ids, parse_numbers
from .dense import DenseCells, PlacedCells


class _Band(NamedTuple):
    """Some consecutive rows of the matrix."""

    labels: list[str]
    height: int
    row: NumpyArray
    column: NumpyArray
    weights: NumpyArray | None
    """With `row` and `column`, the cells that are edges."""
    corner: PlacedCells
    findings: list[Finding]


def read_matrix(text: TextFile, first: FirstRows, plan: MatrixPlan, options: Options) -> Events:
    """Yield an edge for each cell that is neither blank nor 0."""
    yield Decisions({"header": plan.names is not None})
    matrix, threads = _Matrix(first.dialect, plan, options), options.threads
    blocks = whole_rows(text.after(plan.line - 1), first.dialect, threads)
    split = map_ahead(lambda block: split_cells(block, first.dialect), blocks, threads)
    bands = map_ahead(matrix.parse, with_starts(split, lambda cells: cells.lines.size), threads)
    yield from map_ahead(partial(_batch, plan.half), matrix.with_ids(bands), threads)

    yield from (*matrix.dense.findings(), *matrix.findings)
    yield from filter(None, [_margins(first, plan, matrix.labels)])
    matrix.check_shape()
    rows, columns = matrix.ids()
    held = ((band, rows, columns) for band in matrix.held)
    yield from map_ahead(partial(_batch, plan.half), held, threads)
    yield from lone(rows, columns, options.bipartite)


class _Matrix:
    """What is known of a matrix, from the rows that have been read so far."""

    def __init__(self, dialect: Dialect, plan: MatrixPlan, options: Options) -> None:
        self._dialect, self._plan, self._options = dialect, plan, options
        self._column_of = {name: i for i, name in enumerate(plan.names or [])}
        self.dense = DenseCells(options, plan.width)
        self.rows, self.labels, self.findings = 0, list[str](), list[Finding]()
        self.held = list[_Band]()
        """The bands whose columns get their ids from the labels of all the rows."""

    def parse(self, numbered: tuple[Cells, int]) -> _Band:
        """On any thread: find the edges among some cells, which have so many rows above them."""
        (cells, above), plan, findings = numbered, self._plan, list[Finding]()
        _check_widths(self._dialect, plan, cells, above)
        inside = cells.position >= plan.labelled
        row, column = cells.row[inside], cells.position[inside] - plan.labelled
        values = _numbers(cells.column(inside), self._options, findings)
        labels = cells.values.filter(~inside).to_pylist()
        aligned = np.array([self._column_of.get(label, -1) for label in labels], np.int64)
        placed = PlacedCells(aligned[row] if plan.by_label else row + above, column, values)
        keep = self.dense.edges(values)
        weights = None if self._options.weights == "unused" else values[keep]
        edges = row[keep] + above, column[keep], weights
        return _Band(labels, cells.lines.size, *edges, self.dense.in_corner(placed), findings)

    def with_ids(self, bands: Iterator[_Band]) -> Iterator[tuple[_Band, Ids, Ids]]:
        """Take in each band. Yield it with the ids of its rows and columns, or else hold it."""
        for band in bands:
            self.rows += band.height
            self.labels += band.labels
            self.findings += band.findings
            self.dense.record_corner(band.corner)
            if self._plan.by_label or self._options.bipartite or not self._plan.labelled:
                yield band, *self.ids()
            else:
                self.held.append(band)

    def ids(self) -> tuple[Ids, Ids]:
        """Return the ids of the rows so far, and of the columns."""
        plan = self._plan
        rows = self._as_ids(self.labels) if plan.labelled else np.arange(self.rows)
        columns = self._as_ids(plan.names) if plan.names else np.arange(plan.width)
        if plan.by_label or self._options.bipartite:
            return rows, columns
        if plan.labelled:
            return rows, rows
        check_square(max(self.rows, plan.width), plan.width)
        return columns, columns

    def _as_ids(self, names: list[str]) -> Ids:
        return as_ids([strings_of(names)], self._options.text_ids)[0]

    def check_shape(self) -> None:
        """Refuse a whole matrix whose rows and columns should be the same vertices, and are not."""
        plan, rows = self._plan, self.rows
        if self._options.bipartite:
            return
        if not plan.by_label:
            check_square(rows, max(plan.width, rows * (plan.triangle and not plan.names)))
        elif not at_least_half(len(self._column_of.keys() & self.labels), min(rows, plan.width)):
            raise BadFile(Finding("different_labels"))


def _margins(first: FirstRows, plan: MatrixPlan, labels: list[str]) -> Finding | None:
    if not plan.names and not labels:
        return None
    rows = [row.fields[plan.labelled :] for row in first.rows if row.line >= plan.line]
    cells = np.zeros((len(rows), max(len(plan.names or []), *map(len, rows))))
    for i, row in enumerate(rows):
        cells[i, : len(row)] = [*map(amount, row)]
    return margins(cells, labels, plan.names or [])


def _batch(mutual: bool, with_ids: tuple[_Band, Ids, Ids]) -> Batch:
    band, rows, columns = with_ids
    if not band.row.size:
        return Batch()
    return Batch(rows.take(band.row), columns.take(band.column), band.weights, mutual=mutual)


def _check_widths(dialect: Dialect, plan: MatrixPlan, cells: Cells, done: int) -> None:
    """Refuse a row that is too long, or too short to be placed.

    With spaces for a delimiter, a short row does not show which cells it lacks.
    """
    rows, given = Columns([], cells.widths, cells.lines), cells.widths - plan.labelled
    triangle = np.isin(given - np.arange(done, done + given.size), (0, 1))
    fits = (given <= plan.width) | (triangle & plan.triangle & (not plan.names))
    rows.require(fits, f"the row has more than the matrix's {plan.width} columns")
    if dialect.delimiter == SPACES:
        cause = f"the row has fewer than the matrix's {plan.width} columns"
        rows.require((given == plan.width) | triangle, cause)


def _numbers(cells: Columns, options: Options, findings: list[Finding]) -> NumpyArray:
    field = cells.fields[0]
    if options.decimal != "," and (numbers := parsed_as(field, np.float64)) is not None:
        return numbers
    field = pc.if_else(flags(pc.is_in(field, pa.array(BLANKS, field.type))), "nan", field)
    for word, digit in (TRUTHS | TICKS).items():
        field = pc.if_else(pc.equal(pc.ascii_lower(field), word), digit, field)
    return parse_numbers(cells._replace(fields=[field]), 0, options.decimal, findings)
