"""`Reader`: one stream of batches, with one kind of id, from any number of files."""

import os
import re
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from ..errors import flag, one_of, whole_number
from ..ids import NO_IDS, is_integer, is_text, on_side, to_text
from ..ids.markers import Suspects
from ..ids.missing import Missing, check_missing
from ..inputs.columns import as_ids, as_rows
from ..runtime.threads import check_threads
from ..storage.weights import check_distances, check_threshold
from .base import ALIGNED, BadFile, Batch, Batches, Options, Part, Place, lone
from .formats import FORMATS, archives, binary_format, read_file
from .report import Report, check_same_columns
from .sources import STDIN, Paths, Source, blaming, expand, opened, suffix, vertex_file
from .tables.misfits import about_markers

T = TypeVar("T")

_ID_FIELDS = ("src", "dst", "vertices", "right_vertices")


class _Respelled(Exception):
    """Ids such as 3.0 were read as integers, and then one turned out to be text."""


class Reader:
    """Once a batch has text ids, all later ones do, and `consume`'s caller converts the earlier."""

    def __init__(
        self,
        paths: Paths,
        threshold: float | None = None,
        *,
        keep_weights: bool = False,
        vertices: Any = None,
        threads: int | None = None,
        on_read: Callable[[int], None] | None = None,
        part: Part | None = None,
        **options: Any,
    ) -> None:
        weights = "required" if threshold is not None else "optional" if keep_weights else "unused"
        self.options = replace(_checked(options, weights, check_threads(threads)), part=part)
        distances = self.options.distances
        self.threshold = None if threshold is None else check_threshold(threshold, distances)
        self.files, self._overall = expand(paths)
        self._folders = [Path(place.name) for place in self._overall]
        self._vertices, self._on_read = vertices, on_read
        self.places: list[Place] = []
        self.edges = 0.0
        """How many edges the files have listed so far."""

    def consume(self, consumer: Callable[[Batches], T]) -> T:
        try:
            return consumer(self._unified())
        except _Respelled:
            if not all(path != STDIN and path.is_file() for path in self.files):
                raise BadFile(
                    "some ids are written like 3.0 and some are text, and a pipe cannot be read "
                    "twice: pass --text-ids"
                ) from None
            self.options = replace(self.options, text_ids=True)
            self._overall.append(place := Place(self.places[-1].name))
            place.note("all ids are text, exactly as written, since one is not an integer")
            place.warnings = {k: v for k, v in self.places[-1].warnings.items() if k == "--missing"}
            return consumer(self._unified())

    @property
    def size_on_disk(self) -> int:
        """The bytes that will be read, as far as that is known beforehand."""
        if self.options.part is not None:
            return len(self.options.part.span)
        return sum(file.stat().st_size for file in self.files if file != STDIN and file.is_file())

    @property
    def report(self) -> Report:
        return Report(self._overall + self.places, self.options)

    def report_with(self, places: list[Place]) -> Report:
        """Report on the files, which other readers have read one each."""
        for place in places:
            place.found |= any(Path(place.name).is_relative_to(f.resolve()) for f in self._folders)
            if place.has_edges:
                check_same_columns(next(p for p in places if p.format), place, self.options)
        return Report(self._overall + places, self.options)

    def _unified(self) -> Batches:
        text, negative, huge, respelled = self.options.text_ids, False, False, False
        self.places, self.edges = [], 0
        for batch in self._all():
            self.edges += len(batch.src) / batch.listings
            if batch.bipartite or self.options.bipartite:
                batch = _with_sides(batch)
            for ids in (ids for name in _ID_FIELDS if len(ids := getattr(batch, name))):
                text = text or is_text(ids)
                if is_integer(ids) and not text and not batch.ordinary:
                    negative = negative or ids.min() < 0
                    huge = huge or (ids.dtype.kind == "u" and ids.max() >= 2**63)
            text = text or (negative and huge)
            respelled = respelled or batch.respelled
            if text and respelled:
                raise _Respelled
            yield as_text(batch) if text else batch

    def _all(self) -> Batches:
        self._suspects = Suspects()
        for path in self.files:
            yield from self._file(path, self.options, 2)
            if (companion := vertex_file(path)) is not None:
                yield from self._file(companion, self._listing(header=False), 1)
        if isinstance(self._vertices, str | os.PathLike):
            yield from self._file(Path(self._vertices), self._listing(), 1)
        elif self._vertices is not None:
            yield Batch(vertices=as_ids("vertices", self._vertices, self.options.missing))

    def _listing(self, **more: Any) -> Options:
        """Return the options for a file of vertices."""
        shared = ("encoding", "text_ids", "comments", "missing")
        return Options(**{name: getattr(self.options, name) for name in shared}, **more)

    def _file(self, path: Path, options: Options, count: int) -> Batches:
        found = any(map(path.is_relative_to, self._folders))
        place = Place("stdin" if path == STDIN else str(path), found=found)
        with opened(path, place, self._on_read) as source:
            if (binary := binary_format(source, options)) not in ("zip", "tar"):
                yield from self._source(source, binary, options, count)
                return
            self.places.append(place)
            later = options.part and options.part.number
            options = replace(options, part=None)
            for member in () if later else archives.members(source):
                with blaming(member.place):
                    if (binary := binary_format(member, options)) in ("zip", "tar"):
                        raise member.place.error("it is an archive within an archive: unpack it")
                    if suffix(member.path) == ".v":
                        yield from self._source(member, binary, self._listing(header=False), 1)
                    else:
                        yield from self._source(member, binary, options, count)

    def _source(self, source: Source, binary: str | None, options: Options, count: int) -> Batches:
        self.places.append(place := source.place)
        for batch in read_file(source, binary, options, count):
            if count == 2 and len(batch.src) and not place.has_edges:
                place.has_edges = True
                check_same_columns(next(p for p in self.places if p.format), place, options)
            batch = batch._replace(respelled=False) if options.bipartite else batch
            if options.missing is None:
                if not batch.ordinary:
                    self._suspects.see(batch.src, batch.dst)
                yield batch
            else:
                yield from _without(options.missing, batch, options)
        if markers := self._suspects.found():
            place.warn("--missing", about_markers(markers), -1)


