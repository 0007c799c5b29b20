"""``lacc cc --keys``: the input's rows, each with its component."""

from functools import partial
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from lacc.api import components
from lacc.dispatch import check_choice
from lacc.errors import plural, shown
from lacc.files.errors import BadFile
from lacc.files.guess.roles import find_column
from lacc.files.reader import Reader
from lacc.files.records import Records, read_records
from lacc.files.report import FileDiagnostics
from lacc.files.sources import blaming, opened
from lacc.files.writers.text import spell_rows
from lacc.graphs.adapters import to_host
from lacc.graphs.findings import Finding
from lacc.graphs.graph import Graph
from lacc.graphs.ids import NO_IDS, Ids, is_text
from lacc.graphs.ids.columns import number
from lacc.graphs.inputs.columns import BadId, as_ids
from lacc.graphs.inputs.keys import KeyCells, key_cells, key_edges, shared_values
from lacc.graphs.inputs.stored import USUAL_NAMES, is_typed, parsed_like, stored_table
from lacc.graphs.storage import Coo
from lacc.runtime.arrays import NumpyArray

from .job import Job, Outcome
from .output import check_output, draw, named_table, selected, write
from .summary import distribution
from .terminal import note, print_report

_FOR_EDGES = ("source", "target", "weight", "vertices", "bipartite", "distances", "decimal")


class KeyedRecords(NamedTuple):
    """A table of records, and the graph of those that share a key."""

    table: Any
    graph: Graph
    vertices: NumpyArray | None
    """With --id, the vertex of each row. Rows that have the same id are one vertex."""
    id_column: str
    keys: list[KeyCells]
    """The cells of each key, if their values are needed."""
    left_out: Any
    """With --max-shared, the `key_counts` of the values that were too common."""


def run(job: Job) -> Outcome:
    """Group the records by their keys, and write them with a column of components."""
    refuse_edge_flags(job.reading | job._asdict())
    check_choice(job.backend, job.method)
    reader = Reader(job.files or "-", **job.reading)
    check_output(job, reader.files)
    records = keyed_records(reader, job.keys, job.id, job.max_shared)
    warnings = print_report(reader.report, job.strict)
    say_left_out(records, job.max_shared)
    table, graph, name = records.table, records.graph, _free_name(records.table.column_names)
    previous = job.previous and _previous(job.previous, records.id_column, name)

    found = components(
        graph, backend=job.backend, method=job.method, threads=reader.options.threads
    )
    sizes, counts = distribution(to_host(found.sizes), reader.options.threads)
    draw(sizes, counts, job)
    named, kept = named_table(found, previous, job)
    if job.output:
        if name != "component":
            note(f"the input has a column 'component' already, so the new one is {name!r}")
        if (vertices := records.vertices) is None:
            labels = named["component"].cast(pa.int64())
        else:
            labels = named["component"].take(vertices)
            kept = None if kept is None else kept[vertices]
        speller = partial(spell_rows, header=reader.options.header is not False)
        write(selected(table.append_column(name, labels), kept), job.output, job, speller)
    more = {"left_out_values": len(records.left_out)} if job.max_shared else {}
    return Outcome(sizes, counts, graph._edges.nnz, warnings, reader.reading(), more)


def _previous(path: Path, id_column: str, name: str) -> dict[str, Any]:
    """Read the records that an earlier run has written, or a table of ids and components."""
    table = stored_table(path, [(id_column, name), (id_column, "component"), USUAL_NAMES])
    if is_text(table["id"]) and not is_typed(path):  # the cells were written as they had come
        table["id"] = pc.utf8_trim_whitespace(table["id"])
    return table


def say_left_out(records: KeyedRecords, max_shared: int | None) -> None:
    """Say how many values were too common to join any rows, and which is the commonest."""
    if max_shared is not None:
        values = plural(len(records.left_out), "value")
        said = f"left out {values} that over {max_shared:,} rows hold"
        for key, value, rows in (row.values() for row in records.left_out[:1].to_pylist()):
            said += f"; the commonest is {shown(value)} in {shown(key)}, with {rows:,} rows"
        note(said)


def refuse_edge_flags(flags: dict[str, Any]) -> None:
    """Refuse any flag that is given and makes sense only for a list of edges."""
    for name in (*_FOR_EDGES, "threshold", "dask", "strong"):
        if flags.get(name) is not None and flags[name] is not False:
            raise ValueError(f"--{name} is for a list of edges, and does not go with --keys")


def keyed_records(
    reader: Reader,
    keys: tuple[str, ...],
    id_column: str | None,
    max_shared: int | None,
    keep_values: bool = False,
) -> KeyedRecords:
    """Read the records, and join those that share a key."""
    asked = {part for key in keys for part in [key, *key.split("+")]}
    records = _read(reader, asked | ({id_column} if id_column else set()))
    first, table, options = reader.diagnostics[0], records.table, reader.options
    names, tidy = table.column_names, _trimmed if records.is_untyped else lambda cells: cells
    with blaming(first.name):
        parts = [[key] if key in names else key.split("+") for key in keys]
        on = [tuple(names[find_column(names, part)] for part in key) for key in parts]
        columns = {name: tidy(table[find_column(names, name)]) for key in on for name in key}
        at = None if id_column is None else find_column(names, id_column)
        ids = None if at is None else _ids(names[at], tidy(table[at]), records, options.text_ids)
    cells = key_cells(columns, on, options.missing, options.threads)
    kept = [*cells] if keep_values or max_shared else []
    edges, made, doubt = key_edges(kept or cells, max_shared, keep_values)
    first.add(Finding("keys", names=" and ".join(shown(key.name) for key in made)))
    first.add(doubt)
    vertices = None
    if ids is not None:
        ids, [vertices] = number([ids], options.threads)
        edges = Coo(len(ids), vertices[edges.src], vertices[edges.dst])
    graph = Graph(edges, ids, mutual=True)._keyed(made)
    left_out = max_shared and shared_values(kept, more_than=max_shared)
    return KeyedRecords(table, graph, vertices, "" if at is None else names[at], kept, left_out)


def _ids(name: str, column: Any, records: Records, as_text: bool) -> Ids:
    """Return the column that names the records. In a text file, whole numbers are integers."""
    try:
        ids = as_ids(f"the column {name!r}", column)
    except BadId as error:
        raise BadFile(f"{error.fault}: --id needs one for every record") from None
    return parsed_like(NO_IDS, ids) if records.is_untyped and not as_text else ids


def _read(reader: Reader, wanted: set[str]) -> Records:
    """Read all the files as one table of records. `wanted` are the names of the keys."""
    tables: list[Any] = []
    for place in reader.places:
        with opened(place) as source:
            records = read_records(source, reader.options, wanted)
            if tables and records.table.schema != tables[0].schema:
                raise BadFile(f"its columns are not those of {reader.diagnostics[0].name}")
        reader.diagnostics.append(file := FileDiagnostics(source.name, holds="records"))
        for event in records.events:
            file.add(event)
        tables.append(records.table)
    return records._replace(table=pa.concat_tables(tables))


def _trimmed(cells: Any) -> Any:
    """Return cells without outer spaces, and with the empty ones as nulls."""
    cells = pc.utf8_trim_whitespace(cells)
    return pc.if_else(pc.equal(cells, ""), pa.scalar(None, cells.type), cells)


def _free_name(names: list[str]) -> str:
    """Return a name for the column of components that the input does not have."""
    free = chain(["component"], map("component_{}".format, count(2)))
    return next(name for name in free if name not in names)
