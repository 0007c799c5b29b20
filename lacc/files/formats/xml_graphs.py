"""GraphML and GEXF, which differ only in how they declare an edge's attributes.

Both have ``<node id>`` and ``<edge source target>``. In a large file, a call into Python for each
element would take most of the time. So one edge of a block goes through the XML parser, and serves
as a pattern for those after it: see `edge_run`. If each differs from it only in its values, Arrow
takes those out. Otherwise the parser reads them all.
"""

import re
from collections import defaultdict
from typing import Any, NamedTuple
from xml.parsers import expat

import numpy as np
import pyarrow.compute as pc

from lacc.graphs.ids.buffers import strings_between
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.threads import map_ahead

from ..batches import Events
from ..errors import DEEPEST, BadFile, too_deep
from ..options import Options
from ..text.blocks import NEWLINE
from ..text.files import TextFile
from .attributed import Attribute, AttributedGraph, graph_events, joined_graphs, texts

MOST_ENTITIES = 100

_DIRECTED = ("true", "1", "directed")

FEWEST_EDGES = 100
"""The fewest edges in a block that are worth making a pattern for."""

LONGEST_EDGE = 2000
"""The most bytes of an ``<edge>`` element that serves as a pattern."""

_START = b"<edge "
_VALUE = re.compile(
    r'(?<=\s)(?P<attribute>source|target|weight|id|label)="(?P<of_attribute>[^"]*)"'
    r'|<data key="(?P<data>[^"&]*)">(?P<of_data>[^<]*)<'
    r'|<attvalue (?:for|id)="(?P<attvalue>[^"&]*)" value="(?P<of_attvalue>[^"]*)"'
)


class EdgeRun(NamedTuple):
    """A block's edges, all written alike, but for its first, the `example`, and its last."""

    before: bytes
    example: bytes
    after: bytes
    attributes: dict[str, Any]
    """For each XML attribute of ``<edge>``, an Arrow column with every edge's value."""
    data: dict[str, Any]
    """The same, for the values inside it, by their key."""
    lines: int
    edge_lines: NumpyArray
    """How many of the run's lines come before each edge."""


def read_xml(text: TextFile, options: Options) -> Events:
    """Yield the edges and nodes of a GraphML or GEXF file."""
    walk = _Walk()
    try:
        blocks = map_ahead(lambda x: (x, edge_run(x.data)), text.after(0), options.threads)
        for block, run in blocks:
            if run is None:
                walk.parser.Parse(block.data)
            else:
                walk.take_run(run, block.data)
        walk.parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"the XML is broken or truncated: {expat.ErrorString(error.code)}"
        raise BadFile(cause, error.lineno + walk.skipped_lines) from None
    if not walk.graphs:
        raise BadFile("the XML holds no <graph>")
    yield from graph_events(walk.graph(), options)


