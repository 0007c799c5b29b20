"""The readers of the formats. Start at `read_file`, which hands a file to the right one.

`binary_format` and `signatures` tell the format from the content. A reader yields `Event`s: batches
of edges, findings, and its decisions. Most are imported only when a file needs them. To add a
format, give it a row in `FORMATS` and a case in `_text_reader` or `_binary_reader`.
"""

import re
from collections.abc import Callable, Generator
from typing import NamedTuple

from lacc.graphs.findings import Finding

from ..batches import Batch, Decisions, Event, Events
from ..errors import BadFile, no_list_of_ids
from ..guess.matrices import plan_matrix, without_matrix_margin
from ..guess.tables import plan_table, study
from ..options import Options
from ..sources import Source
from ..text.files import TextFile
from . import edgelist, signatures


class Format(NamedTuple):
    """A row of the table of formats."""

    title: str
    is_whole_graph: bool = False
    """Whether a file numbers or declares all of its graph's vertices."""
    magic: bytes = b""
    """What a file begins with, if it is no text."""


FORMATS = {
    "edgelist": Format("edge list"),
    "matrix": Format("matrix", is_whole_graph=True),
    "adjlist": Format("adjacency list"),
    "sif": Format("SIF"),
    "mtx": Format("Matrix Market", is_whole_graph=True),
    "metis": Format("METIS", is_whole_graph=True),
    "dimacs": Format("DIMACS", is_whole_graph=True),
    "konect": Format("KONECT"),
    "jsonl": Format("JSON Lines"),
    "json": Format("JSON graph", is_whole_graph=True),
    "graphml": Format("GraphML", is_whole_graph=True),
    "gexf": Format("GEXF", is_whole_graph=True),
    "gml": Format("GML", is_whole_graph=True),
    "pajek": Format("Pajek", is_whole_graph=True),
    "parquet": Format("Parquet", magic=rb"PAR1[\0-\x08\x15]"),
    "arrow": Format("Arrow", magic=rb"ARROW1\0\0|\xff\xff\xff\xff"),
    "npz": Format("SciPy matrix", magic=rb"(?!)"),  # see `zip_format`
    "npy": Format("NumPy array", magic=rb"\x93NUMPY"),
    "xlsx": Format("workbook", magic=rb"\xd0\xcf\x11\xe0"),  # the older .xls; the others are zips
}
ARCHIVES = {"zip": rb"PK(\x03\x04|\x05\x06)", "tar": rb"(?s).{257}ustar[\0 ]"}


def binary_format(source: Source, options: Options) -> str | None:
    """Return the format, or the kind of archive, unless the file is text."""
    if source.tables is not None:
        return "arrow"
    magics = {name: format.magic for name, format in FORMATS.items() if format.magic} | ARCHIVES
    found = next((x for x, magic in magics.items() if re.match(magic, source.stream.head)), None)
    if found == "zip":
        from .archives import zip_format

        found = zip_format(source)
    if found in (*ARCHIVES, "xlsx") or options.format is None:
        if found is None:
            signatures.refuse_binary(source.stream.head)
        return found
    if FORMATS[options.format].magic:
        return options.format
    return "npy" if (found, options.format) == ("npy", "matrix") else None


def read_file(
    source: Source, binary: str | None, options: Options, count: int
) -> Generator[Event, None, None]:
    """Read a file's edges; or, if its rows hold one id and not two, its vertices."""
    if options.is_later_part and binary not in ("parquet", None):
        return
    if binary and binary != "xlsx":
        yield from named(binary)
        yield from _binary_reader(binary)(source, options, count)
        return
    if binary:
        from .spreadsheets import as_csv

        source, options, about_sheet = as_csv(source, options)
        yield Finding("format", name=FORMATS["xlsx"].title)
        yield from about_sheet
    text = TextFile(source, options, is_sheet=bool(binary))
    for event in _read_text(text, options, count):
        if isinstance(event, Batch):  # since the reader may stop at any
            yield from text.decisions()
        yield event
    yield from text.decisions()


def _read_text(text: TextFile, options: Options, count: int) -> Events:
    """Read text in its own format, or else as a matrix, or else as a table."""
    name, is_sheet = options.format, text.is_sheet
    if name is None and not is_sheet:
        name = signatures.text_format(text, options, count)
    if name and name not in ("edgelist", "matrix", "xlsx"):
        yield from named(name)
        if count == 1:
            yield from _vertices_in(name, text, options)
        elif not options.is_later_part:  # only an edge list can be cut
            yield from _text_reader(name)(text, options)
        return
    guess, first = study(text, options, count)
    is_edges = count == 1 or guess.dicts or name == "edgelist" or options.names_columns
    doubts: list[Finding] = []
    if name == "matrix" or not is_edges:
        cells = without_matrix_margin(first, options)
        matrix, doubts = plan_matrix(cells, options)
        if matrix:
            from .matrices import read_matrix

            yield from [*named("matrix"), Decisions(guess.options), *guess.findings]
            if not options.is_later_part:
                yield from read_matrix(text, cells, matrix, options)
            return
    plan, events = plan_table(guess, first, options, count)
    yield from [*named("xlsx" if is_sheet else "edgelist"), *doubts, *events]
    if plan:
        yield from edgelist.read_table(text, plan, options)


def _vertices_in(name: str, text: TextFile, options: Options) -> Events:
    """Read a list of ids in a text format that is no table. Only JSON Lines can hold one."""
    from .jsonl import read_jsonl

    if name != "jsonl":
        raise no_list_of_ids(FORMATS[name].title)
    return read_jsonl(text, options, count=1)


def named(name: str) -> list[Decisions | Finding]:
    """Return the events that say which format a file has."""
    return [Finding("format", name=FORMATS[name].title), Decisions({"format": name})]


def _text_reader(name: str) -> Callable[[TextFile, Options], Events]:
    """Import and return the reader of a text format that is no table or matrix."""
    match name:
        case "adjlist":
            from .lists import read_adjlist as reader
        case "sif":
            from .lists import read_sif as reader
        case "mtx":
            from .matrix_market import read_matrix_market as reader
        case "metis":
            from .metis import read_metis as reader
        case "dimacs":
            from .numbered import read_dimacs as reader
        case "konect":
            from .numbered import read_konect as reader
        case "jsonl":
            from .jsonl import read_jsonl as reader
        case "json":
            from .json_graphs import read_json as reader
        case "graphml" | "gexf":
            from .xml_graphs import read_xml as reader
        case "gml":
            from .gml import read_gml as reader
        case "pajek":
            from .pajek import read_pajek as reader
        case _ if FORMATS[name].magic:  # only a workbook is read as text in spite of such a format
            raise BadFile(f"it is a workbook, so it cannot be read as {name}")
        case _:
            raise AssertionError(f"{name} is in FORMATS, and has no reader")
    return reader


def _binary_reader(name: str) -> Callable[[Source, Options, int], Events]:
    """Import and return the reader of a binary format that is no workbook."""
    match name:
        case "parquet":
            from .columnar import read_parquet as reader
        case "arrow":
            from .columnar import read_arrow as reader
        case "npz":
            from .numpy_files import read_npz as reader
        case "npy":
            from .numpy_files import read_npy as reader
        case _:
            raise AssertionError(f"{name} is in FORMATS, and has no reader")
    return reader
