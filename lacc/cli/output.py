"""Writing the table of ``lacc cc``."""

import sys
from io import BytesIO
from pathlib import Path
from typing import Any

import click

from ..adapters import to_host
from ..errors import shown
from ..io.sources import naming
from ..io.writers import formulas, tables
from ..result import Components
from .job import Job
from .options import check_destination, check_not_an_input
from .terminal import inert, note


def check_output(output: Path, inputs: list[Path | None]) -> None:
    tables.output_format(output)
    check_destination(output)
    if output.is_dir():
        raise ValueError(f"cannot write {output}: it is a folder")
    check_not_an_input(output, inputs)


def write(table: Any, output: Path, job: Job, write_text: tables.Writer) -> None:
    if tables.output_format(output) != "parquet":
        table = tables.as_cells(table)
        if job.spreadsheet_safe:
            table = formulas.spreadsheet_safe(table)
        elif formula := formulas.first_formula(table if job.keys else table.select([0])):
            note(
                f"a spreadsheet would run the {'cell' if job.keys else 'id'} {shown(formula)} as a "
                "formula; --spreadsheet-safe prevents that, but changes what is written"
            )
    if not job.on_stdout:
        tables.write_table(table, output, write_text)
    elif sys.stdout.isatty():
        write_text(table, text := BytesIO(), ",")
        click.echo("\n".join(map(inert, text.getvalue().decode().split("\n"))), nl=False)
    else:
        with naming(Path("stdout")):
            write_text(table, sys.stdout.buffer, ",")
            sys.stdout.flush()


def selected(table: Any, found: Components, job: Job) -> Any:
    """Keep the rows, one for each vertex, of the components that were asked for."""
    if not job.min_size and not job.largest:
        return table
    sizes = to_host(found.sizes)
    keep = sizes >= job.least(sizes)
    if job.largest:
        keep &= keep.cumsum() == 1
    return table if keep.all() else table.filter(keep[to_host(found._dense())])
