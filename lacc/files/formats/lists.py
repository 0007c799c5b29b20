"""Adjacency lists, and Cytoscape's SIF, which puts a relation before the neighbours."""

import re
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from lacc.graphs.checks.cells import LINE_START, is_number
from lacc.graphs.checks.columns import has_spaced_lists
from lacc.graphs.checks.profile import SAMPLE_ROWS, ColumnPair, profiles_of_rows
from lacc.graphs.findings import Finding
from lacc.graphs.ids.buffers import filled, taken
from lacc.runtime.threads import map_ahead

from ..batches import Batch, Decisions, Event, Events
from ..errors import no_weights
from ..guess.delimiters import described
from ..guess.dialects import comment_marks, guess_dialect
from ..guess.first_rows import FirstRows, first_rows
from ..guess.headers import is_header
from ..guess.row_checks import stray_quote
from ..guess.top import COMPARED_ROWS
from ..options import SPACES, Options
from ..text.blocks import Block
from ..text.dialects import Dialect, Rewrite
from ..text.fields import one_column, split_cells
from ..text.files import Sample, TextFile
from ..text.rows import whole_rows
from ..text.values import parse_ids

_CONTENT = re.compile(r"\s*[^\s#%]")
_COLON = re.compile(r"""\s*+(?:"[^\s:,;]+"|[^\s:,;"][^\s:,;]*+)\s*+:(\s|$|\[)""")
_BARE_MARK = {mark: re.compile(rf"{re.escape(mark)}\S") for mark in "\t|;,"}
_MARK_OF_SUFFIX = {".csv": ",", ".tsv": "\t"}
_ARROW = re.compile(r"\s*+(?>[^\s:,;]+? *+<?->) *+[^\s,#]++(?:, ?[^\s,#]++)*+\s*$")

_ARROW_TO_COLON = Rewrite(r" *<?-> *", ": ")
_NO_BRACKETS = Rewrite(r"[\[\]{}]", "")
_COLON_TO_COMMA = Rewrite(r"^(.*?):( |\t|$)", r"\1,")
_SPACES_TO_COMMAS = Rewrite(r'("[^"]*"|[^\s"]+)\s+', r"\1,", only_in=r"^[^,]*,[^,]*[, ]*$")
"""For a row with no comma between its neighbours, once it has one for its colon."""
_NUMBERS_TO_COMMAS = Rewrite(r"\s+", ",", only_in=r"^[\d\s,]*$")


def looks_like_adjlist(sample: Sample) -> bool:
    """Whether colons or arrows come before the neighbours, or NetworkX's stamp is on top."""
    is_stamped = any(re.match(r"# GMT \w{3} \w{3} ", line) for line in sample.texts[1:2])
    rows = _rows(sample)
    if is_stamped or _has_arrows(rows):
        return True
    if not _all_match(_COLON, rows):
        return False
    mark = _table_mark(rows)
    if mark is None:
        return True
    is_before_colon = any(mark in row.partition(":")[0] for row in rows)
    return not is_before_colon and mark != _MARK_OF_SUFFIX.get(sample.suffix)


def _table_mark(rows: list[str]) -> str | None:
    """Return a delimiter that splits rows with colons alike, unless they are plainly lists.

    So ``Dune: Part Two,Denis`` may be two names. In lists, the ids are numbers or come again.
    """
    heads, _, tails = zip(*(row[:LINE_START].partition(":") for row in rows), strict=True)
    neighbors = set(re.findall(r"\w+", " ".join(tails)))
    if all(map(is_number, neighbors)) or neighbors & {head.strip(" \t\"'") for head in heads}:
        return None
    if any(tail.lstrip().startswith(("[", "{")) or tail.startswith("\t") for tail in tails):
        return None
    for mark, pattern in _BARE_MARK.items():
        counts = {len(pattern.findall(row)) for row in rows}
        if len(counts) == 1 and counts != {0}:
            return mark
    return None


def lists_or_table(rows: list[str]) -> Finding | None:
    """Warn if rows that were taken for lists, by their colons, also split like a table."""
    mark = _table_mark(rows)
    return None if mark is None else Finding("lists_or_table", rival=described(mark))


def _rows(sample: Sample) -> list[str]:
    return [line.text for line in islice(sample.lines(_CONTENT), SAMPLE_ROWS)]


def _all_match(pattern: re.Pattern[str], rows: list[str]) -> bool:
    return bool(rows) and all(map(pattern.match, rows))


def _has_arrows(rows: list[str]) -> bool:
    """Whether each row is like ``a -> b, c``. With as many commas in all, they may be weights."""
    if not _all_match(_ARROW, rows) or len({row.count(",") for row in rows}) < 2:
        return False
    ids = [name.strip() for row in rows for name in re.split("<?->|,", row)]
    return all(map(str.isdecimal, ids)) or not any(map(is_number, ids))


