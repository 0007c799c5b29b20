"""``lacc compare``."""

import json
from itertools import chain
from pathlib import Path
from typing import Any

import click

import lacc
from lacc.errors import is_url, without_credentials

from .options import FILE, INPUT, GroupedCommand, option, reading_options, strong_option
from .paths import check_plot
from .terminal import note, print_report, refusing, saying_when_compiling


def _pair(text: str) -> str | tuple[str, str, dict[str, Any]]:
    """Parse ``backend[:method[:option=value...]]``."""
    backend, *rest = text.split(":")
    if not rest:
        return backend
    options: dict[str, Any] = {}
    for name, _, value in (item.partition("=") for item in rest[1:]):
        words = {"true": True, "false": False}
        options[name] = int(value) if value.isdecimal() else words.get(value.lower(), value)
    return backend, rest[0], options


def _named(text: str) -> tuple[str, tuple[Path | str, ...]]:
    """Parse ``[NAME=]PATH``. A URL, or a path that exists, may have an equals sign of its own."""
    name, _, path = text.partition("=")
    if not path or is_url(text) or Path(text).exists():
        name, path = without_credentials(text), text
    return name, (INPUT.convert(path, None, None),)


@click.command(cls=GroupedCommand)
@click.argument("files", nargs=-1, type=INPUT)
@option("--graph [NAME=]PATH", "One of several graphs. May be repeated.", "graphs", multiple=True)
@option(
    "--peers NAME[,NAME]",
    "Time these libraries too: scipy, networkx, igraph or networkit.",
    multiple=True,
)
@option(
    "--only BACKEND[:METHOD[:OPTION=VALUE]]",
    "Run just this, such as numba:contour:order=3. May be repeated.",
    "pairs",
    multiple=True,
)
@option("--repeats N", "Timed calls of each method.", type=click.IntRange(1), default=3)
@option("--budget SECONDS", "Stop a method after so long.", type=click.FloatRange(0), default=5.0)
@option("--trace", "Add linkage and coverage to the JSON.")
@option("--json", "Print one JSON object.", "as_json")
@option("--csv", "Print CSV.", "as_csv")
@option("--latex", "Print the times as a LaTeX table.", "as_latex")
@option("--plot FILE", "Draw the times, linkage and coverage to an image.", type=FILE)
@strong_option
@reading_options
def compare(
    files: tuple[Path | str, ...],
    graphs: tuple[str, ...],
    peers: tuple[str, ...],
    pairs: tuple[str, ...],
    trace: bool,
    as_json: bool,
    as_csv: bool,
    as_latex: bool,
    plot: Path | None,
    repeats: int,
    budget: float,
    threshold: float | None,
    strong: bool,
    strict: bool,
    **reading: Any,
) -> None:
    """Run every usable method on a graph, check each against SciPy, and time it.

    FILES are the shards of one graph, as for lacc cc: give several graphs with --graph. With
    neither, use a generated Kronecker graph. Unless --strong is given, a graph is stored as a
    symmetric matrix, as in the papers.

    \b
    lacc compare --graph road.mtx --graph web=shards/ --peers scipy,igraph --latex
    """
    from lacc.api import unpack
    from lacc.files.graphs import read_whole
    from lacc.files.reader import Reader
    from lacc.generate import _directed, _undirected

    if as_json + as_csv + as_latex > 1:
        raise click.UsageError("choose one of --json, --csv and --latex")
    if threshold is not None and not files and not graphs:
        raise click.UsageError("--threshold needs a FILE: the generated graph has no weights")
    if files and graphs:
        raise click.UsageError("give FILES, the shards of one graph, or each graph with --graph")
    if len(named := dict(map(_named, graphs))) < len(graphs):
        raise click.UsageError("two graphs have one name: give each its own, as --graph NAME=PATH")
    warnings, readings = [], []

    def matrix_of(paths: tuple[Path | str, ...]) -> Any:
        reader = Reader(paths, threshold, **reading)
        if files and len(reader.places) > 1:
            note("these files are the shards of one graph: for several graphs, use --graph")
        view = unpack(read_whole(reader), None, threshold, reader.options.distances, strong)
        warnings.extend(print_report(reader.report, strict))
        readings.append(reader.reading())
        ends = view.edges.to_coo()
        return (_directed if strong else _undirected)(ends.n, ends.src, ends.dst)

    with refusing(), saying_when_compiling():
        check_plot(plot, [*files, *chain(*named.values()), reading["vertices"]])
        if named:
            graph: Any = {name: matrix_of(paths) for name, paths in named.items()}
            read_as = dict(zip(named, readings, strict=True))
        else:
            graph = matrix_of(files) if files else lacc.generate.kron(2**16)
            read_as = readings[0] if files else {}
        table = lacc.compare(
            graph,
            [*map(_pair, pairs)] or None,
            peers=[name.strip() for names in peers for name in names.split(",")],
            connection="strong" if strong else "weak",
            symmetric=not strong,
            threads=reading["threads"],
            repeats=repeats,
            budget=budget,
            trace=trace or plot is not None,
        )
        if as_json:
            about_files = {"warnings": warnings, "reading": read_as}
            click.echo(json.dumps(json.loads(table.to_json()) | about_files))
        elif as_csv or as_latex:
            click.echo(table.to_csv() if as_csv else table.to_latex(), nl=False)
        else:
            click.echo(table)
        if plot:
            table.plot(plot)
