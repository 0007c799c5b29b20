"""Where input lives: in a local file, behind a URL, in an open file, or in Arrow's tables.

Start at `place_of`. URLs are left to pyarrow's own file systems.
"""

import errno
import fnmatch
import glob
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import takewhile
from pathlib import Path, PurePath, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import quote

import pyarrow as pa

from lacc.errors import is_url, without_credentials

from .errors import BadFile

STDIN = Path("-")

_WILDCARD = re.compile(r"[*?\[]")

SIGNS_OF_TABLES = {
    "_delta_log": ("a Delta", "DuckDB's delta_scan"),
    "metadata/*.metadata.json": ("an Iceberg", "DuckDB's iceberg_scan"),
    ".hoodie": ("a Hudi", "Spark"),
}
"""What marks a table whose files keep deleted rows, with its kind and what can read it."""


class Listing(NamedTuple):
    """The files that a folder holds, or that a pattern matches."""

    root: "Place"
    names: list[Path]
    """Their paths below the root."""
    around: list[Path]
    """More that was seen beside them, which may show that they belong to a table."""
    is_folder: bool


class Place:
    """One input, or a folder or a pattern that stands for several."""

    name: str
    """What messages call it. It holds no credentials."""

    size: int | None = None
    """Its bytes, if they are known beforehand."""

    was_found = False
    """Whether it was found in a folder, and not named by the user."""

    folder_columns: "FolderColumns | None" = None

    @property
    def can_be_read_again(self) -> bool:
        """Whether `open` gives the same bytes each time."""
        return self.size is not None

    def open(self) -> AbstractContextManager[Any]:
        """Return the open bytes."""
        raise NotImplementedError

    def listing(self) -> Listing | None:
        """Return the files that it stands for, unless it is one itself."""
        return None

    def beside(self, name: str) -> "Place | None":
        """Return another file of the same folder, if there is one."""
        return None

    def below(self, name: Path) -> "Place":
        """Return a file of this folder's listing."""
        raise NotImplementedError

    def failing(self) -> AbstractContextManager[None]:
        """Return a context that words the errors of whatever holds the input."""
        return nullcontext()


class FolderColumns(NamedTuple):
    """The columns that the ``name=value`` folders above a file stand for."""

    values: dict[str, pa.Scalar]
    inner: frozenset[str]
    """The names that are below the folder or in the pattern that the user gave."""

    def appended(self, table: Any, names: list[str]) -> Any:
        """Return a table with some of these columns at its end."""
        for name in names:
            table = table.append_column(name, pa.repeat(self.values[name], len(table)))
        return table


class LocalFile(Place):
    """A path of this machine, or - for stdin."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, "stdin" if path == STDIN else str(path)
        self.size = path.stat().st_size if path != STDIN and path.is_file() else None

    def resolved(self) -> "LocalFile":
        """Return the same file by its full path, for a process with another working folder."""
        found = LocalFile(self.path.resolve())
        found.was_found, found.folder_columns = self.was_found, self.folder_columns
        return found

    def open(self) -> AbstractContextManager[Any]:
        if self.path != STDIN:
            return self.path.open("rb")
        if sys.stdin is None:
            raise BadFile("it is closed: name a file, or pipe one in")
        return nullcontext(sys.stdin.buffer)

    def listing(self) -> Listing | None:
        root, pattern = (self.path, "") if self.path.exists() else _split(self.path)
        if self.path == STDIN or not (pattern or self.path.is_dir()):
            return None
        root = Path(root)
        matches = glob.glob(pattern, root_dir=root, recursive=True) if pattern else [""]  # noqa: PTH207
        found = {x for match in matches for x in (root / match, *(root / match).rglob("*"))}
        names = [file.relative_to(root) for file in found if not file.is_dir()]
        if pattern and not names:
            raise FileNotFoundError(errno.ENOENT, "no file matches it", self.name)
        return Listing(LocalFile(root), names, _signs_above(root.resolve()), not pattern)

    def beside(self, name: str) -> Place | None:
        return LocalFile(other) if (other := self.path.with_name(name)).exists() else None

    def below(self, name: Path) -> Place:
        return LocalFile(self.path / name)


def _split(path: PurePath) -> tuple[PurePath, str]:
    """Return the folder above the first wildcard, and the pattern below it."""
    plain = [*takewhile(lambda part: not _WILDCARD.search(part), path.parts)]
    return type(path)(*plain), "/".join(path.parts[len(plain) :])


def _signs_above(folder: Path) -> list[Path]:
    """Return what marks a table, in a folder or in one whose data or partition it is."""
    signs = [x.relative_to(folder) for sign in SIGNS_OF_TABLES for x in folder.glob(sign)]
    is_part = "=" in folder.name or folder.name == "data"
    return signs + (_signs_above(folder.parent) if is_part else [])


class RemoteFile(Place):
    """A path in one of pyarrow's file systems."""

    def __init__(self, url: str, system: Any, path: str, name: str, size: int | None) -> None:
        self._url, self._system, self._path = url, system, path.rstrip("/")
        self.name, self.size = name.rstrip("/"), size

    def open(self) -> AbstractContextManager[Any]:
        return self._system.open_input_file(self._path)

    def listing(self) -> Listing | None:
        from pyarrow.fs import FileSelector, FileType

        with self.failing():
            about = self._system.get_file_info(self._path)
            if about.is_file:
                self.size = about.size
                return None
            is_folder = about.type == FileType.Directory
            root, pattern = (self._path, "") if is_folder else _split(PurePosixPath(self._path))
            is_deep = is_folder or "/" in pattern or "**" in pattern
            selector = FileSelector(str(root), allow_not_found=True, recursive=is_deep)
            found = self._system.get_file_info(selector) if is_folder or pattern else []
        inside = {PurePosixPath(x.path).relative_to(root): x for x in found}
        self._sizes = {
            Path(name): about.size
            for name, about in inside.items()
            if about.is_file and _is_below(name.parts, PurePosixPath(pattern).parts)
        }
        if not self._sizes and not is_folder:
            raise FileNotFoundError(errno.ENOENT, "there is no such file", self.name)
        top = RemoteFile(self._url, self._system, str(root), self.name.removesuffix(pattern), None)
        top._sizes = self._sizes
        return Listing(top, [*self._sizes], [*map(Path, inside)], is_folder)

    def beside(self, name: str) -> Place | None:
        path, spelled = (f"{x.rpartition('/')[0]}/{name}" for x in (self._path, self.name))
        with self.failing():
            about = self._system.get_file_info(path)
        if not about.size:
            return None
        return RemoteFile(self._url, self._system, path, spelled, about.size)

    def below(self, name: Path) -> Place:
        path, spelled = (f"{x}/{name.as_posix()}" for x in (self._path, self.name))
        return RemoteFile(self._url, self._system, path, spelled, self._sizes[name])

    def failing(self) -> AbstractContextManager[None]:
        return _failing(self.name, (OSError, pa.ArrowException), self._url)


