"""From a place to a stream of decompressed bytes."""

import bz2
import gzip
import io
import lzma
import os
import re
import shutil
import stat
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa

from .errors import BadFile, changed_while_read
from .places import FolderColumns, LocalFile, Place, RemoteFile, Tables

BROKEN_STREAM = (
    EOFError,
    OSError,
    zlib.error,
    lzma.LZMAError,
    pa.ArrowInvalid,
    pa.ArrowNotImplementedError,
    UnicodeDecodeError,  # in the name of a member or a column
    zipfile.BadZipFile,
    tarfile.TarError,
)
_CODECS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda f: pa.CompressedInputStream(f, "zstd"),
}
COMPRESSED = re.compile(r"\.(gz|bz2|xz|zst)$", re.IGNORECASE)

HEAD_BYTES = 512
"""How many bytes it takes to tell any compression, archive or binary format."""


def suffix(path: Path) -> str:
    """Return the file's extension, in lower case, ignoring that of its compression."""
    return Path(COMPRESSED.sub("", path.name)).suffix.lower()


def is_compressed(head: bytes) -> bool:
    """Whether a file that begins with these bytes is compressed."""
    return any(re.match(magic, head) for magic in _CODECS)


class Stream(io.RawIOBase):
    """Bytes that can be looked at before they are read, even from a pipe."""

    def __init__(self, raw: Any, on_read: Callable[[int], None] | None = None) -> None:
        self._raw: BinaryIO = raw
        self._on_read = on_read
        self.head: bytes = raw.read(HEAD_BYTES)
        self._unread: bytes = self.head

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        """Return the next so many bytes, or all, beginning with those that were looked at."""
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

    def __init__(self, name: str, stream: Stream, stack: ExitStack) -> None:
        self.name, self.stream, self.stack = name, stream, stack
        self.on_disk: Path | None = None
        self.descriptor: int | None = None
        """Given if these are the bytes of an open file, which may be read at any place."""
        self.remote: pa.NativeFile | None = None
        """Given if they are those of a file behind a URL, which may be read so too."""
        self.tables: Any = None
        """Given if there are no bytes, but a dataset or a stream of Arrow's."""
        self.folder_columns: FolderColumns | None = None

    def seekable(self) -> Path:
        """Return a plain file with these bytes: a temporary one for a pipe or a compressed file."""
        if self.on_disk is None:
            self.on_disk = Path(self.stack.enter_context(tempfile.TemporaryDirectory()), "input")
            with naming(self.on_disk), self.on_disk.open("wb") as file:
                shutil.copyfileobj(self.stream, file)
        return self.on_disk

    def in_arrow(self) -> pa.NativeFile:
        """Return these bytes as a file of Arrow's, which any thread may read at any place."""
        return self.remote or self.stack.enter_context(pa.OSFile(os.fsencode(self.seekable())))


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
def opened(place: Place, on_read: Callable[[int], None] | None = None) -> Iterator[Source]:
    """Open some input. Within the block, a `BadFile` gets its name."""
    with blaming(place.name), ExitStack() as stack:
        with place.failing():
            raw = stack.enter_context(place.open())
            stack.enter_context(_unchanged(raw))
            source = stack.enter_context(unpacked(place.name, stream := Stream(raw, on_read)))
        source.folder_columns = place.folder_columns
        if isinstance(place, Tables):
            source.tables = place.tables
        elif source.stream is stream and isinstance(place, RemoteFile):
            source.remote = raw
        elif source.stream is stream and isinstance(place, LocalFile) and place.size is not None:
            source.on_disk, source.descriptor = place.path, raw.fileno()
        with place.failing():
            yield source


@contextmanager
def _unchanged(file: Any) -> Iterator[None]:
    """Refuse a file if its size changes within the block, whatever else has been made of that."""
    before = _size_on_disk(file)
    try:
        yield
    except BadFile:
        if _size_on_disk(file) == before:
            raise
    else:
        if _size_on_disk(file) == before:
            return
    raise changed_while_read() from None


def _size_on_disk(file: Any) -> int | None:
    try:
        status = os.fstat(file.fileno())
    except (AttributeError, OSError, ValueError):  # it is in memory, or far away
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


@contextmanager
def unpacked(name: str, stream: Stream) -> Iterator[Source]:
    """Undo any compression."""
    with ExitStack() as stack, blaming(name):
        for magic, codec in _CODECS.items():
            if re.match(magic, stream.head):
                stream = Stream(stack.enter_context(codec(stream)))
                break
        yield Source(name, stream, stack)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Name the file that is refused, or whose stream is broken."""
    try:
        yield
    except BadFile as error:
        error.file = error.file or name
        raise
    except BROKEN_STREAM as error:
        if getattr(error, "errno", None):  # the system's own error, such as a full disk
            raise
        raise BadFile(f"the file is truncated or damaged ({error})", file=name) from None
    except MemoryError:
        raise BadFile("it needs more memory than this process may use", file=name) from None
