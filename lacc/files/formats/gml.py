"""GML: nested lists of keys and values. Real files repeat edges and labels, use any alphabet, and
put anything in a key, all of which NetworkX's reader refuses.

The brackets cut the words into stretches. Within one, keys and values take turns, and a key that
is left over names the list that opens next. So all the words are placed at once, with no loop.
"""

import html
import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from lacc.graphs.ids.buffers import flags, numbers_of, strings_between, strings_of, taken
from lacc.runtime.arrays import NumpyArray

from ..batches import Events
from ..errors import DEEPEST, BadFile, too_deep
from ..options import Options
from ..text.blocks import Block
from ..text.files import TextFile
from .attributed import Attribute, AttributedGraph, graph_events, texts

_STRING_OR_COMMENT = re.compile(
    rb'["#](?<![^\s\[\]].)(?:(?<=")[^"]*"|(?<=#)(?![0-9a-fA-F]{6}\b).*)'  # #ff0000 is a colour
)
_OPEN, _CLOSE = b"[]"


class _Lists(NamedTuple):
    """A file's words, and the lists that they are in.

    Stretch s follows bracket s - 1. A list goes by the number of its first stretch.
    """

    words: Any
    """Word k is item 2k. The items between are the gaps."""
    first_word: NumpyArray
    word_count: NumpyArray
    owner: NumpyArray
    """The list that each stretch belongs to."""
    is_list: NumpyArray
    """Whether each stretch is the first of its list."""
    lines: NumpyArray
    """The line in which each stretch begins."""

    def names(self, lists: NumpyArray) -> Any:
        """Return the key that stands before each of some lists, in small letters."""
        last = self.first_word[lists - 1] + self.word_count[lists - 1] - 1
        # Item 2k + 1 is a gap, and so no name.
        item = np.where(self.word_count[lists - 1] % 2 == 1, 2 * last, len(self.words) - 1)
        return pc.ascii_lower(taken(self.words, item))

    def parent(self, lists: NumpyArray) -> NumpyArray:
        """Return the list that holds each of some lists."""
        return self.owner[lists - 1]

    def attributes(self, lists: NumpyArray) -> dict[str, Attribute]:
        """Return the keys and values that stand directly in some ascending lists."""
        number = np.full(self.owner.size, -1)
        number[lists] = np.arange(lists.size)
        stretches = np.flatnonzero(number[self.owner] >= 0)
        pairs = self.word_count[stretches] // 2
        earlier = np.cumsum(pairs) - pairs
        keys = (self.first_word[stretches] - 2 * earlier).repeat(pairs) + 2 * np.arange(pairs.sum())
        owners = number[self.owner[stretches]].repeat(pairs)
        coded = pc.dictionary_encode(taken(self.words, 2 * keys))
        codes = numbers_of(coded.indices)
        order = np.argsort(codes * np.int64(lists.size) + owners, kind="stable")
        bounds = np.r_[0, np.cumsum(np.bincount(codes, minlength=len(coded.dictionary)))].tolist()
        owners, values = owners[order], _unquoted(taken(self.words, 2 * keys[order] + 2))
        return {
            name: Attribute(owners[bounds[k] : bounds[k + 1]], values[bounds[k] : bounds[k + 1]])
            for k, name in enumerate(coded.dictionary.to_pylist())
        }


