"""Adjacency, similarity and incidence matrices as text, with labels or without."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...checks.cells import amount
from ...checks.matrices import margins
from ...checks.shares import at_least_half
from ...findings import Finding
from ...ids import Ids
from ...ids.buffers import flags, strings_of
from ...runtime.arrays import NumpyArray
from ..batches import Batch, Decisions, Events, lone
from ..errors import BadFile, check_square
from ..guess.first_rows import FirstRows
from ..guess.matrices import BLANKS, TICKS, TRUTHS, MatrixPlan
from ..options import SPACES, Options
from ..text.dialects import Dialect
from ..text.fields import Cells, Columns, split_cells
from ..text.files import TextFile
from ..text.numbers import cast, parse_numbers
from ..text.rows import whole_rows
from ..text.values import as_ids
from .dense import DenseCells


def read_matrix(text: TextFile, first: FirstRows, plan: MatrixPlan, options: Options) -> Events:
    """Yield an edge for each cell that is neither blank nor 0."""
    yield Decisions({"header": plan.names is not None})
    dialect, findings = first.dialect, list[Finding]()
    names = plan.names or []
    place_of = {name: i for i, name in enumerate(names)}
    labels: list[str] = []
    held: list[tuple[NumpyArray, NumpyArray, NumpyArray | None]] = []
    done, dense = 0, DenseCells(options, plan.width)
    for block in whole_rows(text.after(plan.line - 1), dialect, options.threads):
        cells = split_cells(block, dialect)
        _check_widths(dialect, plan, cells, done)
        inside = cells.position >= plan.labelled
        row, column = cells.row[inside] + done, cells.position[inside] - plan.labelled
        values = _numbers(cells.column(inside), options, findings)
        labels += cells.values.filter(~inside).to_pylist()
        aligned = np.array([place_of.get(label, -1) for label in labels[done:]], np.int64)
        dense.see(aligned[row - done] if plan.by_label else row, column, values)
        keep, done = dense.edges(values), done + cells.lines.size
        held.append(
            (row[keep], column[keep], None if options.weights == "unused" else values[keep])
        )
        if plan.by_label or options.bipartite or not plan.labelled:  # the columns' ids are known
            rows, columns = _ids(options, plan, labels, done)
            yield _batch(rows, columns, *held.pop(), plan.half)
    yield from (*dense.findings(), *findings, *filter(None, [_margins(first, plan, labels)]))

    are_matched = at_least_half(len(place_of.keys() & labels), min(done, plan.width))
    if plan.by_label and not options.bipartite and not are_matched:
        raise BadFile(Finding("different_labels"))
    if not plan.by_label and not options.bipartite:
        check_square(done, max(plan.width, done * (plan.triangle and not plan.names)))
    rows, columns = _ids(options, plan, labels, done)
    yield from (_batch(rows, columns, *part, plan.half) for part in held)
    yield from lone(rows, columns, options.bipartite)


def _margins(first: FirstRows, plan: MatrixPlan, labels: list[str]) -> Finding | None:
    if not plan.names and not labels:
        return None
    rows = [row.fields[plan.labelled :] for row in first.rows if row.line >= plan.line]
    cells = np.zeros((len(rows), max(len(plan.names or []), *map(len, rows))))
    for i, row in enumerate(rows):
        cells[i, : len(row)] = [*map(amount, row)]
    return margins(cells, labels, plan.names or [])


def _ids(options: Options, plan: MatrixPlan, labels: list[str], done: int) -> tuple[Ids, Ids]:
    """Return the ids of the rows so far, and of the columns."""
    rows = as_ids([strings_of(labels)], options.text_ids)[0] if plan.labelled else np.arange(done)
    columns = (
        as_ids([strings_of(plan.names)], options.text_ids)[0]
        if plan.names
        else np.arange(plan.width)
    )
    if plan.by_label or options.bipartite:
        return rows, columns
    if plan.labelled:
        return rows, rows
    check_square(max(done, plan.width), plan.width)
    return columns, columns


def _batch(
    rows: Ids,
    columns: Ids,
    row: NumpyArray,
    column: NumpyArray,
    weights: NumpyArray | None,
    mutual: bool,
) -> Batch:
    return (
        Batch(rows.take(row), columns.take(column), weights, mutual=mutual) if row.size else Batch()
    )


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
    if options.decimal != "," and (numbers := cast(field, np.float64)) is not None:
        return numbers
    field = pc.if_else(flags(pc.is_in(field, pa.array(BLANKS, field.type))), "nan", field)
    for word, digit in (TRUTHS | TICKS).items():
        field = pc.if_else(pc.equal(pc.ascii_lower(field), word), digit, field)
    return parse_numbers(cells._replace(fields=[field]), 0, options.decimal, findings)
