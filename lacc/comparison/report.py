"""The result of `compare`, as text, HTML, JSON, CSV, LaTeX and a figure."""

import csv
import html
import io
import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

from lacc.files.writers.replacing import replacing

Row: TypeAlias = dict[str, Any]
File: TypeAlias = str | os.PathLike[str] | None

COLUMNS = [
    *("backend", "method", "options", "formulation", "status"),
    *("seconds", "conversion_seconds", "rounds", "edges_read", "min_seconds", "max_seconds"),
]
_WORDS = ["backend", "method", "formulation"]
_HEADER = [*_WORDS, "ms", "range", "conversion ms", "rounds", "edges read"]
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after a line break, they would be its argument
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{c: f"$\\{name}$" for c, name in zip("≤≥≠×", ["le", "ge", "ne", "times"], strict=True)},
    **{
        unicodedata.lookup(f"greek small letter {name.replace('mb', 'm')}"): f"$\\{name}$"
        for name in _GREEK.split()
    },
}
_TYPESET = re.compile("[ -~ßøØæÆœŒłŁ–—]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
"""What LaTeX sets with no package. An accented letter is taken apart here."""


class Comparison:
    """`rows` holds one dict for each run, with the keys in COLUMNS, "graph" and "trace"."""

    def __init__(self, sizes: dict[str, dict[str, int]], rows: list[Row], several: bool) -> None:
        self._sizes, self._several = sizes, several
        self._columns = [*COLUMNS, *["graph"] * several]
        keys = [*self._columns, "trace"]
        self.rows = [{key: row[key] for key in keys if key in row} for row in rows]

    def __repr__(self) -> str:
        each = _text(self._each(), len(_WORDS) + self._several)
        return f"{each}\n\n{_text(self._side_by_side(), 1 + self._several)}"

    def _repr_html_(self) -> str:
        return _html(self._each()) + _html(self._side_by_side())

    def _each(self) -> list[list[str]]:
        if not self._several:
            return [_HEADER, *map(_cells, self._named())]
        return [["graph", *_HEADER], *([row["graph"], *_cells(row)] for row in self._named())]

    def _named(self) -> Iterator[Row]:
        """Yield each row with a "name" to show, which is numbered if an earlier run has it too."""
        seen: Counter[tuple[str, ...]] = Counter()
        for row in self.rows:
            name = f"{row['method']} {_options(row)}".strip()
            seen[run := (name, row["backend"], row.get("graph", ""))] += 1
            yield row | {"name": name if seen[run] == 1 else f"{name} ({seen[run]})"}

    def _side_by_side(self) -> list[list[str]]:
        """Return the times, with a column for each graph; or of one graph, for each backend."""
        if self._several:
            times = _pivoted(self._named(), lambda row: (row["name"], row["backend"]), "graph")
            return [["ms", "", *self._sizes], *times]
        backends = dict.fromkeys(row["backend"] for row in self.rows)
        times = _pivoted(self._named(), lambda row: (row["name"],), "backend")
        # Those that most backends have come first, since they are the comparison.
        return [["ms", *backends], *sorted(times, key=lambda line: line.count("-"))]

    def to_json(self) -> str:
        """Return one object with `vertices`, `edges` and `rows`.

        For a dict of graphs, those two are totals, and `graphs` has each one's.
        """
        sizes = self._sizes.values()
        whole: Row = {key: sum(size[key] for size in sizes) for key in ("vertices", "edges")}
        whole |= {"graphs": self._sizes} if self._several else {}
        return json.dumps(whole | {"rows": self.rows}, default=_plain)

    def to_csv(self, path: File = None) -> str:
        """Return the rows, without their traces, and write them to any file that is named."""
        text = io.StringIO()
        writer = csv.DictWriter(text, self._columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(row | {"options": _options(row)} for row in self.rows)
        return _saved(text.getvalue(), path)

    def to_latex(self, path: File = None) -> str:
        """Return the times in ms, side by side, and write them to any file that is named.

        It is a ``tabular``, and needs no package. A character that would is written as U+4E2D.
        """
        header, *body = self._side_by_side()
        words = 1 + self._several
        lines = [" & ".join(map(_escaped, line)) + r" \\" for line in (header, *body)]
        begin = rf"\begin{{tabular}}{{{'l' * words}{'r' * (len(header) - words)}}}"
        parts = begin, r"\hline", lines[0], r"\hline", *lines[1:], r"\hline", r"\end{tabular}", ""
        return _saved("\n".join(parts), path)

    def plot(self, path: File = None) -> Any:
        """Return a figure of the times and any traces, and save it to any file that is named.

        It has a panel for each algorithm, or for each of several graphs. It needs the `plot` extra.
        """
        from lacc.files.writers.plots import plot_comparison

        def placed(row: Row) -> Row:
            if self._several:
                return row | {"panel": row["graph"], "bar": f"{row['name']}, {row['backend']}"}
            return row | {"panel": row["name"], "bar": row["backend"]}

        return plot_comparison([*map(placed, self._named())], path)


def _pivoted(
    rows: Iterable[Row], title: Callable[[Row], tuple[str, ...]], key: str
) -> list[list[str]]:
    """Return a line for each title, with its time for each value of a key."""
    times = {(title(row), row[key]): _time(row) for row in rows}
    titles, columns = (dict.fromkeys(place[i] for place in times) for i in (0, 1))
    return [[*name, *(times.get((name, column), "-") for column in columns)] for name in titles]


def _saved(text: str, path: File) -> str:
    if path is not None:
        with replacing(Path(path)) as temporary:
            temporary.write_text(text, "utf-8", newline="")
    return text


def _plain(value: Any) -> Any:
    """Return an option that JSON has no type for as one that it has."""
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def _escaped(text: str) -> str:
    return "".join(map(_in_latex, unicodedata.normalize("NFC", text)))


def _in_latex(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if _TYPESET.fullmatch(unicodedata.normalize("NFD", character)):
        return character
    return f"U+{ord(character):04X}" if character.isprintable() else " "


def _text(lines: list[list[str]], words: int) -> str:
    """Align the first few columns, which hold words, to the left, and the numbers to the right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    formats = [f"{'<' if i < words else '>'}{width}" for i, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, line, formats)) for line in lines)


def _html(lines: list[list[str]]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", cells) for cells in lines[1:])
    return f"<table><thead>{line('th', lines[0])}</thead><tbody>{body}</tbody></table>"


def _time(row: Row, key: str = "seconds") -> str:
    if row[key] is None:
        return str(row["status"])
    return f"{1000 * row[key]:,.{1 if row[key] >= 1e-3 else 3}f}"


def _options(row: Row) -> str:
    return " ".join(f"{name}={value}" for name, value in row["options"].items())


def _cells(row: Row) -> list[str]:
    more, is_counted = ">" if row["status"] == "stopped" else "", row["rounds"] is not None
    return [
        row["backend"],
        row["name"],
        row["formulation"],
        _time(row),
        f"{_time(row, 'min_seconds')} to {_time(row, 'max_seconds')}" if row["seconds"] else "-",
        _time(row, "conversion_seconds"),
        f"{more}{row['rounds']:,}" if is_counted else "-",
        f"{more}{row['edges_read']:,.0%}" if is_counted else "-",
    ]
