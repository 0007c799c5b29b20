"""The flags that several commands share."""

import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import click

from .paths import UserPath

F = TypeVar("F", bound=Callable[..., Any])

FILE = UserPath(dir_okay=False)
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_FORMATS = (
    "edgelist, matrix, adjlist, sif, mtx, metis, dimacs, konect, jsonl, graphml, gexf, gml, pajek, "
    "parquet, arrow, npz, npy or xlsx"
)


def option(usage: str, help: str, *name: str, **more: Any) -> Callable[[F], F]:
    """Declare a flag as its help shows it: "--largest", or with a value, "--min-size N"."""
    flags, _, value = usage.partition(" ")
    kind: dict[str, Any] = {"metavar": value} if value else {"is_flag": True}
    return click.option(*flags.split(","), *name, help=help, **kind, **more)


def _delimiter(_context: object, _option: object, value: str) -> str:
    return _DELIMITERS.get(value, value)


_READING: list[Any] = [
    option("--format NAME", f"{_FORMATS}. By default the content tells."),
    option("--source COLUMN", "One end, by name or by position from 0."),
    option("--target COLUMN", "The other end."),
    option("--weight COLUMN", "The weights, for --threshold."),
    option("--vertices FILE", "A list of more ids, which may have no edge.", type=FILE),
    option("--header/--no-header", "Whether the first row holds names.", default=None),
    option("--skip-lines N", "Pass over the first N lines.", type=click.IntRange(0), default=0),
    option("--skip-footer N", "Pass over the last N lines.", type=click.IntRange(0)),
    option(
        "--delimiter CHAR",
        "One character, 'tab', 'space', or two spaces for aligned columns.",
        callback=_delimiter,
    ),
    option("--comments CHARS", "What begins a comment line.", default="#%", show_default=True),
    option("--encoding NAME", "By default UTF-8, UTF-16 or Windows-1252."),
    option("--text-ids", "Keep ids as text even if they look like numbers."),
    option("--bipartite", "Sources and targets are different things."),
    option("--threshold T", "Keep the edges of weight at least T.", type=float),
    option(
        "--distances/--no-distances",
        "The weights are distances: keep those of at most T.",
        default=None,
    ),
    option(
        "--missing VALUE",
        "This means no partner, and so does an empty cell. May be repeated.",
        multiple=True,
        callback=lambda _context, _option, values: values or None,
    ),
    option("--decimal CHAR", "The decimal mark of the weights: . or ,"),
    option("--sheet NAME", "The sheet of a workbook, by name or by position from 0."),
    option("--strong", "Find strong components: direction counts. Reads the graph whole."),
    option("--strict", "Refuse the input instead of warning about a guess."),
    option("--threads N", "By default, every usable CPU.", type=click.IntRange(1)),
]


def reading_options(command: F) -> F:
    for declare in reversed(_READING):
        command = declare(command)
    return command


def check_destination(path: Path | None) -> None:
    """Find out before the work that its result could not be written."""
    from ..io.writers.replacing import check_replaceable

    if path is None:
        return
    if not path.resolve().parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
    check_replaceable(path)


def check_not_an_input(path: Path, inputs: Iterable[Path | None]) -> None:
    """Refuse to overwrite what is being read, by any name or as stdin."""
    for file in filter(None, inputs) if path.is_file() else ():
        with suppress(OSError, ValueError, AttributeError):  # no such file, or stdin is none
            status = os.fstat(sys.stdin.fileno()) if str(file) == "-" else file.stat()
            if os.path.samestat(status, path.stat()):
                break
    else:
        return
    raise ValueError(f"{path} is also an input: write the result somewhere else")


def check_plot(path: Path | None, inputs: Iterable[Path | None]) -> None:
    if path is not None:
        from ..io.writers.plots import check_format

        check_destination(path)
        check_not_an_input(path, inputs)
        check_format(path)
