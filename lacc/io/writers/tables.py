"""Writing tables: of ids and components, or the rows of the input."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from io import BufferedWriter
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...ids import TEXT
from ...ids.buffers import bytes_of, filled, numbers_of, offsets_of
from ...ids.table import MANY
from ...runtime.machine import kernels_loaded
from ...runtime.threads import check_threads, map_ahead, map_spans
from ..sources import STDIN, suffix
from .replacing import replacing

_FORMATS = {".csv": "csv", ".tsv": "tsv", ".txt": "tsv", ".parquet": "parquet", ".pq": "parquet"}
_CODECS = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd"}
_ROWS = 1 << 16
"""So many rows at a time stay in the cache."""


class _OwnFile(BufferedWriter):
    """A new file on disk, which may be written at any place."""


def output_format(path: Path) -> str:
    """Return "csv", "tsv" or "parquet", as the name says. Stdout and devices get CSV."""
    if path == STDIN or (path.exists() and not path.is_file() and not path.is_dir()):
        return _FORMATS.get(suffix(path), "csv")
    if suffix(path) not in _FORMATS or path.suffix == ".xz":
        raise ValueError(f"cannot tell what to write to {path}: end it in .csv, .tsv or .parquet")
    return _FORMATS[suffix(path)]


def _may_need_quotes(column: Any, delimiter: str) -> bool:
    """Look for an empty text, a delimiter, or a byte up to "%", as spaces and quotes are."""

    def doubtful(start: int, stop: int) -> bool:
        for part in column[start:stop].chunks:
            text = bytes_of(part)[offsets_of(part)[0] : offsets_of(part)[-1]]
            if (
                not filled(part).all()
                or text.min(initial=255) <= ord("%")
                or ord(delimiter) in text
            ):
                return True
        return False

    return column.type == TEXT and any(map_spans(doubtful, len(column), _ROWS, check_threads(None)))


def as_cells(table: Any) -> Any:
    """Return the table with only integers and text, as CSV can hold them."""
    return pa.table([*map(_spelled, table.columns)], table.column_names)


def _spelled(column: Any) -> Any:
    kind = column.type
    if pa.types.is_integer(kind):
        return column
    if pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType) or "binary" in str(kind):
        return pa.array(map(_spell, column.to_pylist()), TEXT, size=len(column))
    return column.cast(TEXT)


def _spell(value: Any) -> str | None:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=_spell)
    return value.hex() if isinstance(value, bytes) else None if value is None else str(value)


def write_delimited(table: Any, file: BinaryIO, delimiter: str = ",") -> None:
    """Write ids and components. Quote them only if one would not be read back as it is."""
    special = rf'[{delimiter}"\r\n]|^[\s#%]|\s$|^$'
    ids = table["id"]
    quote = (
        _may_need_quotes(ids, delimiter) and pc.any(pc.match_substring_regex(ids, special)).as_py()
    )
    file.write(f"id{delimiter}component\n".encode())
    style = "needed" if quote else "none"
    options = csv.WriteOptions(include_header=False, delimiter=delimiter, quoting_style=style)

    def spelled(part: Any) -> Any:  # in memory, so that a closed pipe raises as usual
        if kernels_loaded() and len(table) > MANY and pa.types.is_integer(ids.type):
            from ..text.digits import spelled_pairs

            left, right = map(numbers_of, part.columns)
            if min(left.min(), right.min()) >= 0:
                return spelled_pairs(left, right, delimiter)
        csv.write_csv(part, text := pa.BufferOutputStream(), options)
        return text.getvalue()

    threads = check_threads(None)
    _write_all(file, map_ahead(spelled, table.to_batches(_ROWS), threads), threads)


def _write_all(file: BinaryIO, parts: Iterator[Any], threads: int) -> None:
    """Write some buffers in order. In a file of our own, several threads each put one in place."""
    if not (isinstance(file, _OwnFile) and hasattr(os, "pwrite")):
        for part in parts:
            file.write(part)
        return

    def placed() -> Iterator[tuple[memoryview, int]]:
        for part in (memoryview(part) for part in parts):
            yield part, file.seek(part.nbytes, os.SEEK_CUR) - part.nbytes

    def put(job: tuple[memoryview, int]) -> None:
        (part, start), done = job, 0
        while done < part.nbytes:
            done += os.pwrite(file.fileno(), part[done:], start + done)

    for _ in map_ahead(put, placed(), threads):
        pass


def write_rows(table: Any, file: BinaryIO, delimiter: str = ",", header: bool = True) -> None:
    """Write any table, with quotes around just the cells that need them."""
    mark, nothing, gap, end = (pa.scalar(text, TEXT) for text in ('"', "", delimiter, "\n"))

    def quoted(cells: Any) -> Any:
        cells = cells.cast(TEXT).fill_null(nothing)
        needs = pc.match_substring_regex(cells, rf'[{delimiter}"\r\n]')
        if not pc.any(needs).as_py():
            return cells
        inner = pc.replace_substring(cells, '"', '""')
        return pc.if_else(needs, pc.binary_join_element_wise(mark, inner, mark, nothing), cells)

    names = [[pa.array([name], TEXT) for name in table.column_names]] * header
    for columns in chain(names, (part.columns for part in table.to_batches(_ROWS))):
        joined = pc.binary_join_element_wise(*map(quoted, columns), gap)
        lines = pc.binary_join_element_wise(joined, nothing, end)
        file.write(bytes_of(lines)[: offsets_of(lines)[-1]].data)


Writer = Callable[[Any, BinaryIO, str], None]


def write_table(table: Any, path: Path, write_text: Writer) -> None:
    format, codec = output_format(path), _CODECS.get(path.suffix.lower())
    is_own = path.is_file() or not path.exists()  # and not a device or a pipe
    with (
        replacing(path) as temporary,
        (_OwnFile if is_own else BufferedWriter)(temporary.open("wb", buffering=0)) as raw,
        pa.CompressedOutputStream(raw, codec) if codec else nullcontext(raw) as file,
    ):
        if format == "parquet":
            from pyarrow import parquet

            kind = table.schema.types[0]
            usual = write_text is write_delimited and (kind == TEXT or pa.types.is_integer(kind))
            settings = {"use_dictionary": ["component"], "store_schema": False} if usual else {}
            parquet.write_table(table, file, **settings)
        else:
            write_text(table, file, "\t" if format == "tsv" else ",")
