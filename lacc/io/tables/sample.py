"""The first rows of a table, column by column: the evidence for every guess about its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import pyarrow as pa

from ...errors import shown
from ...ids.markers import MARKERS
from ...inputs.names import MOST_COLUMNS
from ..text.numbers import is_quantity

SAMPLE_ROWS = 1000
ENOUGH_ROWS = 8
"""With fewer, small integers coincide by chance."""

_KINDS = {
    "integer": re.compile(r"[-+]?\d+(\.0*)?|\d(\.\d+)?[eE]\+\d+"),
    "arXiv": re.compile(r"\d{4}\.\d{4,5}"),  # text, unless it stands among other fractions
    "text": re.compile(r"\d+(\.\d+){2,}"),  # versions and addresses
    "date": re.compile(r"(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}|\d\d?:\d\d(?![\w]))([ T:].*)?"),
    "flag": re.compile("true|false|yes|no", re.IGNORECASE),
}


def shape(field: str) -> str:
    """Return the field with each number as 0."""
    return re.sub(r"\d+", "0", field)


def form(field: str) -> str:
    """Return its shape with each run of capitals as A, and of other letters as a."""
    return re.sub(r"[^\W\d_A]+", "a", re.sub(r"[A-Z]+", "A", shape(field)))


def amount(cell: str) -> float:
    """Return the number in a cell, to be added up; 0 if it holds none."""
    try:
        return float(re.sub(r",(?=\d{3}\b)", "", cell).replace(",", "."))
    except ValueError:
        return 0.0


def _kind(cell: str) -> str:
    found = next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(cell)), None)
    return found or ("fraction" if is_quantity(cell) else "text")


@dataclass(eq=False)
class Column:
    position: int
    name: str
    cells: Sequence[str]

    def __str__(self) -> str:
        return shown(self.name) if self.name else f"column {self.position}"

    @cached_property
    def present(self) -> list[str]:
        return [cell for cell in self.cells if cell not in MARKERS]

    @cached_property
    def values(self) -> set[str]:
        whole = self.kind == "integer"
        return {re.sub(r"\.0*$", "", cell) if whole else cell for cell in set(self.present)}

    @cached_property
    def kind(self) -> str:
        """One of integer, fraction, date, flag and text; sign, such as an arrow; or unknown."""
        if any(self.cells) and all(re.fullmatch(r"[-<>=~:|→↔]{1,4}", c) for c in self.cells):
            return "sign"
        kinds = Counter(map(_kind, self.present[:: len(self.present) // 200 + 1]))
        papers = kinds.pop("arXiv", 0)
        kinds["fraction" if 2 * kinds["fraction"] > papers else "text"] += papers
        kinds = +kinds
        if 10 * kinds["fraction"] > kinds["integer"]:
            kinds["fraction"] += kinds.pop("integer", 0)
        kind, count = kinds.most_common(1)[0] if kinds else ("unknown", 0)
        return kind if count >= 0.9 * kinds.total() else "text"

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "fraction") or (
            bool(self.present) and all(map(is_quantity, self.present))
        )

    @cached_property
    def numbers(self) -> list[int]:
        return [int(cell) for cell in self.present if cell.isdecimal() and len(cell) < 20]

    @property
    def is_constant(self) -> bool:
        return len(self.values) == 1 and len(self.present) == len(self.cells) > 1

    @property
    def holds_times(self) -> bool:
        """Whether all could be seconds, or thousandths of them, since 1970 and in our own time."""
        low, high = min(self.numbers, default=0), max(self.numbers, default=0)
        return any(5 * 10**8 * unit <= low and high < 22 * 10**8 * unit for unit in (1, 1000))

    @property
    def is_key(self) -> bool:
        """Whether every row has a value of its own."""
        return len(self.values) == len(self.cells) > 1

    @property
    def is_nearly_key(self) -> bool:
        return len(self.values) >= 0.95 * len(self.cells) > 1

    @cached_property
    def usual_form(self) -> str:
        return Counter(map(form, self.present or [""])).most_common(1)[0][0]

    @cached_property
    def style(self) -> list[bool]:
        """Which kinds of character most values have. Unlike `form`, it is one for all hashes."""
        signs = (r"\d", " ", "@", "/", ":", "[A-Z]", "[a-z]")
        found = (sum(bool(re.search(sign, x)) for x in self.present[:100]) for sign in signs)
        return [2 * count > len(self.present[:100]) for count in found]

    @property
    def is_counter(self) -> bool:
        steps = {b - a for a, b in pairwise(self.numbers)}
        return steps == {1} and len(self.numbers) == len(self.cells)


class Pair(NamedTuple):
    a: Column
    b: Column

    def __str__(self) -> str:
        return f"{self.a} and {self.b}"

    @property
    def names(self) -> tuple[str, str]:
        return self.a.name, self.b.name

    @property
    def shared(self) -> int:
        return len(self.a.values & self.b.values)

    @property
    def distinct(self) -> int:
        return len(self.a.values | self.b.values)

    @property
    def likeness(self) -> float:
        return self.shared / max(self.distinct, 1)

    @property
    def is_apart(self) -> bool:
        return self.shared <= 0.1 * min(len(self.a.values), len(self.b.values))

    @property
    def kind(self) -> str | None:
        """The kind of id that both hold, if they do."""
        return self.a.kind if self.a.kind == self.b.kind in ("integer", "text") else None

    @property
    def is_alike(self) -> bool:
        """Whether both hold ids that are written in one way."""
        return bool(self.kind) and self.a.style == self.b.style

    @property
    def is_hopeless(self) -> bool:
        """Whether one holds what no id looks like, or neither ever changes."""
        odd = any(column.kind in ("fraction", "date", "flag", "sign") for column in self)
        return (odd and self.is_apart) or (self.a.is_constant and self.b.is_constant)

    @property
    def is_copy(self) -> bool:
        """Whether one repeats the other, so that every edge would be a loop."""
        return len(self.a.cells) > 2 and self.a.cells == self.b.cells

    def without(self, other: "Pair") -> list[Column]:
        return [column for column in self if column not in other]


def before_weights(columns: Sequence[Column]) -> list[Column]:
    """Leave out what follows a column of fractions, unless it has a name. Ids come before."""
    last = next((c.position for c in columns[2:] if c.kind == "fraction"), MOST_COLUMNS)
    return [column for column in columns if column.name or column.position <= last]


def columns_of(
    names: Sequence[str] | None, rows: Sequence[Sequence[str]], width: int
) -> list[Column]:
    def cells(i: int) -> list[str]:
        return [row[i] if i < len(row) else "" for row in rows] if i < MOST_COLUMNS else []

    known = names or []
    return [Column(i, known[i] if i < len(known) else "", cells(i)) for i in range(width)]


def arrow_columns(table: Any) -> list[Column]:
    """Sample an Arrow table. A type with no text form gives no evidence."""
    columns = [Column(i, name, []) for i, name in enumerate(table.schema.names)]
    for column in columns[:MOST_COLUMNS]:
        with suppress(pa.ArrowException):
            cells = table.column(column.position)[:SAMPLE_ROWS].cast(pa.large_string())
            column.cells = cells.fill_null("").to_pylist()
    return columns
