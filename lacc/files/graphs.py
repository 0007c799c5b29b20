"""`read`, which collects the batches of some files into one `Graph`."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from lacc.graphs.graph import Graph
from lacc.graphs.ids import NO_IDS, Ids, is_text, to_text
from lacc.graphs.ids.columns import SAVED_A_CALL, saved_on
from lacc.graphs.ids.order import number
from lacc.graphs.ids.register import Register, kernels_for
from lacc.graphs.storage import Coo
from lacc.runtime.arrays import NumpyArray

from .batches import Batch, Batches, drained
from .folders import Paths
from .reader import Reader

SAVED_A_BYTE = 4e-9
"""Roughly how many seconds the kernels save on the ids of a file, for each byte of it."""


def read(
    paths: Paths,
    *,
    format: str | None = None,
    source: int | str | None = None,
    target: int | str | None = None,
    weight: int | str | None = None,
    vertices: Any = None,
    header: bool | None = None,
    units: bool | None = None,
    skip_lines: int = 0,
    skip_footer: int | None = None,
    delimiter: str | None = None,
    quotes: bool | None = None,
    comments: str | Sequence[str] = "#%",
    encoding: str | None = None,
    text_ids: bool = False,
    bipartite: bool = False,
    missing: Any = None,
    distances: bool | None = None,
    decimal: str | None = None,
    sheet: int | str | None = None,
    threads: int | None = None,
) -> Graph:
    """Read a graph from files, wherever they are, or from the rows of a query.

    The format and any compression are told from the content. A doubtful guess raises a
    `GuessWarning`. One line about how the files were read goes to the logger "lacc", at the level
    INFO, and `lacc.sniff` returns it.

    Parameters
    ----------
    paths : input, or list of inputs that together hold one graph
        A file, a folder, a pattern such as ``parts/*.csv``, or "-" for stdin. A URL of any of the
        first three that ``pyarrow.fs`` knows, such as "s3://bucket/parts/". An open binary file.
        An Arrow dataset, or any table with Arrow's C stream, such as a query of DuckDB's.
    format : str, optional
        "edgelist", "matrix", "adjlist", "sif", "mtx", "metis", "dimacs", "konect", "jsonl", "json",
        "graphml", "gexf", "gml", "pajek", "parquet", "arrow", "npz", "npy" or "xlsx".
    source, target, weight : str or int, optional
        The columns, by name or by position from 0.
    vertices : path or column, optional
        More ids, which may have no edge.
    header : bool, optional
        Whether the first row names the columns. With False, it is always an edge.
    units : bool, optional
        Whether the row under the header describes the columns, as ``-,-,km`` does, and is no edge.
    skip_lines : int
        Lines to pass over at the top of each text file.
    skip_footer : int, optional
        Lines to pass over at its end, such as a row of totals. Blank ones do not count. With 0,
        the last row is always an edge.
    delimiter : str, optional
        One character. A space stands for any run of spaces and tabs. Two spaces stand for two or
        more, as between aligned columns whose names have spaces. "->" stands for any arrow.
    quotes : bool, optional
        False says that a quote is a character like any other. True says that quotes enclose
        fields, as by default, and silences the warnings about stray ones.
    comments : str or list of str
        The characters, or a list of the texts, that begin a comment line in an edge list.
    encoding : str, optional
        By default UTF-8, UTF-16 or Windows-1252, as the content shows.
    text_ids : bool
        Keep ids as text even if they all look like integers.
    bipartite : bool
        Sources and targets are different things, with the ids "left:ID" and "right:ID".
    missing : list, optional
        Values that mean "no partner", as in `Graph.from_edges`. If it is given, empty cells
        count too.
    distances : bool, optional
        The weights are distances: a 0 in a dense matrix is an edge, and a threshold on this
        graph keeps the smallest.
    decimal : "." or ",", optional
        The decimal mark of the weights. The other one then separates thousands.
    sheet : str or int, optional
        The sheet of a workbook, by name or by position from 0.
    threads : int, optional
        By default, all the CPUs that the process may use.

    Raises
    ------
    BadFile
        For a broken or ambiguous file, with its name, the line and the cause. It is a ValueError.
    """
    reader = Reader(keep_weights=True, **locals())
    graph = read_whole(reader)
    reader.report.tell_python()
    return graph._weighed(reader.options.distances, reader.report.about_weights())


def read_whole(reader: Reader) -> Graph:
    """Return all of a reader's files as one graph."""

    def consume(batches: Batches) -> Graph:
        held, are_worth_kernels = list[Batch](), judge_of(reader)
        for batch in batches:
            held.append(batch)
            if are_worth_kernels(batch):
                return _collect_large(chain(drained(held), batches), reader.options.threads)
        return collect(held, reader.options.threads)

    return reader.consume(consume)


def judge_of(reader: Reader) -> Callable[[Batch], bool]:
    """Return a function that is shown each batch, and says when the kernels are worth it.

    The size of the files counts at once, so that the kernels can take their first edges too.
    """
    stated, saving, expected = 0.0, SAVED_A_CALL, SAVED_A_BYTE * reader.size_on_disk + SAVED_A_CALL

    def are_worth_kernels(batch: Batch) -> bool:
        nonlocal stated, saving
        saving += saved_on(columns := _columns(batch))
        before, stated = stated, max(stated, saving, expected)
        return kernels_for(max(columns, key=len)).are_worth(stated - before)

    return are_worth_kernels


def _columns(batch: Batch) -> list[Ids]:
    return [batch.src, batch.dst, batch.vertices, *batch.dropped]


def collect(batches: list[Batch], threads: int) -> Graph:
    """Return some batches as one graph, numbered by NumPy and Arrow. The list is emptied."""
    notes = [(len(batch.src), batch.weights, batch.mutual) for batch in batches]
    columns = [NO_IDS, *(batch.src for batch in batches), NO_IDS, *(batch.dst for batch in batches)]
    ends = len(columns) // 2
    columns += [ids for batch in drained(batches) for ids in _columns(batch)[2:]]
    if any(map(is_text, columns)):  # ids may turn to text part way
        columns = [*map(to_text, columns)]
    ids, positions = number(columns, threads)
    src, dst = np.concatenate(positions[:ends]), np.concatenate(positions[ends : 2 * ends])
    return _graph(ids, src, dst, notes)


def _collect_large(batches: Batches, threads: int) -> Graph:
    """Number each batch while the next are parsed, and keep only its numbers."""
    from lacc.graphs.ids.numbering import renumbered

    register, notes = Register(threads, compiled=True), []
    sources, targets = list[NumpyArray](), list[NumpyArray]()
    for batch in batches:
        if is_text(batch.src):
            register.spell_out()
        numbers = register.add(batch.src, batch.dst, batch.vertices)
        for kept, pieces in zip((sources, targets, []), numbers, strict=True):
            kept.extend(pieces)
        notes.append((len(batch.src), batch.weights, batch.mutual))
    ids, order = register.sorted()
    src, dst = renumbered(order, [sources, targets], threads)
    return _graph(ids, src, dst, notes)


def _graph(
    ids: Ids, src: NumpyArray, dst: NumpyArray, batches: list[tuple[int, Any, bool]]
) -> Graph:
    """Return the graph of some numbered edges.

    `batches` has the length of each, its weights, and whether its edges go both ways.
    """
    lengths, parts, mutual = zip(*[b for b in batches if b[0]] or [(0, NO_IDS, False)], strict=True)
    weights = np.concatenate(parts) if all(part is not None for part in parts) else None
    if any(mutual) and not all(mutual):
        back = np.repeat(mutual, lengths)
        src, dst = np.r_[src, dst[back]], np.r_[dst, src[back]]
        weights = None if weights is None else np.r_[weights, weights[back]]
    return Graph(Coo(len(ids), src, dst, weights, checked=True), ids, all(mutual))