class _Walk:
    """Collects the nodes and the edges as the parser meets them."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate("utf-8")  # `TextFile` has decoded it already
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self._entity
        self.graphs = self.skipped_lines = self._entities = 0
        self._open = ["", ""]
        self._directions = ["undirected"]
        """What holds for an edge that does not say, in each open graph."""
        self._names, self._defaults = dict[str, str](), dict[str, str]()
        self._owner = self._key = ""
        """Whose attributes are being declared, and the key whose value is open."""
        self._text: list[str] | None = None
        self._parts: list[AttributedGraph] = []
        self._begin_part()

    def _begin_part(self) -> None:
        self._nodes, self._src, self._dst = list[str](), list[str](), list[str]()
        self._lines, self._mutual = list[int](), list[bool]()
        self._values: defaultdict[str, dict[int, str]] = defaultdict(dict)
        """By the attribute's key, and then by the edge."""

    def _end_part(self) -> None:
        attributes = {
            key: Attribute(np.fromiter(given, np.int64, len(given)), texts([*given.values()]))
            for key, given in self._values.items()
        }
        ids = texts(self._nodes), texts(self._src), texts(self._dst)
        lines, mutual = np.array(self._lines, np.int64), np.array(self._mutual, bool)
        self._parts.append(AttributedGraph(*ids, lines, mutual, attributes))
        self._begin_part()

    def take_run(self, run: EdgeRun, data: bytes) -> None:
        """Take a block's edges from its run, if the parser reads the example as the run does."""
        self.parser.Parse(run.before)
        if self._open[-1] not in ("graph", "edges"):
            self.parser.Parse(data[len(run.before) :])
            return
        self._end_part()
        was_open = self._open.copy()
        self.parser.Parse(run.example)
        values = run.data | {k: x for k, x in run.attributes.items() if k == "weight"}
        is_one_edge = len(self._src) == 1 and not self._nodes and self._open == was_open
        if not is_one_edge or self._values.keys() != values.keys():
            self.parser.Parse(data[len(run.before) + len(run.example) :])
            return
        edges = np.arange(run.edge_lines.size)
        lines = self._lines[0] + run.example.count(b"\n") + run.edge_lines
        mutual = np.full(edges.size, self._mutual[0])
        attributes = {key: Attribute(edges, cells) for key, cells in values.items()}
        ids = texts([]), run.attributes["source"], run.attributes["target"]
        self._end_part()
        self._parts.append(AttributedGraph(*ids, lines, mutual, attributes))
        self.skipped_lines += run.lines
        self.parser.Parse(run.after)

    def graph(self) -> AttributedGraph:
        """Return all that has been collected, with the attributes under their declared names."""
        self._end_part()
        graph = joined_graphs(self._parts)
        none = Attribute(np.zeros(0, np.int64), texts([]))
        attributes = {
            self._names.get(key, key): graph.attributes.get(key, none)._replace(
                default=self._defaults.get(key, "")
            )
            for key in {**self._defaults, **graph.attributes}
        }
        return graph._replace(attributes=attributes)

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def _refusal(self, cause: str) -> BadFile:
        return BadFile(cause, self._line)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        within = self._open[-1]
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        self._open.append(tag)
        if len(self._open) - 2 > DEEPEST:
            raise too_deep(self._line)
        if tag == "edge" and within in ("graph", "edges"):
            if "source" not in given or "target" not in given:
                raise self._refusal("an edge lacks its source or its target")
            if "weight" in given:  # as GEXF has it
                self._defaults.setdefault("weight", "1")
                self._values["weight"][len(self._src)] = given["weight"]
            self._src.append(given["source"])
            self._dst.append(given["target"])
            self._lines.append(self._line)
            direction = given.get("directed") or given.get("type") or self._directions[-1]
            self._mutual.append(direction not in _DIRECTED)
        elif tag == "data" and within == "edge":
            self._key, self._text = given.get("key", ""), []
            self.parser.CharacterDataHandler = self._text.append
        elif tag == "node" and within in ("graph", "nodes"):
            if "id" not in given:
                raise self._refusal("a node has no id")
            self._nodes.append(given["id"])
        else:
            self._start_rare(tag, within, given)

    def _start_rare(self, tag: str, within: str, given: dict[str, str]) -> None:
        """Take in an element that is no node, edge or value of GraphML's."""
        if tag == "attvalue" and self._open[-3] == "edge" and self._src:
            key = given.get("for") or given.get("id", "")
            self._values[key][len(self._src) - 1] = given.get("value", "")
        elif tag == "graph":
            self.graphs += within in ("graphml", "gexf")
            if self.graphs > 1:
                raise self._refusal("it holds several graphs: save each by itself")
            said = given.get("edgedefault") or given.get("defaultedgetype")
            self._directions.append(said or self._directions[-1])
        elif tag == "hyperedge":
            raise self._refusal("lacc does not read hyperedges")
        elif tag == "attributes":
            self._owner = given.get("class", "")
        elif tag in ("key", "attribute"):
            self._owner, self._key = given.get("for", self._owner), given.get("id", "")
            if self._owner in ("edge", "all"):
                self._names[self._key] = given.get("attr.name") or given.get("title") or self._key
        elif tag == "default" and within in ("key", "attribute") and self._owner in ("edge", "all"):
            self._text = []
            self.parser.CharacterDataHandler = self._text.append

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if self._text is not None and tag in ("data", "default"):
            if tag == "default":
                self._defaults[self._key] = "".join(self._text).strip()
            elif self._src:
                self._values[self._key][len(self._src) - 1] = "".join(self._text)
            self._text = self.parser.CharacterDataHandler = None
        elif tag == "graph":
            self._directions.pop()
        elif tag == "key":
            self._owner = ""

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Refuse too many entities, or one that refers to another.

        Entities that refer to each other could fill the memory, or the parser's stack.
        """
        self._entities += 1
        if self._entities > MOST_ENTITIES or re.search(r"[&%](?!#|amp;|lt;|gt;)\w+;", value or ""):
            raise self._refusal(
                f"it declares more than {MOST_ENTITIES} entities, or one that refers to another"
            )


def edge_run(data: bytes) -> EdgeRun | None:
    """Return the run of like edges in a block, or None if there is none."""
    first, last = data.find(_START), data.rfind(_START)
    second = data.find(_START, first + 1)
    example = data[first:second]
    if first < 0 or second < 0 or len(example) > LONGEST_EDGE or b"<!" in example:
        return None
    pattern, fields = _pattern(example.decode())
    run = strings_between(data, np.array([second, last]))
    edges = pc.split_pattern(run, _START.decode()).flatten()[1:]
    has_ends = ("attribute", "source") in fields and ("attribute", "target") in fields
    if len(edges) < FEWEST_EDGES or not has_ends:
        return None
    found = pc.extract_regex(edges, pattern)
    if found.null_count:
        return None
    values = dict(zip(fields, found.flatten(), strict=True))
    attributes = {name: x for (kind, name), x in values.items() if kind == "attribute"}
    inside = {name: x for (kind, name), x in values.items() if kind != "attribute"}
    lines = int(np.count_nonzero(np.frombuffer(data, np.uint8)[second:last] == NEWLINE))
    edge_lines = np.arange(len(edges)) * example.count(b"\n")
    return EdgeRun(data[:first], example, data[last:], attributes, inside, lines, edge_lines)


def _pattern(example: str) -> tuple[str, list[tuple[str, str]]]:
    """Return the pattern of an edge after its `_START`, and what each of its groups holds."""
    pattern, fields, done = "^", list[tuple[str, str]](), len(_START)
    own_tag_end = example.find(">")
    for match in _VALUE.finditer(example):
        kind = next(kind for kind in ("attribute", "data", "attvalue") if match[kind] is not None)
        if (kind, match[kind]) in fields or (kind == "attribute" and match.start() > own_tag_end):
            continue  # it must then be the same in every edge
        start, stop = match.span(f"of_{kind}")
        value = "[^<&\n]*" if kind == "data" else '[^"<&\t\n]*'
        pattern += f"{re.escape(example[done:start])}(?P<v{len(fields)}>{value})"
        fields.append((kind, match[kind]))
        done = stop
    return f"{pattern}{re.escape(example[done:])}$", fields
