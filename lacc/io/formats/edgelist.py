"""Edge lists and vertex lists, as text with any usual delimiter."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow.compute as pc

from ...errors import plural
from ...ids import is_text
from ...ids.buffers import flags, lengths, strings_of
from ...ids.markers import are_ordinary
from ...runtime.arrays import Array
from ...runtime.machine import kernels_loaded
from ...runtime.threads import map_ahead
from ..base import COMMENTS, BadFile, Batch, Batches, Options, Place, lone
from ..tables.comments import content_pattern, doubt_comments
from ..tables.footers import doubting_footer
from ..tables.head import Head
from ..tables.layout import HEADER_ROWS, Layout, find_layout
from ..tables.likeness import is_unlike
from ..tables.sample import ENOUGH_ROWS
from ..tables.strays import check_widths, doubt_ragged, doubt_stray_text
from ..text.fields import SPACES, Columns, split_columns, split_rows, whole_rows
from ..text.lines import Block, Text
from ..text.numbers import NUMBER, is_number, matches, parse_numbers
from ..text.values import parse_ids

COUNTED_ROWS = 5000
FEW_ROWS = 20
"""With fewer, a first edge may pass for the counts by chance."""


def read_edges(text: Text, head: Head) -> Batches:
    place, layout = text.place, find_layout(text, head, 2)
    if layout is None:
        return
    declared = _declared_counts(layout, text.options)
    part, top = text.options.part, layout.rows[0].line - 1
    if declared is None or (part and not _could_count_so_far(layout, *declared)):
        yield from _batches(text, layout, text.within(part, top) if part else text.after(top))
        return
    if part and part.number:
        return

    # Only the end of the file can tell a line of counts from an edge, so it waits until then.
    (n, m), first, rows = declared, layout.rows[0], 0
    sample: set[str] = set()
    for batch in _batches(text, layout._replace(rows=layout.rows[1:]), text.after(first.line)):
        for ends in (batch.src, batch.dst):
            sample.update(map(str, ends[: max(COUNTED_ROWS - rows, 0)].tolist()))
        rows += len(batch.src)
        yield batch
    plausible = _could_count(sample, n, m, rows)
    narrower = all(len(first.fields) < len(row.fields) for row in layout.rows[1:])
    if plausible and narrower:
        place.check_count(rows, m, first.line, "edges")
    said = f"took line {first.line} as the vertex and edge counts"
    if not plausible or rows != m:
        line = Block(f"{dict(text.head)[first.line]}\n".encode(), first.line)
        yield from _parse(place, text.options, layout, line)[0]
    elif m < FEW_ROWS and len(first.fields) == len(layout.rows[1].fields):
        remedy = f"pass --no-header if it is an edge, and --skip-lines {first.line} if not"
        place.warn("--no-header", f"{said}: {remedy}")
    else:
        place.note(f"{said} (see --no-header)")


def read_vertices(text: Text, head: Head) -> Batches:
    if (layout := find_layout(text, head, 1)) is not None:
        for batch in _batches(text, layout, text.after(layout.rows[0].line - 1)):
            yield Batch(vertices=batch.src, respelled=batch.respelled)


def _declared_counts(layout: Layout, options: Options) -> tuple[int, int] | None:
    """Return n and m, if the first row may be ``n m`` or ``n n m``."""
    first = layout.rows[0].fields
    if layout.names or options.header is not None or len(layout.rows) == 1:
        return None
    counts = re.fullmatch(r"([1-9]\d{0,17})(?: \1)? ([1-9]\d{0,17})", " ".join(first))
    return (int(counts[1]), int(counts[2])) if counts and len(first) > 1 else None


def _could_count_so_far(layout: Layout, n: int, m: int) -> bool:
    """Whether the first rows leave it open. If they do not, no reader needs to see them all."""
    ids = set().union(*(layout.columns[i].values for i in layout.roles.ids)) - {str(n), str(m)}
    return m >= len(layout.rows) - 1 and _could_count(ids, n, m, COUNTED_ROWS + 1)


def _could_count(sample: set[str], n: int, m: int, rows: int) -> bool:
    """Whether n can be the number of vertices, given the ids of the first rows."""
    if all(re.fullmatch(r"\d{1,18}", name) for name in sample):
        numbers = [*map(int, sample)] or [0]
        if max(numbers) <= n and max(numbers) - min(numbers) < n:
            return True
    return len(sample) == n if rows <= COUNTED_ROWS else len(sample) <= n <= 2 * m


def _batches(text: Text, layout: Layout, blocks: Iterator[Block]) -> Batches:
    place, options, comments = text.place, text.options, _leading_comments(text, layout)
    blocks = whole_rows(blocks, layout.delimiter, layout.marks, place)
    if len(layout.roles.ids) == 2:
        blocks = doubting_footer(text, layout, blocks)
    parse = partial(_parse, place, options, layout)
    for batches, skipped in map_ahead(parse, blocks, options.threads):
        comments += skipped
        yield from batches
    if comments:
        place.note(f"skipped {plural(comments, 'comment line')} (see --comments)")


def _leading_comments(text: Text, layout: Layout) -> int:
    """Count them. One that has an id of the rows below is more likely a row than a remark."""
    content, first = content_pattern(layout.marks), layout.rows[0].line
    above = [(i, x) for i, x in text.head if i < first and x.strip() and not content.match(x)]
    ends = [layout.columns[i] for i in layout.roles.ids]
    if text.options.comments == COMMENTS and all(column.kind == "text" for column in ends):
        ids = set().union(*(column.values for column in ends))
        named = any(column.name for column in ends) and not layout.names
        loose = layout.names is None and (named or layout.delimiter == SPACES or len(ends) == 1)
        like = [(i, x) for i, x in above if not loose or ids & set(re.split(r"[\s,;|]+", x))]
        if layout.names:  # only those under the header
            top = max(i for i, x in text.head if i < first and content.match(x))
            like = [(i, x) for i, x in like if i > top]
        like = [(i, x) for i, x in like if layout.names or not _names_columns(x, layout)]
        lines = np.array([i for i, _ in like])
        found = Columns([strings_of(x for _, x in like)], lines, lines)
        doubt_comments(text.place, found, layout.delimiter, len(layout.rows[0].fields))
    return len(above)


def _names_columns(comment: str, layout: Layout) -> bool:
    """Whether it has words, as ``#Drug,Gene`` has, above ids that are written otherwise."""
    fields = split_rows([comment.lstrip(f"{COMMENTS} ")], layout.delimiter)[0]
    rows = layout.rows[:HEADER_ROWS]
    return len(rows) >= ENOUGH_ROWS and is_unlike(fields, rows)


