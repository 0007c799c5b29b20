"""Adjacency, similarity and incidence matrices as text, with labels or without."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...ids import Ids
from ...ids.buffers import flags
from ...runtime.arrays import Array
from ..base import Batch, Batches, lone
from ..tables.grids import BLANKS, TICKS, TRUTHS, Grid
from ..tables.head import Head
from ..tables.totals import doubt_margins
from ..text.fields import SPACES, Cells, Columns, split_cells, whole_rows
from ..text.lines import Text
from ..text.numbers import cast, parse_numbers
from ..text.values import ids_of
from .cells import Dense


def read_matrix(text: Text, head: Head, grid: Grid) -> Batches:
    """Yield an edge for each cell that is neither blank nor 0."""
    place, options = text.place, text.options
    if options.format is None:
        place.note("read it as a matrix (see --format)")
    names = grid.names or []
    place_of = {name: i for i, name in enumerate(names)}
    labels: list[str] = []
    held, done, dense = [], 0, Dense(place, options, grid.width)
    for block in whole_rows(text.after(grid.line - 1), head.delimiter, head.marks, place):
        cells = split_cells(block, head.delimiter, head.marks)
        _check_widths(text, head, grid, cells, done)
        inside = cells.position >= grid.labelled
        row, column = cells.row[inside] + done, cells.position[inside] - grid.labelled
        values = _numbers(text, cells.column(inside))
        labels += cells.values.filter(~inside).to_pylist()
        aligned = np.array([place_of.get(label, -1) for label in labels[done:]], np.int64)
        dense.see(aligned[row - done] if grid.by_label else row, column, values)
        keep, done = dense.edges(values), done + cells.lines.size
        held.append(
            (row[keep], column[keep], None if options.weights == "unused" else values[keep])
        )
        if grid.by_label or options.bipartite or not grid.labelled:  # the columns' ids are known
            yield _batch(*_ids(text, grid, labels, done), *held.pop(), grid.half)
    dense.finish()
    if options.missing is None and (names or labels):
        first = [row.fields[grid.labelled :] for row in head.rows if row.line >= grid.line]
        doubt_margins(place, names, labels, first)

    if (
        grid.by_label
        and not options.bipartite
        and 2 * len(place_of.keys() & labels) < min(done, grid.width)
    ):
        raise place.error(
            "it is a matrix whose rows and columns have different labels: pass --bipartite if they "
            "are different things, or see --format"
        )
    if not grid.by_label and not options.bipartite:
        place.check_square(done, max(grid.width, done * (grid.triangle and not grid.names)))
    rows, columns = _ids(text, grid, labels, done)
    yield from (_batch(rows, columns, *part, grid.half) for part in held)
    yield from lone(rows, columns, options)


def _ids(text: Text, grid: Grid, labels: list[str], done: int) -> tuple[Ids, Ids]:
    """Return the ids of the rows so far, and of the columns."""
    options = text.options
    rows = ids_of(labels, options.text_ids) if grid.labelled else np.arange(done)
    columns = ids_of(grid.names, options.text_ids) if grid.names else np.arange(grid.width)
    if grid.by_label or options.bipartite:
        return rows, columns
    if grid.labelled:
        return rows, rows
    text.place.check_square(max(done, grid.width), grid.width)
    return columns, columns


def _batch(
    rows: Ids, columns: Ids, row: Array, column: Array, weights: Array | None, mutual: bool
) -> Batch:
    return (
        Batch(rows.take(row), columns.take(column), weights, mutual=mutual) if row.size else Batch()
    )


def _check_widths(text: Text, head: Head, grid: Grid, cells: Cells, done: int) -> None:
    """With spaces for a delimiter, a short row does not show which cells it lacks."""
    rows, given = Columns([], cells.widths, cells.lines), cells.widths - grid.labelled
    triangle = np.isin(given - np.arange(done, done + given.size), (0, 1))
    fits = (given <= grid.width) | (triangle & grid.triangle & (not grid.names))
    rows.require(text.place, fits, f"the row has more than the matrix's {grid.width} columns")
    if head.delimiter == SPACES:
        cause = f"the row has fewer than the matrix's {grid.width} columns"
        rows.require(text.place, (given == grid.width) | triangle, cause)


def _numbers(text: Text, cells: Columns) -> Array:
    field = cells.fields[0]
    if text.options.decimal != "," and (numbers := cast(field, np.float64)) is not None:
        return numbers
    field = pc.if_else(flags(pc.is_in(field, pa.array(BLANKS, field.type))), "nan", field)
    for word, digit in (TRUTHS | TICKS).items():
        field = pc.if_else(pc.equal(pc.ascii_lower(field), word), digit, field)
    return parse_numbers(text.place, cells._replace(fields=[field]), 0, text.options.decimal)
