"""`Reader`: one stream of batches, with one kind of id, from any number of files."""

import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from lacc.errors import without_credentials
from lacc.graphs.checks.markers import MarkerWatch
from lacc.graphs.findings import Finding, are_others_ids, unsettled
from lacc.graphs.ids import NO_IDS, is_integer, is_text, on_side, to_text
from lacc.graphs.ids.missing import Missing
from lacc.graphs.inputs.columns import as_edge_columns, as_ids
from lacc.graphs.storage.weights import check_threshold
from lacc.runtime.threads import check_threads, map_ahead

from .batches import Batch, Batches, Events, lone
from .errors import BadFile
from .folders import Paths, expand, vertex_file
from .formats import ARCHIVES, FORMATS, binary_format, read_file
from .options import Options, Part, check_options
from .places import LocalFile, Place
from .records import asks_for_folder_columns, with_folder_columns
from .report import LAST, FileDiagnostics, Report, check_same_columns
from .sources import Source, blaming, opened, suffix

T = TypeVar("T")

_ID_FIELDS = ("src", "dst", "vertices", "right_vertices")


class _Respelled(Exception):
    """Ids such as 3.0 were read as integers, and then one turned out to be text."""


class Reader:
    """Reads some files as one stream of batches, and keeps what it has found about each.

    Once a batch has text ids, all later ones do, and the caller of `consume` converts the earlier.
    """

    def __init__(
        self,
        paths: Paths,
        threshold: float | None = None,
        *,
        keep_weights: bool = False,
        needs_weights: bool = False,
        vertices: Any = None,
        threads: int | None = None,
        on_read: Callable[[int], None] | None = None,
        part: Part | None = None,
        enough_edges: int | None = None,
        **keywords: Any,
    ) -> None:
        """With `enough_edges`, each file is left once so many have shown how it is read."""
        options = check_options(keywords, [*FORMATS])
        options = replace(options, threads=check_threads(threads), part=part)
        if threshold is None and not needs_weights:
            self.options = replace(options, weights="optional" if keep_weights else "unused")
        else:
            self.options = replace(options, weights="required")
        distances = options.distances
        self.threshold = None if threshold is None else check_threshold(threshold, distances)
        self.places, self._folders = expand(paths)
        self._vertices, self._on_read, self._enough_edges = vertices, on_read, enough_edges
        self.diagnostics: list[FileDiagnostics] = []
        self.edges = 0.0
        """How many edges the files have listed so far."""
        self._has_text = False

    def consume(self, consumer: Callable[[Batches], T]) -> T:
        """Return what `consumer` makes of all the batches. It may have to begin again."""
        try:
            return consumer(self._batches(self.options))
        except _Respelled:
            last = self.diagnostics[-1]
            if not all(place.can_be_read_again for place in self.places):
                raise BadFile(Finding("respelled_in_a_pipe"), file=last.name) from None
        found = consumer(self._batches(replace(self.options, text_ids=True)))
        for finding in last.findings.values():  # it is not looked for again, among text ids
            next(file for file in self.diagnostics if file.name == last.name).add(finding)
        return found

    @property
    def files(self) -> list[Path]:
        """The paths of those inputs that are on this machine, with - for stdin."""
        return [place.path for place in self.places if isinstance(place, LocalFile)]

    @property
    def size_on_disk(self) -> int:
        """The bytes that will be read, as far as that is known beforehand."""
        if self.options.part is not None:
            return len(self.options.part.span)
        return sum(place.size or 0 for place in self.places)

    @property
    def report(self) -> Report:
        """What has been decided and doubted so far."""
        folders = [_about_folder(folder, notes) for folder, notes in self._folders.items()]
        return Report(self.diagnostics + folders, self.options, self._has_text)

    def reading(self) -> dict[str, Any]:
        """Return the arguments of `lacc.read` that read the files as they have been read."""
        vertices = self._vertices
        vertices = os.fspath(vertices) if isinstance(vertices, os.PathLike) else vertices
        vertices = without_credentials(vertices) if isinstance(vertices, str) else vertices
        return self.report.reading() | ({} if vertices is None else {"vertices": vertices})

    def take_over(self, diagnostics: list[FileDiagnostics], has_text: bool) -> None:
        """Take in what other readers have found, which have read a file or a part each."""
        self.diagnostics, self._has_text = [], has_text
        for file in diagnostics:
            if self.diagnostics and self.diagnostics[-1].name == file.name:
                for finding in file.findings.values():
                    self.diagnostics[-1].add(finding)
            else:
                self.diagnostics.append(file)
                self._check_shard(file)

    def _batches(self, options: Options) -> Batches:
        batches = self._of_one_kind(self._all(options), options)
        return map_ahead(_with_sides, batches, options.threads) if options.bipartite else batches

    def _of_one_kind(self, batches: Batches, options: Options) -> Batches:
        """Pass the batches on, and turn to text ids once no integer type holds all the ids."""
        self.diagnostics, self.edges, self._has_text = [], 0, options.text_ids
        negative = huge = respelled = False
        for batch in batches:
            self.edges += len(batch.src) / batch.listings
            if batch.bipartite and not options.bipartite:
                batch = _with_sides(batch)
            for ids in (ids for name in _ID_FIELDS if len(ids := getattr(batch, name))):
                self._has_text |= is_text(ids)
                if is_integer(ids) and not self._has_text and not batch.ordinary:
                    negative = negative or ids.min() < 0
                    huge = huge or (ids.dtype.kind == "u" and ids.max() >= 2**63)
            self._has_text |= bool(negative and huge)
            respelled |= batch.respelled
            if self._has_text and respelled:
                raise _Respelled
            yield as_text(batch) if self._has_text else batch

    def _all(self, options: Options) -> Batches:
        self._markers = MarkerWatch()
        for place in self.places:
            yield from self._file(place, options, 2)
            if (companion := vertex_file(place)) is not None:
                yield from self._file(companion, _for_vertices(options, header=False), 1)
        if isinstance(self._vertices, str | os.PathLike):
            for place in expand(self._vertices)[0]:
                yield from self._file(place, _for_vertices(options), 1)
        elif self._vertices is not None:
            yield Batch(vertices=as_ids("vertices", self._vertices, options.missing))

    def _file(self, place: Place, options: Options, count: int) -> Batches:
        with opened(place, self._on_read) as source:
            if (binary := binary_format(source, options)) not in ARCHIVES:
                yield from self._source(source, binary, options, count, place.was_found)
            elif not options.is_later_part:
                yield from self._archive(source, str(binary), replace(options, part=None), count)

    def _archive(self, source: Source, kind: str, options: Options, count: int) -> Batches:
        from .formats.archives import members

        files, notes = members(source, kind)
        self.diagnostics.append(_about_folder(source.name, notes))
        for member in files:
            with blaming(member.name):
                if (binary := binary_format(member, options)) in ARCHIVES:
                    raise BadFile("it is an archive within an archive: unpack it")
                is_vertices = suffix(Path(member.name)) == ".v"
                own = _for_vertices(options, header=False) if is_vertices else options
                yield from self._source(member, binary, own, 1 if is_vertices else count, True)

    def _source(
        self, source: Source, binary: str | None, options: Options, count: int, was_found: bool
    ) -> Batches:
        file = FileDiagnostics(source.name, was_found, "edges" if count == 2 else "vertices")
        self.diagnostics.append(file)
        if binary is None and asks_for_folder_columns(source, options):
            if options.is_later_part:
                return
            source, options, findings = with_folder_columns(source, options)
            for finding in findings:
                file.add(finding)
        events = source.stack.enter_context(closing(read_file(source, binary, options, count)))
        batches = self._sorted_out(events, file)
        if options.missing is not None:
            parts = map_ahead(partial(_without, options.missing, options), batches, options.threads)
            batches = chain.from_iterable(parts)
        try:
            for batch in batches:
                if not batch.ordinary and not are_others_ids(options.missing_values):
                    self._markers.see(batch.src, batch.dst)
                yield batch
        except BadFile as error:
            doubts = unsettled(file.findings.values(), options.said, options.missing_values)
            error._doubts = [doubt for doubt in doubts if doubt.level == "warning"]
            raise
        file.add(self._markers.markers_tie_rows())

    def _sorted_out(self, events: Events, file: FileDiagnostics) -> Batches:
        """Pass the batches on, and keep the other events."""
        edges = 0
        for event in events:
            if not isinstance(event, Batch):
                file.add(event)
                continue
            if self._enough_edges and edges >= self._enough_edges and not file.is_pending:
                return
            if len(event.src) and not file.has_edges:
                file.has_edges = True
                source, target = (ids[:1].tolist()[0] for ids in (event.src, event.dst))
                file.add(Finding("first_edge", LAST, source=str(source), target=str(target)))
                self._check_shard(file)
            edges += len(event.src)
            yield event

    def _check_shard(self, file: FileDiagnostics) -> None:
        if file.format and file.has_edges:
            check_same_columns(next(x for x in self.diagnostics if x.format), file, self.options)