def _is_below(parts: tuple[str, ...], pattern: tuple[str, ...]) -> bool:
    """Whether a pattern matches a path, or one of the folders above it."""
    if not pattern or not parts:
        return not pattern
    if pattern[0] == "**":
        return _is_below(parts, pattern[1:]) or _is_below(parts[1:], pattern)
    return fnmatch.fnmatchcase(parts[0], pattern[0]) and _is_below(parts[1:], pattern[1:])


@contextmanager
def _failing(name: str, kinds: Any, url: str = "") -> Iterator[None]:
    try:
        yield
    except (BadFile, MemoryError):
        raise
    except kinds as error:
        cause = without_credentials(str(error).partition("\n")[0], url)
        raise BadFile(f"it could not be read ({cause})", file=name) from None


class OpenFile(Place):
    """A caller's open file, which is read from where it stands and is left open."""

    def __init__(self, file: Any) -> None:
        if isinstance(file, io.TextIOBase):
            raise TypeError("the file is open as text: open it with 'rb', or pass its buffer")
        name = getattr(file, "name", None)
        self._file = file
        self.name = without_credentials(name) if isinstance(name, str) else "the open file"
        self._start = file.tell() if getattr(file, "seekable", bool)() else None

    @property
    def can_be_read_again(self) -> bool:
        return self._start is not None

    def open(self) -> AbstractContextManager[Any]:
        if self._start is not None:
            self._file.seek(self._start)
        return nullcontext(self)

    def read(self, size: int = -1) -> bytes:
        """Return so many bytes, or all that are left. A socket or a raw file may give fewer."""
        parts = []
        with _failing(self.name, Exception):
            while size and (part := self._file.read(size if size > 0 else io.DEFAULT_BUFFER_SIZE)):
                parts.append(part)
                size -= len(part)
            return b"".join(parts)


class Tables(Place):
    """An Arrow dataset, or anything with Arrow's C stream."""

    def __init__(self, tables: Any) -> None:
        self.tables, self.name = tables, f"the {type(tables).__name__}"

    def open(self) -> AbstractContextManager[Any]:
        return io.BytesIO()

    def failing(self) -> AbstractContextManager[None]:
        return _failing(self.name, Exception)


def is_dataset(given: Any) -> bool:
    """Whether it is a dataset of Arrow's, which can be looked at first and then read in part."""
    module = sys.modules.get("pyarrow.dataset")
    return module is not None and isinstance(given, module.Dataset)


def _is_table(given: Any) -> bool:
    """Whether it has rows of Arrow's. A column has a stream too, but may list paths."""
    is_column = hasattr(type(given), "dtype") or isinstance(given, pa.ChunkedArray)
    return is_dataset(given) or (hasattr(type(given), "__arrow_c_stream__") and not is_column)


def is_place(given: Any) -> bool:
    """Whether something is one input, as `place_of` takes it."""
    is_open_file = hasattr(type(given), "read")
    return isinstance(given, str | os.PathLike | Place) or is_open_file or _is_table(given)


def place_of(given: Any) -> Place:
    """Return the place of a path, a URL, an open binary file, or some Arrow tables."""
    if isinstance(given, Place):
        return given
    if isinstance(given, str | os.PathLike):
        return _at_url(str(given)) if is_url(given) else LocalFile(Path(given))
    if _is_table(given):
        return Tables(given)
    if hasattr(given, "read"):
        return OpenFile(given)
    raise TypeError(
        "expected a path, a URL, an open binary file, an Arrow dataset, or a table with Arrow's C "
        f"stream, got a {type(given).__name__}"
    )


def _at_url(url: str) -> Place:
    from pyarrow import fs

    name = without_credentials(url, url)
    with _failing(name, (OSError, ValueError, ImportError, pa.ArrowException), url):
        system, path = fs.FileSystem.from_uri(re.sub(r"[^!-~]|[\[\]]", lambda x: quote(x[0]), url))
    if isinstance(system, fs.LocalFileSystem):
        return LocalFile(Path(path))
    return RemoteFile(url, system, path, name, None)
