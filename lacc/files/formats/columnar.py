"""Tables with typed columns: Parquet, Arrow's two formats, and Arrow's tables in memory."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

import pyarrow as pa

from lacc.graphs.checks.names import names_the_ends, plain
from lacc.graphs.checks.profile import SAMPLE_ROWS, profile_of
from lacc.graphs.findings import Finding
from lacc.graphs.ids.markers import are_ordinary
from lacc.graphs.inputs.columns import NULL, BadId, as_edge_columns, as_ids, as_weights
from lacc.runtime.threads import map_ahead

from ..batches import BATCH_ROWS, Batch, Event, Events, lone
from ..errors import BadFile
from ..guess.roles import asked_names, assign_roles
from ..options import Options
from ..places import is_dataset
from ..sources import Source

Piece: TypeAlias = tuple[Callable[[], Any], int]
"""A call that reads some rows, which any thread may make; and the number of the first."""

LARGEST_GROUP = 4
"""The largest row group, in batches, that one thread reads at once."""


def read_parquet(source: Source, options: Options, count: int) -> Events:
    """Read a Parquet file, with its row groups on several threads."""
    from pyarrow.parquet import ParquetFile

    open_file = partial(ParquetFile, source.in_arrow(), pre_buffer=False, buffer_size=1 << 20)
    with open_file() as file:
        first = next(file.iter_batches(SAMPLE_ROWS, use_threads=False), None)
        first = file.schema_arrow.empty_table() if first is None else first
        completed = _completing(source, first.schema.names, options, count)
        wanted, about_columns = wanted_columns(completed(first), options, count)
        names = [name for name in wanted if name in first.schema.names]
        yield from about_columns

        def read(groups: list[int]) -> Any:
            with open_file(metadata=file.metadata) as own:
                return own.read_row_groups(groups, names, use_threads=False)

        def pieces() -> Iterator[Piece]:
            for groups, row, rows in _runs_of_groups(file.metadata, options):
                if rows <= LARGEST_GROUP * BATCH_ROWS:
                    yield partial(read, groups), row
                else:
                    tables = file.iter_batches(BATCH_ROWS, groups, names, options.threads > 1)
                    yield from _pieces_of(tables, row)

        yield from _batches(pieces(), completed, wanted, options, count)


def _runs_of_groups(metadata: Any, options: Options) -> Iterator[tuple[list[int], int, int]]:
    """Yield the part's row groups, about a batch at a time, with the first row and the length."""
    number, among = (options.part.number, options.part.among) if options.part else (0, 1)
    sizes = [metadata.row_group(i).num_rows for i in range(metadata.num_row_groups)]
    start, stop = (len(sizes) * k // among for k in (number, number + 1))
    groups, row, rows = [], sum(sizes[:start]), 0
    for group in range(start, stop):
        groups.append(group)
        rows += sizes[group]
        if rows >= BATCH_ROWS or group == stop - 1:
            yield groups, row, rows
            groups, row, rows = [], row + rows, 0


def read_arrow(source: Source, options: Options, count: int) -> Events:
    """Read Arrow's file format or its stream format, or else the caller's own tables."""
    if is_dataset(given := source.tables):
        sample = given.head(SAMPLE_ROWS, use_threads=False, fragment_readahead=0, batch_readahead=0)
        names, about_columns = wanted_columns(sample, options, count)
        yield from about_columns
        scanner = given.scanner(columns=names, fragment_readahead=1, batch_readahead=2)
        pieces = _pieces_of(_evened(source.stack.enter_context(scanner.to_reader())), 0)
        yield from _batches(pieces, lambda table: table, names, options, count)
        return
    schema, tables = arrow_tables(source)
    first = next(tables, schema.empty_table())
    completed = _completing(source, schema.names, options, count)
    names, about_columns = wanted_columns(completed(first), options, count)
    yield from about_columns
    tables, first = chain(iter([first]), tables), None
    yield from _batches(_pieces_of(tables, 0), completed, names, options, count)


def _evened(batches: Iterable[Any]) -> Iterator[Any]:
    """Cut large batches, so that memory stays bounded, and join small ones, which are slow."""
    held, rows = [], 0
    for batch in batches:
        for start in range(0, len(batch), BATCH_ROWS):
            held.append(batch.slice(start, BATCH_ROWS))
            rows += len(held[-1])
            if rows >= BATCH_ROWS // 2:
                yield pa.Table.from_batches(held)
                held, rows = [], 0
    if held:
        yield pa.Table.from_batches(held)


def _completing(
    source: Source, names: list[str], options: Options, count: int
) -> Callable[[Any], Any]:
    """Return a function that adds to a file's rows those columns of its folders that are needed."""
    if (folders := source.folder_columns) is None:
        return lambda table: table
    free, asked = [name for name in folders.values if name not in names], asked_names(options)
    inner = [name for name in free if name in folders.inner]
    lacks_an_end = len(names) < count or names_the_ends(names + inner) > names_the_ends(names)
    needed = [name for name in free if plain(name) in asked or (lacks_an_end and name in inner)]
    return partial(folders.appended, names=needed)


def arrow_tables(source: Source) -> tuple[Any, Iterator[Any]]:
    """Return the schema and the batches of a caller's stream, or of either of Arrow's formats."""
    if source.tables is not None:
        reader = source.stack.enter_context(pa.RecordBatchReader.from_stream(source.tables))
        return reader.schema, _evened(reader)
    file = source.in_arrow()
    if source.stream.head.startswith(b"ARROW1"):
        reader = pa.ipc.open_file(file)
        return reader.schema, _validated(map(reader.get_batch, range(reader.num_record_batches)))
    reader = pa.ipc.open_stream(file.get_stream(0, file.size()))
    return reader.schema, _validated(reader)


def _validated(tables: Iterable[Any]) -> Iterator[Any]:
    """Yield each table once it has been checked in full.

    Arrow trusts the offsets in a file, and a damaged one would crash.
    """
    for table in tables:
        table.validate(full=True)
        yield table


def _pieces_of(tables: Iterable[Any], row: int) -> Iterator[Piece]:
    for table in tables:
        yield table.slice, row
        row += len(table)


def wanted_columns(sample: Any, options: Options, count: int) -> tuple[list[str], list[Event]]:
    """Return the names of the id columns, and then of the weights if they are to be read."""
    schema, names = sample.schema, sample.schema.names
    if len(names) < count:
        raise BadFile(f"it needs {count} columns of ids, and has {len(names)}")
    columns = [profile_of(i, name, sample.column(i)) for i, name in enumerate(names)]
    roles = assign_roles(columns, options, count)
    if roles.weight and options.weights != "required" and options.weight is None:
        kind = schema.types[roles.weight.position]
        if not (pa.types.is_integer(kind) or pa.types.is_floating(kind)):
            findings = [x for x in roles.findings if x.code != "weights"]
            roles = roles._replace(weight=None, findings=findings)
    wanted = [column.name for column in roles.ids]
    if roles.weight and options.weights != "unused":
        wanted.append(roles.weight.name)
    if any(names.count(name) > 1 for name in wanted):
        raise BadFile("two of its columns have the same name")
    return wanted, [*roles.findings, roles.decisions(names)]


def _batches(
    pieces: Iterator[Piece],
    completed: Callable[[Any], Any],
    names: list[str],
    options: Options,
    count: int,
) -> Events:
    def batches(piece: Piece) -> list[Batch]:
        read, row = piece
        return edges_of_table(completed(read()), names, options, count, row)

    return chain.from_iterable(map_ahead(batches, pieces, options.threads))


def edges_of_table(
    table: Any, names: list[str], options: Options, count: int, first_row: int
) -> list[Batch]:
    """Return the edges in a table. `names` are its `count` columns of ids, and then any weights."""
    ids = {f"column {name!r}": table[name] for name in names[:count]}
    return edges_in(options, ids, table[names[-1]] if names[count:] else None, first_row)


def edges_in(options: Options, ids: dict[str, Any], weights: Any, first_row: int) -> list[Batch]:
    """Return the edges in two named columns, or the vertices in one."""
    try:
        if len(ids) == 1:
            return [Batch(vertices=as_ids(*next(iter(ids.items())), options.missing))]
        src, dst = ids.values()
        rows = as_edge_columns(src, dst, options.missing, list(ids))
        weights = None if weights is None else as_weights(weights, rows.length)[rows.kept]
    except BadId as error:
        error.row += first_row
        if error.cause == NULL:
            raise BadFile(Finding("null_id", cause=error.fault, markers=error.markers)) from None
        raise BadFile(error.fault) from None
    except (TypeError, ValueError) as error:
        raise BadFile(Finding("unfit_column", cause=str(error))) from None
    ordinary = are_ordinary(rows.src) and are_ordinary(rows.dst)
    edges = Batch(rows.src, rows.dst, weights, ordinary=ordinary)
    return [edges] if options.missing is None else [edges, *lone(*rows.lone, options.bipartite)]