def _parse(place: Place, options: Options, layout: Layout, block: Block) -> tuple[list[Batch], int]:
    """Return what a block holds, and how many comments it has."""
    ends, weight = layout.roles
    if pairs := _plain_pairs(options, layout, block):
        return [Batch(*pairs, ordinary=True)], 0
    split = partial(split_columns, block, layout.delimiter, comments=layout.marks)
    columns = split(max(*ends, weight or 0) + 1)
    if layout.names:
        columns = _without_headers(place, columns, layout.names, ends)
    check_widths(place, options, layout, columns)
    if len(ends) == 2:
        doubt_ragged(place, options, layout, columns, split)
    batches: list[Batch] = []
    if options.missing is not None:
        given = [~options.missing.where(columns.fields[i]) for i in ends]
        both = given[0] & given[-1]
        alone = [
            parse_ids(place, columns.where(side & ~both), [i], options.text_ids)
            for side, i in zip(given, ends, strict=True)
        ]
        respelled = alone[0][1] or alone[-1][1]
        batches += [
            b._replace(respelled=respelled) for b in lone(alone[0][0][0], alone[-1][0][0], options)
        ]
        columns = columns.where(both)

    ids, respelled = parse_ids(place, columns, ends, options.text_ids)
    if is_text(ids[0]) and not options.text_ids:
        doubt_stray_text(place, layout, columns)
    if columns.comments and options.comments == COMMENTS:
        width, worded = len(layout.rows[0].fields), layout.columns[ends[0]].kind == "text"
        doubt_comments(place, columns.comments, layout.delimiter, width, worded)
    if len(ids[0]):
        weights = None if weight is None else _weights(place, options, columns, layout)
        ordinary = all(map(are_ordinary, ids))
        batches.append(Batch(ids[0], ids[-1], weights, respelled=respelled, ordinary=ordinary))
    return batches, columns.comments.lines.size if columns.comments else 0


def _plain_pairs(options: Options, layout: Layout, block: Block) -> tuple[Array, Array] | None:
    """Take a short cut through a block of bare numbers, if the kernels are there already."""
    (ends, weight), delimiter = layout.roles, layout.delimiter
    special = options.text_ids or options.missing or any(mark[0].isdigit() for mark in layout.marks)
    if len(ends) < 2 or weight is not None or special or not kernels_loaded():
        return None
    if not block.data[:1].isdigit():
        return None
    if delimiter not in " \t,;|" or len(layout.rows[0].fields) != len(layout.columns):
        return None
    from ..text.digits import plain_pairs

    tabs = delimiter == SPACES and b"\t" in block.data[:100]
    return plain_pairs(block, "\t" if tabs else delimiter, len(layout.columns), ends)


def _without_headers(place: Place, columns: Columns, names: list[str], ends: list[int]) -> Columns:
    """Files that were joined repeat their header."""
    if max(ends) >= len(names) or any(is_number(names[i]) for i in ends):
        return columns
    repeats = np.ones(columns.lines.size, bool)
    for i in ends:
        repeats &= lengths(columns.fields[i]) == len(names[i].encode())
        if not repeats.any():
            return columns
        repeats &= flags(pc.equal(columns.fields[i], strings_of(names)[i]))
    if repeats.any():
        place.note("skipped the rows that repeat the header")
    return columns.where(~repeats)


def _weights(place: Place, options: Options, columns: Columns, layout: Layout) -> Array | None:
    field = columns.fields[layout.roles.weight or 0]
    if options.missing is not None:
        field = pc.if_else(options.missing.where(field) & ~matches(field, NUMBER), "nan", field)
    try:
        return parse_numbers(place, columns._replace(fields=[field]), 0, layout.decimal)
    except BadFile:
        if options.weights == "required" or options.weight is not None:
            raise
        place.note(f"read no weights, since column {layout.roles.weight} is not all numbers")
        return None