def _about_folder(name: str, notes: list[Finding]) -> FileDiagnostics:
    """Return the diagnostics of a folder or an archive, which say what it has left out."""
    return FileDiagnostics(name, holds="files", findings={note.code: note for note in notes})


def _for_vertices(options: Options, header: bool | None = None) -> Options:
    """Return the options for a file of vertices."""
    shared = ("encoding", "text_ids", "comments", "missing")
    return Options(**{name: getattr(options, name) for name in shared}, header=header)


def _without(missing: Missing, options: Options, batch: Batch) -> list[Batch]:
    """Drop the missing values. Tables have done that already, or those would make all ids text."""
    src, dst, kept, alone = as_edge_columns(batch.src, batch.dst, missing)
    left, right = (
        ids.take(np.flatnonzero(~missing.where(ids)))
        for ids in (batch.vertices, batch.right_vertices)
    )
    weights = None if batch.weights is None else batch.weights[kept]
    edges = batch._replace(src=src, dst=dst, weights=weights, vertices=left, right_vertices=right)
    partnerless = (x._replace(bipartite=batch.bipartite) for x in lone(*alone, options.bipartite))
    return [edges, *partnerless]


def as_text(batch: Batch) -> Batch:
    """Return a batch with its integer ids spelled out."""
    texts: dict[str, Any] = {name: to_text(getattr(batch, name)) for name in _ID_FIELDS}
    return batch._replace(**texts)


def _with_sides(batch: Batch) -> Batch:
    """Return a batch with each id marked as on the left or on the right."""
    sides = [on_side("left", batch.vertices), on_side("right", batch.right_vertices)]
    both = pa.concat_arrays([ids for ids in sides if len(ids)] or sides[:1])
    src, dst = on_side("left", batch.src), on_side("right", batch.dst)
    return batch._replace(src=src, dst=dst, vertices=both, right_vertices=NO_IDS)
