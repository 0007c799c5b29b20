"""Whether the usual two columns really hold the ids.

The two ends of edges are things of one kind, so the same values turn up in both. A row number, a
relation or a score shares none with the other column. The usual pair is given up only if it makes
no sense; if another merely looks better, that is a warning.
"""

import re
from collections import Counter
from itertools import combinations, pairwise
from typing import NamedTuple

from ...errors import shown
from ..base import Options, Place
from .names import names_the_ends, says_two_kinds, says_weight, twins, words
from .sample import Column, form

_CHOOSE = "choose with --source and --target"

_LISTS = ", or pass --format adjlist to join them all"
_SIDES = ". If the two sides are numbered apart, pass --bipartite"

MOST_RIVALS = 40
ENOUGH_ROWS = 8
"""With fewer, small integers coincide by chance."""


class Pair(NamedTuple):
    a: Column
    b: Column

    def __str__(self) -> str:
        return f"{self.a} and {self.b}"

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


class Verdict(NamedTuple):
    pair: Pair
    certain: bool = False
    advice: str = ""


def choose_ends(
    place: Place, options: Options, columns: list[Column], usual: Pair, asked: list[Column]
) -> Pair:
    """Return the columns of ids. They include any that were `asked` for."""
    pair = usual
    if len(asked) < 2:
        named = {frozenset(columns[i] for i in two) for two in twins([c.name for c in columns])}
        paired = frozenset().union(*named)
        near = [c for i, c in enumerate(columns) if i < MOST_RIVALS or c in paired]
        pairs = [Pair(*two) for two in combinations(near, 2) if set(asked) <= set(two)]
        rivals = [p for p in pairs if p.without(usual) and p.kind and not p.is_hopeless]
        alike = [rival for rival in rivals if frozenset(rival) in named]
        sides = [pair for pair in pairs if frozenset(pair) in named]
        if frozenset(usual) in named or names_the_ends([usual.a.name, usual.b.name]):
            verdict, place.sure = _among_twins(usual, alike) or _two_sets(usual, sides), True
        else:
            verdict = (
                _by_names(usual, alike)
                or _by_values(usual, rivals, columns, options)
                or _by_unlike_twins(usual, sides)
            )
        if verdict and verdict.certain:
            pair, place.sure = verdict.pair, verdict.pair in alike
            others = [rival for rival in alike if rival != pair]
            verdict = _among_twins(pair, others) or _two_sets(pair, sides)
        if verdict and not (options.bipartite and verdict.advice == _SIDES):
            text = f"took ids from {pair}, though {verdict.pair} may hold them: {_CHOOSE}"
            place.warn("--source", text + verdict.advice)
        if pair.is_hopeless and not options.text_ids and (len(columns) > 2 or not place.sure):
            _doubt_values(place, pair)
        numbered = pair.kind == "integer" and not options.bipartite
        if numbered and says_two_kinds(pair.a.name, pair.b.name):
            text = f"{pair} share one numbering: if they are different things, pass --bipartite"
            place.warn("--bipartite", f"{text}; if not, name them with --source and --target")
    if options.missing is None:
        _doubt_hub(place, pair)
    return pair


def _among_twins(usual: Pair, alike: list[Pair]) -> Verdict | None:
    """Of several twins, such as family1, family2 and person1, person2, the ids are the finest."""
    if usual.is_hopeless and alike:
        return Verdict(max(alike, key=lambda pair: pair.distinct), certain=True)
    for rival in alike:
        cells = [*usual.a.cells, *usual.b.cells], [*rival.a.cells, *rival.b.cells]
        together = len(set(zip(*cells, strict=False)))
        if together <= len(set(cells[0])):  # it only describes the usual two
            continue
        refines = together == rival.distinct and (rival.shared or rival.kind == "text")
        finer = rival.distinct > usual.distinct * (5 if usual.shared else 1) and rival.shared
        if refines or (rival.kind == "text" and finer):
            return Verdict(rival)
    return None


def _two_sets(usual: Pair, sides: list[Pair]) -> Verdict | None:
    """Twins that never agree, beside numbers that do, name the data sets that the ids are from."""
    apart = (pair for pair in sides if pair.kind == "text" and not pair.shared)
    rival = next(apart, None) if usual.kind == "integer" and usual.shared else None
    return rival and Verdict(rival, advice=_SIDES)


def _by_names(usual: Pair, alike: list[Pair]) -> Verdict | None:
    if not alike:
        return None
    best = max(
        alike, key=lambda p: (p.kind == "text" and p.shared > 0 and p.distinct > 2, p.distinct)
    )
    if split := [pair for pair in alike if len(usual.without(pair)) == 1]:
        # The usual pair would take one twin and leave the other.
        [other] = usual.without(split[0])
        if len(split) > 1 or other.is_counter or other.is_constant or usual.is_copy:
            return Verdict(best if len(split) > 1 else split[0], certain=True)
        kin = usual.kind and _forms(usual.a) == _forms(usual.b) and "id" not in words(other.name)
        kin = kin and other.position < split[0].a.position  # name, friend1, friend2
        return Verdict(split[0], certain=not kin and not usual.shared, advice=_LISTS)
    if usual.is_hopeless:
        return Verdict(best, certain=True)
    doubtful = not usual.kind or (best.shared and (usual.is_apart or usual.a.is_counter))
    return Verdict(best) if doubtful else None


