"""From paths, folders and stdin to streams of decompressed bytes."""

import bz2
import gzip
import io
import lzma
import os
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

import pyarrow as pa

from .base import Place

Paths: TypeAlias = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

STDIN = Path("-")
BROKEN_STREAM = (
    EOFError,
    OSError,
    zlib.error,
    lzma.LZMAError,
    pa.ArrowInvalid,
    zipfile.BadZipFile,
    tarfile.TarError,
)
_CODECS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda f: pa.CompressedInputStream(f, "zstd"),
}
_COMPRESSED = re.compile(r"\.(gz|bz2|xz|zst)$", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"^([._]|readme|license|licence|meta\.|thumbs\.db)|\.(md|crc|json|properties|html|png|pdf|jpg)$",
    re.IGNORECASE,
)
_GRAPHS = (".gml", ".graphml", ".gexf", ".net", ".paj", ".mtx")


def suffix(path: Path) -> str:
    """Return the file's extension, in lower case, ignoring that of its compression."""
    return Path(_COMPRESSED.sub("", path.name)).suffix.lower()


def is_compressed(head: bytes) -> bool:
    return any(re.match(magic, head) for magic in _CODECS)


def vertex_file(path: Path) -> Path | None:
    """Return the .v file beside a Graphalytics .e file."""
    if suffix(path) != ".e":
        return None
    plain = path.with_name(_COMPRESSED.sub("", path.name)).with_suffix(".v")
    names = (Path(f"{plain}{end}") for end in ("", ".gz", ".bz2", ".xz", ".zst"))
    return next((name for name in names if name.exists()), None)


def expand(paths: Paths) -> tuple[list[Path], list[Place]]:
    """Return the files to read, and notes on those in a folder that were left out."""
    files, places = [], []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if path == STDIN or not path.is_dir():
            files.append(path)
            continue
        inside = [file for file in path.rglob("*") if not file.is_dir()]
        places.append(place := Place(str(path)))
        names = data_files(place, [file.relative_to(path) for file in inside], "folder")
        files += [path / name for name in names]
    if not files:
        raise ValueError("there are no files to read")
    companions = set(map(vertex_file, files))
    return [file for file in files if file not in companions], places


def data_files(place: Place, names: list[Path], container: str) -> list[Path]:
    """Return those files of a folder or an archive that hold data, and say what was left out."""
    left = {name for name in names if any(map(_NOT_DATA.search, name.parts))}
    if graphs := [name for name in set(names) - left if _holds_a_graph(name)]:
        left |= {name for name in names if _describes(name, graphs)}
    if len(left) == len(names):
        raise place.error(f"the {container} holds no data files")
    if left:
        listed = ", ".join(name.name for name in sorted(left)[:3]) + ", ..." * (len(left) > 3)
        place.note(f"left out {listed}")
    return sorted(set(names) - left)


def _holds_a_graph(name: Path) -> bool:
    return suffix(name) in _GRAPHS or name.name.startswith("out.")


def _describes(name: Path, graphs: list[Path]) -> bool:
    """Whether it is what collections put beside a graph: x.txt or x_coord.mtx for x.mtx, Pajek's
    partitions and vectors, or KONECT's attributes."""
    beside = (re.escape(graph.name.partition(".")[0]) for graph in graphs[:100])
    pattern = (
        rf"({'|'.join(beside)})(\.txt|_\w+\.txt|_(coord|b|x)\.mtx)|.*\.(clu|vec)|(ent|rel)\..*"
    )
    return bool(re.fullmatch(pattern, name.name))


class Stream(io.RawIOBase):
    """Bytes that can be looked at before they are read, even from a pipe."""

    def __init__(self, raw: Any, on_read: Callable[[int], None] | None = None) -> None:
        self._raw: BinaryIO = raw
        self._on_read = on_read
        self.head: bytes = raw.read(512)
        self._unread: bytes = self.head

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        size = sys.maxsize if size < 0 else size
        data, self._unread = self._unread[:size], self._unread[size:]
        if len(data) < size:
            data += self._raw.read() if size == sys.maxsize else self._raw.read(size - len(data))
        self.report(len(data))
        return data

    def report(self, size: int) -> None:
        """Tell whoever shows the progress that so many more bytes have been read."""
        if self._on_read:
            self._on_read(size)


class Source:
    """An open file, which lasts as long as the stack."""

    def __init__(self, path: Path, place: Place, stream: Stream, stack: ExitStack) -> None:
        self.path, self.place, self.stream, self.stack = path, place, stream, stack
        self.on_disk: Path | None = None
        self.descriptor: int | None = None
        """Given if these are the bytes of an open file, which may be read at any place."""

    def seekable(self) -> Path:
        """Return a plain file with these bytes: a temporary one for a pipe or a compressed file."""
        if self.on_disk is None:
            self.on_disk = Path(self.stack.enter_context(tempfile.TemporaryDirectory()), "input")
            with naming(self.on_disk), self.on_disk.open("wb") as file:
                shutil.copyfileobj(self.stream, file)
        return self.on_disk


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put a file's name into an error, such as a full disk, that comes while it is written."""
    try:
        yield
    except OSError as error:
        if error.errno and not isinstance(error, BrokenPipeError):
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
        raise


@contextmanager
def opened(path: Path, place: Place, on_read: Callable[[int], None] | None) -> Iterator[Source]:
    if path == STDIN and sys.stdin is None:
        raise place.error("it is closed: name a file, or pipe one in")
    with (
        nullcontext(sys.stdin.buffer) if path == STDIN else path.open("rb") as raw,
        unpacked(path, place, stream := Stream(raw, on_read)) as source,
    ):
        if source.stream is stream and path != STDIN and path.is_file():
            source.on_disk, source.descriptor = path, raw.fileno()
        yield source


@contextmanager
def unpacked(path: Path, place: Place, stream: Stream) -> Iterator[Source]:
    """Undo any compression."""
    with ExitStack() as stack, blaming(place):
        for magic, codec in _CODECS.items():
            if re.match(magic, stream.head):
                stream = Stream(stack.enter_context(codec(stream)))
                break
        yield Source(path, place, stream, stack)


@contextmanager
def blaming(place: Place) -> Iterator[None]:
    """Name the file whose stream is broken."""
    try:
        yield
    except BROKEN_STREAM as error:
        if getattr(error, "errno", None):
            raise
        raise place.error(f"the file is truncated or damaged ({error})") from None
