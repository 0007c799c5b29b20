"""Edge lists and vertex lists, parsed by the `TablePlan` that their first rows gave.

It also settles what those rows cannot show: whether the first one holds counts, which rows repeat
the header, and whether the ids and weights are all numbers. It calls `guess.row_checks` on each
block, and `guess.footers` on the last lines.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow.compute as pc

from lacc.graphs.checks.cells import NUMBER, is_number
from lacc.graphs.findings import Finding
from lacc.graphs.ids import is_text
from lacc.graphs.ids.buffers import arrow_of, flags, lengths, strings_of
from lacc.graphs.ids.markers import are_ordinary
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.threads import map_ahead

from ..batches import Batch, Decisions, Event, Events, lone
from ..errors import BadFile, check_count
from ..guess import row_checks
from ..guess.footers import may_be_footer
from ..guess.row_checks import COUNTED_ROWS, Counts, counts_may_be_an_edge, possible_counts
from ..guess.tables import TablePlan
from ..options import SPACES, Options
from ..text.blocks import Block, is_worth_a_kernel
from ..text.fields import Columns, split_columns
from ..text.files import TextFile
from ..text.rows import whole_rows
from ..text.values import matches, parse_ids, parse_numbers


def read_table(text: TextFile, plan: TablePlan, options: Options) -> Events:
    """Yield the edges; or the vertices, if the plan has one column of ids."""
    yield from _about_comments(plan, row_checks.leading_comments(plan, text.sample))
    first_line = plan.rows[0].line
    if len(plan.roles.ids) == 1:
        yield from filter(None, [row_checks.vertices_on_one_row(plan)])
        for event in _parsed(text.after(first_line - 1), plan, options):
            if isinstance(event, Batch) and len(event.src):
                event = Batch(vertices=event.src, respelled=event.respelled)
            yield event
        return

    early_tail = text.last_lines(first_line)
    yield from _about_footer(plan, early_tail, options)
    if (counts := possible_counts(plan, options, text.size)) is None:
        yield from _parsed(text.part_after(first_line - 1), plan, options)
    elif not options.is_later_part:
        yield from _under_counts(text, plan, counts, options)
    if early_tail is None:
        yield from _about_footer(plan, text.last_lines(first_line), options)


def _about_footer(plan: TablePlan, lines: list[str] | None, options: Options) -> list[Finding]:
    doubt = may_be_footer(lines or [], plan.dialect, plan.rows, plan.columns, options)
    return [doubt] if doubt else []


def _about_comments(plan: TablePlan, comments: Columns | None) -> list[Finding]:
    if comments is None or not comments.lines.size:
        return []
    doubt = row_checks.comment_like_a_row(plan, comments)
    return [Finding("comments", int(comments.lines[0])), *filter(None, [doubt])]


def _under_counts(text: TextFile, plan: TablePlan, counts: Counts, options: Options) -> Events:
    """Read the other rows first, to see whether the first counts them or is an edge too."""
    yield Decisions({}, pending=True)
    first_row = Block(f"{text.sample.text_of(counts.line)}\n".encode(), counts.line)
    ids, rows = set[str](), 0
    for event in _parsed(text.after(counts.line), plan, options):
        if isinstance(event, Batch):
            for ends in (event.src, event.dst):
                ids.update(map(str, ends[: max(COUNTED_ROWS - rows, 0)].tolist()))
            rows += len(event.src)
        yield event
    fit = counts.fit(ids, rows)
    if fit and counts.is_narrower:
        check_count(rows, counts.edges, counts.line, "edges")
    if fit and rows == counts.edges:
        yield from (Decisions({"skip_lines": counts.line}), Finding("counts", counts.line))
        yield from filter(None, [counts_may_be_an_edge(counts, plan)])
    else:
        source, target = (column.cells[0] for column in plan.roles.ids)
        yield Finding("first_edge", counts.line, source=source, target=target)
        yield from _parsed(iter([first_row]), plan, options)


def _parsed(blocks: Iterator[Block], plan: TablePlan, options: Options) -> Events:
    """Cut blocks at the ends of rows, and parse them on several threads."""
    rows = whole_rows(blocks, plan.dialect, options.threads)
    for events in map_ahead(partial(_parse, plan, options), rows, options.threads):
        yield from events


def _parse(plan: TablePlan, options: Options, block: Block) -> list[Event]:
    """Return what a block holds, and what is found about it."""
    ends = plan.roles.positions
    weight = None if options.weights == "unused" else plan.roles.weight
    if weight is None and (pairs := _plain_pairs(plan, options, block)):
        return [Batch(*pairs, ordinary=True)]
    split = partial(split_columns, block.surveyed(), plan.dialect)
    rows = split(max(*ends, weight.position if weight else 0) + 1)
    events: list[Event] = [*_about_comments(plan, rows.comments)]
    if (is_header := _repeats_header(plan, rows)).any():
        events.append(Finding("repeated_header"))
        rows = rows.where(~is_header)
    row_checks.refuse_misfits(plan, rows, options)
    events += filter(None, [
        row_checks.stray_quote(block),
        row_checks.rows_within_quotes(block, plan.dialect, max(plan.width, plan.header_room)),
        row_checks.ragged_rows(plan, rows, split) if len(ends) == 2 else None,
    ])  # fmt: skip

    if options.missing is not None:
        given = [~options.missing.where(rows.fields[i]) for i in ends]
        events += _lone_vertices(rows, ends, given, options)
        rows = rows.where(given[0] & given[-1])
    if not rows.lines.size:
        return events
    ids, respelled = parse_ids(rows, ends, options.text_ids)
    if is_text(ids[0]) and not options.text_ids:
        events += row_checks.text_among_integers(plan, rows)
    weights = _weights(plan, rows, options, events) if weight else None
    ordinary = all(map(are_ordinary, ids))
    return [*events, Batch(ids[0], ids[-1], weights, respelled=respelled, ordinary=ordinary)]


def _plain_pairs(
    plan: TablePlan, options: Options, block: Block
) -> tuple[NumpyArray, NumpyArray] | None:
    """Take a short cut through a block of bare numbers, if the kernels are worth it."""
    ends, delimiter = plan.roles.positions, plan.dialect.delimiter
    if len(ends) < 2 or options.text_ids or options.missing:
        return None
    if not block.data[:1].isdigit() or any(mark[0].isdigit() for mark in plan.dialect.comments):
        return None
    if delimiter not in " \t,;|" or plan.width != len(plan.columns):
        return None
    if not is_worth_a_kernel(block.data):
        return None
    from ..text.kernels import plain_pairs

    has_tabs = delimiter == SPACES and b"\t" in block.data[: block.data.find(b"\n")]
    return plain_pairs(block, "\t" if has_tabs else delimiter, plan.width, ends)


def _repeats_header(plan: TablePlan, rows: Columns) -> NumpyArray:
    """Return which rows repeat the header, as they do in files that were joined."""
    ends, names = plan.roles.positions, plan.names
    if max(ends) >= len(names) or any(is_number(names[i]) for i in ends):
        return np.zeros(0, bool)
    repeats = np.ones(rows.lines.size, bool)
    for i in ends:
        repeats &= lengths(rows.fields[i]) == len(names[i].encode())
        if repeats.any():
            repeats &= flags(pc.equal(rows.fields[i], strings_of([names[i]])[0]))
    return repeats


def _lone_vertices(
    rows: Columns, ends: list[int], given: list[NumpyArray], options: Options
) -> list[Batch]:
    """Return the ids whose partner is missing. `given` says where each end is not."""
    sides = [
        parse_ids(rows.where(is_given & ~(given[0] & given[-1])), [i], options.text_ids)
        for is_given, i in zip(given, ends, strict=True)
    ]
    ([left], left_respelled), ([right], right_respelled) = sides[0], sides[-1]
    batches = lone(left, right, options.bipartite)
    return [batch._replace(respelled=left_respelled or right_respelled) for batch in batches]


def _weights(
    plan: TablePlan, rows: Columns, options: Options, events: list[Event]
) -> NumpyArray | None:
    """Return the weights. If they are optional and not all numbers, add that to the events."""
    column = plan.roles.weight
    assert column is not None
    field, findings = rows.fields[column.position], list[Finding]()
    if options.missing is not None:
        is_missing = options.missing.where(field) & ~matches(field, NUMBER)
        field = pc.if_else(arrow_of(is_missing), "nan", field)
    try:
        weights = parse_numbers(rows._replace(fields=[field]), 0, plan.decimal, findings)
    except BadFile:
        if options.weights == "required" or options.weight is not None:
            raise
        events += [Finding("no_weights", column=str(column)), Decisions({"weight": None})]
        return None
    events += findings
    return weights
