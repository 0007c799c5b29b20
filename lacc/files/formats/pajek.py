"""Pajek: ``*Vertices n``, then any number of sections of edges, lists or matrices.

Real files leave out vertices, name their relations, and come as projects with partitions and
vectors, all of which NetworkX's reader refuses.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lacc.errors import shown
from lacc.graphs.checks.cells import NUMBER
from lacc.graphs.findings import Finding
from lacc.graphs.ids import TEXT, Ids
from lacc.graphs.ids.buffers import arrow_of, filled, flags, parsed_as, strings_of, taken
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.threads import map_ahead

from ..batches import Batch, Events
from ..errors import BadFile, declared_vertices
from ..guess.roles import find_column
from ..options import Options
from ..text.blocks import Block, count_lines
from ..text.dialects import Dialect, Rewrite
from ..text.fields import Columns, one_column, split_cells, split_columns, split_rows
from ..text.files import TextFile
from ..text.values import as_ids, matches, parse_numbers
from .attributed import are_distinct_labels

_EDGES, _LISTS = ("arcs", "edges", "links"), ("arcslist", "edgeslist")
_ASIDE = ("partition", "vector", "permutation", "cluster", "hierarchy")
_SECTIONS = ("network", "description", "vertices", "matrix", *_EDGES, *_LISTS, *_ASIDE)

_HEADING = re.compile(rb"\*(?<![^\s]\*)")
_DIALECT = Dialect(comments=("%", "#"), most_fields=None)
_RELATIONS = Dialect(rewrites=(Rewrite(r"^\s*[^\s\"]*:\s", ""),))
_VERTEX = r'^\s*(?P<number>\S+)\s*(?P<label>"[^"]*"|\S*)'
_LARGEST = 2**63 - 1


class _Section(NamedTuple):
    line: int
    name: str
    words: tuple[str, ...]


def read_pajek(text: TextFile, options: Options) -> Events:
    """Yield the edges of each section of the first network, and then its vertices."""
    if options.weight is not None and options.weights != "unused":
        find_column(["weight"], options.weight, "attribute")
    network, is_aside = _Network(options), False
    for section, found in groupby(_sections(text), key=lambda pair: pair[0]):
        blocks = (block for _, block in found if block.data)
        is_aside = section.name in _ASIDE or (is_aside and section.name == "vertices")
        if section.name == "vertices" and not is_aside:
            if network.n is not None:
                yield second_network(section)
                break
            network.declare(section, blocks)
        elif section.name == "matrix":
            yield from network.cells(section, blocks)
        elif section.name in _EDGES + _LISTS:
            parse = network.lists if section.name in _LISTS else network.edges
            for batch in map_ahead(parse, blocks, options.threads):
                yield batch._replace(mutual=section.name.startswith("edges"))
    yield Batch(vertices=network.vertices())


def second_network(section: _Section) -> Finding:
    """Warn that a project declares its vertices twice, and so holds a second network."""
    return Finding("second_network", section.line)


def _sections(text: TextFile) -> Iterator[tuple[_Section, Block]]:
    """Yield the file's lines, cut at the headings, each block with its section."""
    section = _Section(0, "", ())
    for block in text.after(0):
        data, start, line = block.data, 0, block.line
        for star in _HEADING.finditer(data):
            first = data.rfind(b"\n", 0, star.start()) + 1
            if first < start or data[first : star.start()].strip():
                continue
            yield section, Block(data[start:first], line)
            line += count_lines(data[start:first])
            start = data.index(b"\n", first) + 1
            section, line = _section(data[first:start].decode().split(), line), line + 1
        yield section, block if start == 0 else Block(data[start:], line)


def _section(words: list[str], line: int) -> _Section:
    name = re.split(r"\W", words[0][1:].lower())[0]
    if name not in _SECTIONS:
        raise BadFile(f"lacc does not read Pajek's {shown(words[0])}", line)
    return _Section(line, name, tuple(words[1:]))


