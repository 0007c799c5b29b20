"""Adjacency lists, and Cytoscape's SIF, which puts a relation before the neighbours."""

import math
import re
from dataclasses import replace
from functools import partial

import numpy as np

from ...ids.buffers import filled
from ...runtime.threads import map_ahead
from ..base import Batch, Batches
from ..tables.head import Head, read_head
from ..tables.headers import is_header
from ..tables.layout import HEADER_ROWS
from ..tables.sample import columns_of
from ..tables.syntax import has_spaced_lists
from ..text.fields import SPACES, Columns, split_cells, whole_rows
from ..text.lines import Block, Text
from ..text.numbers import is_number
from ..text.values import parse_ids

_COLON = re.compile(r"""\s*["']?[^\s:,;]+["']?\s*:(\s|$|\[)""")
_ARROW = re.compile(r"\s*[^\s:,;]+? *<?-> *[^\s,#]+(?:, ?[^\s,#]+)*\s*$")


def looks_like_adjlist(text: Text) -> bool:
    """NetworkX begins one with the command that wrote it, and the time."""
    stamped = any(re.match(r"# GMT \w{3} \w{3} ", line) for _, line in text.head[1:2])
    return stamped or _has_colons(text) or _has_arrows(text)


def _has_colons(text: Text) -> bool:
    """Whether each row is like ``a: b c``."""
    rows = _rows(text)
    return bool(rows) and all(map(_COLON.match, rows))


def _has_arrows(text: Text) -> bool:
    """Whether each row is like ``a -> b, c``. With as many commas in all, they may be weights."""
    rows = _rows(text)
    if len({row.count(",") for row in rows}) < 2 or not all(map(_ARROW.match, rows)):
        return False
    ids = [name.strip() for row in rows for name in re.split("<?->|,", row)]
    return all(map(str.isdecimal, ids)) or not any(map(is_number, ids))


def _rows(text: Text) -> list[str]:
    return [line for _, line in text.head[:1000] if line.strip()[:1] not in ("", "#", "%")]


def read_adjlist(text: Text, hint: str) -> Batches:
    if all(map(_ARROW.match, _rows(text))):
        text.rewrite(r" *<?-> *", ": ")
    if _has_colons(text):
        commas = any("," in line.rstrip(", ") for _, line in text.head if _COLON.match(line))
        text.rewrite(r"[\[\]{}]", "")
        text.rewrite(r"^([^\n]*?):( |\t|$)", r"\1," if commas else r"\1 ")
        text.options = replace(text.options, delimiter="," if commas else SPACES)
    head = read_head(text, hint, 2, math.inf)
    pairs = all(len(row.fields) <= 2 for row in head.rows)
    if pairs and any(re.search(r"[,;|\[]", "".join(row.fields[1:])) for row in head.rows):
        text.rewrite(r"""[\[\]'"]""", "")  # the neighbours are a list within the second field
        text.rewrite("[,;|]", head.delimiter)
        head = read_head(text, hint, 2, math.inf)
    elif pairs and has_spaced_lists(*columns_of(None, [row.fields for row in head.rows], 2)):
        text.rewrite('"', "")
        text.rewrite(" +", head.delimiter)
        head = read_head(text, hint, 2, math.inf)
    return _batches(text, head, 1)


def read_sif(text: Text, hint: str) -> Batches:
    """If there is a tab anywhere, then only tabs separate, and names may have spaces."""
    tabs = any("\t" in line for _, line in text.head)
    text.options = replace(
        text.options, delimiter=text.options.delimiter or ("\t" if tabs else SPACES)
    )
    return _batches(text, read_head(text, hint, 2, math.inf), 2)


def _batches(text: Text, head: Head, first: int) -> Batches:
    """Join each row's leading field to those from position `first` on."""
    place, options, rows = text.place, text.options, head.rows[:HEADER_ROWS]
    if options.weights == "required":
        raise place.error("a threshold needs weights, and a list of neighbours has none")
    if not rows:
        return
    headed = is_header(rows, options, 2) if options.header is None else options.header
    if headed and not options.header:
        place.note(f"took line {rows[0].line} as a header (see --no-header)")
    blocks = whole_rows(text.after(rows[0].line - (not headed)), head.delimiter, head.marks, place)
    for batches in map_ahead(partial(_parse, text, head, first), blocks, options.threads):
        yield from batches


def _parse(text: Text, head: Head, first: int, block: Block) -> list[Batch]:
    place, options = text.place, text.options
    cells = split_cells(block, head.delimiter, head.marks)
    leading = cells.column(cells.position == 0)
    leading.require(place, filled(leading.fields[0]), "the row's first id is empty")
    if first == 2:
        cause = "the row has two fields, and SIF needs one, or three or more (see --format)"
        leading.require(place, cells.widths != 2, cause)
    gone = ~filled(cells.values) if options.missing is None else options.missing.where(cells.values)
    keep = np.flatnonzero((cells.position == 0) | ((cells.position >= first) & ~gone))
    rows, starts = cells.row[keep], cells.position[keep] == 0
    found = Columns([cells.values.take(keep)], cells.widths[rows], cells.lines[rows])
    (ids,), respelled = parse_ids(place, found, [0], options.text_ids)
    vertices = ids.take(np.flatnonzero(starts))
    src, dst = vertices.take(rows[~starts]), ids.take(np.flatnonzero(~starts))
    return [Batch(src, dst, vertices=vertices, respelled=respelled)]