def read_adjlist(text: TextFile, options: Options) -> Events:
    """Read rows that each have a vertex, and then its neighbours."""
    text.first(_CONTENT)
    rows = _rows(text.sample)
    if _all_match(_ARROW, rows) or _all_match(_COLON, rows):
        dialect = Dialect(",", comment_marks(text.sample, options)[0], options.quotes is not False)
        first = _first_rows(text, text.sample, replace(dialect, rewrites=_to_commas(rows)))
        return _read(text, first, options, 1, [*filter(None, [lists_or_table(rows)])])
    guess = guess_dialect(text.sample, replace(options, format="adjlist"), 2)
    first = _first_rows(text, guess.sample, guess.dialect)
    if rewrites := _out_of_one_field(first):
        dialect = replace(guess.dialect, rewrites=guess.dialect.rewrites + rewrites)
        first = _first_rows(text, guess.sample, dialect)
    return _read(text, first, options, 1, [Decisions(guess.options), *guess.findings])


def _to_commas(rows: list[str]) -> tuple[Rewrite, ...]:
    """Return the rewrites for rows such as ``a: b c``, ``a: [b, c]`` or ``a -> b, c``.

    Commas always separate. Spaces do too, in a row with no comma, unless more rows use commas.
    """
    arrows = (_ARROW_TO_COLON,) if _all_match(_ARROW, rows) else ()
    lists = [re.split(":|->", row[:LINE_START], maxsplit=1)[-1].strip("[]{}, ") for row in rows]
    with_commas = sum("," in neighbors for neighbors in lists)
    with_spaces = sum("," not in neighbors and " " in neighbors for neighbors in lists)
    spaces = () if with_commas >= max(with_spaces, 1) else (_SPACES_TO_COMMAS,)
    trimmed = Rewrite(r"^\s+|\s+(,)", r"\1")
    return *arrows, _NO_BRACKETS, _COLON_TO_COMMA, *spaces, trimmed, _NUMBERS_TO_COMMAS


def _out_of_one_field(first: FirstRows) -> tuple[Rewrite, ...]:
    """Return the rewrites for rows whose neighbours are a list within the second field."""
    rows, delimiter = [row.fields for row in first.rows], first.dialect.delimiter
    if not rows or any(len(fields) > 2 for fields in rows):
        return ()
    ends = ColumnPair(*profiles_of_rows([], rows, 2))
    in_lists = Rewrite(r"""[\[\]'"]""", ""), Rewrite("[,;|]", delimiter)
    in_words = Rewrite('"', ""), Rewrite(" +", delimiter)
    if ends.kind == "integer":  # no id has such marks, whatever the first rows show
        return (*in_lists, Rewrite(r"(\d) +", rf"\1{delimiter}"))
    if any(re.search(r"[,;|\[]", cell) for cell in ends.b.cells):
        return in_lists
    return in_words if has_spaced_lists(ends) else ()


def read_sif(text: TextFile, options: Options) -> Events:
    """Read rows that each have a vertex, a relation, and then its neighbours.

    If there is a tab anywhere, then only tabs separate, and names may have spaces.
    """
    text.first(_CONTENT)
    delimiter = options.delimiter or ("\t" if text.sample.block.holds(b"\t") else SPACES)
    guess = guess_dialect(text.sample, replace(options, delimiter=delimiter), 2)
    first = _first_rows(text, guess.sample, guess.dialect)
    return _read(text, first, options, 2, [Decisions(guess.options), *guess.findings])


def _first_rows(text: TextFile, sample: Sample, dialect: Dialect) -> FirstRows:
    first = first_rows(sample, replace(dialect, most_fields=None))
    return first.without_margin(1) if text.is_sheet else first


def _read(
    text: TextFile, first: FirstRows, options: Options, start: int, about: list[Event]
) -> Events:
    """Join each row's leading field to those from position `start` on."""
    if options.weights == "required":
        raise no_weights()
    yield from about
    rows = first.rows[:COMPARED_ROWS]
    is_guessed = options.header is None
    has_header = bool(rows) and (is_header(rows, set(), 2) if is_guessed else options.header)
    yield Decisions({"header": has_header})
    yield Finding("header", rows[0].line) if has_header else Finding("no_header")
    top = rows[0].line if has_header else first.sample.block.line - 1
    blocks = whole_rows(text.after(top), first.dialect, options.threads)
    for events in map_ahead(
        partial(_parse, first.dialect, start, options), blocks, options.threads
    ):
        yield from events


def _parse(dialect: Dialect, start: int, options: Options, block: Block) -> list[Event]:
    cells = split_cells(block, dialect)
    leading = cells.column(cells.position == 0)
    leading.require(filled(leading.fields[0]), "the row's first id is empty")
    if start == 2:
        leading.require(cells.widths != 2, Finding("sif_pair"))
    gone = ~filled(cells.values) if options.missing is None else options.missing.where(cells.values)
    keep = np.flatnonzero((cells.position == 0) | ((cells.position >= start) & ~gone))
    rows, leads = cells.row[keep], cells.position[keep] == 0
    found = one_column(taken(cells.values, keep), cells.lines[rows])
    [ids], respelled = parse_ids(found, [0], options.text_ids)
    vertices = taken(ids, np.flatnonzero(leads))
    src, dst = taken(vertices, rows[~leads]), taken(ids, np.flatnonzero(~leads))
    return [
        *filter(None, [stray_quote(block)]),
        Batch(src, dst, vertices=vertices, respelled=respelled),
    ]
