"""Writing under a temporary name, so that a failed run leaves the old file as it was."""

import os
import shutil
import stat
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..sources import naming

_OWNER = stat.S_IRUSR | stat.S_IWUSR


def check_replaceable(path: Path) -> None:
    """Refuse a file that could not be replaced: on Windows, one that another program has open."""
    if sys.platform == "win32" and path.is_file():
        try:
            path.open("rb+").close()
        except PermissionError:
            raise ValueError(
                f"cannot replace {path}: it is read-only, or open in another program such as Excel"
            ) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a name to write to, and move that file onto `path` only once it is whole.

    Whoever may not read the file that it replaces may not read this one either.
    """
    if path.exists() and not path.is_file():
        with naming(path):
            yield path
        return
    path = path.resolve()
    temporary = path.with_name(_hidden_name() + path.suffix)
    try:
        with naming(path):
            temporary.touch(stat.S_IMODE(path.stat().st_mode) | _OWNER if path.exists() else 0o666)
            yield temporary
            with temporary.open("rb+") as file:
                os.fsync(file)
        if path.exists():
            shutil.copymode(path, temporary)
    except BaseException:
        temporary.unlink(missing_ok=True)
        raise
    with _or_kept(temporary, path):
        temporary.replace(path)


@contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """Give a folder to write to, and move its files into a new or empty one once all are whole.

    A folder that exists is kept. Windows cannot replace one, nor can any system a mount point.
    """
    folder = folder.resolve()
    exists = folder.is_dir()
    temporary = (folder if exists else folder.parent) / _hidden_name()
    try:
        yield temporary
    except BaseException:
        shutil.rmtree(temporary, ignore_errors=True)
        raise
    with _or_kept(temporary, folder):
        if exists:
            for part in list(temporary.iterdir()):
                part.rename(folder / part.name)
            temporary.rmdir()
        else:
            temporary.rename(folder)


@contextmanager
def _or_kept(temporary: Path, path: Path) -> Iterator[None]:
    """Say where a whole result stays, if it cannot be given its name."""
    try:
        yield
    except OSError as error:
        cause = f"cannot write {path} ({error.strerror}): the result is kept in {temporary}"
        raise OSError(cause) from error


def _hidden_name() -> str:
    return f".lacc-{uuid.uuid4().hex[:12]}"
