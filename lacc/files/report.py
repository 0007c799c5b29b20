"""The report of a reading: how each file was read, and the doubts about one or several."""

import logging
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lacc.errors import inert
from lacc.graphs.findings import Finding, unsettled, warn_guess
from lacc.graphs.findings.voices import PYTHON_FILES, Voice
from lacc.graphs.storage.numbered import Doubt

from .batches import Decisions, Header
from .errors import BadFile
from .formats import FORMATS
from .options import Options

MOST_DESCRIBED = 10
LAST = sys.maxsize
"""As a finding's line: any other of its code comes first."""

_KEPT_READINGS: dict[str, Any] = {"quotes": True, "skip_footer": 0, "units": False}
"""For the options that only settle warnings, the value that keeps the reading."""

_SHARED_WITH_VERTICES = ("encoding", "comments")


@dataclass
class FileDiagnostics:
    """What was decided and found about one file, or folder."""

    name: str
    was_found: bool = False
    """Whether it was found in a folder or an archive, and not named by the user."""
    holds: str = "edges"
    """Or "records", "vertices" or "files"."""
    has_edges: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    header: Header | None = None
    is_pending: bool = False
    findings: dict[str, Finding] = field(default_factory=dict)
    """The first finding of each code, however many blocks of the file give one."""

    @property
    def format(self) -> str:
        """The format of a file of edges. It is "" for any other."""
        return str(self.options.get("format", "")) if self.holds == "edges" else ""

    def add(self, event: Finding | Decisions | None) -> None:
        """Take in a decision or a finding."""
        if isinstance(event, Decisions):
            self.options |= event.options
            self.header = event.header or self.header
            self.is_pending |= event.pending
        elif event and event.line < self.findings.setdefault(event.code, event).line:
            self.findings[event.code] = event


class Report(NamedTuple):
    """What was decided and found about all the files of one reading."""

    files: list[FileDiagnostics]
    options: Options
    has_text_ids: bool = False

    def summary(self, voice: Voice) -> str:
        """Return in one line how the files were read. Only the first shows its first edge."""
        said = []
        for file in self.files:
            notes = (x for code, x in file.findings.items() if code != "first_edge")
            said.append((file, ", ".join(x.worded(voice) for x in notes if x.level == "note")))
        lines = _by_text((file, text) for file, text in said if text)
        if len(lines) > MOST_DESCRIBED:
            lines[MOST_DESCRIBED:] = [f"and {len(lines) - MOST_DESCRIBED} more"]
        edges = (file.findings.get("first_edge") for file in self.files)
        return "; ".join(lines + [edge.worded(voice) for edge in [*filter(None, edges)][:1]])

    def warnings(self, voice: Voice) -> list[str]:
        """Return the doubtful guesses. Those about weights count only if they have been used."""
        found = [(file, x.worded(voice)) for file, x in self._unsettled() if x.level == "warning"]
        doubts = self.about_weights(voice) if self.options.weights == "required" else []
        return _by_text(found) + [x.text for x in doubts if x.is_due(self.options.distances)]

    def about_weights(self, voice: Voice = PYTHON_FILES) -> list[Doubt]:
        """Return the doubts that wait for a threshold."""
        found = self._unsettled()
        return [
            Doubt(due, text)
            for due in ("any", "unsaid", "distances")
            for text in _by_text((file, x.worded(voice)) for file, x in found if x.level == due)
        ]

    def tell_python(self, voice: Voice = PYTHON_FILES) -> None:
        """Log the summary, and raise a `GuessWarning` for each doubt."""
        if summary := self.summary(voice):
            logging.getLogger("lacc").info(summary)
        for text in self.warnings(voice):
            warn_guess(text)

    def reading(self) -> dict[str, Any]:
        """Return the keywords of `lacc.read` that give the same graph, and leave nothing to guess.

        Where the files differ, an option is left out, and each file is judged by itself.
        """
        files = [file for file in self.files if file.holds in ("edges", "records") and file.options]
        agreed = dict(files[0].options) if files else {}
        for file in self.files:
            compared = {"vertices": _SHARED_WITH_VERTICES, "files": ()}.get(file.holds, agreed)
            differing = [key for key in compared if file.options.get(key) != agreed.get(key)]
            agreed |= dict.fromkeys(differing)
        reading = self.options.given | {key: x for key, x in agreed.items() if x is not None}
        if self.has_text_ids:
            reading["text_ids"] = True
        for _, finding in self._unsettled():
            if finding.level == "warning" and "values" in finding.evidence:
                reading["missing"] = finding.evidence["none"]
            for option in _KEPT_READINGS.keys() & finding.message.settled_by:
                reading.setdefault(option, _KEPT_READINGS[option])
        return reading

    def _unsettled(self) -> list[tuple[FileDiagnostics, Finding]]:
        """Return the findings, in and between the files, that no option has settled."""
        found = [(file, finding) for file in self.files for finding in file.findings.values()]
        tables = [file for file in self.files if file.format]
        found += filter(None, [whole_graph_among_files(tables), unlike_shards(tables)])
        said, missing = self.options.said, self.options.missing_values
        found = [(file, x) for file, finding in found for x in unsettled([finding], said, missing)]
        # Advice to take a value as missing is given once, with the other such values.
        advised = [str(value) for _, x in found for value in x.evidence.get("values", ())]
        return [
            (file, x) for file, x in found if x.evidence.get("markers", [None])[0] not in advised
        ]


def _by_text(said: Iterable[tuple[FileDiagnostics, str]]) -> list[str]:
    """Put each text after its file's name. Files that say the same share a line."""
    names: dict[str, dict[str, None]] = {}
    for file, text in said:
        names.setdefault(text, {})[file.name] = None
    return [
        inert(f"{first} and {len(others)} more: {text}" if others else f"{first}: {text}")
        for text, (first, *others) in names.items()
    ]


def whole_graph_among_files(files: list[FileDiagnostics]) -> tuple[FileDiagnostics, Finding] | None:
    """Warn if a folder holds a whole graph, which is no shard, beside other files."""
    whole = next((x for x in files if x.was_found and FORMATS[x.format].is_whole_graph), None)
    if whole and (others := [file.name for file in files if file.name != whole.name]):
        return whole, Finding("whole_graph_among_files", other=others[0])
    return None


def unlike_shards(files: list[FileDiagnostics]) -> tuple[FileDiagnostics, Finding] | None:
    """Warn if tables differ in columns, and one does not name its ids, like a table of nodes."""
    headers = [(file, file.header) for file in files if file.header]
    if len({header.names for _, header in headers}) <= 1:
        return None
    for file, header in headers:
        if not header.names_the_ends:
            other = next(other for other, unlike in headers if unlike.names != header.names)
            return file, Finding("unlike_shards", other=other.name)
    return None


def check_same_columns(first: FileDiagnostics, file: FileDiagnostics, options: Options) -> None:
    """Refuse a shard with no header, if the first one's header puts the ids in later columns."""
    is_headless = file.format in ("edgelist", "xlsx", "npy") and file.header is None
    positions = first.header.id_positions if first.header else (0, 1)
    if is_headless and sorted(positions) != [0, 1] and "columns" not in options.said:
        cause = Finding("headless_shard", other=first.name, positions=positions)
        raise BadFile(cause, file=file.name)
