"""``lacc cc --keys``: the input's rows, each with its component."""

from functools import partial
from itertools import count
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..adapters import to_host
from ..adapters.protocol import View
from ..api import solve
from ..dispatch.table import check_choice
from ..errors import shown
from ..ids.missing import Missing
from ..inputs.keys import key_edges
from ..io.base import Place
from ..io.reader import Reader
from ..io.rows import read_rows
from ..io.sources import STDIN, opened
from ..io.tables.roles import find_column
from ..io.writers.text import spell_rows
from .job import Job, Outcome
from .output import check_output, selected, write
from .terminal import note, tell

_FOR_EDGES = ("source", "target", "weight", "vertices", "bipartite", "distances", "decimal")


def run(job: Job) -> Outcome:
    others = {name: job.reading[name] for name in _FOR_EDGES} | {
        "threshold": job.threshold,
        "dask": job.dask,
        "strong": job.strong,
    }
    if unfit := [
        name for name, value in others.items() if value is not None and value is not False
    ]:
        raise ValueError(f"--{unfit[0]} is for a list of edges, and does not go with --keys")
    check_choice(job.backend, job.method)
    reader = Reader(job.files or "-", **job.reading)
    if job.output:
        check_output(job.output, [*reader.files])
    job.check_outside_inputs()

    table, untyped = _read(reader, {part for key in job.keys for part in [key, *key.split("+")]})
    place, options, names = reader.places[0], reader.options, table.column_names
    on = [tuple(names[i] for i in _columns(place, names, key)) for key in job.keys]
    columns = {name: table[find_column(place, names, name)] for key in on for name in key}
    columns = {name: _trimmed(x) for name, x in columns.items()} if untyped else columns
    given = options.missing and Missing([value for value in options.missing.values if value])
    edges, placeholders = key_edges(columns, on, given, options.threads)
    if placeholders:
        flags = " ".join(dict.fromkeys(f"--missing {shown(each.value)}" for each in placeholders))
        remedy = f"If that stands for no value, pass {flags}; if not, --missing ''"
        place.warn("--missing", f"{', and '.join(map(str, placeholders))}. {remedy}")
    warnings = tell(reader.report, job.strict)

    found = solve(View(edges), job.backend, job.method, False, options.threads)
    if job.output:
        labels = pa.array(to_host(found._labels), pa.int64())
        table = selected(table.append_column(_free_name(names), labels), found, job)
        write(table, job.output, job, partial(spell_rows, header=options.header is not False))
    return Outcome(*np.unique(to_host(found.sizes), return_counts=True), edges.nnz, warnings)


def _read(reader: Reader, wanted: set[str]) -> tuple[Any, bool]:
    tables: list[Any] = []
    for path in reader.files:
        reader.places.append(place := Place("stdin" if path == STDIN else str(path)))
        with opened(path, place, None) as source:
            table, untyped = read_rows(source, reader.options, wanted)
        if tables and table.schema != tables[0].schema:
            raise place.error(f"its columns are not those of {reader.places[0].name}")
        tables.append(table)
    return pa.concat_tables(tables), untyped


def _columns(place: Place, names: list[str], key: str) -> list[int]:
    return [find_column(place, names, part) for part in ([key] if key in names else key.split("+"))]


def _trimmed(cells: Any) -> Any:
    """Text has no other way to write a null than an empty cell."""
    cells = pc.utf8_trim_whitespace(cells)
    return pc.if_else(pc.equal(cells, ""), pa.scalar(None, cells.type), cells)


def _free_name(names: list[str]) -> str:
    if "component" not in names:
        return "component"
    name = next(name for name in map("component_{}".format, count(2)) if name not in names)
    note(f"the input has a column 'component' already, so the new one is {name!r}")
    return name
