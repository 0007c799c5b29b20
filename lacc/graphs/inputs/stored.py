"""Reading back a table of ids and components that lacc has written, with nothing to guess."""

import errno
import os
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from lacc.errors import is_url
from lacc.runtime.threads import check_threads

from ..adapters import arrays_of
from ..ids import BYTES, TEXT, UUID, Ids, MixedIds, is_integer, is_text, to_text
from ..ids.buffers import plain_integers
from .columns import BadId, as_ids

USUAL_NAMES = "id", "component"


def stored_table(table: Any, choices: Sequence[tuple[str, str]] = (USUAL_NAMES,)) -> dict[str, Ids]:
    """Return the `id` and `component` of a table or a file, found by the first names it has."""
    name = "the previous table"
    if isinstance(table, str | os.PathLike):
        if is_url(table):
            raise ValueError(f"{name} is a table or a local file, and not a URL")
        name, table = os.fspath(table), _read(Path(table), choices)
    library = arrays_of(table)
    names = library.names(table)
    columns = library.columns(table, [*(_chosen(name, names, choices) if names else choices[0])])
    try:
        ids, components = (as_ids(f"the column {x!r}", column) for x, column in columns.items())
    except BadId as error:
        raise ValueError(f"{name}: {error.fault}") from None
    if len(ids) != len(components):
        raise ValueError(f"{name} has {len(ids):,} ids, and {len(components):,} components")
    return {"id": ids, "component": components}


def _chosen(name: str, names: list[str], choices: Sequence[tuple[str, str]]) -> tuple[str, str]:
    if found := next((pair for pair in choices if {*pair} <= {*names}), None):
        if (later := f"{found[1]}_2") in names[names.index(found[1]) :]:  # lacc's own is the last
            raise ValueError(
                f"{name} has both {found[1]!r} and {later!r}, as when the input of --keys had such "
                "a column: keep just the ids and lacc's names, as 'id' and 'component'"
            )
        return found
    wanted, listed = " and ".join(map(repr, choices[0])), ", ".join(map(repr, names))
    raise ValueError(f"{name} needs the columns {wanted}, and has {listed}")


def is_typed(path: Path) -> bool:
    """Whether a stored table is Parquet, in a file or a folder."""
    return path.is_dir() or path.suffix.lower() in (".parquet", ".pq")


def _read(path: Path, choices: Sequence[tuple[str, str]]) -> pa.Table:
    """Read two columns of a file. Those of CSV or TSV are text."""
    from pyarrow import csv, parquet

    if not path.exists():
        raise FileNotFoundError(
            errno.ENOENT, "no such file (a first run has no previous table)", str(path)
        )
    use_threads = check_threads(None) > 1
    try:
        if is_typed(path):
            first = min(path.glob("*.parquet"), default=path) if path.is_dir() else path
            names = _chosen(str(path), parquet.read_schema(first).names, choices)
            return parquet.read_table(path, columns=[*names], use_threads=use_threads)
        has_tabs = not {".tsv", ".txt"}.isdisjoint(map(str.lower, path.suffixes[-2:]))
        layout = csv.ParseOptions(delimiter="\t" if has_tabs else ",", newlines_in_values=True)
        with csv.open_csv(path, csv.ReadOptions(use_threads=False), layout) as top:
            names = _chosen(str(path), top.schema.names, choices)
        types = csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT), include_columns=names)
        return csv.read_csv(path, csv.ReadOptions(use_threads=use_threads), layout, types)
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"{path} is no table of ids and components ({error})") from None


def of_one_kind(ids: Ids, stored: list[Ids]) -> list[Ids]:
    """Return a graph's ids and some stored columns in one kind, though a file has made those text.

    If some ids were text and all are now integers, or the other way round, all are given as text.
    """
    stored = [parsed_like(ids, column) for column in stored]
    if not any(is_text(column) and len(column) for column in (ids, *stored)):
        return [ids, *stored]
    is_other_kind = is_integer(ids) and len(ids) and is_text(stored[0])
    if is_other_kind and not pc.any(pc.match_substring_regex(stored[0], r"^-?\d+$")).as_py():
        raise MixedIds("the ids are integers, and none of the previous table's is one")
    return [*map(to_text, (ids, *stored))]


def parsed_like(ids: Ids, column: Ids) -> Ids:
    """Return text as ids of the same kind as some others, if it is how those are written."""
    if not is_text(column):
        return column
    if is_integer(ids):
        return column if (numbers := plain_integers(column)) is None else numbers
    with suppress(ValueError):
        if ids.type == BYTES or pa.types.is_fixed_size_binary(ids.type):
            return pa.array(map(bytes.fromhex, column.to_pylist()), BYTES)
        if ids.type == UUID:
            return as_ids("the ids", [*map(uuid.UUID, column.to_pylist())])
    return column
