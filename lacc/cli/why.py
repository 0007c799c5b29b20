"""``lacc why``."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .options import GRAPH, INPUT, OUTPUT, GroupedCommand, keys_options, option, reading_options
from .terminal import NO_CHAIN, note, print_report, refusing, saying_when_compiling

if TYPE_CHECKING:
    from .keys import KeyedRecords


@click.command(cls=GroupedCommand)
@click.argument("files", nargs=-1, required=True, type=INPUT)
@click.argument("a")
@click.argument("b")
@option(
    "--keys COLUMN[+COLUMN]",
    "Join the rows that share a value here. May be repeated. A and B number the rows from 0, "
    "unless --id names them.",
    multiple=True,
    group=GRAPH,
)
@keys_options
@option("--values", "With --keys: show the value that is shared at each step.", group=OUTPUT)
@reading_options
def why(
    files: tuple[Path | str, ...],
    a: str,
    b: str,
    keys: tuple[str, ...],
    id: str | None,
    max_shared: int | None,
    values: bool,
    threshold: float | None,
    strict: bool,
    **reading: Any,
) -> None:
    """Show a shortest chain of edges from the id A to the id B, as CSV.

    Direction is ignored. It exits with 1 if the two are not connected. Put -- before an id that
    begins with a minus sign.

    \b
    lacc why pairs.csv ann cy --threshold 0.8
    lacc why people.csv 0 17 --keys email --keys name+born --values
    """
    with refusing(), saying_when_compiling():
        from lacc.files.graphs import read_whole
        from lacc.files.reader import Reader
        from lacc.files.writers.text import as_cells, spell_rows
        from lacc.jobs.chains import chain
        from lacc.runtime.threads import by_default

        from .job import check_needs_keys
        from .keys import keyed_records, refuse_edge_flags, say_left_out
        from .output import print_table

        check_needs_keys(keys, id=id, max_shared=max_shared, values=values)
        with by_default(reading["threads"]):
            if keys:
                refuse_edge_flags(reading | {"threshold": threshold})
                reader = Reader(files, **reading)
                records = keyed_records(reader, keys, id, max_shared, keep_values=True)
                print_report(reader.report, strict)
                say_left_out(records, max_shared)
                path = _through_keys(records, a, b, values)
            else:
                graph = read_whole(reader := Reader(files, threshold, keep_weights=True, **reading))
                print_report(reader.report, strict)
                ends = (_as_id(x, graph._ids) for x in (a, b))
                path = chain(
                    graph, *ends, threshold=threshold, distances=bool(reading["distances"])
                )
        if path is None:
            note(f"no chain joins {a} and {b}")
            sys.exit(NO_CHAIN)
        print_table(as_cells(path), spell_rows)


def _through_keys(records: "KeyedRecords", a: str, b: str, with_values: bool) -> Any:
    """Return the table of a chain between two records, or None."""
    import pyarrow as pa

    from lacc.graphs.ids import TEXT
    from lacc.jobs.chains import position_of, through_keys

    graph = records.graph
    start, end = (position_of(_as_id(text, graph._ids), graph._ids, graph.n) for text in (a, b))
    steps = through_keys(graph._edges.to_coo(), graph._keys, graph._ids, start, end)
    if steps is None or not with_values:
        return steps and steps.table
    cells = zip(steps.keys, steps.values.reshape(-1, 1), strict=True)
    values = [records.keys[key].spelled(cell)[0] for key, cell in cells]
    return steps.table.append_column("value", pa.array(values, TEXT))


def _as_id(text: str, ids: Any) -> Any:
    """Return an id from the command line in the type of the graph's, if it can have that."""
    from lacc.graphs.ids import is_integer
    from lacc.graphs.ids.buffers import strings_of
    from lacc.graphs.inputs.stored import parsed_like

    if ids is None or is_integer(ids):  # here 007 is 7
        is_whole = re.fullmatch(r"-?[0-9]{1,20}", text) and -(2**63) <= int(text) < 2**64
        return int(text) if is_whole else text
    return parsed_like(ids, strings_of([text])).tolist()[0]
