"""Writing the tables and the picture of ``lacc cc``."""

import sys
from pathlib import Path
from typing import Any

import click
import pyarrow as pa

from lacc.errors import inert, shown
from lacc.files.sources import naming
from lacc.files.writers import formulas, tables
from lacc.files.writers.text import Speller, as_cells, spell_components, spell_rows
from lacc.graphs.adapters import to_host
from lacc.graphs.components import Components
from lacc.graphs.ids.buffers import arrow_of
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.blocks import taken
from lacc.runtime.threads import Workers, check_threads

from .job import Job, is_stdout
from .paths import check_destination, check_not_an_input
from .terminal import note


def check_output(job: Job, files: list[Path]) -> None:
    """Refuse a path for a table that could not be written, or is among the files to be read."""
    for output, previous in ((job.output, None), (job.changes, job.previous)):
        if output is not None:
            tables.output_format(output)
            check_destination(output)
            if output.is_dir():
                raise ValueError(f"cannot write {output}: it is a folder")
            check_not_an_input(output, [*files, job.reading["vertices"], previous])
            job.check_outside_inputs(output)


def named_table(found: Components, previous: Any, job: Job) -> tuple[Any, NumpyArray | None]:
    """Write any changes. Return the table for -o, and which vertices to keep unless that is all."""
    succession = None if previous is None else found._after(previous, note)
    kept = _kept_vertices(found, job) if job.output or job.changes else None
    if succession and job.changes:
        write(succession.changes(kept), job.changes, job, spell_rows)
    return (succession or found).table() if job.output else None, kept


def draw(sizes: NumpyArray, counts: NumpyArray, job: Job) -> None:
    """Draw any picture. It comes before the table, so that its failure replaces no table."""
    if job.plot:
        from lacc.files.writers.plots import plot_sizes

        plot_sizes(sizes, counts, job.plot)


def write(table: Any, output: Path, job: Job, speller: Speller) -> None:
    """Write the table to a file or to stdout, minding the cells that a spreadsheet would run."""
    if tables.output_format(output) != "parquet":
        table = as_cells(table)
        distinct = table.select([0]) if speller is spell_components else table
        if job.spreadsheet_safe:
            table = formulas.spreadsheet_safe(table)
        elif formula := formulas.first_formula(distinct):
            note(
                f"a spreadsheet would run the {'cell' if job.keys else 'id'} {shown(formula)} as a "
                "formula; --spreadsheet-safe prevents that, but changes what is written"
            )
    if not is_stdout(output):
        tables.write_table(table, output, speller)
    else:
        print_table(table, speller)


def print_table(table: Any, speller: Speller) -> None:
    """Write CSV to stdout. On a terminal, no character in it acts."""
    if sys.stdout.isatty():
        text = b"".join(tables.text_parts(table, speller)).decode()
        click.echo("\n".join(map(inert, text.split("\n"))), nl=False)
    else:
        with naming(Path("stdout")):
            sys.stdout.buffer.writelines(tables.text_parts(table, speller))
            sys.stdout.flush()


def selected(table: Any, kept: NumpyArray | None) -> Any:
    """Return the rows that a mask keeps, or with None, all."""
    if kept is None:
        return table
    workers = Workers(check_threads(None))
    parts = workers.in_blocks(lambda a, b: table[a:b].filter(arrow_of(kept[a:b])), kept.size, ns=10)
    return pa.concat_tables(parts)


def _kept_vertices(found: Components, job: Job) -> NumpyArray | None:
    """Return which vertices are in the components that were asked for, unless all were."""
    if not (job.min_size or job.largest) or not found.count:
        return None
    is_kept = (sizes := to_host(found.sizes)) >= job.least(sizes)
    if job.largest:  # of several as large, only the first
        is_kept[sizes.argmax() + 1 :] = False
    return taken(is_kept, to_host(found._dense()), Workers(check_threads(None)))
