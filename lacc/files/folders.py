"""Which files of a folder, a pattern or an archive hold data, and what their folders say."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO, Protocol, TypeAlias
from urllib.parse import unquote

import pyarrow as pa

from lacc.graphs.findings import Finding
from lacc.graphs.ids import TEXT

from .errors import BadFile
from .places import SIGNS_OF_TABLES, FolderColumns, Place, is_place, place_of
from .sources import COMPRESSED, blaming, suffix


class ArrowStream(Protocol):
    """A table or a query of Arrow, DuckDB, Polars or pandas."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class ArrowDataset(Protocol):
    """A ``pyarrow.dataset.Dataset``."""

    def scanner(self, *args: Any, **options: Any) -> Any: ...


OneInput: TypeAlias = str | os.PathLike[str] | BinaryIO | ArrowStream | ArrowDataset | Place
Paths: TypeAlias = OneInput | Iterable[OneInput]

MOST_LISTED = 3

_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_WHOLE_NUMBER = re.compile(r"0|-?[1-9]\d{0,17}")
_HIDDEN = re.compile(r"[._].*|~\$.*|thumbs\.db|desktop\.ini", re.IGNORECASE)
_ABOUT_DATA = re.compile(r"(?i:readme.*|licen[cs]e(s?|\..*)|meta\..*)|LICEN[CS]E.*")
_NEVER_DATA = (".md", ".crc", ".properties", ".html", ".png", ".pdf", ".jpg")
_TABLES = (".csv", ".tsv", ".parquet", ".jsonl", ".xlsx")
_GRAPHS = (".gml", ".graphml", ".gexf", ".net", ".paj", ".mtx")


def expand(paths: Paths) -> tuple[list[Place], dict[str, list[Finding]]]:
    """Return the inputs to read, and for each folder or pattern the notes on what it leaves out."""
    given: Any = paths if isinstance(paths, Iterable) and not is_place(paths) else [paths]
    places, folders, inner = list[Place](), {}, set[str]()
    for place in map(place_of, given):
        if (listing := place.listing()) is None:
            places.append(place)
            continue
        with blaming(place.name):
            _refuse_tables(listing.around)
            names, folders[place.name] = data_files(listing.names)
            if not names and listing.is_folder:
                raise BadFile("the folder holds no data files")
        for name in names or sorted(listing.names):  # a pattern may ask for hidden files
            places.append(file := listing.root.below(name))
            file.was_found = listing.is_folder
            inner.update(_partitions(name))
    if not places:
        raise ValueError("there are no files to read")
    _add_folder_columns([x for x in places if x.folder_columns is None], frozenset(inner))
    companions = {found.name for found in map(vertex_file, places) if found}
    return [place for place in places if place.name not in companions], folders


def _partitions(path: Path) -> dict[str, str | None]:
    """Return the names and the values of the ``name=value`` folders above a file."""
    pairs = (map(unquote, part.split("=", 1)) for part in path.parts[:-1] if "=" in part[1:])
    return {name: None if value == _NULL_PARTITION else value for name, value in pairs}


def _add_folder_columns(places: list[Place], inner: frozenset[str]) -> None:
    """Give all the files the same columns. One holds integers if all its values are written so."""
    found = [_partitions(Path(place.name)) for place in places]
    columns = {}
    for name in dict.fromkeys(name for partitions in found for name in partitions):
        texts = [partitions.get(name) for partitions in found]
        are_whole = all(text is None or _WHOLE_NUMBER.fullmatch(text) for text in texts)
        columns[name] = pa.array(texts, TEXT).cast(pa.int64() if are_whole else TEXT)
    for i, place in enumerate(places if columns else ()):
        place.folder_columns = FolderColumns({name: x[i] for name, x in columns.items()}, inner)


def _refuse_tables(names: list[Path]) -> None:
    """Refuse the folder of a table whose log says which of its files and rows still count."""
    listed = "\n".join(name.as_posix() for name in names)
    for sign, (table, reader) in SIGNS_OF_TABLES.items():
        pattern = "[^/\n]*".join(map(re.escape, sign.split("*")))
        if re.search(rf"(?m)(^|/){pattern}(/|$)", listed):
            raise BadFile(
                f"it is {table} table, whose files still hold the rows that were deleted: read its "
                f"rows with {reader}, and pass them to lacc.stream or save them as Parquet"
            )


def vertex_file(place: Place) -> Place | None:
    """Return the .v file beside a Graphalytics .e file."""
    if suffix(path := Path(place.name)) != ".e":
        return None
    plain = Path(COMPRESSED.sub("", path.name)).with_suffix(".v")
    found = (place.beside(f"{plain}{end}") for end in ("", ".gz", ".bz2", ".xz", ".zst"))
    return next(filter(None, found), None)


def data_files(names: list[Path]) -> tuple[list[Path], list[Finding]]:
    """Return the names that hold data, and a note of the others. Beside data, JSON is metadata."""
    _refuse_tables(names)
    kept = [name for name in sorted(names) if _may_hold_data(name)]
    kept = [name for name in kept if name.suffix.lower() != ".json"] or kept
    graphs = {name.name.partition(".")[0] for name in kept if _holds_a_graph(name)}
    kept = [name for name in kept if not (graphs and _describes(name.name, graphs))]
    left = [name.name for name in sorted(set(names) - set(kept))]
    listed = ", ".join(left[:MOST_LISTED]) + (", ..." if len(left) > MOST_LISTED else "")
    return kept, [Finding("left_out", names=listed)] if left else []


def _may_hold_data(name: Path) -> bool:
    if any(map(_HIDDEN.fullmatch, name.parts)) or name.suffix.lower() in _NEVER_DATA:
        return False
    is_table = suffix(name) in _TABLES and not name.name.lower().startswith("meta.")
    return is_table or not any(map(_ABOUT_DATA.fullmatch, name.parts))


def _holds_a_graph(name: Path) -> bool:
    return suffix(name) in _GRAPHS or name.name.startswith("out.")


def _describes(name: str, graphs: set[str]) -> bool:
    """Whether a file only describes one of some graphs, as collections of graphs have it.

    Such are x.txt or x_coord.mtx for x.mtx, Pajek's partitions and vectors, and KONECT's
    attributes.
    """
    if re.fullmatch(r".*\.(clu|vec)|(ent|rel)\..*", name):
        return True
    cuts = (match.start() for match in re.finditer("[._]", name))
    ending = re.compile(r"\.txt|_\w+\.txt|_(coord|b|x)\.mtx")
    return any(name[:at] in graphs and ending.fullmatch(name, at) for at in cuts)