def read_gml(text: TextFile, options: Options) -> Events:
    """Yield the edges and nodes of the file's one graph."""
    lists = _lists(text.whole())
    every = np.flatnonzero(lists.is_list)
    names = lists.names(every)
    graphs, nodes, edges = (
        every[flags(pc.equal(names, x))] for x in strings_of(["graph", "node", "edge"])
    )
    outer = graphs[lists.parent(graphs) == 0]
    if outer.size == 0:
        raise BadFile("it holds no graph [")
    if outer.size > 1:
        raise BadFile("it holds several graphs: save each by itself", int(lists.lines[outer[1]]))
    nodes, edges = (x[np.isin(lists.parent(x), graphs)] for x in (nodes, edges))
    of_nodes, of_edges = lists.attributes(nodes), lists.attributes(edges)
    ids = _required(of_nodes.get("id"), lists.lines[nodes], "a node has no id")
    lacking = "an edge lacks its source or its target"
    src, dst = (
        _required(of_edges.pop(x, None), lists.lines[edges], lacking) for x in ("source", "target")
    )
    directed = lists.attributes(outer).get("directed")
    is_directed = directed is not None and directed.of_first(1).to_pylist() == ["1"]
    mutual = np.full(edges.size, not is_directed)
    graph = AttributedGraph(ids, src, dst, lists.lines[edges], mutual, of_edges)
    if "label" in of_nodes:
        graph = graph.labelled(of_nodes["label"].of_first(nodes.size))
    yield from graph_events(graph, options)


def _required(attribute: Attribute | None, lines: NumpyArray, cause: str) -> Any:
    """Return an attribute's value for each list, or refuse the first list that lacks it."""
    is_given = np.zeros(lines.size, bool)
    if attribute is not None:
        is_given[attribute.edges] = True
    if not is_given.all():
        raise BadFile(cause, int(lines[is_given.argmin()]))
    return strings_of([]) if attribute is None else attribute.of_first(lines.size)


def _unquoted(values: Any) -> Any:
    values = pc.ascii_trim(values, '"')
    if not pc.any(pc.match_substring(values, "&")).as_py():
        return values
    return texts([html.unescape(value) for value in values.to_pylist()])


def _lists(block: Block) -> _Lists:
    """Cut a file into words and lists, and refuse brackets that do not match."""
    raw, (in_string, in_comment) = block.raw, _strings_and_comments(block)
    is_bracket = ((raw == _OPEN) | (raw == _CLOSE)) & ~(in_string | in_comment)
    brackets = np.flatnonzero(is_bracket)
    opens = np.r_[False, raw[brackets] == _OPEN]
    depth = np.cumsum(np.where(opens, 1, -1), dtype=np.int32) + 1
    starts: NumpyArray = np.r_[0, brackets]
    lines = block.line + block.line_ends().searchsorted(starts, "right")
    if depth.min() < 0:
        raise BadFile("a ] closes nothing", int(lines[(depth < 0).argmax()]))
    if depth.max() > DEEPEST:
        raise too_deep(int(lines[(depth > DEEPEST).argmax()]))
    if depth[-1]:
        raise BadFile("the graph's [ is never closed: is it truncated?")

    in_word = ((raw > ord(" ")) & ~is_bracket & ~in_comment) | in_string
    bounds = np.flatnonzero(np.diff(in_word, prepend=False))  # the last byte is a newline
    words = strings_between(block.data, np.r_[bounds, raw.size])
    first_word = bounds[0::2].searchsorted(starts)
    # Among the stretches of one depth, each belongs to the last list that opened.
    by_depth, owner = depth.astype(np.uint8).argsort(kind="stable"), np.empty(depth.size, np.int64)
    owner[by_depth] = by_depth[np.maximum.accumulate(opens[by_depth] * np.arange(depth.size))]
    word_count = np.diff(first_word, append=bounds.size // 2)
    return _Lists(words, first_word, word_count, owner, opens, lines)


def _strings_and_comments(block: Block) -> tuple[NumpyArray, NumpyArray]:
    """Return which bytes are in a string, and which in a comment."""
    size, spans = len(block.data), []
    if block.holds(b'"') or block.holds(b"#"):
        spans = [match.span() for match in _STRING_OR_COMMENT.finditer(block.data)]
    bounds = np.array(spans, np.int64).reshape(-1, 2)
    is_string = block.raw[bounds[:, 0]] == ord('"')

    def inside(some: NumpyArray) -> NumpyArray:
        lengths = np.diff(some.ravel(), prepend=0, append=size)
        return (np.arange(lengths.size) % 2 == 1).repeat(lengths)

    return inside(bounds[is_string]), inside(bounds[~is_string])
