"""Tables with typed columns: Parquet, and Arrow's file and stream formats."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import pyarrow as pa

from ...inputs.columns import BadId, as_ids, as_rows, as_weights
from ..base import BATCH_ROWS, Batch, Batches, Options, Place, lone
from ..sources import Source
from ..tables.misfits import missing_flags
from ..tables.roles import assign_roles
from ..tables.sample import SAMPLE_ROWS, arrow_columns


def read_parquet(source: Source, options: Options, count: int) -> Batches:
    from pyarrow.parquet import ParquetFile

    with ParquetFile(source.seekable(), pre_buffer=False, buffer_size=1 << 20) as file:
        first = next(file.iter_batches(SAMPLE_ROWS, use_threads=False), None)
        first = file.schema_arrow.empty_table() if first is None else first
        names = wanted(source.place, options, first, count)
        number, among = (options.part.number, options.part.among) if options.part else (0, 1)
        start, stop = (file.num_row_groups * k // among for k in (number, number + 1))
        before = sum(file.metadata.row_group(i).num_rows for i in range(start))
        groups, threaded = [*range(start, stop)], options.threads > 1
        tables = file.iter_batches(BATCH_ROWS, groups, names, threaded) if groups else ()
        yield from table_batches(source.place, options, tables, names, count, before)


def read_arrow(source: Source, options: Options, count: int) -> Batches:
    with pa.OSFile(str(source.seekable())) as file:
        if source.stream.head.startswith(b"ARROW1"):
            reader = pa.ipc.open_file(file)
            tables = _validated(map(reader.get_batch, range(reader.num_record_batches)))
        else:
            tables = _validated(reader := pa.ipc.open_stream(file))
        first = next(tables, reader.schema.empty_table())
        names = wanted(source.place, options, first, count)
        yield from table_batches(source.place, options, chain([first], tables), names, count)


def _validated(tables: Iterable[Any]) -> Iterator[Any]:
    """Arrow trusts the offsets in a file, and a damaged one would crash."""
    for table in tables:
        table.validate(full=True)
        yield table


def wanted(place: Place, options: Options, sample: Any, count: int) -> list[str]:
    """Return the names of the id columns, and then of the weights if they are to be read."""
    schema = sample.schema
    if len(schema) < count:
        raise place.error(f"it needs {count} columns of ids, and has {len(schema)}")
    ends, weight = assign_roles(place, options, arrow_columns(sample), count, True)
    if weight is not None and options.weights == "optional" and options.weight is None:
        kind = schema.types[weight]
        weight = weight if pa.types.is_integer(kind) or pa.types.is_floating(kind) else None
    names = [schema.names[i] for i in (*ends, weight) if i is not None]
    if any(schema.names.count(name) > 1 for name in names):
        raise place.error("two of its columns have the same name")
    return names


def table_batches(
    place: Place,
    options: Options,
    tables: Iterable[Any],
    names: list[str],
    count: int,
    done: int = 0,
) -> Batches:
    for table in tables:
        ids = {f"column {name!r}": table[name] for name in names[:count]}
        yield from edges_in(place, options, ids, table[names[-1]] if names[count:] else None, done)
        done += len(table)


def edges_in(
    place: Place, options: Options, ids: dict[str, Any], weights: Any, first_row: int
) -> Batches:
    """Yield the edges in two named columns, or the vertices in one."""
    try:
        if len(ids) == 1:
            yield Batch(vertices=as_ids(*next(iter(ids.items())), options.missing))
            return
        src, dst = ids.values()
        rows = as_rows(src, dst, options.missing, list(ids))
        weights = None if weights is None else as_weights(weights, rows.length)[rows.kept]
    except BadId as error:
        error.row += first_row
        raise place.error(error.worded(missing_flags(error.markers))) from None
    except TypeError as error:
        raise place.error(f"{error} (see --source, --target and --weight)") from None
    yield Batch(rows.src, rows.dst, weights)
    if options.missing is not None:
        yield from lone(*rows.lone, options)
