"""What ``lacc cc`` was asked to do."""

from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from lacc.runtime.arrays import NumpyArray


def is_stdout(path: Path | None) -> bool:
    """Whether a path for output stands for stdout."""
    return str(path) in ("-", "/dev/stdout")


def check_needs_keys(keys: tuple[str, ...], **flags: Any) -> None:
    """Refuse some flags unless there are keys."""
    if not keys and (given := [name for name, value in flags.items() if value]):
        raise ValueError(f"--{given[0].replace('_', '-')} is for a table of records: add --keys")


class Outcome(NamedTuple):
    """What a run found: ``counts[i]`` components of ``sizes[i]`` vertices, ascending."""

    sizes: NumpyArray
    counts: NumpyArray
    edges: int
    warnings: list[str]
    reading: dict[str, Any]
    """The arguments of `lacc.read` that say how the files were read."""
    more: dict[str, int]
    """More keys for the summary."""


class Job(NamedTuple):
    """The flags of ``lacc cc``. The last field holds all those that say how to read the files."""

    files: tuple[Path | str, ...]
    """A URL is text."""
    output: Path | None
    previous: Path | None
    changes: Path | None
    plot: Path | None
    min_size: int | None
    largest: bool
    spreadsheet_safe: bool
    threshold: float | None
    split_above: int | None
    backend: Any
    method: Any
    """These two are as the user typed them, and are checked where they are used."""
    dask: str | None
    merge_rows: int | None
    strong: bool
    strict: bool
    keys: tuple[str, ...]
    id: str | None
    max_shared: int | None
    reading: dict[str, Any]

    @property
    def on_stdout(self) -> bool:
        """Whether a table goes to stdout, so that the summary must not."""
        return is_stdout(self.output) or is_stdout(self.changes)

    def least(self, sizes: NumpyArray) -> int:
        """Return the size of the smallest component that is to be written."""
        return max(self.min_size or 1, int(sizes.max(initial=0)) if self.largest else 1)

    def tally(self, sizes: NumpyArray, counts: NumpyArray) -> dict[str, int]:
        """Return how many components and vertices are to be written, as keys of the summary."""
        kept = (sizes >= self.least(sizes)) * (1 if self.largest else counts)
        return {"selected_components": int(kept.sum()), "selected_vertices": int(kept @ sizes)}

    def check(self) -> None:
        """Refuse flags that do not go together."""
        self._check_split()
        check_needs_keys(self.keys, id=self.id, max_shared=self.max_shared)
        if self.changes and not self.previous:
            raise ValueError("--changes needs --previous, the table to compare with")
        if self.previous and self.keys and not self.id:
            raise ValueError("--previous needs --id with --keys, since row numbers do not last")
        if self.previous and self.dask:
            raise ValueError("--previous does not go with --dask")
        if self.previous and self.spreadsheet_safe:
            raise ValueError("--previous does not go with --spreadsheet-safe, which changes ids")
        written = {"-o": self.output, "--changes": self.changes, "--plot": self.plot}
        named = [(flag, path) for flag, path in written.items() if path]
        for (one, path), (other, same) in combinations(named, 2):
            if path.resolve() == same.resolve():
                raise ValueError(f"{one} and {other} both name {same}")

    def _check_split(self) -> None:
        """Refuse the flags that do not go with ``--split-above``."""
        others = {
            "keys": self.keys,
            "dask": self.dask,
            "strong": self.strong,
            "method": self.method != "auto",
        }
        given = [flag for flag, is_given in others.items() if is_given]
        if self.split_above and given:
            raise ValueError(
                "--split-above cuts the best spanning forest of edges with a --weight, and does "
                f"not go with --{given[0]}"
            )

    def check_outside_inputs(self, output: Path | None) -> None:
        """Refuse an output that lies within a folder that is being read."""
        if output is None or is_stdout(output):
            return
        for folder in (x for x in self.files if isinstance(x, Path) and x.is_dir()):
            if output.resolve().is_relative_to(folder.resolve()):
                raise ValueError(
                    f"{output} would be read as edges next time: write it outside {folder}"
                )