def _without(missing: Missing, batch: Batch, options: Options) -> Batches:
    """Tables have dropped their missing values already, since those would make all ids text."""
    src, dst, kept, alone = as_rows(batch.src, batch.dst, missing)
    left, right = (
        ids.take(np.flatnonzero(~missing.where(ids)))
        for ids in (batch.vertices, batch.right_vertices)
    )
    weights = None if batch.weights is None else batch.weights[kept]
    yield batch._replace(src=src, dst=dst, weights=weights, vertices=left, right_vertices=right)
    yield from (part._replace(bipartite=batch.bipartite) for part in lone(*alone, options))


def as_text(batch: Batch) -> Batch:
    texts: dict[str, Any] = {name: to_text(getattr(batch, name)) for name in _ID_FIELDS}
    return batch._replace(**texts)


def _with_sides(batch: Batch) -> Batch:
    sides = [on_side("left", batch.vertices), on_side("right", batch.right_vertices)]
    both = pa.concat_arrays([ids for ids in sides if len(ids)] or sides[:1])
    src, dst = on_side("left", batch.src), on_side("right", batch.dst)
    return batch._replace(src=src, dst=dst, vertices=both, right_vertices=NO_IDS)


def _checked(given: dict[str, Any], weights: str, threads: int) -> Options:
    known = [
        field.name for field in fields(Options) if field.name not in ("weights", "threads", "part")
    ]
    for name in given:
        if name not in known:
            raise TypeError(f"there is no option {name!r} for files: they are {', '.join(known)}")
    options = Options(**given, weights=weights, threads=threads)
    missing, distances = check_missing(options.missing), check_distances(options.distances)
    options = replace(options, missing=missing, distances=distances)
    if options.decimal is not None:
        one_of("decimal mark", options.decimal, [".", ","])
    if options.format is not None:
        one_of("format", options.format, FORMATS)
    if options.header is not None:
        options = replace(options, header=flag("header", options.header))
    delimiter = options.delimiter
    if delimiter is not None and delimiter != ALIGNED and not re.fullmatch('[^"\r\n]', delimiter):
        raise ValueError(f"the delimiter must be one character or two spaces, got {delimiter!r}")
    whole_number("skip_lines", options.skip_lines, 0)
    if options.skip_footer is not None:
        whole_number("skip_footer", options.skip_footer, 0)
    return options
