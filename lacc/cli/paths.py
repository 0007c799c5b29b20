"""Paths on the command line. Windows' shells leave wildcards, ``~`` and variables to the program.

Click would expand every argument there, and so turn ``--missing "*"`` into the names of files.
"""

import glob
import os
import sys
from pathlib import Path
from typing import Any

import click


def _shell_expands() -> bool:
    return sys.platform != "win32"


class UserPath(click.Path):
    """A path in which ``~`` and variables are expanded, if the shell has not done that."""

    def __init__(self, **kinds: Any) -> None:
        super().__init__(path_type=Path, **kinds)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not _shell_expands() and not Path(value).exists():
            value = os.path.expandvars(os.path.expanduser(value))  # noqa: PTH111, it never raises
        return super().convert(value, param, ctx)


def matching(*paths: Path) -> tuple[Path, ...]:
    """Expand the wildcards in some input files, if the shell has not. A file's own name stays."""
    if _shell_expands():
        return paths
    found: list[Path] = []
    for path in paths:
        names = [] if path.exists() else glob.glob(str(path), recursive=True)  # noqa: PTH207
        found += map(Path, sorted(names)) if names else [path]
    return tuple(found)
