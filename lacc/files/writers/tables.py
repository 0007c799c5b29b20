"""Writing a table as CSV, TSV or Parquet, in parts that several threads compress and store."""

import os
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any, BinaryIO

import pyarrow as pa

from lacc.graphs.ids import TEXT
from lacc.runtime.threads import check_threads, map_ahead

from ..batches import drained, with_starts
from ..places import STDIN
from ..sources import suffix
from .replacing import replacing
from .text import PART_ROWS, Speller, spell_components

GROUP_ROWS = 1 << 17
"""The rows in each row group of a Parquet file."""

ROWS_A_CATEGORY = 8
"""Each row group repeats all of a column's categories, so it has at least so many rows for each."""

_FORMATS = {".csv": "csv", ".tsv": "tsv", ".txt": "tsv", ".parquet": "parquet", ".pq": "parquet"}
_CODECS = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd"}


def output_format(path: Path) -> str:
    """Return "csv", "tsv" or "parquet", as the name says. Stdout and devices get CSV."""
    if path == STDIN or (path.exists() and not path.is_file() and not path.is_dir()):
        return _FORMATS.get(suffix(path), "csv")
    if suffix(path) not in _FORMATS or path.suffix.lower() == ".xz":
        raise ValueError(f"cannot tell what to write to {path}: end it in .csv, .tsv or .parquet")
    if _FORMATS[suffix(path)] == "parquet" and path.suffix.lower() in _CODECS:
        raise ValueError(
            f"no Parquet reader would open {path}: end it in .parquet, which is compressed already"
        )
    return _FORMATS[suffix(path)]


def write_table(table: pa.Table, path: Path, speller: Speller = spell_components) -> None:
    """Write a table in the format, and with the compression, that the file's name says."""
    format, threads = output_format(path), check_threads(None)
    if format == "parquet":
        groups = _row_groups(table, is_id_table=speller is spell_components)
        parts = map_ahead(b"".join, groups, threads)
    else:
        parts = text_parts(table, speller, "\t" if format == "tsv" else ",")
    if codec := _CODECS.get(path.suffix.lower()):
        parts = map_ahead(lambda part: _compressed(part, codec), parts, threads)
    is_on_disk = path.is_file() or not path.exists()  # and not a device or a pipe
    with replacing(path) as temporary, temporary.open("wb") as file:
        if is_on_disk and hasattr(os, "pwrite"):
            _write_in_place(file, parts, threads)
        else:
            file.writelines(parts)


def text_parts(table: pa.Table, speller: Speller, delimiter: str = ",") -> Iterator[Any]:
    """Return the buffers that make a table's text. They are the same for any number of threads."""
    spelling = speller(table, delimiter)

    def spelled(start: int) -> Any:
        [part] = table.slice(start, PART_ROWS).combine_chunks().to_batches()
        return spelling.lines(part)

    starts = range(0, len(table), PART_ROWS)
    return chain([spelling.header], map_ahead(spelled, starts, check_threads(None)))


def _row_groups(table: pa.Table, is_id_table: bool) -> Iterator[list[bytes]]:
    """Yield a Parquet file's pieces a row group at a time, for other threads to store meanwhile."""
    from pyarrow.parquet import ParquetWriter

    kind, settings = table.schema.types[0], dict[str, Any]()
    if is_id_table and (kind == TEXT or pa.types.is_integer(kind)):
        # PyArrow encodes on one thread. With many components, a dictionary doubles its time and
        # makes the file larger. Statistics of text are slow too, and the ids' let a reader skip.
        statistics = ["id"] if kind == TEXT else True
        settings = {"use_dictionary": False, "write_statistics": statistics, "store_schema": False}
    chunks = (chunk for column in table.columns for chunk in column.chunks)
    rows = max([GROUP_ROWS, *(ROWS_A_CATEGORY * _most_categories(chunk) for chunk in chunks)])
    encoded: list[bytes] = []
    # `bytes` copies only a view, whose memory PyArrow might use again.
    sink = SimpleNamespace(write=lambda data: encoded.append(bytes(data)), closed=False)
    with ParquetWriter(sink, table.schema, **settings) as writer:
        for start in range(0, max(len(table), 1), rows):
            # In one chunk, so that the bytes do not depend on how threads have cut the table.
            writer.write_table(table.slice(start, rows).combine_chunks(), rows)
            yield [*drained(encoded)]
    yield encoded  # the footer


def _most_categories(values: pa.Array) -> int:
    """Return the size of the largest dictionary in an array, at any depth."""
    if pa.types.is_dictionary(values.type):
        return len(values.dictionary)
    if pa.types.is_struct(values.type):
        return max(map(_most_categories, values.flatten()), default=0)
    return _most_categories(values.values) if hasattr(values.type, "value_field") else 0


def _compressed(part: Any, codec: str) -> pa.Buffer:
    """Compress a part by itself. In each of these formats, whole streams may follow each other."""
    packed = pa.BufferOutputStream()
    with pa.CompressedOutputStream(packed, codec) as stream:
        stream.write(part)
    return packed.getvalue()


def _write_in_place(file: BinaryIO, parts: Iterator[Any], threads: int) -> None:
    """Write some buffers one after another, each by whichever thread is free."""

    def put(job: tuple[memoryview, int]) -> None:
        (part, start), done = job, 0
        while done < part.nbytes:
            done += os.pwrite(file.fileno(), part[done:], start + done)
        if hasattr(os, "posix_fadvise"):  # the disk begins now, and not at the final fsync
            os.posix_fadvise(file.fileno(), start, done, os.POSIX_FADV_DONTNEED)

    views = (memoryview(part) for part in parts)
    for _ in map_ahead(put, with_starts(views, lambda view: view.nbytes), threads):
        pass
