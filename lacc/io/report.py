"""What a reading has to say: its notes and warnings, file by file and between files."""

import logging
import re
from collections.abc import Collection, Iterable
from dataclasses import fields
from typing import NamedTuple

from ..errors import doubt
from ..storage.numbered import Doubt
from .base import Options, Place
from .formats import WHOLE_GRAPHS

MOST_NOTED = 10
_NAME_THEM = "name the files that you mean"
_ARGUMENTS = ("vertices", *(field.name for field in fields(Options)))


class Report(NamedTuple):
    places: list[Place]
    options: Options

    def notes(self) -> str:
        """Return in one line what was decided."""
        said = _shared((place, "; ".join(place.notes)) for place in self.places if place.notes)
        more = [f"and {len(said) - MOST_NOTED} more notes"] * (len(said) > MOST_NOTED)
        return ". ".join(said[:MOST_NOTED] + more)

    def warnings(self) -> list[str]:
        """Return the doubtful guesses. Those about weights count only if they have been used."""
        found = [(place, text) for place in self.places for _, text in place.warnings.values()]
        found += _unlike_shards([place for place in self.places if place.format])
        used = self.options.weights == "required"
        due = [each.text for each in self._doubts() if used and each.is_due(self.options.distances)]
        return _shared(found) + due

    def for_later(self) -> list[Doubt]:
        """Return the doubts about the weights, for whatever threshold Python applies to them."""
        return [Doubt(due, _in_python(text)) for due, text in self._doubts()]

    def tell_python(self, arguments: Collection[str] = _ARGUMENTS) -> None:
        """Warn, and say which of the caller's `arguments` the flags stand for."""
        if notes := self.notes():
            logging.getLogger("lacc").info(notes)
        for text in self.warnings():
            doubt(_in_python(text, arguments))

    def _doubts(self) -> list[Doubt]:
        found = [(place, each) for place in self.places for each in place.doubts]
        return [
            Doubt(due, text)
            for due in dict.fromkeys(each.due for _, each in found)
            for text in _shared((place, each.text) for place, each in found if each.due == due)
        ]


def _shared(said: Iterable[tuple[Place, str]]) -> list[str]:
    """Put each text after its file's name. Files that say the same share a line."""
    files: dict[str, dict[str, None]] = {}
    for place, text in said:
        files.setdefault(text, {})[place.name] = None
    return [
        f"{next(iter(names))}{f' and {len(names) - 1} more' * (len(names) > 1)}: {text}"
        for text, names in files.items()
    ]


def _in_python(text: str, arguments: Collection[str] = _ARGUMENTS) -> str:
    flags = dict.fromkeys(re.findall(r"(?<= )--(?:no-)?([a-z][a-z-]+)", text))
    names = [f"{name}=" for flag in flags if (name := flag.replace("-", "_")) in arguments]
    return f"{text} (in Python: {', '.join(names)})" if names else text


def _unlike_shards(places: list[Place]) -> list[tuple[Place, str]]:
    """Shards are alike. A table of nodes beside one of edges is no shard, nor is a second graph."""
    whole = [place for place in places if place.format in WHOLE_GRAPHS and place.found]
    if whole and len({place.name for place in places}) > 1:
        other = next(place for place in places if place.name != whole[0].name)
        return [(whole[0], f"it is a whole graph, and was joined with {other.name}: {_NAME_THEM}")]
    headed = [place for place in places if place.names]
    for place in headed:
        unlike = next((other for other in headed if other.names != place.names), None)
        if unlike is None:
            break
        if not place.sure:
            remedy = f"{_NAME_THEM}, or pass --source and --target; for nodes, see --vertices"
            return [(place, f"read it as edges, but {unlike.name} has other columns: {remedy}")]
    return []


def check_same_columns(first: Place, place: Place, options: Options) -> None:
    """A file that was split has its header in the first shard alone."""
    chosen = options.source is not None and options.target is not None
    headless = place.format in ("edgelist", "npy") and not place.id_columns
    if first.id_columns not in (None, (0, 1), (1, 0)) and headless and not chosen:
        raise place.error(
            f"it has no header, and {first.name} has its ids in the columns "
            f"{first.id_columns}: pass --source and --target as positions"
        )