class _Network:
    """The vertices, and the parsers of the sections that refer to them."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.n: int | None = None
        self._first_mode = 0
        self._is_vertex = np.zeros(0, bool)
        """By number, up to n: some files count from 0."""
        self._is_target = np.zeros(0, bool)
        self._labels: Any = strings_of([])
        """By the vertex's number."""
        self._ids: Ids | None = None
        """The same, if they are to be the ids."""

    def declare(self, section: _Section, blocks: Iterator[Block]) -> None:
        """Read the section of vertices: how many there are, and any labels."""
        sizes = [int(x) for x in section.words[:2] if re.fullmatch(r"[0-9]{1,29}", x)]
        if not sizes:
            raise BadFile("expected the number of vertices", section.line)
        self.n, self._first_mode = sizes[0], sum(sizes[1:])
        declared_vertices(self.n, 0, section.line)
        listed = [*map_ahead(self._listed, blocks, self._options.threads)]
        numbers = np.concatenate([np.zeros(0, np.int64), *(x for x, _ in listed)])
        labels = pa.concat_arrays([*(x for _, x in listed), strings_of([""])])
        place = np.full(self.n + 1, numbers.size)
        place[numbers] = np.arange(numbers.size)
        self._is_vertex, self._is_target = place < numbers.size, np.zeros(self.n + 1, bool)
        if np.count_nonzero(self._is_vertex) < self.n:
            self._is_vertex[slice(0, self.n) if self._is_vertex[0] else slice(1, None)] = True
        self._labels = taken(labels, place)
        own = self._labels.filter(arrow_of(self._is_vertex))
        if self.n and are_distinct_labels(own):
            [own] = as_ids([own], self._options.text_ids)
            self._ids = taken(own, (np.cumsum(self._is_vertex) - 1).clip(0))

    def _listed(self, block: Block) -> tuple[NumpyArray, Any]:
        """Return the numbers and the labels in some lines of the section of vertices."""
        rows, lines, _ = split_rows(block, _DIALECT)
        found = pc.extract_regex(rows, _VERTEX)
        found = Columns(found.flatten(), lines, lines).where(flags(found.is_valid()))
        cause = f"expected a vertex from 1 to {self.n:,}, got {{cell}}"
        found.require(matches(found.fields[0], r"0*\d{1,18}"), cause, 0)
        numbers = np.asarray(found.fields[0].cast(pa.int64()))
        found.require(numbers <= (self.n or 0), cause, 0)
        return numbers, pc.ascii_trim(found.fields[1].cast(TEXT), '"')

    def vertices(self) -> Ids:
        """Return the vertices. With two sides, one that is a target is on the right alone."""
        is_left = self._is_vertex & ~self._is_target if self._options.bipartite else self._is_vertex
        return self._named(np.flatnonzero(is_left))

    def edges(self, block: Block) -> Batch:
        """Parse rows that each have one edge."""
        count = 2 if self._options.weights == "unused" else 3
        block = _without_relations(block)
        if count == 3 and len(block.data[: block.data.find(b"\n")].split()) == 2:
            rows = split_columns(block, _DIALECT, 2)  # which is quicker, if no row has more
            rows = split_columns(block, _DIALECT, 3) if (rows.widths > 2).any() else rows
        else:
            rows = split_columns(block, _DIALECT, count)
        rows.require(rows.widths >= 2, "the row is too short for an edge")
        return self._batch(self._numbers(rows, 0), self._numbers(rows, 1), self._weights(rows))

    def _weights(self, rows: Columns) -> NumpyArray | None:
        """A third field is the weight if it is a number. Otherwise the weight is 1."""
        if len(rows.fields) < 3:
            return None
        field = rows.fields[2]
        if parsed_as(field, np.float64) is None:
            is_number = matches(field, f"{NUMBER}%?") & ~matches(field, "[a-zA-Z]*")
            field = pc.if_else(arrow_of(is_number), field, "1")
        try:
            return parse_numbers(rows._replace(fields=[field]), 0, self._options.decimal)
        except BadFile:
            if self._options.weights == "required":
                raise
            return np.full(rows.lines.size, np.nan)

    def lists(self, block: Block) -> Batch:
        """Parse rows that each have a vertex, and then its neighbours."""
        cells = split_cells(_without_relations(block), _DIALECT)
        numbers = self._numbers(one_column(cells.values, cells.lines[cells.row]), 0)
        leads = cells.position == 0
        return self._batch(numbers[leads][cells.row[~leads]], numbers[~leads], None)

    def cells(self, section: _Section, blocks: Iterator[Block]) -> Iterator[Batch]:
        """Yield the edges of a matrix. One of its rows may go on over several lines."""
        n, done = self.n or 0, 0
        rows, columns = self._first_mode or n, n - self._first_mode
        for block in blocks:
            cells = split_cells(block, _DIALECT)
            found = one_column(cells.values, cells.lines[cells.row])
            at = np.arange(done, done := done + len(cells.values))
            fits = matches(cells.values, NUMBER) & (at < rows * columns)
            found.require(fits, f"{{cell}} does not fit the {rows} × {columns} matrix", 0)
            values = parse_numbers(found, 0, self._options.decimal)
            keep = (values != 0) | bool(self._options.distances)
            row, column = np.divmod(at[keep], max(columns, 1))
            yield self._batch(row + 1, self._first_mode + column + 1, values[keep])
        if done != rows * columns:
            raise BadFile(f"the matrix is not {rows} × {columns}", section.line)

    def _numbers(self, rows: Columns, i: int) -> NumpyArray:
        """Return the vertices that a field names, by number or by label."""
        field = rows.fields[i]
        numbers = parsed_as(field, np.int64)
        if numbers is None:
            is_number = arrow_of(matches(field, r"-?\d{1,18}"))
            numbers = np.asarray(pc.if_else(is_number, field, str(_LARGEST)).cast(pa.int64()))
        numbers = np.abs(numbers)  # a list may negate its vertices
        is_known = (numbers >= 0) & (numbers < _LARGEST)
        if self.n is not None:
            is_known &= (numbers <= self.n) & self._is_vertex[numbers.clip(0, self.n)]
        if not is_known.all():
            labelled = np.asarray(pc.index_in(field, self._labels).fill_null(-1))
            numbers = np.where(is_known, numbers, labelled)
            cause = f"{{cell}} is none of the {self.n or 0:,} vertices"
            rows.require((numbers >= 0) & filled(field), cause, i)
        return numbers

    def _batch(self, src: NumpyArray, dst: NumpyArray, weights: NumpyArray | None) -> Batch:
        if self._options.bipartite and self.n is not None:
            self._is_target[dst] = True
        if weights is None and self._options.weights != "unused":
            weights = np.ones(src.size)
        return Batch(self._named(src), self._named(dst), weights)

    def _named(self, numbers: NumpyArray) -> Ids:
        return numbers if self._ids is None else taken(self._ids, numbers)


def _without_relations(block: Block) -> Block:
    """Drop the ``2:`` that may begin a row, and names its relation."""
    return _RELATIONS.rewritten(block) if block.holds(b":") else block