def _by_unlike_twins(usual: Pair, sides: list[Pair]) -> Verdict | None:
    """The usual pair splits twins, of which one holds integers and the other text."""
    split = (pair for pair in sides if len(usual.without(pair)) == 1)
    rival = next((p for p in split if {p.a.kind, p.b.kind} == {"integer", "text"}), None)
    return rival and Verdict(rival, certain=usual.is_copy)


def _by_values(
    usual: Pair, rivals: list[Pair], columns: list[Column], options: Options
) -> Verdict | None:
    rivals = [pair for pair in rivals if not any(says_weight(column.name) for column in pair)]
    rivals.sort(key=lambda pair: pair.a.is_counter)
    if usual.b.kind == "sign" and (beyond := columns[columns.index(usual.b) + 1 :]):
        return Verdict(Pair(usual.a, beyond[0]), certain=True)
    if options.bipartite:
        return None
    if usual.a.holds_times != usual.b.holds_times:
        timeless = (pair for pair in rivals if not any(column.holds_times for column in pair))
        if (rival := next(timeless, None)) and (rival.shared or len(usual.a.cells) > 100):
            return Verdict(rival)
    if joined := [pair for pair in rivals if _share_ids(pair, usual)]:
        best = max(joined, key=lambda pair: pair.likeness)
        idle = all(c.is_constant or c.is_counter or c.kind == "date" for c in usual.without(best))
        return Verdict(best, certain=idle and (best.kind == "text" or not usual.kind))
    rival = next((pair for pair in rivals if _is_like_ids(pair, usual)), None)
    return rival and Verdict(rival, advice=_LISTS * bool(usual.kind and usual.shared))


def _share_ids(rival: Pair, usual: Pair) -> bool:
    """Whether the values that two columns share are more than chance, as a weight's would be."""
    rows, dropped = len(usual.a.cells), usual.without(rival)
    if not rival.shared or rival.distinct < max(3, min(10, rows // 20)):
        return False
    if (
        usual.kind == "integer"
        and dropped == [usual.b]
        and len(usual.b.values) >= len(rival.b.values)
    ):
        return False
    if not usual.is_apart:  # as ages overlap with ids
        far_better = rival.likeness > max(2 * usual.likeness, 0.3) and rival.shared >= ENOUGH_ROWS
        return bool(usual.a.name) and dropped == [usual.b] and far_better
    if rival.kind == "text":
        return True
    if usual.a.name or not usual.kind or (dropped == [usual.a] and usual.a.is_counter and rows > 2):
        return rival.likeness >= 0.2
    return rival.shared >= ENOUGH_ROWS and rival.likeness >= 0.3


def _is_like_ids(rival: Pair, usual: Pair) -> bool:
    """Whether a further column looks as much like ids, though it shares few with the others."""
    a, b = usual
    if len(added := rival.without(usual)) != 1:
        return False
    c, rows = added[0], len(a.cells)
    if a in rival and b.kind == "text" and not usual.shared and not c.is_constant:
        few = not b.name and 3 * len(b.values) < len(c.values) and 10 * len(b.values) <= rows
        if b.is_constant or few:  # a relation
            return True
    if rival.kind == "text":
        if not usual.kind:
            return _forms(rival.a) == _forms(rival.b)
        return len(c.values) > 1 and len(c.values & (a.values | b.values)) >= 0.3 * len(c.values)
    # A row number before the pair, or a vertex before its neighbours.
    if not (usual.kind and a.is_key and rows >= ENOUGH_ROWS and b.numbers and c.numbers):
        return False
    wide = 2 * len(c.values) >= len(b.values) > 1 and not b.is_counter
    near = 3 * max(c.numbers) >= max(b.numbers) and min(c.numbers) <= 3 * max(b.numbers)
    return wide and near and (a.is_counter or len(c.values & a.values) >= 0.8 * len(c.values))


def _forms(column: Column) -> str:
    return Counter(map(form, column.present or [""])).most_common(1)[0][0]


def _doubt_values(place: Place, pair: Pair) -> None:
    if odd := next((c for c in pair if c.kind in ("fraction", "date", "flag", "sign")), None):
        place.warn(
            "--source",
            f"took ids from {odd}, which holds values like {shown((odd.present or odd.cells)[0])}: "
            f"{_CHOOSE}, or see --format",
        )


def _doubt_hub(place: Place, pair: Pair) -> None:
    """In a table with a row for each id, one partner that has no row may stand for none."""
    key, partner = pair
    if not key.is_key or len(partner.values) < 2:
        return
    hub, count = Counter(partner.present).most_common(1)[0]
    rows = [i for i, cell in enumerate(partner.cells) if cell == hub]
    if len(key.cells) >= 20:
        scattered = any(b - a > 1 for a, b in pairwise(rows))
        stands_out = scattered and 2 * len(partner.values) > len(partner.present) - count
    else:
        stands_out = bool(key.name) and not place.sure and partner.values - {hub} <= key.values
    null_like = bool(key.name) and not place.sure and re.fullmatch(r"0+|9{3,}", hub)
    share = 0.2 if null_like else 0.5
    if stands_out and hub not in key.values and count > max(1, share * len(key.cells)):
        place.warn("--missing", about_marker(hub))


def about_marker(marker: str) -> str:
    return (
        f"{shown(marker)} was taken as a vertex, and ties together all the rows that have it. If "
        f"it means no partner, pass --missing {shown(marker)}; if it is an id, --missing ''"
    )
